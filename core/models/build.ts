import { evaluate, isOffTable } from "../formulas/evaluate.js";
import { binary, type Formula, literal, nodesIn, unary } from "../formulas/formula.js";
import { JobError, type Path, plural } from "../job/errors.js";
import { anyOf, type Matrix, squareMatrix } from "../kernel/algebra.js";
import { compilePointwise } from "../kernel/pointwise.js";
import { probePoints } from "../numerics/probes.js";
import { type Bath, type BathSpec, buildBath } from "./bath.js";
import { onStates } from "./bath-target.js";
import type { Definition } from "./catalogue/define.js";
import { checkDipole } from "./dipole.js";
import { MAX_STATES, type Model } from "./model.js";
import { formulaPotential, type PotentialFormulas, scopeInTime } from "./potential/formulas.js";
import { type Named, namesOf, readEnergy } from "./scope.js";

/** Formulas that add to one element, with row <= column. Its mirror image gets the conjugate. */
export interface Element {
  readonly states: readonly [row: number, column: number];
  readonly re?: Formula;
  readonly im?: Formula;
}

export type JobBath = Omit<BathSpec, "state"> & { readonly state?: number | "each" };

export interface Plan extends Omit<Definition, "baths" | "coordinates"> {
  readonly baths: readonly JobBath[];
  readonly atoms?: Model["atoms"];
  readonly elements?: readonly Element[];
  /** Whether `potential` was written as one formula. */
  readonly isOneFormula?: boolean;
}

const ZERO = literal(0);
/** In all baths together. Each trajectory keeps a position and a momentum for each. */
const MAX_COPIED_MODES = 2_000_000;

function checkShape(matrix: Definition["potential"], states: number, key: string): void {
  if (matrix.length !== states || states < 1 || states > MAX_STATES) {
    const count = matrix.length === states ? `from 1 to ${MAX_STATES}` : `of which there are ${states}`;
    throw new JobError(["model", key], `has ${plural(matrix.length, "row")}. Give one for each state, ${count}.`);
  }
  const row = matrix.findIndex(({ length }) => length !== states);
  if (row < 0) return;
  const counts = `has ${plural(matrix[row].length, "element")}, but the matrix has ${plural(states, "row")}`;
  throw new JobError(
    ["model", key, row],
    `${counts}. Make it square, and put quotes around formulas that hold commas.`,
  );
}

/** Formulas that differ as text, like a*x and x*a, are compared at points spread over many length scales. */
function checkHermitian(model: Named, { matrix, imaginary, time }: PotentialFormulas): void {
  const pairs: { key: string; row: number; column: number; sides: Formula[] }[] = [];
  const compare = (key: string, row: number, column: number, own: Formula, mirror: Formula): void => {
    const isOpposite = key === "imaginary";
    if (own.kind === "number" && mirror.kind === "number" && own.value === (isOpposite ? -mirror.value : mirror.value))
      return;
    const wanted = isOpposite ? unary("-", mirror) : mirror;
    if (own !== wanted) pairs.push({ key, row, column, sides: [own, wanted] });
  };
  for (let row = 0; row < (imaginary ?? matrix).length; row++) {
    for (let column = 0; column <= row; column++) {
      if (matrix.length > 0) compare("potential", row, column, matrix[row][column], matrix[column][row]);
      if (imaginary) compare("imaginary", row, column, imaginary[row][column], imaginary[column][row]);
    }
  }
  if (pairs.length === 0) return;
  // The last variable is the time.
  const points = probePoints([...model.coordinates.map(() => 0), 0]);
  const values = compilePointwise(points.length, (position) => {
    const scope = scopeInTime(model, time, position, position.at(-1));
    return pairs.flatMap(({ sides }) => sides.map((side) => evaluate(side, scope)));
  })(points);
  const agree = (x: number, y: number): boolean =>
    x === y || Object.is(x, y) || Math.abs(x - y) <= 1e-10 * Math.abs(x) + 1e-300;
  const wrong = pairs.find((_, k) => !values[2 * k].every((x, point) => agree(x, values[2 * k + 1][point])));
  if (!wrong) return;
  const { key, row, column } = wrong;
  throw new JobError(
    ["model", key, row, column],
    key === "potential"
      ? `differs from element ${column}.${row}, so the matrix is not symmetric. Write the same formula in both places.`
      : `is not minus element ${column}.${row}. Make the imaginary part antisymmetric, with 0 on its diagonal.`,
  );
}

function checkLabels(labels: readonly string[], states: number): void {
  if (labels.length !== states) {
    const counts = `has ${plural(labels.length, "name")}, but the model has ${plural(states, "state")}`;
    throw new JobError(["model", "labels"], `${counts}. Give one for each.`);
  }
  const k = labels.findIndex((label, own) => label.trim() === "" || labels.indexOf(label) < own);
  if (k >= 0)
    throw new JobError(["model", "labels", k], "is empty, or names another state too. Give each its own name.");
}

/** A bath on each state keeps its place in the list for state 0, and the others' follow at the end. */
function buildBaths(specs: readonly JobBath[], states: number, model: Named): Bath[] {
  const baths = specs.map(({ state, ...spec }, b) =>
    buildBath({ ...spec, state: state === "each" ? 0 : state }, states, model, ["model", "baths", b]),
  );
  const shared = baths.filter((_, b) => specs[b].state === "each");
  const modes = states * shared.reduce((count, { frequencies }) => count + frequencies.length, 0);
  if (modes > MAX_COPIED_MODES)
    throw new JobError(
      ["model", "baths"],
      `have ${modes} modes on all states together, and the limit is ${MAX_COPIED_MODES}. Use fewer modes.`,
    );
  const copiesOf = (bath: Bath): Bath[] =>
    Array.from({ length: states - 1 }, (_, k) => ({
      ...bath,
      target: onStates(states, [{ row: k + 1, column: k + 1, value: 1 }]),
    }));
  return [...baths, ...shared.flatMap(copiesOf)];
}

function withElements(formulas: PotentialFormulas, elements: readonly Element[]): PotentialFormulas {
  const added = (given: Matrix<Formula> | undefined, part: "re" | "im"): Matrix<Formula> | undefined => {
    if (!elements.some((element) => element[part])) return given;
    const matrix = squareMatrix(formulas.states, (m, n) => given?.[m]?.[n] ?? ZERO);
    for (const {
      states: [m, n],
      [part]: more,
    } of elements) {
      if (!more) continue;
      matrix[m][n] = matrix[m][n] === ZERO ? more : binary("+", matrix[m][n], more);
      matrix[n][m] = part === "re" ? matrix[m][n] : unary("-", matrix[m][n]);
    }
    return matrix;
  };
  return { ...formulas, matrix: added(formulas.matrix, "re") ?? [], imaginary: added(formulas.imaginary, "im") };
}

/** Undefined if no table of the potential has an end. */
function tableTestOf(model: Named, { common, matrix, imaginary = [], time }: PotentialFormulas): Model["isOffTable"] {
  if (!model.vocabulary?.functions?.size) return undefined;
  const bounded = [...new Set([common, ...matrix.flat(), ...imaginary.flat()])].filter((formula) =>
    nodesIn(formula).some((node) => node.kind === "call" && node.callee.isOutside),
  );
  if (bounded.length === 0) return undefined;
  return (position, now) => {
    const scope = scopeInTime(model, time, position, now);
    return anyOf(bounded.map((formula) => isOffTable(formula, scope)));
  };
}

export function buildModel(plan: Plan, named: Named): Model {
  const { time, labels, dipole, solvent, atoms, vibronic } = plan;
  const names = [...namesOf(named), ...(time === undefined ? [] : [time])];
  const states = plan.states ?? plan.potential.length;
  // Equal text gives one object, which spares most elements the numerical test of symmetry.
  const parsed = new Map<string | number, Formula>();
  const parseMatrix = (matrix: Definition["potential"], key: string): Formula[][] => {
    checkShape(matrix, states, key);
    const pathOf = (row: number, column: number): Path => [
      "model",
      key,
      ...(plan.isOneFormula && key === "potential" ? [] : [row, column]),
    ];
    return matrix.map((entries, row) =>
      entries.map((entry, column) => {
        const formula = parsed.get(entry) ?? readEnergy(entry, names, pathOf(row, column), named.vocabulary);
        parsed.set(entry, formula);
        return formula;
      }),
    );
  };
  const typed = {
    states,
    terms: plan.terms ?? [],
    matrix: plan.states && plan.potential.length === 0 ? [] : parseMatrix(plan.potential, "potential"),
    imaginary: plan.imaginary && parseMatrix(plan.imaginary, "imaginary"),
    common: readEnergy(plan.common ?? 0, names, ["model", "common"], named.vocabulary),
    time,
  };
  const baths = buildBaths(plan.baths, states, named);
  checkHermitian(named, typed);
  if (labels) checkLabels(labels, states);
  if (dipole) checkDipole(dipole, states);
  const formulas = withElements(typed, plan.elements ?? []);
  const potential = formulaPotential(named, formulas);
  return {
    ...named,
    states,
    labels,
    dipole,
    potential,
    baths,
    solvent,
    atoms,
    vibronic,
    isOffTable: tableTestOf(named, formulas),
  };
}

/** Diabatic matrices of formulas over phase space, which a job gives as observables or as its initial density. */

import { isDeepStrictEqual } from "node:util";
import { evaluate } from "../formulas/evaluate.js";
import { type Formula, literal, namesIn } from "../formulas/formula.js";
import { math } from "../formulas/math.js";
import type { Vocabulary } from "../formulas/parser.js";
import { JobError, type Path, plural, suggest } from "../job/errors.js";
import type { OperatorSpec } from "../job/measurements.js";
import { type Matrix, squareMatrix, sum, type Vector } from "../kernel/algebra.js";
import { derivativeBy, independent } from "../kernel/derivative.js";
import type { Hermitian } from "../kernel/hermitian.js";
import { type Real, real, select } from "../kernel/values.js";
import type { Model } from "./model.js";
import { namesOf, readFormulaIn, scopeOf } from "./scope.js";

type Interval = { readonly from: number; readonly to: number };
type Space = "position" | "momentum";

/** The terms of a sum, with constant factors carried into their brackets. */
function termsOf(formula: Formula, isConstant: (part: Formula) => boolean): Formula[] {
  const negated = (operand: Formula): Formula => ({ kind: "unary", op: "-", operand });
  const terms = (part: Formula): Formula[] => termsOf(part, isConstant);
  if (formula.kind === "unary" && formula.op === "-") return terms(formula.operand).map(negated);
  if (formula.kind !== "binary") return [formula];
  const { op, left, right } = formula;
  if (op === "+" || op === "-") return [...terms(left), ...terms(op === "-" ? negated(right) : right)];
  if ((op === "*" || op === "/") && isConstant(right)) return terms(left).map((term) => ({ ...formula, left: term }));
  return op === "*" && isConstant(left) ? terms(right).map((term) => ({ ...formula, right: term })) : [formula];
}

/** A family of coordinates q has the family p_q of momenta. */
function withMomenta(vocabulary: Vocabulary = {}): Vocabulary {
  const families = [...(vocabulary.families ?? [])];
  const momenta = families
    .filter(([, [first]]) => first.kind === "name")
    .map(
      ([family, members]) =>
        [
          `p_${family}`,
          members.flatMap(namesIn).map((name): Formula => ({ kind: "name", name: `p_${name}` })),
        ] as const,
    );
  return { ...vocabulary, families: new Map([...momenta, ...families]) };
}

/** The size of a cell of a grid along each coordinate and its momentum; 0 where the value is sharp. */
export type Cell = Readonly<Record<Space, readonly number[]>>;

interface Entry {
  readonly row: number;
  readonly column: number;
  readonly formula: Formula;
}

/** The diabatic states that a group names. */
function membersOf(written: readonly (string | number)[], { states, labels = [] }: Model, path: Path): number[] {
  const members = written.flatMap((state, k) => {
    const found =
      typeof state === "number"
        ? [state].filter((n) => n < states)
        : labels.flatMap((label, n) => (label === state || label.startsWith(`${state}(`) ? n : []));
    if (found.length > 0) return found;
    const remedy =
      typeof state === "string" && labels.length > 0
        ? suggest(state, labels)
        : `Count the model's ${plural(states, "state")} from 0.`;
    throw new JobError([...path, "states", k], `is ${state}, which is no state. ${remedy}`);
  });
  return [...new Set(members)];
}

/** Its formulas may use the model's parameters and coordinates, and p_x for the momentum of coordinate x. */
export class Operator {
  /** If it was given as one formula, which stands for that multiple of the identity. */
  private readonly scalar: Formula | undefined;
  /** Otherwise, its elements on and above the diagonal that are not 0. */
  private readonly entries: readonly Entry[] = [];
  private readonly variables: ReadonlyMap<string, readonly [Space, number]>;
  /** It then stands for 1 over the width of the bin where its formula is inside, and for 0 elsewhere. */
  private bin: Interval | undefined;

  constructor(
    written: OperatorSpec,
    private readonly model: Model,
    private readonly path: Path,
  ) {
    const { states, coordinates } = model;
    const momenta = coordinates.map(({ name }) => `p_${name}`);
    this.variables = new Map([
      ...coordinates.map(({ name }, k) => [name, ["position", k] as const] as const),
      ...momenta.map((name, k) => [name, ["momentum", k] as const] as const),
    ] as [string, readonly [Space, number]][]);
    const own = namesOf(model);
    const used = new Set([...own, ...(model.vocabulary?.definitions?.keys() ?? [])]);
    const taken = momenta.find((name) => used.has(name));
    if (taken) throw new JobError(path, `needs the name ${taken} for a momentum. Rename it in the model.`);
    const [known, vocabulary] = [[...own, ...momenta], withMomenta(model.vocabulary)];
    const parsed = new Map<string | number, Formula>();
    const read = (entry: string | number, at: Path): Formula => {
      const formula = parsed.get(entry) ?? readFormulaIn(entry, known, at, vocabulary);
      parsed.set(entry, formula);
      return formula;
    };
    if (typeof written !== "object") this.scalar = read(written, path);
    else if ("states" in written)
      this.entries = membersOf(written.states, model, path).map((n) => ({ row: n, column: n, formula: literal(1) }));
    else {
      if (written.length !== states || written.some(({ length }) => length !== states)) {
        throw new JobError(path, `has the wrong size. Give ${states} rows of ${states}, like the potential.`);
      }
      const formulas = squareMatrix(states, (m, n) => read(written[m][n], [...path, m, n]));
      for (const [m, row] of formulas.entries()) {
        const n = row.findIndex((entry, k) => k < m && !isDeepStrictEqual(entry, formulas[k][m]));
        if (n >= 0)
          throw new JobError([...path, m, n], `differs from element ${n}.${m}. Write the same in both places.`);
      }
      this.entries = formulas.flatMap((line, row) =>
        line.flatMap((formula, column) =>
          row <= column && written[row][column] !== 0 ? { row, column, formula } : [],
        ),
      );
    }
  }

  /** The density of a scalar's value in a bin. */
  inBin(bin: Interval): Operator {
    return Object.assign(Object.create(Operator.prototype), this, { bin });
  }

  /** `position` starts with the named coordinates. */
  at(position: Vector, momentum: Vector, cell?: Cell): Matrix {
    return this.matrixOf((formula) => this.valueOf(formula, { position, momentum }, cell));
  }

  /** Its mean in a density matrix. A scalar counts as much as the `trace`, whatever the populations add up to. */
  meanIn(density: Hermitian, trace: Real, point: Record<Space, Vector>, cell?: Cell): Real {
    if (this.scalar) return this.valueOf(this.scalar, point, cell).mul(trace);
    const [onDiagonal, above] = [true, false].map((isDiagonal) =>
      sum(
        this.entries
          .filter(({ row, column }) => (row === column) === isDiagonal)
          .map(({ row, column, formula }) => density[row][column].re.mul(this.valueOf(formula, point))),
      ),
    );
    return onDiagonal.add(above.mul(2));
  }

  /**
   * The operator as f(x) + g(p), for a wave function. A term in both x and p is refused, since its value would depend on
   * the order of its factors. Only the `quantum` coordinates count, by default all; the others are numbers in either part.
   */
  separated(
    quantum: readonly number[] = [...this.model.coordinates.keys()],
    cell?: Cell,
  ): Record<Space, (position: Vector, momentum: Vector) => Matrix> {
    const uses = (space: Space, formula: Formula): string | undefined =>
      namesIn(formula).find(
        (name) => this.variables.get(name)?.[0] === space && quantum.includes(Number(this.variables.get(name)?.[1])),
      );
    const isConstant = (formula: Formula): boolean => !uses("position", formula) && !uses("momentum", formula);
    const terms = (formula: Formula): Formula[] => (this.bin ? [formula] : termsOf(formula, isConstant));
    const formulas = this.scalar ? [this.scalar] : this.entries.map(({ formula }) => formula);
    const mixed = formulas.flatMap(terms).find((term) => uses("position", term) && uses("momentum", term));
    if (mixed) {
      const both = `${uses("position", mixed)} and ${uses("momentum", mixed)}`;
      const form = this.bin ? "positions alone or of momenta alone" : "positions plus one of momenta";
      const remedy = `Write it as a function of ${form}, or use a method with trajectories.`;
      throw new JobError(
        this.path,
        `has a term in both ${both}, which a wave function on a grid cannot measure. ${remedy}`,
      );
    }
    const part = (ofMomentum: boolean) => (position: Vector, momentum: Vector) =>
      this.matrixOf((formula) =>
        sum(
          terms(formula).flatMap((term) =>
            !uses("momentum", term) === ofMomentum ? [] : this.valueOf(term, { position, momentum }, cell),
          ),
        ),
      );
    return { position: part(false), momentum: part(true) };
  }

  private matrixOf(value: (formula: Formula) => Real): Matrix {
    const diagonal = this.scalar ? value(this.scalar) : real(0);
    const matrix = squareMatrix(this.model.states, (m, n) => (m === n ? diagonal : real(0)));
    for (const { row, column, formula } of this.entries) matrix[row][column] = matrix[column][row] = value(formula);
    return matrix;
  }

  private valueOf(formula: Formula, point: Record<Space, Vector>, cell?: Cell): Real {
    const { bin, variables } = this;
    const names = [...new Set(namesIn(formula))].filter((name) => variables.has(name));
    const places = names.map((name) => variables.get(name) as readonly [Space, number]);
    const values = places.map(([space, k]) => (bin && cell ? independent(point[space][k]) : point[space][k]));
    const f = evaluate(formula, scopeOf(this.model, names, values));
    if (!bin) return f;
    // A cell of a grid is spread over the values that the formula takes across it, or bins would hold uneven numbers of cells.
    const spread = sum(
      places.map(([space, k], n) => (cell?.[space][k] ? derivativeBy(values[n])(f).abs().mul(cell[space][k]) : 0)),
    );
    const below = (edge: number): Real =>
      spread.constant === 0
        ? f.lessThan(edge).toReal()
        : math("min(max((edge - f) / max(spread, 1e-200) + 0.5, 0), 1)", { edge, f, spread });
    return select(
      f.isFinite(),
      below(bin.to)
        .sub(below(bin.from))
        .div(bin.to - bin.from),
      f,
    );
  }
}

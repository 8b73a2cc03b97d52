/** Reads the `model` of a job: a built-in one with overrides, or one typed in as formulas. */

import * as z from "zod";
import { evaluate } from "../formulas/evaluate.js";
import { type Formula, isName } from "../formulas/formula.js";
import { JobError, type Path, plural } from "../job/errors.js";
import { choice, isMap, list, mustBe, namesTo, parse, quantity, section, text } from "../job/fields.js";
import { formsOf } from "../job/forms.js";
import { valueAt } from "../job/paths.js";
import { mapOf, respell } from "../job/spelling.js";
import { ownWord } from "../job/typography.js";
import { spellUnit, splitQuantity } from "../job/units.js";
import { compilePointwise } from "../kernel/pointwise.js";
import { probePoints } from "../numerics/probes.js";
import { type BathSpec, bathDeclaration, buildBath } from "./bath.js";
import { checkBathUnits, withPlainCouplings } from "./bath-units.js";
import type { Definition } from "./catalogue/define.js";
import { MODELS } from "./catalogue/registry.js";
import { checkDipole, dipoleDeclaration } from "./dipole.js";
import { MAX_STATES, type Model } from "./model.js";
import { formulaPotential, type PotentialFormulas, scopeInTime } from "./potential/formulas.js";
import { type Named, readFormula } from "./scope.js";

const formula = z.union([z.string(), z.number()], { error: mustBe("a formula or a number") }).meta({ kind: "formula" });

const bathsDeclaration = list(bathDeclaration);

const labelsDeclaration = list(z.union([z.string(), z.number()], { error: mustBe("text") }).transform(String))
  .meta({ kind: "[text]" })
  .optional()
  .describe("Names of the diabatic states");

export const builtInDeclaration = section("a key of a built-in model", {
  name: choice(MODELS.map(({ name }) => name)).describe("A built-in model"),
  parameters: z.unknown().optional().describe("Values in place of its defaults"),
  labels: labelsDeclaration,
  dipole: dipoleDeclaration,
  baths: bathsDeclaration.optional().describe("More harmonic baths"),
});

export const typedDeclaration = section("a key of a model", {
  name: z.undefined().optional(),
  parameters: namesTo(quantity(), "{ A: 0.01 }").default({}).describe("Names for numbers, with any unit"),
  coordinates: namesTo(
    section("a key of a coordinate", { mass: quantity("mass", "positive").describe("The mass of this coordinate") }),
    "{ x: { mass: 2000 } }",
  )
    .default({})
    .describe("In order. They may be absent when there are only baths"),
  potential: z
    .union([formula, list(z.unknown())], {
      error: (issue) =>
        issue.input === undefined
          ? "is missing. Give formulas, or a built-in model.name."
          : mustBe("a formula or a matrix of them")(issue),
    })
    .describe(
      "One formula, or the symmetric diabatic matrix of formulas. An element may be a constant such as 200 cm^-1",
    ),
  imaginary: list(list(formula)).optional().describe("An antisymmetric matrix of formulas, for a complex potential"),
  time: text().optional().describe("A name, such as t, by which formulas refer to the time"),
  common: formula.default(0).describe("A formula added to every diagonal element"),
  labels: labelsDeclaration,
  dipole: dipoleDeclaration,
  baths: bathsDeclaration.default([]).describe("Harmonic baths"),
});

/** "200 cm^-1" is a constant with a unit. "2 k" is a product that lacks its "*" if the user has a name k or K. */
export function isConstant(entry: string, names: readonly string[]): boolean {
  const unit = splitQuantity(entry)?.unit ?? "";
  const [word] = /^\p{L}+/u.exec(unit) ?? [];
  if (word === undefined) return false;
  const isUsers = spellUnit(unit) === unit ? names.includes(unit) : ownWord(word, names) !== undefined;
  return !isUsers && quantity().safeParse(entry).success;
}

function parseEntry(entry: string | number, names: readonly string[], path: Path): Formula {
  const isQuantity = typeof entry === "string" && isConstant(entry, names);
  const unit = typeof entry === "string" ? (splitQuantity(entry)?.unit ?? "") : "";
  // No formula has a word right after its first number, so an unknown one is a unit, and gets a unit's advice.
  const isUnknownUnit =
    /^\p{L}+$/u.test(unit) && ownWord(unit, [...names, "pi", "π"]) === undefined && /\d\s/.test(`${entry}`);
  return readFormula(isQuantity || isUnknownUnit ? parse(quantity("energy"), entry, path) : entry, names, path);
}

/** Formulas that differ as text, like a*x and x*a, are compared at points spread over many length scales. */
function agree(model: Named, time: string | undefined, a: Formula, b: Formula): boolean {
  if (a === b) return true;
  // The last variable is the time.
  const points = probePoints([...model.coordinates.map(() => 0), 0]);
  const [first, second] = compilePointwise(points.length, (position) =>
    [a, b].map((f) => evaluate(f, scopeInTime(model, time, position, position.at(-1)))),
  )(points);
  return first.every(
    (x, k) => x === second[k] || Object.is(x, second[k]) || Math.abs(x - second[k]) <= 1e-10 * Math.abs(x) + 1e-300,
  );
}

function checkShape(matrix: Definition["potential"], states: number, key: string): void {
  if (matrix.length !== states || states < 1 || states > MAX_STATES) {
    throw new JobError(
      ["model", key],
      `has ${plural(matrix.length, "row")}. Give one for each state, from 1 to ${MAX_STATES}.`,
    );
  }
  const row = matrix.findIndex(({ length }) => length !== states);
  if (row < 0) return;
  const counts = `has ${plural(matrix[row].length, "element")}, but the matrix has ${plural(states, "row")}`;
  throw new JobError(
    ["model", key, row],
    `${counts}. Make it square, and put quotes around formulas that hold commas.`,
  );
}

/** All the names that formulas may use. */
function checkedNames({ coordinates = {}, time }: Definition, parameters: Record<string, number>): string[] {
  const defined = [
    ...Object.keys(parameters).map((name) => ({ name, kind: "parameter", path: ["model", "parameters", name] })),
    ...Object.keys(coordinates).map((name) => ({ name, kind: "coordinate", path: ["model", "coordinates", name] })),
    ...(time === undefined ? [] : [{ name: time, kind: "time", path: ["model", "time"] }]),
  ];
  const kinds = new Map<string, string>();
  for (const { name, kind, path } of defined) {
    if (!isName(name) || name === "pi") {
      throw new JobError(
        path,
        "cannot be a name in a formula. Use letters, digits and _, start with a letter, and avoid pi.",
      );
    }
    if (kinds.has(name)) throw new JobError(path, `is also the name of a ${kinds.get(name)}. Rename one of them.`);
    kinds.set(name, kind);
  }
  return [...kinds.keys()];
}

function checkHermitian(model: Named, { matrix, imaginary, time }: PotentialFormulas): void {
  for (let row = 0; row < matrix.length; row++) {
    for (let column = 0; column <= row; column++) {
      if (!agree(model, time, matrix[row][column], matrix[column][row])) {
        const problem = `differs from element ${column}.${row}, so the matrix is not symmetric. Write the same formula in both places.`;
        throw new JobError(["model", "potential", row, column], problem);
      }
      if (
        imaginary &&
        !agree(model, time, imaginary[row][column], { kind: "unary", op: "-", operand: imaginary[column][row] })
      ) {
        const problem = `is not minus element ${column}.${row}. Make the imaginary part antisymmetric, with 0 on its diagonal.`;
        throw new JobError(["model", "imaginary", row, column], problem);
      }
    }
  }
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

function buildModel(definition: Definition, parameters: Record<string, number>, isMatrix: boolean): Model {
  const coordinates = Object.entries(definition.coordinates ?? {}).map(([name, { mass }]) => ({ name, mass }));
  const names = checkedNames(definition, parameters);
  const states = definition.states ?? definition.potential.length;
  // Equal text gives one object, which spares most elements the numerical test of symmetry.
  const parsed = new Map<string | number, Formula>();
  const parseOnce = (entry: string | number, path: Path): Formula => {
    const formula = parsed.get(entry) ?? parseEntry(entry, names, path);
    parsed.set(entry, formula);
    return formula;
  };
  const parseMatrix = (matrix: Definition["potential"], key: string): Formula[][] => {
    checkShape(matrix, states, key);
    return matrix.map((entries, row) =>
      entries.map((entry, column) => parseOnce(entry, ["model", key, ...(isMatrix ? [row, column] : [])])),
    );
  };
  const formulas = {
    states,
    terms: definition.terms ?? [],
    matrix:
      definition.states && definition.potential.length === 0 ? [] : parseMatrix(definition.potential, "potential"),
    imaginary: definition.imaginary && parseMatrix(definition.imaginary, "imaginary"),
    common: parseEntry(definition.common ?? 0, names, ["model", "common"]),
    time: definition.time,
  };
  const baths = (definition.baths ?? []).map((bath, b) =>
    buildBath(bath, states, { coordinates, parameters }, ["model", "baths", b]),
  );
  const named = { coordinates, parameters };
  checkHermitian(named, formulas);
  const { labels, dipole, solvent } = definition;
  if (labels) checkLabels(labels, states);
  if (dipole) checkDipole(dipole, states);
  return { ...named, states, labels, dipole, potential: formulaPotential(named, formulas), baths, solvent };
}

/** Checks the units of the job's own baths, and parses them. */
function readBaths(written: unknown, coordinates: Definition["coordinates"]): BathSpec[] {
  const path = ["model", "baths"];
  const baths = respell(formsOf(bathsDeclaration), valueAt(written, ["baths"]) ?? [], path);
  for (const [b, bath] of Array.isArray(baths) ? baths.entries() : []) {
    checkBathUnits(bath, (name) => valueAt(coordinates, [name, "mass"]) === 1, [...path, b]);
  }
  return parse(bathsDeclaration, baths, path).map((bath, b) => withPlainCouplings(bath, valueAt(baths, [b])));
}

const withoutBaths = (written: unknown): unknown =>
  isMap(written) && Array.isArray(written.baths) ? { ...written, baths: [] } : written;

/** Returns the model, and its part of the job with the defaults filled in. */
export function resolveModel(typed: unknown): { spec: Record<string, unknown>; model: Model } {
  const written = isMap(typed)
    ? mapOf(
        Object.entries(typed).map(([key, part]) => [ownWord(key, ["baths"]) ?? key, part]),
        ["model"],
      )
    : typed;
  if (isMap(written) && written.name !== undefined) {
    const {
      name,
      parameters: overrides,
      labels,
      dipole,
      baths: given,
    } = parse(builtInDeclaration, withoutBaths(written), ["model"]);
    const [builtIn] = MODELS.filter((model) => model.name === name);
    const parameters = parse(builtIn.parameters, overrides ?? {}, ["model", "parameters"]);
    const definition = builtIn.define(parameters);
    const baths = given && readBaths(written, definition.coordinates);
    const model = buildModel(
      {
        ...definition,
        labels: labels ?? definition.labels,
        dipole: dipole ?? definition.dipole,
        baths: [...(baths ?? []), ...(definition.baths ?? [])],
      },
      parameters,
      true,
    );
    return { spec: { name, parameters, labels, dipole, ...(baths && { baths }) }, model };
  }
  const rest = parse(typedDeclaration, withoutBaths(written), ["model"]);
  const spec = { ...rest, baths: readBaths(written, rest.coordinates) };
  const isMatrix = Array.isArray(spec.potential);
  const path = ["model", "potential"];
  const potential = isMatrix
    ? parse(list(list(formula)), spec.potential, path)
    : [[parse(formula, spec.potential, path)]];
  return { spec, model: buildModel({ ...spec, potential }, spec.parameters, isMatrix) };
}

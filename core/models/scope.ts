/** The names that a job's formulas may use, and their values. */

import * as z from "zod";
import { evaluate } from "../formulas/evaluate.js";
import { type Formula, FormulaError, literal, namesIn } from "../formulas/formula.js";
import { parseFormula, type Vocabulary } from "../formulas/parser.js";
import { JobError, type Path } from "../job/errors.js";
import { mustBe, parse, quantity } from "../job/fields.js";
import { ownWord } from "../job/typography.js";
import { spellUnit, splitQuantity } from "../job/units.js";
import type { Vector } from "../kernel/algebra.js";
import { type Real, real } from "../kernel/values.js";
import type { Model } from "./model.js";

export const formulaDeclaration = z
  .union([z.string(), z.number()], { error: mustBe("a formula or a number") })
  .meta({ kind: "formula" });

export type Named = Pick<Model, "coordinates" | "parameters" | "vocabulary">;

export function namesOf({ parameters, coordinates }: Named): string[] {
  return [...Object.keys(parameters), ...coordinates.map(({ name }) => name)];
}

/** The parameters, and some variables. */
export function scopeOf({ parameters }: Named, names: readonly string[], values: Vector): Map<string, Real> {
  return new Map([
    ...Object.entries(parameters).map(([name, value]) => [name, real(value)] as const),
    ...names.map((name, k) => [name, values[k]] as const),
  ]);
}

/** At a position that starts with the named coordinates. */
export function scopeAt(model: Named, position: Vector): Map<string, Real> {
  const names = model.coordinates.map(({ name }) => name);
  return scopeOf(model, names, position);
}

/** Puts the faults of a formula at its key. */
export function atKey<Value>(path: Path, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw error instanceof FormulaError ? new JobError(path, error.message) : error;
  }
}

/** What the job has at `path`. `names` include all that the vocabulary stands for. */
export function readFormula(
  written: string | number,
  names: readonly string[],
  path: Path,
  vocabulary?: Vocabulary,
): Formula {
  return typeof written === "number"
    ? literal(written + 0)
    : atKey(path, () => parseFormula(written, names, vocabulary));
}

/** For a formula that may use fewer names than the model has. A definition could bring in the others. */
export function readFormulaIn(
  written: string | number,
  names: readonly string[],
  path: Path,
  vocabulary?: Vocabulary,
): Formula {
  const formula = readFormula(written, names, path, vocabulary);
  const known = new Set(names);
  const other = namesIn(formula).find((name) => !known.has(name));
  if (other) throw new JobError(path, `depends on ${other}, which has no value here. Write it without that name.`);
  return formula;
}

/** "200 cm^-1" is a constant with a unit. "2 k" is a product that lacks its "*" if the user has a name k or K. */
export function isConstant(entry: string, names: readonly string[]): boolean {
  const unit = splitQuantity(entry)?.unit ?? "";
  const [word] = /^\p{L}+/u.exec(unit) ?? [];
  if (word === undefined) return false;
  const isUsers = spellUnit(unit) === unit ? names.includes(unit) : ownWord(word, names) !== undefined;
  return !isUsers && quantity().safeParse(entry).success;
}

/** A formula for an energy, or a constant one. */
export function readEnergy(
  entry: string | number,
  names: readonly string[],
  path: Path,
  vocabulary?: Vocabulary,
): Formula {
  if (typeof entry === "number") return literal(entry + 0);
  const unit = splitQuantity(entry)?.unit ?? "";
  // An unknown word right after the only number is a unit, and gets a unit's advice.
  const isUnknownUnit =
    /^\p{L}+$/u.test(unit) &&
    /\d\s/.test(entry) &&
    !vocabulary?.definitions?.has(unit) &&
    ownWord(unit, [...names, "pi", "π"]) === undefined;
  const isQuantity = isUnknownUnit || isConstant(entry, names);
  return readFormula(isQuantity ? parse(quantity("energy"), entry, path) : entry, names, path, vocabulary);
}

/** A formula of the job in the parameters and some variables, as a function of those. */
export function functionOf(
  model: Named,
  written: string | number,
  variables: readonly string[],
  path: Path,
): (values: Vector) => Real {
  const formula = readFormulaIn(written, [...Object.keys(model.parameters), ...variables], path, model.vocabulary);
  return (values) => evaluate(formula, scopeOf(model, variables, values));
}

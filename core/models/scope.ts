/** The names that a job's formulas may use, and their values. */
import { evaluate } from "../formulas/evaluate.js";
import { type Extras, type Formula, FormulaError, parseFormula } from "../formulas/formula.js";
import { JobError, type Path } from "../job/errors.js";
import type { Vector } from "../kernel/algebra.js";
import { type Real, real } from "../kernel/values.js";
import type { Model } from "./model.js";

export type Named = Pick<Model, "coordinates" | "parameters">;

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

/** What the job has at `path`. */
export function readFormula(written: string | number, names: readonly string[], path: Path, extras?: Extras): Formula {
  if (typeof written === "number") return { kind: "number", value: written + 0 };
  try {
    return parseFormula(written, names, extras);
  } catch (error) {
    throw error instanceof FormulaError ? new JobError(path, error.message) : error;
  }
}

/** A formula of the job in the parameters and some variables, as a function of those. */
export function functionOf(
  model: Named,
  written: string | number,
  variables: readonly string[],
  path: Path,
): (values: Vector) => Real {
  const formula = readFormula(written, [...Object.keys(model.parameters), ...variables], path);
  return (values) => evaluate(formula, scopeOf(model, variables, values));
}

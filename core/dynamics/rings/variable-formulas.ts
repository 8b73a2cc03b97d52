/** The formulas of a job for collective variables. A coordinate stands for its centroid, except inside mean(...). */

import { evaluate } from "../../formulas/evaluate.js";
import { type Formula, FormulaError, namesIn } from "../../formulas/formula.js";
import type { Path } from "../../job/errors.js";
import type { Vector } from "../../kernel/algebra.js";
import type { Real } from "../../kernel/values.js";
import type { Model } from "../../models/model.js";
import { namesOf, readFormula, scopeOf } from "../../models/scope.js";
import type { Group } from "./group.js";
import { centroidOf, meanOverBeads, type Term, Variable } from "./variable.js";

export interface VariableFormula {
  readonly outer: Formula;
  /** The argument of each mean(...), by the name that stands for it in `outer`. */
  readonly means: ReadonlyMap<string, Formula>;
}

/** `others` are the names of terms that the system has besides its coordinates. */
export function parseVariable(text: string, model: Model, path: Path, others: readonly string[] = []): VariableFormula {
  const own = namesOf(model);
  const means = new Map<string, Formula>();
  const mean = ([operand]: readonly Formula[]): Formula => {
    if (namesIn(operand).some((name) => !own.includes(name))) {
      throw new FormulaError("has more than coordinates and parameters inside mean(...). Move the rest out of it.");
    }
    const name = `mean ${means.size}`;
    means.set(name, operand);
    return { kind: "name", name };
  };
  const functions = new Map(model.vocabulary?.functions).set("mean", { arity: 1, build: mean });
  return { outer: readFormula(text, [...own, ...others], path, { ...model.vocabulary, functions }), means };
}

/** The names of the coordinates and other terms on which it depends. */
export function dependenciesOf({ outer, means }: VariableFormula, { parameters }: Model): string[] {
  return [outer, ...means.values()]
    .flatMap(namesIn)
    .filter((name) => !means.has(name) && !Object.hasOwn(parameters, name));
}

/** `named` has a group for each coordinate of the model. */
export function buildVariable(
  { outer, means }: VariableFormula,
  model: Model,
  named: readonly Group[],
  others: ReadonlyMap<string, Term> = new Map(),
): Variable {
  const functionOf =
    (formula: Formula, names: readonly string[]) =>
    (values: Vector): Real =>
      evaluate(formula, scopeOf(model, names, values));
  const meanOf = (formula: Formula): Term => {
    const groups = named.filter(({ kind }) => namesIn(formula).includes(kind.name));
    return meanOverBeads(
      groups,
      functionOf(
        formula,
        groups.map(({ kind }) => kind.name),
      ),
    );
  };
  const terms = [
    ...named.map((group) => [group.kind.name, centroidOf(group)] as const),
    ...[...means].map(([name, formula]) => [name, meanOf(formula)] as const),
    ...others,
  ].filter(([name]) => namesIn(outer).includes(name));
  return new Variable(
    terms.map(([, term]) => term),
    functionOf(
      outer,
      terms.map(([name]) => name),
    ),
  );
}

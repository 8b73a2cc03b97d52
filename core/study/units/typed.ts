/** The quantities and formulas of a valid job, with the units that it gave them. */

import type * as z from "zod";
import type { Job } from "../../dynamics/method.js";
import { Evidence, type Measure } from "../../formulas/dimensions.js";
import { type Formula, FormulaError, namesInText, parseFormula } from "../../formulas/formula.js";
import { DIMENSIONS, type Dimension } from "../../job/dimensions.js";
import type { Path } from "../../job/errors.js";
import { formsOf } from "../../job/forms.js";
import { valueAt } from "../../job/paths.js";
import { jobDeclaration } from "../../job/schema.js";
import { respell } from "../../job/spelling.js";
import { isText, type Leaf, leavesOf, markOf, quantityIn, type WrittenQuantity } from "../../job/written.js";
import { MODELS } from "../../models/catalogue/registry.js";
import { builtInDeclaration, isConstant, typedDeclaration } from "../../models/declaration.js";
import { namesOf } from "../../models/scope.js";

export interface PlacedFormula {
  readonly path: Path;
  readonly formula: Formula;
  /** The dimension of the whole, if it has one. */
  readonly wanted: Dimension | undefined;
}

export interface TypedJob {
  readonly quantities: readonly WrittenQuantity[];
  /** Equal text counts once. */
  readonly formulas: readonly PlacedFormula[];
  /** The parameters that have a unit, and the time. */
  readonly names: ReadonlyMap<string, Measure>;
}

const ENERGIES = ["potential", "imaginary", "common"];
const isEnergy = ({ path }: Leaf): boolean => path[0] === "model" && ENERGIES.includes(String(path[1]));
export const isParameter = ({ path }: Leaf): boolean => path[0] === "model" && path[1] === "parameters";

function leavesIn(written: unknown, { spec, method }: Job): Leaf[] {
  const under = (declaration: z.ZodType, path: Path): Leaf[] =>
    leavesOf([declaration], respell(formsOf(declaration), valueAt(written, path), path), path);
  const builtIn = MODELS.find(({ name }) => name === spec.model.name);
  return [
    ...under(jobDeclaration, []).filter(({ path }) => !["model", "method", "title"].includes(String(path[0]))),
    ...(builtIn
      ? [
          ...under(builtIn.parameters, ["model", "parameters"]),
          ...under(builtInDeclaration.shape.baths, ["model", "baths"]),
        ]
      : under(typedDeclaration, ["model"])),
    ...under(method.options, ["method"]),
  ];
}

/** None for text that is no formula, such as the name of a result. */
function formulaIn(text: string, names: readonly string[]): Formula[] {
  try {
    // Momenta, the names that a method adds and the means over its beads have no known dimension.
    const others = namesInText(text).filter((name) => !/^(pi|π)$/i.test(name));
    return [parseFormula(text, [...names, ...others], { mean: (operand) => operand })];
  } catch (error) {
    if (error instanceof FormulaError) return [];
    throw error;
  }
}

/** `written` is in the current spelling, and gave `job`. */
export function typedJobOf(written: unknown, job: Job): TypedJob {
  const { time } = job.spec.model;
  const own = [...namesOf(job.model), ...(typeof time === "string" ? [time] : [])];
  const quantities: WrittenQuantity[] = [];
  const formulas = new Map<string, PlacedFormula>();
  for (const leaf of leavesIn(written, job)) {
    const { path, written: text } = leaf;
    const isFormula = isEnergy(leaf) || (["observables", "method"].includes(String(path[0])) && isText(leaf));
    if (!isFormula) quantities.push(...quantityIn(leaf, path[0] === "temperature" ? "energy" : undefined));
    else if (isEnergy(leaf) && (!Number.isNaN(Number(text)) || isConstant(String(text), own)))
      quantities.push(...quantityIn(leaf, "energy"));
    else {
      const wanted = isEnergy(leaf) || markOf(leaf, "formulaOf") === "energy" ? DIMENSIONS.energy : undefined;
      const key = `${Boolean(wanted)} ${text}`;
      if (!formulas.has(key))
        for (const formula of formulaIn(String(text), own)) formulas.set(key, { path, formula, wanted });
    }
  }
  const names = new Map<string, Measure>();
  for (const { path, dimension } of quantities.filter(isParameter)) {
    if (dimension) names.set(String(path[2]), { dimension, evidence: Evidence.full });
  }
  if (typeof time === "string") names.set(time, { dimension: DIMENSIONS.time, evidence: Evidence.none });
  return { quantities, formulas: [...formulas.values()], names };
}

/** The quantities and formulas of a valid job, with the units that it gave them. */

import type * as z from "zod";
import type { Job } from "../../dynamics/method.js";
import { Evidence, type Measure, measureOf } from "../../formulas/dimensions.js";
import { type Formula, FormulaError } from "../../formulas/formula.js";
import { parseFormula } from "../../formulas/parser.js";
import { namesInText, tokensOf } from "../../formulas/tokens.js";
import { DIMENSIONS, type Dimension } from "../../job/dimensions.js";
import type { Path } from "../../job/errors.js";
import { isMap } from "../../job/fields.js";
import { formsOf } from "../../job/forms.js";
import { valueAt } from "../../job/paths.js";
import { jobDeclaration } from "../../job/schema.js";
import { respell } from "../../job/spelling.js";
import { isUnitWord } from "../../job/units.js";
import { isText, type Leaf, leavesOf, markOf, quantityIn, type WrittenQuantity } from "../../job/written.js";
import { MODELS } from "../../models/catalogue/registry.js";
import { builtInDeclaration, typedDeclaration } from "../../models/declaration.js";
import type { Model } from "../../models/model.js";
import { isConstant, namesOf } from "../../models/scope.js";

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
const isOfSites = ({ path }: Leaf): boolean => ["chain", "ring"].includes(String(path[1])) && path[2] !== "sites";
const isEnergy = (leaf: Leaf): boolean =>
  leaf.path[0] === "model" && (ENERGIES.includes(String(leaf.path[1])) || isOfSites(leaf));
export const isParameter = ({ path }: Pick<Leaf, "path">): boolean =>
  path[0] === "model" && path[1] === "parameters" && path.length === 3;

function leavesIn(written: unknown, { spec, method }: Job): Leaf[] {
  const under = (declaration: z.ZodType, path: Path, value = valueAt(written, path)): Leaf[] =>
    leavesOf([declaration], respell(formsOf(declaration), value, path), path);
  const general = Object.entries(isMap(written) ? written : {}).filter(([key]) => !/^(model|method|title)$/i.test(key));
  const builtIn = MODELS.find(({ name }) => name === spec.model.name);
  return [
    ...under(jobDeclaration, [], Object.fromEntries(general)),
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
function formulaIn({ path, written }: Leaf, names: readonly string[], { vocabulary = {} }: Model): Formula[] {
  try {
    const text = String(written);
    const tokens = tokensOf(text);
    const { definitions, families } = vocabulary;
    const counters = tokens.flatMap(({ text }, k) => (tokens[k - 2]?.text.toLowerCase() === "sum" ? text : []));
    const units = tokens.flatMap(({ text }) => (isUnitWord(text) ? text : []));
    // Momenta, the names that a method adds and the means over its beads have no known dimension.
    const others =
      path[0] === "model"
        ? []
        : namesInText(text).filter(
            (name) =>
              !/^(pi|π)$/i.test(name) &&
              !definitions?.has(name) &&
              !families?.has(name) &&
              !counters.includes(name) &&
              !units.includes(name),
          );
    const functions = new Map(vocabulary.functions).set("mean", { arity: 1, build: ([operand]) => operand });
    const isCounted =
      path[0] === "model" && ["chain", "ring", "coordinates"].includes(String(path[1])) && !names.includes("i");
    return [
      parseFormula(text, others.length > 0 ? [...names, ...others] : names, {
        ...vocabulary,
        functions,
        counters: isCounted ? { i: 0 } : {},
      }),
    ];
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
    // A parameter or a mass that has stayed text is a formula of parameters.
    const isDerived =
      path[0] === "model" &&
      (isParameter(leaf) || path[1] === "coordinates") &&
      typeof valueAt(job.spec, path) === "string";
    const isFormula =
      isEnergy(leaf) ||
      isDerived ||
      (path[0] === "model" && path[1] === "definitions") ||
      (["observables", "method"].includes(String(path[0])) && isText(leaf));
    if (!isFormula) quantities.push(...quantityIn(leaf, path[0] === "temperature" ? "energy" : undefined));
    else if (isEnergy(leaf) && (!Number.isNaN(Number(text)) || isConstant(String(text), own)))
      quantities.push(...quantityIn(leaf, "energy"));
    else {
      const isMass = isDerived && !isParameter(leaf);
      const wanted =
        isEnergy(leaf) || markOf(leaf, "formulaOf") === "energy"
          ? DIMENSIONS.energy
          : isMass
            ? DIMENSIONS.mass
            : undefined;
      const key = `${isDerived ? path.join(".") : Boolean(wanted)} ${text}`;
      if (!formulas.has(key))
        for (const formula of formulaIn(leaf, own, job.model)) formulas.set(key, { path, formula, wanted });
    }
  }
  const names = new Map<string, Measure>();
  for (const { path, dimension } of quantities.filter(isParameter)) {
    if (dimension) names.set(String(path[2]), { dimension, evidence: Evidence.full });
  }
  const derived = new Map(
    [...formulas.values()].filter(isParameter).map(({ path, formula }) => [String(path[2]), formula]),
  );
  // The model has its parameters in the order in which they use each other.
  for (const name of Object.keys(job.model.parameters)) {
    const formula = derived.get(name);
    const measure = formula && measureOf(formula, { names, trustsFactors: false });
    if (measure?.evidence === Evidence.full) names.set(name, measure);
  }
  if (typeof time === "string") names.set(time, { dimension: DIMENSIONS.time, evidence: Evidence.none });
  return { quantities, formulas: [...formulas.values()], names };
}

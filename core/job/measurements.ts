/** The keys by which a job asks for results of its own, and points at numbers among its results. */
import * as z from "zod";
import type { Path } from "./errors.js";
import { integer, list, mustBe, quantity, section, text } from "./fields.js";
import { mapOf } from "./spelling.js";
import { retyped } from "./typography.js";
import { splitQuantity } from "./units.js";

export const MAX_BINS = 1000;

export const resultName = (): z.ZodString => text().overwrite((name) => retyped(name).toLowerCase());

/** In lower case, but for the user's name in an axis such as position-X. */
const axisName = (name: string): string => name.replace(/^(?:position|momentum)-|.*/is, (ours) => ours.toLowerCase());

function axisValue(value: string | number): string | number {
  const number = splitQuantity(String(value));
  return number?.unit === "" ? number.value : value;
}

/** Axes of a result, each with one of its values. */
export const placeDeclaration = (path: Path): z.ZodType<Record<string, string | number>> =>
  z
    .record(z.string(), z.union([z.number(), z.string()], { error: mustBe("a value on the axis, or last") }), {
      error: mustBe("a map of axis to value, such as { state: 1, time: last }"),
    })
    .transform((at) =>
      mapOf(
        Object.entries(at).map(([name, value]) => [axisName(name), axisValue(value)]),
        path,
      ),
    );

const formula = z.union([z.string(), z.number()]).meta({ kind: "formula" });

/** One formula stands for that multiple of the identity. */
export const operatorDeclaration = z.union([formula, z.array(z.array(formula))], {
  error: mustBe("a formula, or a diabatic matrix of formulas"),
});

const group = section("a key of a group of states", {
  states: list(z.union([integer(0), text()], { error: mustBe("the number or the label of a diabatic state") }))
    .min(1, { error: "is empty. List the states whose populations are to be added up." })
    .describe(
      "Diabatic states, by number or label, whose populations are added up. T1 stands for T1(-1), T1(0) and T1(1)",
    ),
});

export const observableDeclaration = z.union([formula, z.array(z.array(formula)), group], {
  error: mustBe("a formula, a diabatic matrix of formulas, or a group such as { states: [1, 2] }"),
});

export const distributionDeclaration = section("a key of a distribution", {
  of: formula.describe("A formula of the coordinates and momenta"),
  from: quantity().describe("The lower edge of the first bin"),
  to: quantity().describe("The upper edge of the last bin"),
  bins: integer(1, MAX_BINS).describe("The number of bins"),
}).refine(({ from, to }) => from < to, { error: 'is empty. Make "to" greater than "from".' });

export const lifetimeDeclaration = section("a key of a lifetime", {
  result: resultName().describe("The name of a result over time"),
  at: placeDeclaration(["lifetimes"]).default({}).describe("A value for each of its other axes, such as { state: 1 }"),
  from: quantity("time", "not negative").default(0).describe("The first time that is fitted"),
  to: quantity("time", "positive").optional().describe("The last; by default time.end"),
  limit: z
    .union([z.literal("fitted"), quantity()], { error: mustBe("a number, or fitted") })
    .default(0)
    .describe("What it decays to, or fitted"),
});

export type OperatorSpec = z.output<typeof observableDeclaration>;
export type LifetimeSpec = z.output<typeof lifetimeDeclaration>;

/** Where a reaction starts, divides and ends along its variable. */

import * as z from "zod";
import { JobError } from "../../../job/errors.js";
import { choice, mustBe, quantity } from "../../../job/fields.js";
import { SIDES, type Side } from "../reference/barrier.js";
import type { Span } from "./placing.js";

export const routeKeys = {
  surface: z
    .union([choice(["maximum"]), quantity()], { error: mustBe('a value of the variable, or "maximum"') })
    .optional()
    .describe(
      'The value of the variable on the dividing surface, or "maximum" for the top of the free-energy barrier, which is the default if there is a product',
    ),
  reactant: z
    .union([choice(SIDES), quantity()], { error: mustBe('"below", "above" or a value of the variable') })
    .default("below")
    .describe("The side of the surface on which the reactant lies, or its value of the variable"),
  product: quantity().optional().describe("A value of the variable beyond the barrier, up to which windows: auto goes"),
  asymptote: quantity()
    .optional()
    .describe(
      "For a barrier in free space: a value far on the reactant's side, whose density replaces the population. The rate is then a velocity",
    ),
};

type Options = z.output<z.ZodObject<typeof routeKeys>>;

export interface Route {
  readonly surface: number | "maximum";
  readonly side: Side;
}

export function routeOf({
  reactant,
  product,
  surface = product === undefined ? undefined : "maximum",
}: Options): Route {
  if (surface === undefined)
    throw new JobError(["method", "surface"], 'is missing. Give a value of the variable, or "maximum".');
  if (typeof reactant !== "number") return { surface, side: reactant };
  const ahead = surface === "maximum" ? product : surface;
  if (ahead === undefined)
    throw new JobError(["method", "product"], "is missing. Give its value of the variable, or that of the surface.");
  if (ahead === reactant || (product !== undefined && (product - ahead) * (ahead - reactant) < 0))
    throw new JobError(
      ["method", surface === "maximum" ? "product" : "surface"],
      "must lie past the reactant, with the surface between the reactant and the product.",
    );
  return { surface, side: reactant < ahead ? "below" : "above" };
}

/** What `windows: auto` must cover. */
export function spanOf(options: Options): Span {
  const { reactant, product, asymptote } = options;
  const { surface, side } = routeOf(options);
  const [from, to] = [asymptote ?? reactant, product ?? surface];
  if (typeof from !== "number")
    throw new JobError(["method", "reactant"], "must be a value of the variable, from which windows: auto starts.");
  if (typeof to !== "number")
    throw new JobError(
      ["method", "product"],
      "is missing. Give the value of the variable at which windows: auto ends.",
    );
  if (!(side === "below" ? from < to : from > to))
    throw new JobError(["method", "asymptote"], `must lie ${side} the surface, where the reactant does.`);
  return { from, to, isWell: asymptote === undefined };
}

/** The options of rate-theory, and the reactions that they choose. */

import * as z from "zod";
import type { Job } from "../../../dynamics/method.js";
import { JobError, plural } from "../../../job/errors.js";
import { choice, integer, list, mustBe, quantity, section, text } from "../../../job/fields.js";
import { placeOfCoordinate } from "../../../models/coordinates.js";
import { barrierGuess, reactantState, SIDES } from "../reference/barrier.js";
import { diabatiseDeclaration } from "../reference/diabats/options.js";
import { type Reaction, THEORIES, type Theory, TRANSFER_THEORIES } from "./channel.js";
import { ONE_STATE } from "./obstacles.js";

const NAMES = Object.keys(THEORIES) as Theory[];

export const options = section("an option of rate-theory", {
  theories: list(choice(NAMES))
    .min(1, { error: "is empty. Name a theory, or leave it out." })
    .optional()
    .describe(`Any of ${NAMES.join(", ")}. By default all that apply, except direct`),
  reactant: z
    .union([integer(0), choice(SIDES)], { error: mustBe("a diabatic state, below or above") })
    .default(0)
    .describe("A diabatic state. On one surface, the side of the barrier: below (or 0) or above (or 1)"),
  product: integer(0).optional().describe("A diabatic state. By default each other state in turn"),
  friction: quantity("energy", "not negative")
    .default(0)
    .describe("A Langevin friction on every named coordinate, as a rate, besides that of the baths"),
  gate: text().optional().describe("The coordinate over which averaged-marcus averages. By default it is found"),
  barrier: barrierGuess.describe("A position near the barrier, where all searches start. By default the origin"),
  diabatise: diabatiseDeclaration,
});

export type TheoryJob = Job<z.output<typeof options>>;

export function routesOf({ model, options: { reactant, product, diabatise } }: TheoryJob): Reaction["route"][] {
  const states = model.states * (diabatise ? 2 : 1);
  const from = reactantState(reactant);
  if (typeof reactant === "string" && model.states > 1) {
    throw new JobError(["method", "reactant"], `is ${reactant}, but the model has several states. Give a number.`);
  }
  if (states === 1) {
    if (product !== undefined) throw new JobError(["method", "product"], "needs a model of several states. Remove it.");
    if (from > 1)
      throw new JobError(["method", "reactant"], `is ${from}, but the model has one state. Give below or above.`);
    return [SIDES[from]];
  }
  for (const [key, state] of Object.entries({ reactant: from, product })) {
    if (state === undefined || state < states) continue;
    throw new JobError(["method", key], `is ${state}, but there are ${plural(states, "state")}. Count them from 0.`);
  }
  if (product === from) throw new JobError(["method", "product"], "is the reactant. Choose another state.");
  const products = product === undefined ? [...Array(states).keys()].filter((n) => n !== from) : [product];
  return products.map((to) => [from, to]);
}

/** Those that are worth trying. */
export function theoriesOf({ model, options: { theories, diabatise } }: TheoryJob): Theory[] {
  const isPossible = (theory: Theory): boolean => model.states > 1 || !!diabatise || !(theory in TRANSFER_THEORIES);
  const place = theories?.findIndex((theory) => !isPossible(theory)) ?? -1;
  if (theories && place >= 0) {
    const problem = `is ${theories[place]}, which does not apply: ${ONE_STATE}.`;
    throw new JobError(["method", "theories", place], problem);
  }
  return theories ? [...new Set(theories)] : NAMES.filter((theory) => theory !== "direct" && isPossible(theory));
}

export function gateOf({ model, options: { gate, diabatise } }: TheoryJob): number | undefined {
  if (gate === undefined) return undefined;
  if (diabatise) throw new JobError(["method", "gate"], "needs two coordinates, and diabatise leaves one. Remove it.");
  const names = model.coordinates.map(({ name }) => name);
  return placeOfCoordinate(names, gate, ["method", "gate"]);
}

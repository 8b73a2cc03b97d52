/** The options of quapi, and the models that it can treat. */

import * as z from "zod";
import { checkMemory } from "../../../dynamics/memory-limit.js";
import type { Job } from "../../../dynamics/method.js";
import { rangeDeclaration } from "../../../dynamics/ranges.js";
import { Refusal } from "../../../dynamics/takes.js";
import { JobError, plural } from "../../../job/errors.js";
import { choice, integer, mustBe, refinable, section } from "../../../job/fields.js";
import { timeGridOf } from "../../../job/schema.js";
import { SIDES } from "../reference/barrier.js";
import { diabatiseDeclaration } from "../reference/diabats/options.js";

const MAX_TIMES = 2000;

export const options = section("an option of quapi", {
  positions: refinable("range", rangeDeclaration(8, 256, "length")).describe(
    "{ from, to, points } of the solvent coordinate, ends included",
  ),
  slices: refinable("double", integer(1, 32)).default(4).describe("Of each of the two propagators"),
  eigenstates: integer(2).optional().describe("Of the system, in its propagator. By default all"),
  reactant: z
    .union([integer(0, 1), choice(SIDES)], { error: mustBe("0 or 1, or below or above") })
    .default(0)
    .describe("The diabatic state: 0 (or below) or 1 (or above)"),
  sweeps: integer(1, 1e12).default(10_000).describe("Of each chain, at each time, for the mean sign"),
  "burn-in": integer(0, 1e12).default(100).describe("Sweeps that come before those"),
  draws: integer(1, 1e12)
    .default(2000)
    .describe("Independent paths of each chain, at each time, for the normalisation"),
  diabatise: diabatiseDeclaration,
});

export type QuapiJob = Job<z.output<typeof options>>;

/** The correlation function is computed at every step. */
export function timesOf({ spec }: QuapiJob): number[] {
  const { step, intervals, stepsPerInterval } = timeGridOf(spec);
  const steps = intervals * stepsPerInterval;
  if (steps <= MAX_TIMES) return Array.from({ length: steps + 1 }, (_, k) => k * step);
  throw new JobError(["time", "step"], `gives ${steps} times, each a path integral. Use at most ${MAX_TIMES}.`);
}

export function checkJob(job: QuapiJob): void {
  const { diabatise, positions: grid, slices } = job.options;
  const states = job.model.states * (diabatise ? 2 : 1);
  const coordinates = job.model.coordinates.length - Object.keys(diabatise?.positions ?? {}).length;
  if (states !== 2 || coordinates !== 1) {
    const found = `${plural(states, "state")} and ${plural(coordinates, "coordinate")}`;
    const remedy = states === 1 ? " For a light particle, use method.diabatise." : "";
    throw new Refusal(`needs two states and one coordinate, and this job has ${found}.${remedy}`);
  }
  const perTime = 4 * grid.points * grid.points * (2 * slices + 14) + 8 * slices * slices * grid.points;
  checkMemory(timesOf(job).length * perTime, ["method", "positions"], "Use fewer points, slices or times.", 2);
}

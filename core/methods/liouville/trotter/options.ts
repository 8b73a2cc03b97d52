import * as z from "zod";
import type { Job } from "../../../dynamics/method.js";
import { ensembleOptions } from "../../../dynamics/trajectories/ensemble.js";
import { brief, JobError } from "../../../job/errors.js";
import { choice, flag, integer, mustBe, quantity, section } from "../../../job/fields.js";
import { type TimeGrid, timeGridOf } from "../../../job/schema.js";
import { startOptions } from "../start.js";

/** A slice runs without a chance to pause. */
const MOST_STEPS_PER_SLICE = 1e6;

const badBound = mustBe("a bound of 1 or more, or none");

export const options = section("an option of qcle-trotter", {
  slice: quantity("time", "positive")
    .optional()
    .describe(
      "The time between two chances of a transition. It divides time.every, and its halves are taken in equal steps of at most time.step; by default 2 steps, or 1 if 2 do not divide time.every",
    ),
  filter: z
    .union([z.literal("none"), z.number().min(1, { error: badBound })], { error: badBound })
    .default(10)
    .describe("A transition that would take the weight beyond this bound is skipped; or none"),
  "hop-cap": integer(0)
    .optional()
    .describe("A trajectory counts as 0 once it has made more hops. Any change of the pair is one hop"),
  variant: choice(["trotter", "short-time", "adiabatic"])
    .default("trotter")
    .describe("The transition matrix: a rotation, each factor in the linear form 1 - J delta, or the identity"),
  "by-hops": integer(1, 100)
    .default(4)
    .describe("Populations are split by hops made, along an axis whose last entry is this many or more"),
  exhaustive: flag()
    .default(false)
    .describe("Sum every branch from one phase point, which gives the exact mean of the estimator"),
  ...startOptions,
  ...ensembleOptions,
});

export type TrotterOptions = z.output<typeof options>;
export type TrotterJob = Job<TrotterOptions>;

export interface TimeSlices {
  /** Its steps are the slices. */
  readonly time: TimeGrid;
  /** Equal Verlet steps in half a slice, none longer than time.step. */
  readonly stepsPerHalfSlice: number;
}

export function timeSlicesOf({ spec, options }: TrotterJob): TimeSlices {
  const time = timeGridOf(spec);
  const slice = options.slice ?? (time.stepsPerInterval % 2 === 0 ? 2 : 1) * time.step;
  const ratio = time.every / slice;
  const slices = Math.max(1, Math.round(ratio));
  const path = ["method", "slice"];
  if (!(Math.abs(ratio - slices) <= Math.min(1e-6 * ratio, 0.01))) {
    const fit = brief(time.every / slices, 10);
    throw new JobError(path, `must divide time.every, and goes into it ${brief(ratio, 7)} times. Try ${fit}.`);
  }
  if (slice > MOST_STEPS_PER_SLICE * time.step || slice * (1 + 1e-6) < time.step) {
    throw new JobError(path, `must be from 1 to ${MOST_STEPS_PER_SLICE} times time.step. Change one of them.`);
  }
  return {
    time: { ...time, step: slice, stepsPerInterval: slices },
    stepsPerHalfSlice: Math.ceil(((1 - 1e-6) * slice) / (2 * time.step)),
  };
}

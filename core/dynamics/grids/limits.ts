/** What every method on a grid checks before it runs: memory, the stability of its step, and the steps to compare. */
import type * as z from "zod";
import type { Axis } from "../../estimators/result.js";
import { brief, JobError, type Path } from "../../job/errors.js";
import { list, quantity } from "../../job/fields.js";
import { type JobSpec, type TimeGrid, timeGridOf } from "../../job/schema.js";

export const courantLimit: z.ZodType<number> = quantity("pure number", "positive")
  .default(1)
  .describe("The largest Courant number to run with. Above 1, a run is stable only while the fastest cells stay empty");

/**
 * `rate` is the largest sum over the axes of speed over spacing. Refuses a step beyond the limit, and returns the
 * warning for one that only a raised limit lets through.
 */
export function checkCourantNumber(rate: number, step: number, limit: number, path: Path = ["time", "step"]): string[] {
  const number = rate * step;
  if (number > limit) {
    const problem = `is unstable on this grid: its Courant number is ${brief(number)}. Use a step below ${brief(0.995 / rate)}`;
    throw new JobError(path, `${problem}, or raise method.courant-limit if the fastest cells stay empty.`);
  }
  const warning = `The Courant number of the step ${brief(step)} is ${brief(number)}, so the density is not sure to stay positive.`;
  return number > 1 ? [`${warning} A step below ${brief(0.995 / rate)} is stable everywhere.`] : [];
}

export const comparedSteps: z.ZodType<number[]> = list(quantity("time", "positive"))
  .default([])
  .describe("Runs the job with these time steps too, and reports how far each ends from the run with time.step");

/** The job's own run, and one for each of `steps`, which stand at `path`. */
export function runsOf(spec: JobSpec, steps: readonly number[], path: Path): TimeGrid[] {
  const own = timeGridOf(spec);
  const end = spec.time?.end ?? 0;
  const others = steps.map((step, k) => {
    try {
      return timeGridOf({ ...spec, time: { step, end, every: end } });
    } catch (error) {
      if (!(error instanceof JobError)) throw error;
      const example = brief(end / Math.min(1e9, Math.ceil(end / step)), 10);
      throw new JobError([...path, k], `must divide time.end into at most 1e12 whole steps. Try ${example}.`);
    }
  });
  return [own, ...others];
}

export const stepAxis = (steps: readonly number[]): Axis => ({ name: "step", values: steps });

/** What can be known of a calculation before it runs. */
import type { Outcome } from "../estimators/result.js";
import { emptyTally } from "../estimators/tally.js";
import type { Job, Stage } from "../methods/method.js";

export interface Forecast {
  readonly stages: Stage[];
  /** The names and axes of the results, whose numbers mean nothing; undefined if they take real tallies to find. */
  readonly results?: Outcome["results"];
}

/** Walks the plan of a valid job with empty tallies, as far as it goes without real ones. */
export function forecastOf(job: Job): Forecast {
  if (job.method.forecast) return { stages: job.method.forecast(job) };
  const plan = job.method.plan(job);
  const stages: Stage[] = [];
  try {
    let step = plan.next();
    for (; !step.done; step = plan.next(emptyTally(step.value.shape, step.value.units))) stages.push(step.value);
    return { stages, results: step.value.results };
  } catch {
    // No plan has to make sense of a tally of nothing.
    return { stages };
  }
}

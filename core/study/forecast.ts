/** What can be known of a valid job before it runs, by walking its plan with tallies that are made up. */

import type { Job, Stage } from "../dynamics/method.js";
import type { Outcome } from "../estimators/result.js";
import { emptyTally, type Tally } from "../estimators/tally.js";

const empty = ({ shape, units }: Stage): Tally => emptyTally(shape, units);

/** Some estimators, such as the jackknife, need to have counted something. */
function ones(stage: Stage): Tally {
  const tally = empty(stage);
  for (const field of Object.values(tally)) field.fill(1);
  return tally;
}

function walk(job: Job, tallyOf: (stage: Stage) => Tally): { stages: Stage[]; outcome?: Outcome } {
  const plan = job.method.plan(job);
  const stages: Stage[] = [];
  try {
    let step = plan.next();
    for (; !step.done; step = plan.next(tallyOf(step.value))) stages.push(step.value);
    return { stages, outcome: step.value };
  } catch {
    // No plan has to make sense of such tallies.
    return { stages };
  }
}

/** As far as the plan goes without real tallies. */
export function expectedStages(job: Job): Stage[] {
  return job.method.forecast?.(job) ?? walk(job, empty).stages;
}

/** Their names and axes; the numbers mean nothing. Undefined if it takes real tallies to find them. */
export function expectedResults(job: Job): Outcome["results"] | undefined {
  return job.method.forecast ? undefined : (walk(job, empty).outcome ?? walk(job, ones).outcome)?.results;
}

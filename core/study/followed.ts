/** Checks `output.trajectories` against the methods of a job, before anything is computed. */

import type { Job } from "../dynamics/method.js";
import type { Notice } from "../job/errors.js";
import { JobError } from "../job/errors.js";
import type { Presentation } from "./presentation.js";

export const isFollowed = (job: Job): boolean => job.method.follow?.(job) !== undefined;

/** A scan may compare methods that have trajectories with others that have none. `advice` names methods that have. */
export function checkFollowed({ trajectories }: Presentation, jobs: readonly Job[], advice: () => string): Notice[] {
  if (!trajectories) return [];
  if (jobs.every(({ spec }) => spec.initial?.state?.mixture))
    throw new JobError(
      ["output", "trajectories"],
      "cannot follow a mixture, whose states have ensembles of their own. Scan initial.state.",
    );
  if (!jobs.some(isFollowed)) {
    const lack = "has no single trajectories for output.trajectories to write.";
    throw new JobError(["method", "name"], `is ${jobs[0].method.name}, which ${lack} ${advice()}`);
  }
  const most = jobs.reduce((largest, { spec }) => Math.max(largest, spec.samples), 0);
  const problem = `is ${trajectories}, and the ensemble has only ${most}. All of those are written.`;
  return trajectories > most ? [{ path: ["output", "trajectories"], problem }] : [];
}

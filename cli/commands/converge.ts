/** `diabat converge`: runs the job and its refinements as one scan. */

import { JobError } from "../../core/job/errors.js";
import { convergenceStudy } from "../../core/study/convergence/study.js";
import { nestedDocument } from "../../core/study/flat.js";
import { Halt } from "../../proto/halt.js";
import { summariseConvergence } from "../convergence.js";
import type { RunArguments } from "./options.js";
import { run } from "./run.js";

export function converge(given: RunArguments, signal: AbortSignal): Promise<void> {
  return run(given, signal, {
    suffix: ".converge.run",
    of(job) {
      try {
        const { study, comparisons } = convergenceStudy(job);
        return { study, summarise: (document) => summariseConvergence(nestedDocument(document), comparisons) };
      } catch (error) {
        throw error instanceof JobError ? new Halt("refused", `${given.job}: ${error.message}`) : error;
      }
    },
  });
}

import type { Job } from "../../dynamics/method.js";
import type { Outcome } from "../../estimators/result.js";
export interface Guard {
  /** What the job alone shows, which `diabat check` prints too. */
  before?(job: Job): string[];
  /** `results` may lack anything, as those of an unfinished run do. */
  after?(job: Job, results: Outcome["results"]): string[];
}

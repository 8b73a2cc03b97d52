import { brief, JobError, type Path } from "../job/errors.js";

/** Refuses a job whose one unit needs more doubles than fit in `gigabytes`. */
export function checkMemory(doubles: number, path: Path, remedy = "Use fewer points.", gigabytes = 4): void {
  if (8 * doubles <= 1e9 * gigabytes) return;
  throw new JobError(path, `needs ${brief(8e-9 * doubles)} GB, and the limit is ${gigabytes} GB. ${remedy}`);
}

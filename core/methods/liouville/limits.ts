/** Refusals of jobs that a method of this family cannot hold or would never finish. */
import { brief, JobError, type Path } from "../../job/errors.js";

/** About what one core gets through with WebAssembly. */
const OPERATIONS_PER_SECOND = 5e9;
const [DAY, YEAR] = [86_400, 31_557_600];
/** Work that cannot be shared out must end within a week, and all of it within what a large cluster does in one. */
const LONGEST_ON_ONE_CORE = 7 * DAY;
const LONGEST_ON_ALL_CORES = 300 * YEAR;

function coreTime(seconds: number): string {
  if (!Number.isFinite(seconds)) return "for ever";
  return `about ${seconds < YEAR ? `${brief(seconds / DAY, 2)} days` : `${roughly(seconds / YEAR)} years`} on one core`;
}

const roughly = (count: number): string => (count < 1e6 ? brief(count, 2) : count.toExponential(1));

export interface TreeCost {
  readonly branches: number;
  /** Of the largest share of the work that one core must do alone, and of the whole job. */
  readonly indivisibleOperations: number;
  readonly operations: number;
}

export function checkTreeCost(
  { branches, indivisibleOperations, operations }: TreeCost,
  path: Path,
  remedy: string,
): void {
  const [alone, together] = [indivisibleOperations, operations].map((count) => count / OPERATIONS_PER_SECOND);
  if (alone <= LONGEST_ON_ONE_CORE && together <= LONGEST_ON_ALL_CORES) return;
  const size = Number.isFinite(branches) ? roughly(branches) : "over 1e+308";
  throw new JobError(path, `gives trees of ${size} branches, and the job would take ${coreTime(together)}. ${remedy}`);
}

/** How large a lease should be, and how long it may take. None of this can change a result. */
import { LARGEST_LEASE, type Pace } from "./work-item.js";

/** Short enough that a fault loses little. Large pools get longer leases, which holds the coordinator's load level. */
const LEASE_SECONDS = { least: 0.5, most: 30, perThread: 1 / 500 };
const SEGMENT_SECONDS = 2;
/** A large state is handed back less often, so that moving and storing it stays a small part of the time. */
const STATE_BYTES_PER_SECOND = 20e6;
/** A first lease may include a compilation. */
const COMPILE_SECONDS = 4;
/** One quick lease is weak evidence, so sizes grow by steps. */
const GROWTH = 8;

function leaseSeconds(threads: number): number {
  return Math.min(LEASE_SECONDS.most, Math.max(LEASE_SECONDS.least, threads * LEASE_SECONDS.perThread));
}

/** Leases shrink as the fresh blocks run out, so that all threads finish together. */
export function leaseLimit(
  pace: Pace | undefined,
  freshBlocks: number,
  threadsOnStage: number,
  threads: number,
): number {
  if (!pace) return 1;
  const inTime = leaseSeconds(threads) / pace.secondsPerBlock;
  return Math.min(inTime, GROWTH * pace.size, freshBlocks / (2 * threadsOnStage), LARGEST_LEASE);
}

export function segmentSeconds(stateBytes: number, threads: number): number {
  return Math.max(SEGMENT_SECONDS, leaseSeconds(threads), stateBytes / STATE_BYTES_PER_SECOND);
}

/** The time after which a lease is worth a second copy. */
export function secondsUntilOverdue(pace: Pace | undefined, size: number, segment: number, compiled: boolean): number {
  const expected = pace && size > 1 ? size * pace.secondsPerBlock : Math.min(pace?.secondsPerBlock ?? segment, segment);
  return 2 * expected + (compiled ? 0.5 : COMPILE_SECONDS);
}

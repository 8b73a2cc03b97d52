/** Tells a faulty block from a faulty or unlucky worker: who should try an item next, and when to give up on it. */
import { Halt } from "../../proto/halt.js";
import type { Member, Peer, WorkItem } from "./work-item.js";

const TRIES = 3;
const MOST_LOST_WORKERS = 5;
/** A lost item waits this long for each loss, so that it does not hop along a row of nodes that are being taken away. */
const BACKOFF_SECONDS = 0.2;

type Members = ReadonlyMap<Peer, Member>;

/** Notes that the item threw on `worker`. Returns the reason to end the run, if the block is to blame. */
export function recordFailure(item: WorkItem, worker: string, error: string, members: Members): Halt | undefined {
  item.failedOn.add(worker);
  item.failures++;
  const triedEnough = item.failedOn.size >= TRIES || [...members.keys()].every(({ name }) => item.failedOn.has(name));
  if (item.span.size > 1 || item.failures < TRIES || !triedEnough) return undefined;
  const where = `on ${[...item.failedOn].join(", ")}`;
  return new Halt(
    "failed",
    `The block of ${item.work.describe(item.span)} failed ${item.failures} times ${where}: ${error}`,
  );
}

/** The same for a worker that vanished with the item. `successes` counts the leases that have succeeded so far. */
export function recordLoss(item: WorkItem, worker: string, now: number, successes: number): Halt | undefined {
  if (item.lostWorkers.size === 0) item.successesAtFirstLoss = successes;
  item.lostWorkers.add(worker);
  item.notBefore = now + BACKOFF_SECONDS * Math.min(item.lostWorkers.size, MOST_LOST_WORKERS);
  const othersSucceed = successes > item.successesAtFirstLoss;
  if (item.span.size > 1 || item.lostWorkers.size < MOST_LOST_WORKERS || !othersSucceed) return undefined;
  const problem = `${item.lostWorkers.size} workers died on ${item.work.describe(item.span)} while other work succeeded (${[...item.lostWorkers].join(", ")}).`;
  return new Halt("stopped", `${problem} See their logs; they may have run out of memory.`);
}

/** A suspect goes to a worker that is known to be sound and has not failed on it, if there is one. */
export function suits(item: WorkItem, member: Member, members: Members): boolean {
  if (!item.isSuspect) return true;
  // Two items that stayed together from one lost worker to the next could not be told apart.
  const isLostRepeatedly = ({ lostWorkers }: WorkItem): boolean => lostWorkers.size > 1;
  if (isLostRepeatedly(item) && [...member.leases.values()].some((grant) => isLostRepeatedly(grant.item))) return false;
  const merit = ({ peer, leasesDone }: Member): number => (item.failedOn.has(peer.name) ? 0 : leasesDone > 0 ? 2 : 1);
  const own = merit(member);
  return own === 2 || [...members.values()].every((other) => merit(other) <= own);
}

/** Tells a faulty block from a faulty or unlucky worker: who should try a piece next, and when to give up on it. */
import { Halt } from "../../proto/halt.js";
import type { Member, Peer, Piece } from "./piece.js";

const TRIES = 3;
const MOST_VICTIMS = 5;
/** A lost piece waits this long for each victim, so that it does not hop along a row of nodes that are being taken away. */
const COOLING_SECONDS = 0.2;

type Members = ReadonlyMap<Peer, Member>;

/** Notes that the piece threw on `worker`. Returns the reason to end the run, if the block is to blame. */
export function blameForFailure(piece: Piece, worker: string, error: string, members: Members): Halt | undefined {
  piece.failedOn.add(worker);
  piece.failures++;
  const triedEnough = piece.failedOn.size >= TRIES || [...members.keys()].every(({ name }) => piece.failedOn.has(name));
  if (piece.span.size > 1 || piece.failures < TRIES || !triedEnough) return undefined;
  const where = `on ${[...piece.failedOn].join(", ")}`;
  return new Halt(
    "failed",
    `The block of ${piece.work.describe(piece.span)} failed ${piece.failures} times ${where}: ${error}`,
  );
}

/** The same for a worker that vanished with the piece. `successes` counts the leases that have succeeded so far. */
export function blameForLoss(piece: Piece, worker: string, now: number, successes: number): Halt | undefined {
  if (piece.victims.size === 0) piece.successesAtFirstVictim = successes;
  piece.victims.add(worker);
  piece.notBefore = now + COOLING_SECONDS * Math.min(piece.victims.size, MOST_VICTIMS);
  const othersSucceed = successes > piece.successesAtFirstVictim;
  if (piece.span.size > 1 || piece.victims.size < MOST_VICTIMS || !othersSucceed) return undefined;
  const problem = `${piece.victims.size} workers died on ${piece.work.describe(piece.span)} while other work succeeded (${[...piece.victims].join(", ")}).`;
  return new Halt("stopped", `${problem} See their logs; they may have run out of memory.`);
}

/** A suspect goes to a worker that is known to be sound and has not failed on it, if there is one. */
export function suits(piece: Piece, member: Member, members: Members): boolean {
  if (!piece.isSuspect) return true;
  // Two pieces that stayed together from one victim to the next could not be told apart.
  const isRepeater = ({ victims }: Piece): boolean => victims.size > 1;
  if (isRepeater(piece) && [...member.leases.values()].some((grant) => isRepeater(grant.piece))) return false;
  const merit = ({ peer, leasesDone }: Member): number => (piece.failedOn.has(peer.name) ? 0 : leasesDone > 0 ? 2 : 1);
  const own = merit(member);
  return own === 2 || [...members.values()].every((other) => merit(other) <= own);
}

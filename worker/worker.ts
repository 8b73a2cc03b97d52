/** A worker's life: find the coordinator, work for it, find it again if it goes, and give up after a stated time. */
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { Halt } from "../proto/halt.js";
import { type Invitation, parseAddress } from "../proto/rendezvous.js";
import { type ConnectionOptions, connect } from "./connection.js";

const RETRY_SECONDS = { first: 0.1, most: 2, growth: 1.3 };

export interface WorkerOptions extends ConnectionOptions {
  /** Read before every attempt, since a restarted coordinator has a new address and token. */
  invitation(): Invitation | undefined;
  /** A file may be out of date, so a token from one that is refused is worth reading again. */
  readonly isInvitedByFile: boolean;
  /** Whether the run is known to be complete, for a worker that comes too late to be told. Throws if it has failed. */
  isComplete(): boolean;
  /** What it is waiting for, for messages. */
  readonly target: string;
  /** Seconds without a coordinator after which it gives up. */
  readonly patience: number;
  /** False where the launcher restarts all processes together, so that waiting would only hold the allocation. */
  readonly outlivesStop: boolean;
}

/** On the coordinator's own host, whose name need not resolve, every other attempt goes to loopback. */
function route(invitation: Invitation, attempt: number): Invitation {
  const port = parseAddress(invitation.address)?.port;
  const mayLoopBack = invitation.host === hostname() && !invitation.tls && attempt % 2 === 0;
  return mayLoopBack ? { ...invitation, address: `127.0.0.1:${port}` } : invitation;
}

/** Resolves when the run is complete. */
export async function work(options: WorkerOptions): Promise<void> {
  const { signal, log, patience, target } = options;
  const now = (): number => performance.now() / 1000;
  let [deadline, attempt, delay] = [now() + patience, 0, RETRY_SECONDS.first];
  let trouble = "it has not appeared";
  while (!options.isComplete()) {
    signal.throwIfAborted();
    const invitation = options.invitation();
    if (invitation) {
      const parting = await connect(route(invitation, attempt++), options, Math.max(1, deadline - now()));
      signal.throwIfAborted();
      trouble = parting.reason;
      if (parting.kind === "finish" && parting.ending === "complete") return;
      if (parting.kind === "finish" && (parting.ending === "failed" || !options.outlivesStop)) {
        throw new Halt(
          parting.ending === "failed" ? "failed" : "stopped",
          `The coordinator has ${parting.ending}: ${trouble}`,
        );
      }
      if (parting.kind === "refused" || (parting.kind === "unknown token" && !options.isInvitedByFile)) {
        throw new Halt("refused", `Refused by ${invitation.address}. ${trouble}`);
      }
      if (parting.wasWelcomed) {
        log.warn({ reason: trouble }, `lost the coordinator; trying for ${patience} s`);
        [deadline, attempt, delay] = [now() + patience, 0, RETRY_SECONDS.first];
      }
    }
    if (now() >= deadline && !options.isComplete())
      throw new Halt("stopped", `No coordinator at ${target} for ${patience} s: ${trouble}`);
    // Jitter keeps thousands of workers from knocking at once.
    await sleep(1000 * delay * (0.5 + Math.random()), undefined, { signal }).catch(() => {});
    delay = Math.min(RETRY_SECONDS.most, delay * RETRY_SECONDS.growth);
  }
}

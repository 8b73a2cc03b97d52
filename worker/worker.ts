/** A worker's life: find the coordinator, work for it, find it again if it goes, and give up after a stated time. */
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { Halt } from "../proto/halt.js";
import { type JoinInfo, parseAddress } from "../proto/rendezvous.js";
import { type ConnectionOptions, connect } from "./connection.js";

const RETRY_SECONDS = { first: 0.1, most: 2, growth: 1.3 };

export interface WorkerOptions extends ConnectionOptions {
  /** Read before every attempt, since a restarted coordinator has a new address and token. */
  joinInfo(): JoinInfo | undefined;
  /** A file may be out of date, so a token from one that is refused is worth reading again. */
  readonly isJoinInfoFromFile: boolean;
  /** Whether the run is known to be complete, for a worker that comes too late to be told. Throws if it has failed. */
  isComplete(): boolean;
  /** What it is waiting for, for messages. */
  readonly target: string;
  /** Seconds without a coordinator after which it gives up. */
  readonly waitSeconds: number;
  /** False where the launcher restarts all processes together, so that waiting would only hold the allocation. */
  readonly outlivesStop: boolean;
}

/** On the coordinator's own host, whose name need not resolve, every other attempt goes to loopback. */
function route(joinInfo: JoinInfo, attempt: number): JoinInfo {
  const port = parseAddress(joinInfo.address)?.port;
  const mayLoopBack = joinInfo.host === hostname() && !joinInfo.tls && attempt % 2 === 0;
  return mayLoopBack ? { ...joinInfo, address: `127.0.0.1:${port}` } : joinInfo;
}

/** Resolves when the run is complete. */
export async function work(options: WorkerOptions): Promise<void> {
  const { signal, log, waitSeconds, target } = options;
  const now = (): number => performance.now() / 1000;
  let [deadline, attempt, delay] = [now() + waitSeconds, 0, RETRY_SECONDS.first];
  let lastError = "it has not appeared";
  while (!options.isComplete()) {
    signal.throwIfAborted();
    const joinInfo = options.joinInfo();
    if (joinInfo) {
      const disconnection = await connect(route(joinInfo, attempt++), options, Math.max(1, deadline - now()));
      signal.throwIfAborted();
      lastError = disconnection.reason;
      if (disconnection.kind === "finish" && disconnection.ending === "complete") return;
      if (disconnection.kind === "finish" && (disconnection.ending === "failed" || !options.outlivesStop)) {
        throw new Halt(
          disconnection.ending === "failed" ? "failed" : "stopped",
          `The coordinator has ${disconnection.ending}: ${lastError}`,
        );
      }
      if (disconnection.kind === "refused" || (disconnection.kind === "unknown token" && !options.isJoinInfoFromFile)) {
        throw new Halt("refused", `Refused by ${joinInfo.address}. ${lastError}`);
      }
      if (disconnection.wasWelcomed) {
        log.warn({ reason: lastError }, `lost the coordinator; trying for ${waitSeconds} s`);
        [deadline, attempt, delay] = [now() + waitSeconds, 0, RETRY_SECONDS.first];
      }
    }
    if (now() >= deadline && !options.isComplete())
      throw new Halt("stopped", `No coordinator at ${target} for ${waitSeconds} s: ${lastError}`);
    // Jitter keeps thousands of workers from connecting at once.
    await sleep(1000 * delay * (0.5 + Math.random()), undefined, { signal }).catch(() => {});
    delay = Math.min(RETRY_SECONDS.most, delay * RETRY_SECONDS.growth);
  }
}

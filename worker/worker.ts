/** A worker's life: find the coordinator, work for it, find it again if it goes, and give up after a stated time. */
import { setTimeout as sleep } from "node:timers/promises";
import { Halt } from "../proto/halt.js";
import type { JoinInfo } from "../proto/rendezvous.js";
import { type ConnectionOptions, connect, type Disconnection } from "./connection.js";
import { firstToAnswer, routesTo } from "./routes.js";

const RETRY_SECONDS = { first: 0.1, most: 2, growth: 1.3 };
/** A worker that has had no coordinator for this long says why, well before it gives up. */
const EXPLAIN_SECONDS = 6;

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
  /** What to check if there is no coordinator: when nothing says where it is, and when it does not answer there. */
  readonly advice: { readonly absent: string; readonly unreachable: string };
  notify(message: string): void;
}

const now = (): number => performance.now() / 1000;

/** Tries every route until one leads to the coordinator, and works there. `problems` is kept up to date for each. */
async function attempt(
  joinInfo: JoinInfo,
  options: WorkerOptions,
  deadline: number,
  problems: Map<string, string>,
  onWelcome: () => void,
): Promise<(Disconnection & { wasWelcomed: boolean }) | undefined> {
  const { signal, isJoinInfoFromFile } = options;
  const secondsLeft = (): number => Math.max(1, deadline - now());
  let routes = routesTo(joinInfo);
  for (const route of problems.keys()) if (!routes.includes(route)) problems.delete(route);
  while (routes.length > 0) {
    const route = await firstToAnswer(routes, { seconds: secondsLeft(), signal, problems });
    if (!route || signal.aborted) break;
    problems.set(route, "it accepts the connection, but says nothing");
    const ending = await connect(joinInfo, { ...options, onWelcome }, route, secondsLeft());
    problems.set(route, ending.reason);
    const isRefusal = ending.kind === "refused" || (ending.kind !== "lost" && !isJoinInfoFromFile);
    if (ending.wasWelcomed || ending.kind === "finish") return ending;
    if (isRefusal) throw new Halt("refused", `Refused by ${route}. ${ending.reason}`);
    // A private address such as a container bridge's may belong to something else on this side.
    routes = routes.filter((other) => other !== route);
  }
  return undefined;
}

/** Resolves when the run is complete. */
export async function work(options: WorkerOptions): Promise<void> {
  const { signal, log, waitSeconds, target, advice } = options;
  const problems = new Map<string, string>();
  const explain = (): string =>
    problems.size === 0
      ? `it has not appeared. ${advice.absent}`
      : `${[...problems].map(([route, problem]) => `${route}: ${problem.replace(/\.\s*$/, "")}`).join("; ")}. ${advice.unreachable}`;
  const explainLater = (): NodeJS.Timeout =>
    setTimeout(
      () => options.notify(`No coordinator at ${target} yet; trying for ${waitSeconds} s in all: ${explain()}`),
      1000 * EXPLAIN_SECONDS,
    );
  let [deadline, delay, timer] = [now() + waitSeconds, RETRY_SECONDS.first, explainLater()];
  try {
    while (!options.isComplete()) {
      signal.throwIfAborted();
      const joinInfo = options.joinInfo();
      const ending = joinInfo && (await attempt(joinInfo, options, deadline, problems, () => clearTimeout(timer)));
      signal.throwIfAborted();
      if (ending?.kind === "finish" && ending.ending === "complete") return;
      if (ending?.kind === "finish" && (ending.ending === "failed" || !options.outlivesStop)) {
        const kind = ending.ending === "failed" ? "failed" : "stopped";
        throw new Halt(kind, `The coordinator has ${ending.ending}: ${ending.reason}`);
      }
      if (ending?.wasWelcomed) {
        log.warn({ reason: ending.reason }, `lost the coordinator; trying for ${waitSeconds} s`);
        [deadline, delay, timer] = [now() + waitSeconds, RETRY_SECONDS.first, explainLater()];
      }
      if (now() >= deadline && !options.isComplete())
        throw new Halt("stopped", `No coordinator at ${target} for ${waitSeconds} s: ${explain()}`);
      // Jitter keeps thousands of workers from connecting at once.
      await sleep(1000 * delay * (0.5 + Math.random()), undefined, { signal }).catch(() => {});
      delay = Math.min(RETRY_SECONDS.most, delay * RETRY_SECONDS.growth);
    }
  } finally {
    clearTimeout(timer);
  }
}

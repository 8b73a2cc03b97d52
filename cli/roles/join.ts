/** What `diabat worker` and the ranks above 0 have in common. */
import { pino } from "pino";
import { thisBuild } from "../../proto/build.js";
import type { ThreadPool } from "../../worker/pool.js";
import { type WorkerOptions, work } from "../../worker/worker.js";
import type { ComputeArguments } from "../commands/options.js";
import { readTls } from "../network.js";
import { tell } from "../terminal.js";

type Rendezvous = Pick<
  WorkerOptions,
  "target" | "joinInfo" | "isComplete" | "outlivesStop" | "isJoinInfoFromFile" | "advice" | "rank"
>;

export async function joinRun(
  given: ComputeArguments,
  pool: ThreadPool,
  signal: AbortSignal,
  rendezvous: Rendezvous,
): Promise<void> {
  const log = pino({ base: { worker: pool.name } }, process.stderr);
  await work({
    ...rendezvous,
    pool,
    signal,
    log,
    notify: tell,
    build: thisBuild(),
    tls: readTls(given),
    waitSeconds: given.waitForCoordinator,
  });
  log.info("the run is complete");
}

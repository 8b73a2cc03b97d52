/** What `diabat worker` and the ranks above 0 have in common. */
import fs from "node:fs";
import path from "node:path";
import { pino } from "pino";
import { thisBuild } from "../../proto/build.js";
import { RESULT_FILE } from "../../proto/rendezvous.js";
import type { ThreadPool } from "../../worker/pool.js";
import { type WorkerOptions, work } from "../../worker/worker.js";
import type { ComputeArguments } from "../commands/options.js";
import { readTls } from "../network.js";

/** A result from before this process started counts only after `graceSeconds`: a coordinator may be about to replace it. */
export function hasResult(directory: string, graceSeconds: number): boolean {
  try {
    return (
      fs.statSync(path.join(directory, RESULT_FILE)).mtimeMs >= performance.timeOrigin ||
      process.uptime() >= graceSeconds
    );
  } catch {
    return false;
  }
}

type Whereabouts = Pick<WorkerOptions, "target" | "invitation" | "isComplete" | "outlivesStop">;

export async function serve(
  given: ComputeArguments,
  pool: ThreadPool,
  signal: AbortSignal,
  whereabouts: Whereabouts,
): Promise<void> {
  const log = pino({ base: { worker: pool.name } }, process.stderr);
  await work({
    ...whereabouts,
    pool,
    signal,
    log,
    build: thisBuild(),
    tls: readTls(given),
    patience: given.waitForCoordinator,
  });
  log.info("the run is complete");
}

/** What `diabat worker` and the ranks above 0 have in common. */
import fs from "node:fs";
import path from "node:path";
import { pino } from "pino";
import { thisBuild } from "../../proto/build.js";
import { Halt } from "../../proto/halt.js";
import { FAILURE_FILE, RESULT_FILE } from "../../proto/rendezvous.js";
import type { ThreadPool } from "../../worker/pool.js";
import { type WorkerOptions, work } from "../../worker/worker.js";
import type { ComputeArguments } from "../commands/options.js";
import { readTls } from "../network.js";

/** A file from before this process started counts only after `graceSeconds`: a coordinator may be about to remove it. */
function counts(file: string, graceSeconds: number): boolean {
  try {
    return fs.statSync(file).mtimeMs >= performance.timeOrigin || process.uptime() >= graceSeconds;
  } catch {
    return false;
  }
}

export function hasResult(directory: string, graceSeconds: number): boolean {
  return counts(path.join(directory, RESULT_FILE), graceSeconds);
}

/** Throws if the directory says that its coordinator has failed. */
export function checkNoFailure(directory: string, graceSeconds: number): void {
  const file = path.join(directory, FAILURE_FILE);
  if (counts(file, graceSeconds))
    throw new Halt("failed", `The coordinator has failed: ${fs.readFileSync(file, "utf8")}`);
}

type Rendezvous = Pick<WorkerOptions, "target" | "joinInfo" | "isComplete" | "outlivesStop" | "isJoinInfoFromFile">;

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
    build: thisBuild(),
    tls: readTls(given),
    waitSeconds: given.waitForCoordinator,
  });
  log.info("the run is complete");
}

/** `diabat worker` */
import fs from "node:fs";
import { thisMachine } from "../../library/cpus.js";
import { Halt } from "../../proto/halt.js";
import { parseAddress, readJoinInfo, tokenFromEnvironment } from "../../proto/rendezvous.js";
import { BackendPolicy } from "../../worker/backend-policy.js";
import { ThreadPool } from "../../worker/pool.js";
import { detectLaunch } from "../launcher.js";
import { checkNoFailure, hasResult, joinRun } from "../roles/join.js";
import type { ComputeArguments } from "./options.js";

/** A finished run may be about to be extended by a coordinator that starts together with this worker. */
const GRACE_SECONDS = 5;

export async function worker(given: ComputeArguments & { readonly join: string }, signal: AbortSignal): Promise<void> {
  const { join } = given;
  const found = fs.statSync(join, { throwIfNoEntry: false });
  if (found?.isDirectory() === false)
    throw new Halt("refused", `--join ${join} is a file. Give the run directory, or HOST:PORT.`);
  const isAddress = !found && parseAddress(join) !== undefined;
  const token = isAddress ? tokenFromEnvironment() : undefined;
  if (isAddress && !token)
    throw new Halt("refused", `Joining ${join} needs the run's token. Set DIABAT_TOKEN, or join by the run directory.`);
  const pool = new ThreadPool(
    given.threads ?? detectLaunch(process.env, thisMachine()).threads,
    new BackendPolicy(given.backend),
  );
  try {
    pool.warmUp();
    await joinRun(given, pool, signal, {
      target: join,
      joinInfo: () => (token ? { address: join, token } : readJoinInfo(join)),
      isJoinInfoFromFile: !isAddress,
      isComplete() {
        if (isAddress) return false;
        // A failure from before this worker started may be the reason for the restart that it is waiting for.
        checkNoFailure(join, Number.POSITIVE_INFINITY);
        return hasResult(join, Math.min(GRACE_SECONDS, given.waitForCoordinator));
      },
      outlivesStop: true,
    });
  } finally {
    await pool.close();
  }
}

/** `diabat worker` */
import fs from "node:fs";
import { thisMachine } from "../../library/cpus.js";
import { poolWithinMemory } from "../../library/memory.js";
import { Halt } from "../../proto/halt.js";
import { parseAddress, readJoinInfo, tokenFromEnvironment } from "../../proto/rendezvous.js";
import { detectLaunch } from "../launcher.js";
import { joinRun } from "../roles/join.js";
import { RunWatch } from "../roles/run-watch.js";
import { tell } from "../terminal.js";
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
  const watch = isAddress ? undefined : new RunWatch(join);
  const { threads, ranksHere } = detectLaunch(process.env, thisMachine());
  const pool = poolWithinMemory({ threads: given.threads ?? threads, backend: given.backend, ranksHere, notify: tell });
  try {
    pool.warmUp();
    await joinRun(given, pool, signal, {
      target: join,
      joinInfo: () => (token ? { address: join, token } : readJoinInfo(join)),
      isJoinInfoFromFile: !isAddress,
      isComplete() {
        watch?.checkNoFailure();
        return watch?.hasResult(Math.min(GRACE_SECONDS, given.waitForCoordinator)) ?? false;
      },
      advice: {
        absent: `Start the run with --listen, in a directory that this host sees.${watch?.earlierFailure() ?? ""}`,
        unreachable: "Check that the run is going, and that no firewall lies between.",
      },
      outlivesStop: true,
    });
  } finally {
    await pool.close();
  }
}

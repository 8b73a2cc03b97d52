/** `diabat run`: every rank runs it. Rank 0 coordinates and computes; the others only compute. */
import path from "node:path";
import { thisMachine } from "../../library/cpus.js";
import { Halt } from "../../proto/halt.js";
import { BackendPolicy } from "../../worker/backend-policy.js";
import { ThreadPool } from "../../worker/pool.js";
import { detectLaunch } from "../launcher.js";
import { tell } from "../terminal.js";
import type { RunArguments } from "./options.js";

export async function run(given: RunArguments, signal: AbortSignal): Promise<void> {
  const detected = detectLaunch(process.env, thisMachine());
  const launch = given.launcher ? detected : { ...detected, rank: 0, hasOtherRanks: false };
  // Under a launcher every rank has the same arguments, and --threads 0 is meant for the coordinator.
  const threads = launch.rank > 0 && given.threads === 0 ? launch.threads : (given.threads ?? launch.threads);
  if (threads === 0 && !given.listen && !launch.hasOtherRanks) {
    throw new Halt(
      "refused",
      "With --threads 0 and no --listen, nothing would compute. Add --listen HOST:PORT for workers.",
    );
  }
  const pool = new ThreadPool(threads, new BackendPolicy(given.backend));
  try {
    pool.warmUp();
    // Both at once, so that reading the files of one overlaps with compiling the other.
    const [{ loadStudy }, { runRank }] = await Promise.all([
      import("../../library/job-file/load.js"),
      launch.rank === 0 ? import("../roles/coordinate.js") : import("../roles/compute.js"),
    ]);
    const study = await loadStudy(given.job, given.set, launch.rank === 0 ? tell : undefined);
    const directory = given.out || `${path.parse(given.job).name}.run`;
    await runRank({ given, launch, study, directory, pool, signal });
  } finally {
    await pool.close();
  }
}

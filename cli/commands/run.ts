/** `diabat run`: every rank runs it. Rank 0 coordinates and computes; the others only compute. */

import path from "node:path";
import type { Study } from "../../core/study/resolve.js";
import { thisMachine } from "../../library/cpus.js";
import { poolWithinMemory } from "../../library/memory.js";
import { Halt } from "../../proto/halt.js";
import { idleNotices } from "../idle.js";
import { detectLaunch } from "../launcher.js";
import type { Rank } from "../roles/rank.js";
import { tell } from "../terminal.js";
import type { RunArguments } from "./options.js";

/** What is computed and printed for the job, where that is not the job itself. */
export interface Purpose {
  readonly suffix: string;
  of(job: Study): Pick<Rank, "study" | "summarise">;
}

const AS_WRITTEN: Purpose = { suffix: ".run", of: (study) => ({ study }) };

export async function run(given: RunArguments, signal: AbortSignal, purpose = AS_WRITTEN): Promise<void> {
  const machine = thisMachine();
  const detected = detectLaunch(process.env, machine);
  const launch = given.launcher ? detected : { ...detected, rank: 0, hasOtherRanks: false };
  // Under a launcher every rank has the same arguments, and --threads 0 is meant for the coordinator.
  const threads = launch.rank > 0 && given.threads === 0 ? launch.threads : (given.threads ?? launch.threads);
  if (threads === 0 && !given.listen && !launch.hasOtherRanks) {
    throw new Halt(
      "refused",
      "With --threads 0 and no --listen, nothing would compute. Add --listen HOST:PORT for workers.",
    );
  }
  const pool = poolWithinMemory({ threads, backend: given.backend, ranksHere: launch.ranksHere, notify: tell });
  try {
    pool.warmUp();
    // Both at once, so that reading the files of one overlaps with compiling the other.
    const [{ loadStudy }, { runRank }] = await Promise.all([
      import("../../library/job-file/load.js"),
      launch.rank === 0 ? import("../roles/coordinate.js") : import("../roles/compute.js"),
    ]);
    const job = await loadStudy(given.job, given.set, launch.rank === 0 ? tell : undefined);
    const directory = given.out || `${path.parse(given.job).name}${purpose.suffix}`;
    const usage = {
      threads: given.threads,
      mayUseOtherNodes: Boolean(given.listen && !launch.hasOtherRanks) || !given.launcher,
    };
    if (detected.rank === 0) for (const notice of idleNotices(detected, process.env, machine, usage)) tell(notice);
    await runRank({ given, launch, ...purpose.of(job), directory, pool, signal });
  } finally {
    await pool.close();
  }
}

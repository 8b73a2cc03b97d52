/** A rank above 0: works for rank 0, which it finds through the run directory or at the advertised address. */
import { admit, compareJobs, readManifest } from "../../coordinator/store/manifest.js";
import { parseAddress, readJoinInfo, tokenFromEnvironment } from "../../proto/rendezvous.js";
import { checkNoFailure, hasResult, joinRun } from "./join.js";
import { endpointOf } from "./listen.js";
import { advertisedAddress, intentOf, type Rank } from "./rank.js";

/** With --overwrite, rank 0 has this long to take away the old result of the same job. */
const OVERWRITE_GRACE_SECONDS = 10;
/** And this long to take away the record of an earlier failure. */
const FAILURE_GRACE_SECONDS = 30;

export async function runRank(rank: Rank): Promise<void> {
  const { given, launch, study, directory, pool, signal } = rank;
  // What rank 0 will refuse, every rank refuses, so that none waits in vain.
  endpointOf(rank);
  admit(directory, intentOf(rank));
  const token = tokenFromEnvironment();
  const address = advertisedAddress(given, parseAddress(given.listen ?? "")?.port ?? 0);
  const direct = token && address && !address.endsWith(":0") ? { address, token } : undefined;
  const holdsThisJob = (): boolean => {
    try {
      const manifest = readManifest(directory);
      return manifest !== undefined && compareJobs(manifest, study) === "same";
    } catch {
      return false;
    }
  };
  await joinRun(given, pool, signal, {
    target: direct?.address ?? directory,
    joinInfo: () => direct ?? readJoinInfo(directory),
    isJoinInfoFromFile: !direct,
    isComplete() {
      checkNoFailure(directory, FAILURE_GRACE_SECONDS);
      // The job is read first: rank 0 removes an old result before it writes a new job.
      return holdsThisJob() && hasResult(directory, given.overwrite ? OVERWRITE_GRACE_SECONDS : 0);
    },
    outlivesStop: launch.launcher === "Kubernetes",
  });
}

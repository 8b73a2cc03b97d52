/** A rank above 0: works for rank 0, which it finds through the run directory or at the advertised address. */
import { admit, compareJobs, DifferentJob, readManifest } from "../../coordinator/store/manifest.js";
import { Halt } from "../../proto/halt.js";
import { readJoinInfo, tokenFromEnvironment } from "../../proto/rendezvous.js";
import { joinRun } from "./join.js";
import { endpointOf } from "./listen.js";
import { intentOf, type Rank } from "./rank.js";
import { RunWatch } from "./run-watch.js";

/** With --overwrite, rank 0 has this long to take away the old result of the same job. */
const OVERWRITE_GRACE_SECONDS = 10;

const OWN_JOBS = "If each rank is to run a job of its own, add --no-launcher.";

export async function runRank(rank: Rank): Promise<void> {
  const { given, launch, study, directory, pool, signal } = rank;
  const watch = new RunWatch(directory, launch.id);
  // What rank 0 will refuse, every rank refuses, so that none waits in vain.
  const advertised = endpointOf(rank)?.advertised;
  try {
    admit(directory, intentOf(rank));
  } catch (error) {
    const mayMeanOwnJobs = error instanceof DifferentJob && launch.launcher !== "Kubernetes";
    throw mayMeanOwnJobs ? new Halt("refused", `${error.message} ${OWN_JOBS}`) : error;
  }
  const token = tokenFromEnvironment();
  const direct = token && advertised?.port ? { address: `${advertised.host}:${advertised.port}`, token } : undefined;
  const holdsThisJob = (): boolean => {
    try {
      const manifest = readManifest(directory);
      return manifest !== undefined && compareJobs(manifest, study) === "same";
    } catch {
      return false;
    }
  };
  await joinRun(given, pool, signal, {
    rank: launch.rank,
    target: direct?.address ?? directory,
    joinInfo: () => direct ?? readJoinInfo(directory),
    isJoinInfoFromFile: !direct,
    isComplete() {
      watch.checkNoFailure();
      // The job is read first: rank 0 removes an old result before it writes a new job.
      return holdsThisJob() && watch.hasResult(given.overwrite ? OVERWRITE_GRACE_SECONDS : 0);
    },
    advice: {
      absent: `This is rank ${launch.rank}, which works for rank 0 and looks for it in that directory, so all nodes must share it. ${OWN_JOBS}${watch.earlierFailure()}`,
      unreachable: `Rank ${launch.rank} cannot connect to rank 0. If that is running, name an address and a port that no firewall blocks with --advertise HOST:PORT. ${OWN_JOBS}`,
    },
    outlivesStop: launch.launcher === "Kubernetes",
  });
}

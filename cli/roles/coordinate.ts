/** Rank 0: holds the run directory, feeds its own threads, and accepts workers if there may be any. */

import type { Coordinator } from "../../coordinator/coordinator.js";
import { DirectoryInUse } from "../../coordinator/store/lock.js";
import { hasReport } from "../../coordinator/store/report-files.js";
import type { RunDirectory } from "../../coordinator/store/run-directory.js";
import { type Frontend, isResumable, runStudy } from "../../library/run-study.js";
import { Halt } from "../../proto/halt.js";
import { viewOf } from "../../report/view.js";
import { progressView } from "../progress.js";
import { reportLine, summarise, warningLines } from "../summary.js";
import { print, tell } from "../terminal.js";
import { acceptWorkers, endpointOf } from "./listen.js";
import { intentOf, type Rank } from "./rank.js";

export async function runRank(rank: Rank): Promise<void> {
  const { given, launch, directory, pool, signal } = rank;
  const endpoint = endpointOf(rank);
  async function openFrontend(coordinator: Coordinator, held: RunDirectory): Promise<Frontend> {
    const { fraction } = coordinator.status();
    if (fraction > 0 && fraction < 1) tell(`Going on from ${Math.floor(100 * fraction)}%.`);
    const server = endpoint && (await acceptWorkers(endpoint, rank, coordinator, held));
    const view = await progressView();
    return {
      update: view.update,
      async close(finish) {
        view.close();
        await server?.close(finish);
      },
    };
  }
  const document = await runStudy({
    directory,
    intent: intentOf(rank),
    pool,
    signal,
    heartbeatTimeout: given.heartbeatTimeout,
    waitForWorkers: given.waitForWorkers,
    withReport: true,
    launcher: launch.launcher,
    launchId: launch.id,
    notify: tell,
    openFrontend,
  }).catch((error: unknown) => {
    // Kubernetes may run two pods for one index. Exit code 2 would fail the Job, which the other pod is completing.
    if (error instanceof DirectoryInUse && launch.launcher === "Kubernetes" && given.launcher)
      throw new Halt("stopped", `${error.problem} This pod leaves the run to it.`);
    throw isResumable(error) ? new Halt("stopped", `${error.message} Run the same command to resume.`) : error;
  });
  const { study } = rank;
  print(
    rank.summarise?.(document) ?? summarise(viewOf({ document, presentation: study.presentation, study, directory })),
  );
  for (const line of warningLines(document.warnings)) tell(line);
  tell(`The results are in ${directory}`);
  if (hasReport(directory)) print(reportLine(directory));
}

/** Takes a study from its run directory to its result and report. The command and the library both run jobs by this. */

import { hostname } from "node:os";
import { isDeepStrictEqual } from "node:util";
import { Coordinator, type Status } from "../coordinator/coordinator.js";
import { admit, type Intent } from "../coordinator/store/manifest.js";
import { hasReport, writeReport } from "../coordinator/store/report-files.js";
import { readResult } from "../coordinator/store/results.js";
import { RunDirectory } from "../coordinator/store/run-directory.js";
import { hasTrajectories } from "../coordinator/store/trajectory-files.js";
import { described } from "../core/study/document.js";
import type { FlatDocument } from "../core/study/flat.js";
import { describeBuild, numericsOf } from "../proto/build.js";
import { Halt, messageOf } from "../proto/halt.js";
import type { Finish } from "../proto/messages.js";
import type { ThreadPool } from "../worker/pool.js";

/** What shows a run to people or opens it to workers, from its start to its end. */
export interface Frontend {
  update?(status: Status): void;
  close(finish: Finish): void | Promise<void>;
}

export interface Run {
  readonly directory: string;
  readonly intent: Intent;
  readonly pool: ThreadPool;
  readonly signal: AbortSignal;
  readonly heartbeatTimeout: number;
  readonly waitForWorkers: number;
  readonly withReport: boolean;
  /** For the log. */
  readonly launcher?: string | undefined;
  /** For the lock. */
  readonly launchId?: string | undefined;
  notify(message: string): void;
  openFrontend(coordinator: Coordinator, directory: RunDirectory): Promise<Frontend>;
}

export const isResumable = (error: unknown): error is Halt => error instanceof Halt && error.kind === "stopped";

/**
 * Draws what the job alone decides, and returns the function that does the rest. Whatever goes wrong in either is told
 * and no more, since the result is safe by then.
 */
function beginReport(run: Run): (document: FlatDocument) => Promise<void> {
  if (!run.withReport) return async () => {};
  const { study } = run.intent;
  const begun = Promise.all([import("../report/report.js"), import("../report/view.js")]).then(
    ([{ reporter }, { viewOf }]) => {
      const draw = reporter(study, study.presentation);
      return (document: FlatDocument) =>
        draw(viewOf({ document, presentation: study.presentation, study, directory: run.directory }));
    },
  );
  begun.catch(() => {});
  return async (document) => {
    try {
      await writeReport(run.directory, await (await begun)(document));
    } catch (error) {
      run.notify(`The results are complete, but their report is not: ${messageOf(error)}`);
    }
  };
}

async function compute(run: Run, directory: RunDirectory): Promise<FlatDocument> {
  const { intent, pool, signal, waitForWorkers, launcher } = run;
  const { log, admission } = directory;
  log.info(
    { build: intent.build, host: hostname(), launcher, threads: pool.threads, start: admission.start },
    "run started",
  );
  let frontend: Frontend | undefined;
  const onStatus = (status: Status): void => frontend?.update?.(status);
  const coordinator = await Coordinator.open(intent.study, directory, { waitForWorkers, signal, onStatus });
  if (pool.threads > 0) {
    pool.attach({
      report: (report) => coordinator.report(pool, report),
      log: (fields, message) => log.info({ worker: pool.name, ...fields }, message),
    });
    coordinator.join(pool);
  }
  let finish: Finish = { kind: "finish", ending: "complete", reason: "" };
  try {
    frontend = await run.openFrontend(coordinator, directory);
    const running = coordinator.run();
    // The threads have their first leases, and this one has nothing to do until they report.
    const report = beginReport(run);
    const document = await running;
    await report(document);
    return document;
  } catch (error) {
    finish = { kind: "finish", ending: isResumable(error) ? "stopped" : "failed", reason: messageOf(error) };
    throw error;
  } finally {
    pool.attach(undefined);
    await frontend?.close(finish);
  }
}

const hold = ({ directory, intent, heartbeatTimeout, launchId, signal, notify }: Run): Promise<RunDirectory> =>
  RunDirectory.open(directory, intent, { timeoutSeconds: heartbeatTimeout, launch: launchId, signal, notify });

/** For a finished run whose job now asks for other units, reference data or trajectories. */
async function present(run: Run, document: FlatDocument, isChanged: boolean): Promise<void> {
  const { study, build } = run.intent;
  const directory = await hold(run);
  try {
    if (isChanged) await directory.changePresentation(described(document, study), study.presentation, run.signal);
    if (!lacksTrajectories(run)) return;
    const [computedBy] = directory.admission.manifest.builds;
    if (numericsOf(computedBy) !== numericsOf(build))
      run.notify(
        `The results are those of ${describeBuild(computedBy)}, whose trajectories may differ from those written now.`,
      );
    await directory.writeTrajectories(study, document, run.signal);
  } finally {
    await directory.close();
  }
}

const lacksTrajectories = ({ directory, intent }: Run): boolean =>
  Boolean(intent.study.presentation.trajectories) && !hasTrajectories(directory);

export async function runStudy(run: Run): Promise<FlatDocument> {
  const { directory: location, intent } = run;
  const { start, manifest } = admit(location, intent);
  const finished = start === "finished" ? readResult(location) : undefined;
  if (finished) {
    const [before, now] = [manifest.presentation, intent.study.presentation];
    // Units that a job merely uses are no reason to change a directory that has never recorded any.
    const isChanged = before
      ? !isDeepStrictEqual(before, now)
      : Boolean(now.inTables || now.references || now.trajectories);
    if (isChanged || lacksTrajectories(run)) await present(run, finished, isChanged);
    if (!hasReport(location)) await beginReport(run)(finished);
    return finished;
  }
  const directory = await hold(run);
  try {
    const document = await compute(run, directory);
    // The workers have been dismissed by now.
    if (lacksTrajectories(run)) await directory.writeTrajectories(intent.study, document, run.signal);
    return document;
  } catch (error) {
    if (!isResumable(error)) await directory.recordFailure(messageOf(error));
    throw error;
  } finally {
    await directory.close();
  }
}

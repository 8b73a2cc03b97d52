/** Rank 0: holds the run directory, feeds its own threads, and accepts workers if there may be any. */
import { hostname } from "node:os";
import { Coordinator } from "../../coordinator/coordinator.js";
import { admit } from "../../coordinator/store/manifest.js";
import { readResult } from "../../coordinator/store/results.js";
import { RunDirectory } from "../../coordinator/store/run-directory.js";
import type { ResultDocument } from "../../core/study/document.js";
import { thisBuild } from "../../proto/build.js";
import { Halt, messageOf } from "../../proto/halt.js";
import type { Finish } from "../../proto/messages.js";
import { progressView } from "../progress.js";
import { summarise } from "../summary.js";
import { print, tell } from "../terminal.js";
import { type Door, doorOf, openDoor } from "./door.js";
import { intentOf, type Rank } from "./rank.js";

const isResumable = (error: unknown): error is Halt => error instanceof Halt && error.kind === "stopped";

async function compute(rank: Rank, door: Door | undefined, directory: RunDirectory): Promise<ResultDocument> {
  const { given, launch, study, pool, signal } = rank;
  const { log } = directory;
  log.info(
    {
      build: thisBuild(),
      host: hostname(),
      launcher: launch.launcher,
      threads: pool.threads,
      start: directory.admission.start,
    },
    "run started",
  );
  let view: Awaited<ReturnType<typeof progressView>> | undefined;
  const coordinator = new Coordinator(study, directory, {
    waitForWorkers: given.waitForWorkers,
    signal,
    onStatus: (status) => view?.update(status),
  });
  const { fraction } = coordinator.status();
  if (fraction > 0 && fraction < 1) tell(`Going on from ${Math.floor(100 * fraction)}%.`);
  if (pool.threads > 0) {
    pool.attach({
      report: (report) => coordinator.report(pool, report),
      log: (fields, message) => log.info({ worker: pool.name, ...fields }, message),
    });
    coordinator.join(pool);
  }
  const server = door && (await openDoor(door, rank, coordinator, directory));
  let finish: Finish = { kind: "finish", ending: "complete", reason: "" };
  try {
    view = await progressView();
    return await coordinator.run();
  } catch (error) {
    finish = { kind: "finish", ending: isResumable(error) ? "stopped" : "failed", reason: messageOf(error) };
    throw isResumable(error) ? new Halt("stopped", `${error.message} Run the same command to resume.`) : error;
  } finally {
    view?.close();
    pool.attach(undefined);
    await server?.close(finish);
  }
}

export async function play(rank: Rank): Promise<void> {
  const { given, directory: location, signal } = rank;
  const door = doorOf(rank);
  const intent = intentOf(rank);
  let document = admit(location, intent).start === "finished" ? readResult(location) : undefined;
  if (!document) {
    const directory = await RunDirectory.open(location, intent, {
      timeoutSeconds: given.heartbeatTimeout,
      signal,
      notify: tell,
    });
    try {
      document = await compute(rank, door, directory);
    } catch (error) {
      if (!isResumable(error)) await directory.recordFailure(messageOf(error));
      throw error;
    } finally {
      await directory.close();
    }
  }
  print(summarise(document));
  for (const warning of document.warnings) tell(`Warning: ${warning}`);
  tell(`The results are in ${location}`);
}

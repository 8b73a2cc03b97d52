/** `import { run } from "diabat"`. It prints nothing, handles no signals and never ends the process. */

import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import * as z from "zod";
import { JobError } from "../core/job/errors.js";
import { choice, flag, integer, mustBe, parse, section, text } from "../core/job/fields.js";
import { nestedDocument } from "../core/study/flat.js";
import type { ResultDocument } from "../core/study/format.js";
import type { Study } from "../core/study/resolve.js";
import { thisBuild } from "../proto/build.js";
import { Halt, messageOf } from "../proto/halt.js";
import { MAX_THREADS } from "../proto/messages.js";
import { explainAllocationFailure } from "../worker/address-space.js";
import { allocationOf } from "./allocation.js";
import { thisMachine } from "./cpus.js";
import { HEARTBEAT_TIMEOUT, WAIT_FOR_WORKERS } from "./defaults.js";
import { loadStudy } from "./job-file/load.js";
import { openWithFiles } from "./job-file/open.js";
import { poolWithinMemory } from "./memory.js";
import { runStudy } from "./run-study.js";
import { DiabatError, type Job, type RunOptions } from "./types.js";

export type { Axis } from "../core/estimators/result.js";
export type { Nested, ResultDocument, ResultPerPoint, StoredResult } from "../core/study/format.js";
export { DiabatError, type Job, type Progress, type RunOptions } from "./types.js";

const listener = z.custom((value) => typeof value === "function", { error: mustBe("a function") }).optional();

const optionsDeclaration = section("an option of run", {
  out: text().min(1, { error: "is empty. Name a directory." }).optional(),
  overwrite: flag().default(false),
  threads: integer(1, MAX_THREADS).optional(),
  backend: choice(["auto", "wasm", "native"]).default("auto"),
  signal: z.instanceof(AbortSignal, { error: mustBe("an AbortSignal") }).optional(),
  onProgress: listener,
  onMessage: listener,
});

async function studyOf(job: Job | string | URL, notify: (message: string) => void): Promise<Study> {
  if (job instanceof URL) return loadStudy(fileURLToPath(job), [], notify);
  if (typeof job === "string") return loadStudy(job, [], notify);
  const study = await openWithFiles(job, [], ".", notify);
  for (const { path, problem } of study.notices ?? []) notify(`${path.join(".")} ${problem}`);
  return study;
}

async function runUntil(
  signal: AbortSignal,
  job: Job | string | URL,
  options: RunOptions,
  listeners: Required<Pick<RunOptions, "onProgress" | "onMessage">>,
): Promise<ResultDocument> {
  const { out, overwrite, threads, backend } = parse(optionsDeclaration, options, ["options"]);
  const notify = (message: string): void => listeners.onMessage?.(message);
  const study = await studyOf(job, notify);
  signal.throwIfAborted();
  const { bound, shared } = thisMachine();
  const { cpusHere, cpusPerRank = cpusHere } = allocationOf(process.env) ?? {};
  const pool = poolWithinMemory({
    threads: threads ?? Math.min(bound, shared, cpusPerRank || shared),
    backend,
    notify,
  });
  const directory = out === undefined ? fs.mkdtempSync(path.join(os.tmpdir(), "diabat-")) : path.resolve(out);
  try {
    const document = await runStudy({
      directory,
      intent: { study, build: thisBuild(), overwrite, allowChangedNumerics: false },
      pool,
      signal,
      heartbeatTimeout: HEARTBEAT_TIMEOUT,
      waitForWorkers: WAIT_FOR_WORKERS,
      withReport: out !== undefined,
      notify,
      openFrontend: async () => ({
        update: ({ fraction, unitsDone, units, unitName, secondsLeft }) =>
          listeners.onProgress?.({ fraction, unitsDone, units, unitName, secondsLeft }),
        close() {},
      }),
    });
    return nestedDocument(document);
  } finally {
    await pool.close();
    if (out === undefined) fs.rmSync(directory, { recursive: true, force: true });
  }
}

/**
 * Runs a job, given as an object or as the path of a file, on threads of this process. Resolves to the content of
 * result.json, and rejects with a DiabatError.
 */
export async function run(job: Job | string | URL, options: RunOptions = {}): Promise<ResultDocument> {
  const ending = new AbortController();
  const end = (kind: DiabatError["kind"], message: string, cause: unknown): void =>
    ending.abort(Object.assign(new Halt(kind, message), { cause }));
  const stop = (): void => end("stopped", "The run was aborted.", options.signal?.reason);
  // Listeners are called from timers, where an exception would end the caller's process.
  const guarded =
    <Value>(name: string, listen: ((value: Value) => void) | undefined) =>
    (value: Value): void => {
      try {
        listen?.(value);
      } catch (error) {
        end("stopped", `${name} threw: ${messageOf(error)}`, error);
      }
    };
  const signal = options.signal instanceof AbortSignal ? options.signal : undefined;
  if (signal?.aborted) stop();
  signal?.addEventListener("abort", stop);
  try {
    const listeners = {
      onProgress: guarded("onProgress", options.onProgress),
      onMessage: guarded("onMessage", options.onMessage),
    };
    return await runUntil(ending.signal, job, options, listeners);
  } catch (error) {
    if (error instanceof Halt) throw new DiabatError(error.kind, error.message, { cause: error.cause });
    throw new DiabatError(
      error instanceof JobError ? "refused" : "failed",
      explainAllocationFailure(error) ?? messageOf(error),
      { cause: error },
    );
  } finally {
    signal?.removeEventListener("abort", stop);
  }
}

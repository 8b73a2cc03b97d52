/** A run directory that this process holds. */

import fs from "node:fs";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { type Logger, pino } from "pino";
import type { FlatDocument } from "../../core/study/flat.js";
import type { Presentation } from "../../core/study/presentation.js";
import { tableUnitsOf } from "../../core/study/presentation.js";
import type { Study } from "../../core/study/resolve.js";
import { numericsOf } from "../../proto/build.js";
import { Halt } from "../../proto/halt.js";
import { FAILURE_FILE, JOIN_FILE, type JoinInfo } from "../../proto/rendezvous.js";
import { Checkpoints } from "./checkpoints.js";
import { cannotWrite, flushFolder, readJson, removeDrafts, replaceFile, toJson } from "./files.js";
import { Lock, type LockOptions } from "./lock.js";
import { LogFile } from "./log-file.js";
import type { Manifest } from "./manifest.js";
import { type Admission, admit, type Intent, LOG_FILE, MANIFEST_FILE, STATUS_FILE } from "./manifest.js";
import { removeReport } from "./report-files.js";
import { retireResults, writeResults, writeTables } from "./results.js";
import { clearTrajectories, writeTrajectories } from "./trajectory-files.js";

export class RunDirectory {
  readonly log: Logger;
  readonly checkpoints: Checkpoints;
  private readonly logFile: LogFile;
  private readonly guard = (): void => this.lock.check();

  private constructor(
    readonly path: string,
    readonly admission: Admission,
    private readonly lock: Lock,
    notify: LockOptions["notify"],
  ) {
    this.logFile = new LogFile(this.file(LOG_FILE), () => lock.isHeld);
    this.log = pino({ base: { epoch: lock.epoch } }, this.logFile);
    const warn = (message: string): void => {
      this.log.warn(message);
      notify(message);
    };
    this.checkpoints = new Checkpoints(path, {
      numerics: admission.manifest.builds.map(numericsOf),
      guard: this.guard,
      warn,
    });
  }

  /** Takes the lock and makes the directory hold the job. A refusal leaves it untouched. */
  static async open(directory: string, intent: Intent, options: LockOptions): Promise<RunDirectory> {
    admit(directory, intent);
    const lock = await Lock.acquire(directory, options);
    try {
      // The last holder may have changed the job in the meantime.
      const admission = admit(directory, intent);
      const { start, manifest } = admission;
      removeDrafts(directory);
      for (const name of [JOIN_FILE, STATUS_FILE, FAILURE_FILE]) fs.rmSync(path.join(directory, name), { force: true });
      // The old result goes before the new job comes, so a result.json always belongs to the job in run.json.
      if (start !== "finished") {
        removeReport(directory);
        retireResults(directory);
        const before = readJson(path.join(directory, MANIFEST_FILE)) as Partial<Manifest> | undefined;
        clearTrajectories(directory, before?.presentation, intent.study.presentation);
      }
      Checkpoints.prepare(directory, start === "afresh");
      await replaceFile(path.join(directory, MANIFEST_FILE), [toJson(manifest)], { guard: () => lock.check() });
      await flushFolder(directory);
      return new RunDirectory(directory, admission, lock, options.notify);
    } catch (error) {
      await lock.release();
      throw error instanceof Halt ? error : cannotWrite(directory, error);
    }
  }

  writeJoinInfo(joinInfo: JoinInfo): Promise<void> {
    return replaceFile(this.file(JOIN_FILE), [toJson(joinInfo)], { mode: 0o600, guard: this.guard });
  }

  writeStatus(status: unknown): Promise<void> {
    return replaceFile(this.file(STATUS_FILE), [toJson(status)], { guard: this.guard, flush: false });
  }

  writeResults(document: FlatDocument, signal: AbortSignal): Promise<void> {
    const units = tableUnitsOf(this.admission.manifest.presentation ?? {});
    return writeResults(this.path, document, { units, signal, guard: this.guard });
  }

  writeTrajectories(study: Study, document: FlatDocument, signal: AbortSignal): Promise<void> {
    const units = tableUnitsOf(study.presentation);
    return writeTrajectories(this.path, study, document, { units, signal, guard: this.guard });
  }

  /** Brings the tables of a finished run into other units, and takes away its report and any trajectories that no longer fit. run.json changes last. */
  async changePresentation(document: FlatDocument, presentation: Presentation, signal: AbortSignal): Promise<void> {
    const { guard } = this;
    const { manifest } = this.admission;
    const store = (shown: Presentation): Promise<void> =>
      replaceFile(this.file(MANIFEST_FILE), [toJson({ ...manifest, presentation: shown })], { guard });
    const [before, units] = [manifest.presentation ?? {}, presentation].map(tableUnitsOf);
    removeReport(this.path);
    const hasOtherUnits = manifest.presentation?.isChanging || !isDeepStrictEqual(before, units);
    if (hasOtherUnits || manifest.presentation?.trajectories !== presentation.trajectories)
      clearTrajectories(this.path, manifest.presentation, presentation);
    if (hasOtherUnits) {
      await store({ ...manifest.presentation, isChanging: true });
      await writeTables(this.path, document, { units, signal, guard }, true);
    }
    await store(presentation);
  }

  /** Tells ranks that have not joined yet that there is nothing to wait for. */
  async recordFailure(reason: string): Promise<void> {
    await replaceFile(this.file(FAILURE_FILE), [reason], { guard: this.guard, flush: false }).catch(() => {});
  }

  /** For when the saved work cannot be trusted. */
  discardCheckpoints(): void {
    this.guard();
    Checkpoints.prepare(this.path, true);
  }

  async close(): Promise<void> {
    if (this.lock.isHeld) fs.rmSync(this.file(STATUS_FILE), { force: true });
    this.logFile.close();
    await this.lock.release();
  }

  private file(name: string): string {
    return path.join(this.path, name);
  }
}

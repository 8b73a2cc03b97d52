/** Runs a study to its end: feeds the scheduler from the plans, saves as it goes, and writes the results. */

import type { Outcome } from "../core/estimators/result.js";
import { resultDocument, warningsAt } from "../core/study/document.js";
import type { FlatDocument } from "../core/study/flat.js";
import type { Study } from "../core/study/resolve.js";
import { describeBuild } from "../proto/build.js";
import { Halt, messageOf } from "../proto/halt.js";
import type { Report } from "../proto/messages.js";
import { VERSION } from "../proto/package.js";
import { mapPaced } from "./paced.js";
import { Plans } from "./plans.js";
import type { Progress } from "./progress.js";
import { Disagreement, Scheduler } from "./schedule/scheduler.js";
import type { Work } from "./schedule/work.js";
import type { Peer } from "./schedule/work-item.js";
import type { RunDirectory } from "./store/run-directory.js";

const TICK_SECONDS = 0.1;
const SAVE_SECONDS = 1;

export interface Status extends Progress {
  /** Averaged since this coordinator got its first worker. */
  readonly stepsPerSecond: number;
  readonly secondsLeft: number | undefined;
  readonly isCompiling?: boolean;
  readonly workers: Scheduler["workers"];
}

export interface CoordinatorOptions {
  /** Seconds without any worker after which the run stops. */
  readonly waitForWorkers: number;
  /** Its reason is what the run ends with, after saving. */
  readonly signal: AbortSignal;
  onStatus?(status: Status): void;
  /** In seconds. A simulation supplies its own clock, and calls `tick` when that moves. */
  now?(): number;
}

export class Coordinator {
  private readonly scheduler: Scheduler;
  private readonly unsaved = new Set<Work>();
  private saving: Promise<void> | undefined;
  private readonly now: () => number;
  private nextSave: number;
  private lastWorkerSeen: number;
  private start: { time: number; progress: Progress } | undefined;
  private isOver = false;
  private settle: (ending: Outcome[] | Error) => void = () => {};
  private readonly ending = new Promise<Outcome[] | Error>((resolve) => {
    this.settle = resolve;
  });

  /** Takes up the work that the directory has saved. */
  static async open(study: Study, directory: RunDirectory, options: CoordinatorOptions): Promise<Coordinator> {
    const plans = await Plans.replay(
      study,
      (point, job, stage) => directory.checkpoints.load(point, job, stage),
      options.signal,
    );
    return new Coordinator(study, plans, directory, options);
  }

  private constructor(
    private readonly study: Study,
    private readonly plans: Plans,
    private readonly directory: RunDirectory,
    private readonly options: CoordinatorOptions,
  ) {
    this.now = options.now ?? (() => performance.now() / 1000);
    this.nextSave = this.now() + SAVE_SECONDS;
    this.lastWorkerSeen = this.now();
    this.scheduler = new Scheduler({
      now: this.now,
      log: (level, fields, message) => directory.log[level](fields, message),
      advanced: (work) => this.advanced(work),
      halt: (reason) => this.end(reason),
    });
    this.scheduler.open([...this.plans.current.values()]);
  }

  join(peer: Peer): void {
    this.start ??= { time: this.now(), progress: this.plans.progress() };
    if (!this.isOver) this.scheduler.join(peer);
  }

  leave(peer: Peer, vanished: boolean, reason: string): void {
    if (!this.isOver) this.scheduler.leave(peer, vanished, reason);
  }

  /** Throws if the report is malformed. */
  report(peer: Peer, report: Report): void {
    if (!this.isOver) this.scheduler.report(peer, report);
  }

  status(): Status {
    const progress = this.plans.progress();
    const { time, progress: first } = this.start ?? { time: 0, progress };
    const [seconds, gained] = [this.now() - time, progress.fraction - first.fraction];
    return {
      ...progress,
      stepsPerSecond: (progress.stepsDone - first.stepsDone) / seconds,
      secondsLeft: gained > 0 ? (seconds * (1 - progress.fraction)) / gained : undefined,
      workers: this.scheduler.workers,
      isCompiling: this.scheduler.isCompiling,
    };
  }

  /** Resolves once the results are on disk. However else it ends, the work done so far is saved first. */
  async run(): Promise<FlatDocument> {
    const { signal } = this.options;
    const abort = (): void => this.end(signal.reason);
    signal.addEventListener("abort", abort);
    if (signal.aborted) abort();
    this.endIfComplete();
    const timer = setInterval(() => this.tick(), 1000 * TICK_SECONDS);
    const ending = await this.ending;
    clearInterval(timer);
    signal.removeEventListener("abort", abort);
    try {
      await this.saving;
      if (ending instanceof Disagreement) this.directory.discardCheckpoints();
      else await this.save();
      if (ending instanceof Error) throw ending;
      this.options.onStatus?.(this.status());
      return await this.publish(ending);
    } catch (error) {
      this.directory.log.error({ reason: messageOf(error) }, "run ended without a result");
      throw error;
    }
  }

  private async publish(outcomes: readonly Outcome[]): Promise<FlatDocument> {
    const { builds } = this.directory.admission.manifest;
    const mixed = `This run mixes the work of ${builds.map(describeBuild).join(" and ")}. A fresh run may differ in the last digits.`;
    const { study, options } = this;
    const own = await mapPaced(outcomes, (outcome, k) => warningsAt(study, outcome, k), options.signal);
    const document = resultDocument(study, outcomes, VERSION, [...own.flat(), ...(builds.length > 1 ? [mixed] : [])]);
    await this.directory.writeResults(document, options.signal);
    this.directory.log.info("run complete");
    return document;
  }

  private end(ending: unknown): void {
    this.isOver = true;
    this.settle(Array.isArray(ending) || ending instanceof Error ? ending : new Halt("stopped", String(ending)));
  }

  private endIfComplete(): void {
    const { outcomes } = this.plans;
    if (outcomes) this.end(outcomes);
  }

  private advanced(work: Work): void {
    this.unsaved.add(work);
    if (!work.reduction.isComplete) return;
    try {
      const next = this.plans.complete(work);
      if (next) this.scheduler.open([next]);
      this.endIfComplete();
    } catch (error) {
      this.end(error);
    }
  }

  tick(): void {
    if (this.isOver) return;
    this.scheduler.tick();
    this.options.onStatus?.(this.status());
    if (this.scheduler.threadCount > 0) {
      this.lastWorkerSeen = this.now();
    } else if (this.now() - this.lastWorkerSeen > this.options.waitForWorkers) {
      this.end(new Halt("stopped", `There have been no workers for ${this.options.waitForWorkers} s.`));
    }
    if (!this.saving && this.now() >= this.nextSave) this.saving = this.saveInBackground();
  }

  private async saveInBackground(): Promise<void> {
    try {
      await this.save();
      await this.directory.writeStatus({ ...this.status(), time: Date.now() });
    } catch (error) {
      this.end(error);
    }
    this.nextSave = this.now() + SAVE_SECONDS;
    this.saving = undefined;
  }

  private async save(): Promise<void> {
    const works = [...this.unsaved];
    this.unsaved.clear();
    try {
      if (works.length > 0) await this.directory.checkpoints.save(works);
    } catch (error) {
      for (const work of works) this.unsaved.add(work);
      throw error;
    }
  }
}

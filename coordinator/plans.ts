/** Drives the plans of a study side by side, from one stage to the next. */

import type { Job, Plan, Saved, Stage } from "../core/dynamics/method.js";
import type { Outcome } from "../core/estimators/result.js";
import type { Tally } from "../core/estimators/tally.js";
import { CalculationError } from "../core/job/errors.js";
import { withInherited } from "../core/study/inheritance.js";
import type { Study } from "../core/study/resolve.js";
import { inheritedBy, outcomeBefore } from "../core/study/target/part.js";
import { Halt } from "../proto/halt.js";
import { mapPaced } from "./paced.js";
import type { Progress } from "./progress.js";
import { ProgressMeter } from "./progress.js";
import { Work } from "./schedule/work.js";

type Load = (point: number, job: Job, stage: Stage) => Saved;

export class Plans {
  /** The stage that each unfinished point is in. */
  readonly current = new Map<number, Work>();
  private readonly plans: Plan[];
  private readonly finished = new Map<number, Outcome>();
  private readonly meter: ProgressMeter;

  private constructor(
    private readonly study: Study,
    private readonly load: Load,
  ) {
    this.meter = new ProgressMeter(study);
    this.plans = study.points.map(({ job }) => job.method.plan(job));
  }

  /** Replays every plan as far as `load` has complete stages for it. */
  static async replay(study: Study, load: Load, signal?: AbortSignal): Promise<Plans> {
    const plans = new Plans(study, load);
    await mapPaced(study.points, (_, point) => plans.proceed(point, {}), signal);
    return plans;
  }

  /** Those of all points, once all are finished. */
  get outcomes(): Outcome[] | undefined {
    return this.current.size > 0
      ? undefined
      : [...this.finished].sort(([a], [b]) => a - b).map(([, outcome]) => outcome);
  }

  /** Gives a complete stage back to its plan, and returns the stage that follows. */
  complete(work: Work): Work | undefined {
    this.meter.complete(work);
    this.proceed(work.point, work.reduction.total());
    return this.current.get(work.point);
  }

  /** What each plan makes of the units done so far, where it can make anything. This uses up the plans. */
  estimates(): Outcome[] {
    return this.plans.map((plan, point) => {
      const { reduction, stage } = this.current.get(point) ?? {};
      const earlier = stage && outcomeBefore(stage);
      if (earlier) return earlier;
      try {
        const step = reduction?.unitsDone ? plan.next(reduction.total()) : undefined;
        return this.finished.get(point) ?? (step?.done ? step.value : NO_OUTCOME);
      } catch {
        return NO_OUTCOME;
      }
    });
  }

  progress(): Progress {
    return this.meter.read(this.current);
  }

  private proceed(point: number, tally: Tally): void {
    const { job, label } = this.study.points[point];
    let step: ReturnType<Plan["next"]>;
    try {
      step = this.plans[point].next(tally);
    } catch (error) {
      if (!(error instanceof CalculationError)) throw error;
      throw new Halt("failed", label ? `At ${label}: ${error.message}` : error.message);
    }
    if (step.done) {
      this.current.delete(point);
      this.finished.set(point, step.value);
      return;
    }
    const work = new Work(
      point,
      job,
      step.value,
      withInherited(this.load(point, job, step.value), inheritedBy(step.value)),
    );
    this.current.set(point, work);
    if (work.reduction.isComplete) this.complete(work);
  }
}

const NO_OUTCOME: Outcome = { results: {}, warnings: [] };

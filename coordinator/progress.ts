/** How far a study has come, with the stages that have yet to begin counted in. */
import type { Job, Stage } from "../core/dynamics/method.js";
import { expectedStages } from "../core/study/forecast.js";
import type { Study } from "../core/study/resolve.js";
import { likelyShare } from "../core/study/target/part.js";
import type { Work } from "./schedule/work.js";

export interface Progress {
  /** Weighed by the cost of each stage. It never falls, and is 1 only at the end. */
  readonly fraction: number;
  /** These three are counted over the stages that have begun. */
  readonly unitName: string;
  readonly unitsDone: number;
  readonly units: number;
  /** Whether all units cost the same and none is still to come, so that `fraction` is the share of them that is done. */
  readonly isEven: boolean;
  readonly stepsDone: number;
}

/** A forecast that fell short must not show an unfinished run as complete. */
const NEARLY = 0.999;

const unitCost = (stage: Stage): number => stage.stepsPerUnit * stage.operationsPerStep;
const costOf = (stages: readonly Stage[]): number =>
  stages.reduce((sum, stage) => sum + stage.units * unitCost(stage), 0);

export class ProgressMeter {
  private readonly past: Stage[][];
  /** For each kind of plan, the cost of a whole plan over that of its first stage. */
  private readonly ratios = new Map<string, number>();
  private readonly forecasts = new Map<number, number>();
  private highest = 0;

  constructor({ points }: Study) {
    this.past = points.map(() => []);
  }

  complete({ point, stage }: Work): void {
    this.past[point].push(stage);
  }

  /** `current` has the stage of each unfinished point. */
  read(current: ReadonlyMap<number, Work>): Progress {
    const stages = [...this.past.flat().map((stage) => ({ stage, unitsDone: stage.units })), ...current.values()];
    const sums = { unitsDone: 0, units: 0, stepsDone: 0, costDone: 0, cost: 0 };
    for (const { stage, unitsDone } of stages) {
      sums.unitsDone += unitsDone;
      sums.units += stage.units;
      sums.stepsDone += unitsDone * stage.stepsPerUnit;
      sums.costDone += unitsDone * unitCost(stage);
      sums.cost += stage.units * unitCost(stage);
    }
    const { unitsDone, units, stepsDone, costDone, cost } = sums;
    // A forecast takes time, which a run that is starting has better uses for.
    const toCome = costDone > 0 ? [...current.values()].reduce((sum, work) => sum + this.costAfter(work), 0) : 0;
    const share = current.size === 0 ? 1 : Math.min(NEARLY, costDone / (cost + toCome) || 0);
    this.highest = Math.max(this.highest, share);
    const names = new Set(stages.map(({ stage }) => stage.unitName));
    const isAlike = names.size === 1 && new Set(stages.map(({ stage }) => unitCost(stage))).size === 1;
    return {
      fraction: this.highest,
      unitName: names.size === 1 ? [...names][0] : "units",
      unitsDone,
      units,
      isEven: isAlike && toCome === 0 && share === this.highest,
      stepsDone,
    };
  }

  private costAfter({ point, job, stage }: Work): number {
    const begun = [...this.past[point], stage];
    const whole = this.forecasts.get(point) ?? this.forecast(job, begun[0]);
    this.forecasts.set(point, whole);
    return Math.max(0, whole * likelyShare(job, stage) - costOf(begun));
  }

  /** Walking a plan costs as much as making its results, so one point stands for the others that have its method. */
  private forecast(job: Job, first: Stage): number {
    const kind = JSON.stringify([job.spec.method.name, first.name]);
    const ratio = this.ratios.get(kind) ?? costOf(expectedStages(job)) / costOf([first]);
    this.ratios.set(kind, ratio);
    return ratio * costOf([first]) || 0;
  }
}

/** The stage of chains that start ring-polymer trajectories. */

import { checkOutputSize } from "../../../dynamics/axes.js";
import type { Runner, Stage } from "../../../dynamics/method.js";
import { jackknife } from "../../../estimators/jackknife.js";
import type { Outcome, Result } from "../../../estimators/result.js";
import { splitRows } from "../../../estimators/signed-sums.js";
import type { Tally } from "../../../estimators/tally.js";
import { timeGridOf } from "../../../job/schema.js";
import { type Backend, Kernel } from "../../../kernel/kernel.js";
import { stageKey } from "../../../kernel/random.js";
import { trace } from "../../../kernel/trace.js";
import { concatenate } from "../../../numerics/arrays.js";
import { checkRows } from "../problem.js";
import { Averages } from "./averages.js";
import { DISPLACEMENT } from "./estimators.js";
import { declareTrajectories, measurementLayout, type RingDynamics } from "./kernel.js";
import type { RingJob } from "./options.js";
import { CHAINS_PER_BATCH, operationsPerEvaluation, trajectoriesRunner } from "./runner.js";
import { checkFixedStart, ensembleOf } from "./starts.js";

export class Trajectories {
  readonly stage: Stage;
  private readonly averages: Averages;
  private readonly dynamics: RingDynamics;

  constructor(
    private readonly job: RingJob,
    isMapped: boolean,
  ) {
    const { options, spec } = job;
    const [ensemble, time, fixed] = [ensembleOf(job, isMapped), timeGridOf(spec), options["fixed-start"]];
    if (fixed) checkFixedStart(job, fixed);
    // The histograms of a plain start are kept once for a block, and so count for less than their size.
    const { states } = job.model;
    const more = ensemble.surface?.isWeighted === false ? 40 * states : states * states;
    checkOutputSize(time, 4 * measurementLayout(ensemble).columns + more);
    this.dynamics = { ensemble, options, time };
    this.averages = new Averages(this.dynamics);
    if (!fixed) checkRows(job, this.averages.sums.columns);
    this.stage = {
      name: "trajectories",
      unitName: fixed ? "trajectories" : "chains",
      units: fixed ? 1 : spec.samples,
      blockSize: CHAINS_PER_BATCH,
      stepsPerUnit: (fixed ? 1 : options.trajectories) * time.intervals * time.stepsPerInterval,
      operationsPerStep: (options.integrator === "adaptive" ? 6 : 2) * operationsPerEvaluation(this.dynamics),
      shape: this.averages.shape,
    };
  }

  outcome(tally: Tally): Outcome {
    return this.averages.outcome(tally);
  }

  runner(backend: Backend): Runner {
    const { program, handles } = trace(() =>
      declareTrajectories(this.dynamics, stageKey(this.job.spec.seed, this.stage.name)),
    );
    return trajectoriesRunner(new Kernel(program, backend, CHAINS_PER_BATCH), handles, this.dynamics, this.averages);
  }

  /** C(t) = C(0) - <(x(t) - x(0))^2> / 2. `squares` has each chain's sum of signs and its signed sums for C(0). */
  correlationFrom({ rows }: Tally, squares: readonly Float64Array[], { axes }: Result): Result {
    const { sums } = this.averages;
    const named = this.job.model.coordinates.length;
    const groups = sums
      .only(DISPLACEMENT, splitRows(rows, sums.columns))
      .map((row, k) => concatenate([squares[k], row]));
    const correlation = (all: Float64Array): number[] =>
      Array.from(all.subarray(named + 2), (sum, k) => all[1 + (k % named)] / all[0] - sum / (2 * all[named + 1]));
    return { axes, ...jackknife(groups, correlation) };
  }
}

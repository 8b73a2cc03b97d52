/** The stage of PI-ST that gives population correlation functions, and their normalisation by eq. A8. */

import { checkOutputSize, populationCorrelationAxes, timeAxis } from "../../../dynamics/axes.js";
import { batchRunner, copyRow, numberLanes } from "../../../dynamics/batches.js";
import { branchWarnings, DOUBTFUL } from "../../../dynamics/mapping/bundle.js";
import { operationsPerMonodromy } from "../../../dynamics/mapping/monodromy.js";
import type { Job, Runner, Stage } from "../../../dynamics/method.js";
import {
  inTurn,
  once,
  repeated,
  type Schedule,
  stepping,
  stepsPerChunk,
  throughOutputs,
} from "../../../dynamics/schedule.js";
import { failedTrajectories, failureWarnings } from "../../../dynamics/trajectories/failures.js";
import { operationsPerForce } from "../../../dynamics/trajectories/start.js";
import { jackknife } from "../../../estimators/jackknife.js";
import { exactResult, type Outcome, type Result } from "../../../estimators/result.js";
import { isResolved, splitRows } from "../../../estimators/signed-sums.js";
import type { Tally } from "../../../estimators/tally.js";
import { brief } from "../../../job/errors.js";
import { type Backend, Kernel } from "../../../kernel/kernel.js";
import { stageKey } from "../../../kernel/random.js";
import { trace } from "../../../kernel/trace.js";
import { concatenate, total } from "../../../numerics/arrays.js";
import { checkRows, type LaunchOptions } from "../problem.js";
import { operationsPerSweep } from "../sampling/ensemble.js";
import { CHAINS_PER_BLOCK } from "../sampling/equilibrium.js";
import { declareOpenChains, type OpenChains, sampleSize, WATCH } from "./kernel.js";

export class Correlation {
  readonly stage: Stage;
  private readonly operationsPerStep: number;

  constructor(
    private readonly job: Job<LaunchOptions>,
    private readonly chains: OpenChains,
  ) {
    const { ensemble, representation, time } = chains;
    const { model } = ensemble;
    checkOutputSize(time, 2 * model.states * model.states);
    checkRows(job, sampleSize(chains));
    const perTrajectory =
      operationsPerForce(model) + (representation.squaredPrefactor ? operationsPerMonodromy(model) : 0);
    this.operationsPerStep = representation.trajectories * perTrajectory;
    const steps = time.intervals * time.stepsPerInterval;
    this.stage = {
      name: "correlation",
      unitName: "chains",
      units: job.spec.samples,
      blockSize: CHAINS_PER_BLOCK,
      stepsPerUnit: job.options.trajectories * steps,
      operationsPerStep:
        this.operationsPerStep + (job.options["sweeps-between"] * operationsPerSweep(ensemble)) / steps,
      shape: { sums: { kind: "rows", columns: sampleSize(chains) }, watch: { kind: "rows", columns: WATCH.columns } },
    };
  }

  /** `populations` has, for each closed chain, its sum of signs and then its signed sum for each state. */
  outcome(tally: Tally, populations: readonly Float64Array[]): Outcome {
    const { ensemble, time } = this.chains;
    const { states } = ensemble.model;
    const rows = splitRows(tally.sums, sampleSize(this.chains));
    /** For each time and initial state, the real part of the sum over the final states. */
    const norms = (sums: Float64Array): number[] =>
      splitRows(sums, 2 * states).map((parts) => total(parts.filter((_, k) => k % 2 === 0)));
    const normalised = (all: Float64Array): number[] => {
      const sums = all.subarray(1 + states);
      const scales = norms(sums).map((norm, k) => all[1 + (k % states)] / (all[0] * norm));
      return Array.from(sums, (sum, k) => sum * scales[Math.floor(k / (2 * states))]);
    };
    const growth = (sums: Float64Array): number[] =>
      splitRows(Float64Array.from(norms(sums)), states).map((now, _, [first]) => total(now) / total(first));

    const watched = this.watched(tally);
    const both = rows.map((row, chain) => concatenate([populations[chain], row]));
    const results = {
      "population-correlation": {
        axes: populationCorrelationAxes(ensemble.model, time),
        ...jackknife(both, normalised),
      },
      "correlation-norm": { axes: [timeAxis(time)], ...jackknife(rows, growth) },
      ...watched.results,
    };
    const { mean, stderr } = jackknife(rows, norms);
    const lost = mean.findIndex((norm, k) => !isResolved(norm, stderr[k]));
    const noise = `At t = ${brief(Math.floor(lost / states) * time.every)} the norm of the correlation from state ${lost % states} cannot be told from zero, so that correlation and its errors are unreliable. Raise samples or method.trajectories.`;
    return { results, warnings: [...(lost < 0 ? [] : [noise]), ...watched.warnings, ...branchWarnings({ results })] };
  }

  runner(backend: Backend): Runner {
    const { stage, chains, job } = this;
    const { program, handles } = trace(() => declareOpenChains(chains, stageKey(job.spec.seed, stage.name)));
    const kernel = new Kernel(program, backend, CHAINS_PER_BLOCK);
    const { burnIn } = chains.ensemble;
    const between = job.options["sweeps-between"];
    const [sweeps, steps] = [operationsPerSweep(chains.ensemble), this.operationsPerStep].map(stepsPerChunk);
    return batchRunner(kernel, stage.shape, {
      chunksPerCheck: burnIn > sweeps ? 1 : Math.ceil(Math.min(steps / chains.time.stepsPerInterval, sweeps / between)),
      scheduleOf({ first, count }, place) {
        const run = (name: string, argument = 0): void => kernel.run(name, argument, count);
        const call = (name: string): Schedule => once(() => run(name));
        const sweep = (times: number): Schedule => stepping(times, sweeps, (some) => run("sweep", some));
        const trajectory = inTurn(
          sweep(between),
          call("launch"),
          call("observe"),
          throughOutputs(chains.time, steps, run),
          call("commit"),
        );
        const collect = (tally: Tally): void => {
          for (let lane = 0; lane < count; lane++) {
            for (const name of ["sums", "watch"] as const)
              copyRow(kernel, handles[name], lane, tally[name], place + lane);
          }
        };
        const number = once(() => numberLanes(kernel, handles.unit, first));
        return inTurn(
          number,
          call("start"),
          sweep(burnIn),
          repeated(job.options.trajectories, () => trajectory),
          once(collect),
        );
      },
    });
  }

  private watched(tally: Tally): Outcome {
    const rows = splitRows(tally.watch, WATCH.columns);
    const [counted, broken] = [WATCH.counted, WATCH.broken].map((column) => total(rows.map((row) => row[column])));
    const warnings = failureWarnings([broken], counted + broken);
    const results: Record<string, Result> = {
      "largest-energy-drift": exactResult([], [rows.reduce((most, row) => Math.max(most, row[WATCH.drift]), 0)]),
      "failed-trajectories": failedTrajectories([broken]),
    };
    if (this.chains.representation.squaredPrefactor) {
      results[DOUBTFUL] = { axes: [], ...jackknife(rows, (sums) => [sums[WATCH.doubtful] / sums[WATCH.counted]]) };
    }
    return { results, warnings };
  }
}

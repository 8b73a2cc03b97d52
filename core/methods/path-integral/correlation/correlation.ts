/** The stage of PI-ST that gives population correlation functions, and their normalisation by eq. A8. */
import { jackknife } from "../../../estimators/jackknife.js";
import { exactResult, type Outcome, type Result } from "../../../estimators/result.js";
import { isResolved, splitRows } from "../../../estimators/signed-sums.js";
import type { Tally } from "../../../estimators/tally.js";
import { brief, CalculationError } from "../../../job/errors.js";
import { type Backend, Kernel } from "../../../kernel/kernel.js";
import { stageKey } from "../../../kernel/random.js";
import { trace } from "../../../kernel/trace.js";
import { concatenate, total } from "../../../numerics/arrays.js";
import { checkOutputSize, timeAxis } from "../../axes.js";
import { batchRunner, OPERATIONS_PER_LEG } from "../../batches.js";
import { populationCorrelationAxes } from "../../exact/dvr/axes.js";
import { operationsPerMonodromy } from "../../mapping/monodromy.js";
import type { Job, Runner, Stage } from "../../method.js";
import { branchWarnings, DOUBTFUL } from "../../semiclassical/bundle.js";
import { operationsPerForce } from "../../trajectories/mixed.js";
import { FAILURE_CAUSES } from "../../trajectories/record.js";
import { checkRows, type LaunchOptions } from "../problem.js";
import { copyRow } from "../sampling/diagnostics.js";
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

  /** The legs are those of burn-in, and then those of each trajectory in turn. */
  runner(backend: Backend): Runner {
    const { stage, chains, job } = this;
    const { program, handles } = trace(() => declareOpenChains(chains, stageKey(job.spec.seed, stage.name)));
    const kernel = new Kernel(program, backend, CHAINS_PER_BLOCK);
    const { burnIn } = chains.ensemble;
    const { intervals, stepsPerInterval } = chains.time;
    const between = job.options["sweeps-between"];
    const [sweepsPerLeg, stepsPerLeg] = [operationsPerSweep(chains.ensemble), this.operationsPerStep].map(
      (operations) => Math.ceil(OPERATIONS_PER_LEG / operations),
    );
    const [burning, waiting] = [burnIn, between].map((sweeps) => Math.ceil(sweeps / sweepsPerLeg));
    const perInterval = Math.ceil(stepsPerInterval / stepsPerLeg);
    const perTrajectory = waiting + intervals * perInterval;
    const legs = burning + job.options.trajectories * perTrajectory;
    const piece = (whole: number, size: number, k: number): number => Math.min(size, whole - k * size);

    return batchRunner(kernel, stage.shape, {
      legs: () => legs,
      legsPerCheck: burning > 1 ? 1 : Math.ceil(Math.min(stepsPerLeg / stepsPerInterval, sweepsPerLeg / between)),
      run(leg, { first, count }, tally, place) {
        const run = (name: string, argument = 0): void => kernel.run(name, argument, count);
        if (leg === 0) {
          for (let lane = 0; lane < kernel.lanes; lane++) kernel.set(handles.unit, 0, lane, first + lane);
          run("start");
        }
        if (leg < burning) return run("sweep", piece(burnIn, sweepsPerLeg, leg));
        const part = (leg - burning) % perTrajectory;
        if (part < waiting) return run("sweep", piece(between, sweepsPerLeg, part));
        const flown = part - waiting;
        if (flown === 0) for (const name of ["launch", "observe"]) run(name);
        run("advance", piece(stepsPerInterval, stepsPerLeg, flown % perInterval));
        if ((flown + 1) % perInterval === 0) run("observe", (flown + 1) / perInterval);
        if (part === perTrajectory - 1) run("commit");
        for (let lane = 0; leg === legs - 1 && lane < count; lane++) {
          for (const name of ["sums", "watch"] as const)
            copyRow(kernel, handles[name], lane, tally[name], place + lane);
        }
      },
    });
  }

  private watched(tally: Tally): Outcome {
    const rows = splitRows(tally.watch, WATCH.columns);
    const [counted, broken] = [WATCH.counted, WATCH.broken].map((column) => total(rows.map((row) => row[column])));
    const failure = `${broken} of ${counted + broken} trajectories stopped being finite. Check that the potential is defined wherever they go, or shorten time.step.`;
    if (counted === 0) throw new CalculationError(`There is no result: ${failure}`);
    const results: Record<string, Result> = {
      "largest-energy-drift": exactResult([], [rows.reduce((most, row) => Math.max(most, row[WATCH.drift]), 0)]),
      "failed-trajectories": exactResult(
        [{ name: "cause", values: FAILURE_CAUSES }],
        FAILURE_CAUSES.map((cause) => (cause === "not-finite" ? broken : 0)),
      ),
    };
    if (this.chains.representation.squaredPrefactor) {
      results[DOUBTFUL] = { axes: [], ...jackknife(rows, (sums) => [sums[WATCH.doubtful] / sums[WATCH.counted]]) };
    }
    return { results, warnings: broken > 0 ? [`${failure} They are left out, which may bias the correlation.`] : [] };
  }
}

/** Single switch surface hopping: weighted trajectories that split at each local minimum of the gap, with no amplitudes. */

import { estimate } from "../../../estimators/moments.js";
import { exactResult, type Outcome } from "../../../estimators/result.js";
import type { Tally } from "../../../estimators/tally.js";
import { emptyTally } from "../../../estimators/tally.js";
import { brief, CalculationError } from "../../../job/errors.js";
import type { Backend } from "../../../kernel/kernel.js";
import { stageKey } from "../../../kernel/random.js";
import { type InitialConditions, initialConditions } from "../../../models/initial.js";
import { concatenate, total } from "../../../numerics/arrays.js";
import { checkOutputSize } from "../../axes.js";
import type { Method, Plan, Runner, Stage } from "../../method.js";
import { Ledger } from "../../trajectories/ledger.js";
import { WATCH } from "../../trajectories/record.js";
import { branchKernels, type Place } from "./kernels.js";
import { checkModel, checkStart, options, type SwitchJob } from "./options.js";
import { Recorder } from "./results.js";
import { WignerGrid } from "./sampling.js";
import { Tree } from "./tree.js";

/** Trees that grow side by side, one in each lane. */
const BLOCK_SIZE = 64;
const CALLS_PER_CHECK = 16;
/** Dropped weight above this, or a mean drift above this share of the kinetic energy, earns a warning. */
const NOTICEABLE = { weight: 1e-3, drift: 0.01 };

interface SetUp {
  readonly initial: InitialConditions;
  readonly recorder: Recorder;
  readonly ledger: Ledger;
  readonly grid: WignerGrid | undefined;
  /** Whether the result has no statistical error. */
  readonly isExact: boolean;
}

function setUp(job: SwitchJob): SetUp {
  const { model, options } = job;
  checkModel(job);
  const initial = initialConditions(job.spec.initial, model, undefined);
  checkStart(job, initial);
  const recorder = new Recorder(job);
  checkOutputSize(recorder.layout.time, recorder.layout.perTime);
  const onGrid = options.sampling === "grid";
  return {
    initial,
    recorder,
    ledger: new Ledger(recorder.layout, recorder.derived),
    grid: onGrid ? new WignerGrid(2 * model.coordinates.length, options.points, options.coverage) : undefined,
    isExact: onGrid || (options.switching === "branching" && !initial.width),
  };
}

function summarise({ recorder, ledger, isExact }: SetUp, tally: Tally, units: number): Outcome {
  const failed = total(tally.failures);
  const failure = `${failed} of ${units} trees stopped being finite. Check that the potential is defined wherever they go, or shorten time.step.`;
  if (failed === units || (failed > 0 && isExact)) throw new CalculationError(`There is no result: ${failure}`);
  const results = ledger.results(tally);
  if (isExact) for (const [name, { axes, mean }] of Object.entries(results)) results[name] = exactResult(axes, mean);
  const dropped = results["dropped-weight"].mean.at(-1) ?? 0;
  const [drift, kinetic] = [WATCH.drift, WATCH.kinetic].map(
    (column) => estimate(tally.moments, recorder.layout.watchStart + column).mean,
  );
  const warnings = [
    failed > 0 && `${failure} They are left out of every mean, which may bias it.`,
    dropped > NOTICEABLE.weight &&
      `A weight of ${brief(dropped, 2)} was dropped, and is missing from every sum. Lower method.weight-cutoff.`,
    kinetic > 0 &&
      drift > NOTICEABLE.drift * kinetic &&
      `The energy of a branch drifts by ${brief(drift)} on average. Shorten time.step.`,
    !isExact && units - failed === 1 && "One tree gives no error bars. Raise samples.",
  ];
  return {
    results: { ...results, trees: exactResult([], [units]) },
    warnings: warnings.filter((warning) => warning !== false),
  };
}

function* plan(job: SwitchJob): Plan {
  const parts = setUp(job);
  const { intervals, stepsPerInterval } = parts.recorder.layout.time;
  const units = parts.grid?.count ?? (parts.isExact ? 1 : job.spec.samples);
  const tally = yield {
    name: "trees",
    unitName: "trees",
    units,
    blockSize: BLOCK_SIZE,
    stepsPerUnit: intervals * stepsPerInterval,
    // Four forces in a step, and a few branches in a tree.
    operationsPerStep: 1000 * (1 + job.model.coordinates.length),
    shape: parts.ledger.shape,
  };
  return summarise(parts, tally, units);
}

function prepare(job: SwitchJob, stage: Stage, backend: Backend): Runner {
  const { initial, recorder, ledger, grid } = setUp(job);
  const settings = {
    initial,
    step: recorder.layout.time.step,
    onGrid: grid !== undefined,
    isFitted: job.options.switching === "voronin",
    key: stageKey(job.spec.seed, stage.name),
  };
  const kernels = branchKernels(job.model, settings, backend);
  return ({ first, count }, saved, shouldPause) => {
    const units = Array.from({ length: count }, (_, k) => first + k);
    const trees = units.map((unit) => new Tree(job, recorder, unit, grid ? grid.count * grid.weight(unit) : 1));
    if (saved) {
      trees.reduce((rest, tree) => tree.restore(rest), saved);
    } else {
      const roots = kernels.plant(units.map((unit) => ({ unit, offsets: grid?.offsets(unit) ?? [] })));
      for (const [k, tree] of trees.entries()) tree.plant(roots[k]);
    }
    for (let calls = 0; ; calls++) {
      const growing = trees.filter(({ moving }) => moving);
      if (growing.length === 0) break;
      if (calls > 0 && calls % CALLS_PER_CHECK === 0 && shouldPause()) {
        return { state: concatenate(trees.map((tree) => tree.save())), progress: 1 - growing.length / (count + 1) };
      }
      const arrivals = kernels.advance(
        growing.map(({ unit, minima, moving }) => ({ unit, minima, place: moving as Place })),
      );
      for (const [k, tree] of growing.entries()) tree.receive(arrivals[k]);
    }
    const tally = emptyTally(ledger.shape);
    for (const { unit, row } of trees) ledger.add(tally, unit, row, 0, 1);
    return { tally };
  };
}

export const singleSwitch: Method<SwitchJob["options"]> = {
  name: "single-switch",
  summary: "Weighted trajectories that branch at each minimum of the gap, for conical intersections",
  citation:
    'C. Fermanian Kammerer and C. Lasser, "Single switch surface hopping for molecular dynamics with transitions" (2008)',
  samples: "initial points, each with its tree of branches. With sampling: grid it is ignored",
  options,
  accepts: ["imaginary"],
  plan,
  prepare,
};

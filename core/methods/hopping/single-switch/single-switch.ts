/** Single switch surface hopping: weighted trajectories that split at each local minimum of the gap, with no amplitudes. */

import { checkOutputSize } from "../../../dynamics/axes.js";
import type { Method, Plan, Runner, Stage } from "../../../dynamics/method.js";
import { resumable } from "../../../dynamics/resumable.js";
import { DYNAMICS } from "../../../dynamics/takes.js";
import { startOffIntersection } from "../../../dynamics/trajectories/intersection.js";
import { SAMPLED_STARTS } from "../../../dynamics/trajectories/start.js";
import { TrajectorySums } from "../../../dynamics/trajectories/sums.js";
import { exactResult, type Outcome } from "../../../estimators/result.js";
import { emptyTally, type Tally } from "../../../estimators/tally.js";
import { brief } from "../../../job/errors.js";
import { betaOf, timeGridOf } from "../../../job/schema.js";
import type { Backend } from "../../../kernel/kernel.js";
import { stageKey } from "../../../kernel/random.js";
import { type InitialConditions, initialConditions } from "../../../models/initial.js";
import { isOnePoint } from "../../../models/nuclear/packet.js";
import { type BranchRecord, branchKernels } from "./kernels.js";
import { checkStart, options, type SwitchJob } from "./options.js";
import { Recorder, SWITCH_RESULTS } from "./results.js";
import { WignerGrid } from "./sampling.js";
import { Tree } from "./tree.js";

/** Trees that grow side by side, one in each lane. */
const BLOCK_SIZE = 64;
/** Dropped weight above this earns a warning. */
const NOTICEABLE_WEIGHT = 1e-3;

interface SetUp {
  readonly initial: InitialConditions;
  readonly recorder: Recorder;
  readonly sums: TrajectorySums;
  readonly grid: WignerGrid | undefined;
  /** Whether the result has no statistical error. */
  readonly isExact: boolean;
}

function setUp(job: SwitchJob): SetUp {
  const { model, options } = job;
  const initial = startOffIntersection(
    model,
    initialConditions(job.spec.initial, model, betaOf(job.spec)),
    timeGridOf(job.spec).step,
  );
  checkStart(job, initial);
  const recorder = new Recorder(job);
  checkOutputSize(recorder.layout.time, recorder.layout.perTime);
  const onGrid = options.sampling === "grid";
  return {
    initial,
    recorder,
    sums: new TrajectorySums(recorder.layout, recorder.derived),
    grid: onGrid ? new WignerGrid(2 * model.coordinates.length, options.points, options.coverage) : undefined,
    isExact: onGrid || (options.switching === "branching" && isOnePoint(initial)),
  };
}

function summarise({ sums, isExact }: SetUp, tally: Tally, units: number): Outcome {
  const { results, warnings } = sums.outcome(tally, units, isExact, ["tree", "trees"]);
  const dropped = results["dropped-weight"].mean.at(-1) ?? 0;
  const loss = `A weight of ${brief(dropped, 2)} was dropped, and is missing from every sum. Lower method.weight-cutoff.`;
  return {
    results: { ...results, trees: exactResult([], [units]) },
    warnings: dropped > NOTICEABLE_WEIGHT ? [...warnings, loss] : warnings,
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
    shape: parts.sums.shape,
  };
  return summarise(parts, tally, units);
}

function prepare(job: SwitchJob, stage: Stage, backend: Backend): Runner {
  const { initial, recorder, sums, grid } = setUp(job);
  const settings = {
    initial,
    step: recorder.layout.time.step,
    onGrid: grid !== undefined,
    isFitted: job.options.switching === "voronin",
    key: stageKey(job.spec.seed, stage.name),
  };
  const kernels = branchKernels(job, settings, backend);
  return resumable(({ first, count }) => {
    const units = Array.from({ length: count }, (_, k) => first + k);
    const trees = units.map((unit) => new Tree(job, recorder, unit, grid ? grid.count * grid.weight(unit) : 1));
    return {
      state: trees.flatMap((tree) => [tree, tree.row]),
      start() {
        const roots = kernels.start(units.map((unit) => ({ unit, offsets: grid?.offsets(unit) ?? [] })));
        for (const [k, tree] of trees.entries()) tree.start(roots[k]);
      },
      advance() {
        const growing = trees.filter(({ moving }) => moving);
        const advances = kernels.advance(
          growing.map(({ unit, minima, moving }) => ({ unit, minima, record: moving as BranchRecord })),
        );
        for (const [k, tree] of growing.entries()) tree.receive(advances[k]);
        if (growing.length > 0) return 1 - growing.length / (count + 1);
        const tally = emptyTally(sums.shape);
        for (const { unit, row } of trees) sums.add(tally, unit, row, [0], 1);
        return tally;
      },
    };
  });
}

export const singleSwitch: Method<SwitchJob["options"]> = {
  name: "single-switch",
  summary: "Weighted trajectories that branch at each minimum of the gap, for conical intersections",
  citation:
    'C. Fermanian Kammerer and C. Lasser, "Single switch surface hopping for molecular dynamics with transitions" (2008)',
  samples: "initial points, each with its tree of branches. With sampling: grid it is ignored",
  options,
  takes: {
    ...DYNAMICS,
    states: [2, 4],
    coordinates: { least: 1 },
    baths: false,
    complex: true,
    starts: SAMPLED_STARTS,
    degenerate: "numbers",
  },
  results: SWITCH_RESULTS,
  plan,
  prepare,
};

/** The quantum-classical Liouville equation as a Dyson series in the number of transitions. Each order is a stage. */

import { checkOutputSize } from "../../../dynamics/axes.js";
import type { Method, Plan, Stage } from "../../../dynamics/method.js";
import { DYNAMICS } from "../../../dynamics/takes.js";
import { BATCH } from "../../../dynamics/trajectories/runner.js";
import { SAMPLED_STARTS } from "../../../dynamics/trajectories/start.js";
import { JobError, plural } from "../../../job/errors.js";
import { Kernel } from "../../../kernel/kernel.js";
import { stageKey } from "../../../kernel/random.js";
import { trace } from "../../../kernel/trace.js";
import { total } from "../../../numerics/arrays.js";
import { checkTreeCost } from "../limits.js";
import { formOf } from "./forms.js";
import { options, type SeriesJob, type SeriesOptions } from "./options.js";
import { type DysonTerm, termOf } from "./term.js";
import { type Computed, SERIES_RESULTS, totalsOf } from "./totals.js";
import { declareTree } from "./tree.js";
import { termRunner, termShape } from "./walk.js";

const OPERATIONS_PER_BLOCK = 1e8;
const MOST_BATCHES_PER_BLOCK = 128;
/** A segment of a trajectory runs without a chance to pause. */
const MOST_STEPS = 1e7;
const STAGE_PREFIX = "order-";

function stageOf({ spec, options }: SeriesJob, term: DysonTerm): Stage {
  const batches = Math.floor(OPERATIONS_PER_BLOCK / (BATCH * term.leavesPerSample * term.operationsPerLeaf));
  return {
    name: `${STAGE_PREFIX}${term.order}`,
    unitName: "samples",
    units: term.deterministic ? 1 : Math.ceil(spec.samples * (options["sample-shares"]?.[term.order] ?? 1)),
    blockSize: BATCH * Math.max(1, Math.min(MOST_BATCHES_PER_BLOCK, batches)),
    stepsPerUnit: term.leavesPerSample,
    operationsPerStep: term.operationsPerLeaf,
    shape: termShape(term),
  };
}

function check(job: SeriesJob, terms: readonly DysonTerm[], stages: readonly Stage[]): void {
  const { order, "sample-shares": shares } = job.options;
  const { time, width, leavesPerTree, leavesPerSample, operationsPerLeaf } = terms[order];
  if (shares && shares.length !== order + 1) {
    const problem = `has ${plural(shares.length, "value")}. Give one for each order from 0 to ${order}.`;
    throw new JobError(["method", "sample-shares"], problem);
  }
  if (time.intervals * time.stepsPerInterval > MOST_STEPS) {
    throw new JobError(["time", "step"], `gives trajectories of over ${MOST_STEPS} steps. Use a longer step.`);
  }
  checkOutputSize(time, width * (order + 2));
  const cost = {
    branches: leavesPerTree,
    indivisibleOperations: BATCH * leavesPerSample * operationsPerLeaf,
    operations: total(stages.map((stage) => stage.units * stage.stepsPerUnit * stage.operationsPerStep)),
  };
  checkTreeCost(cost, ["method", "order"], "Lower it, draw the sequences, or use the jump operator.");
}

export const qcleSeries: Method<SeriesOptions> = {
  name: "qcle-series",
  summary: "Quantum-classical Liouville dynamics order by order in the number of transitions",
  citation:
    "S. Nielsen, R. Kapral and G. Ciccotti, J. Chem. Phys. 112, 6543 (2000); D. Mac Kernan, G. Ciccotti and R. Kapral, J. Chem. Phys. 116, 2346 (2002)",
  samples: "samples of each order: a phase point with its trees",
  options,
  takes: { ...DYNAMICS, states: { least: 2 }, starts: SAMPLED_STARTS, degenerate: "numbers" },
  results: SERIES_RESULTS,
  *plan(job): Plan {
    const form = formOf(job);
    const terms = Array.from({ length: job.options.order + 1 }, (_, order) => termOf(job, form, order));
    const stages = terms.map((term) => stageOf(job, term));
    check(job, terms, stages);
    const orders: Computed[] = [];
    // The highest order has most of the cost. With it first, estimates of the time left are near the truth.
    for (const term of terms.toReversed()) orders.unshift({ term, tally: yield stages[term.order] });
    return totalsOf(form, orders);
  },
  prepare(job, { name }, backend) {
    const form = formOf(job);
    const term = termOf(job, form, Number(name.slice(STAGE_PREFIX.length)));
    const { program, handles } = trace(() => declareTree(job, form, term, stageKey(job.spec.seed, name)));
    return termRunner(new Kernel(program, backend, BATCH), handles, form, term);
  },
};

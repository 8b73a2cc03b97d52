/** Makes a method out of the dynamics of one trajectory: a stage whose units are trajectories, and any later ones. */

import { quantity } from "../../job/fields.js";
import { timeGridOf } from "../../job/schema.js";
import { stageKey } from "../../kernel/random.js";
import { checkOutputSize } from "../axes.js";
import { derivedLifetimes } from "../lifetimes.js";
import type { About, Job, Method, Plan } from "../method.js";
import type { Observable } from "../observables.js";
import { isWanted } from "../results.js";
import { DYNAMICS } from "../takes.js";
import type { Derived, Dynamics, View } from "./dynamics.js";
import type { FailureCause } from "./failures.js";
import { ALL_CAUSES, FAILURE_CAUSES } from "./failures.js";
import { following } from "./follow.js";
import { traceTrajectories } from "./kernel.js";
import { RecordLayout } from "./record.js";
import { BATCH, trajectoryRunner } from "./runner.js";
import { sharedKernel } from "./shared-kernel.js";
import { TrajectorySums } from "./sums.js";

const STAGE = "trajectories";
/** A block takes a few hundredths of a second: long against the cost of handling it, and short for sharing out. */
const OPERATIONS_PER_BLOCK = 1e8;
const LARGEST_BLOCK = 4096;

export const ensembleOptions = {
  "energy-tolerance": quantity("energy", "positive")
    .optional()
    .describe("A trajectory whose energy drifts further counts as failed and is left out of the means"),
};

interface EnsembleOptions {
  readonly "energy-tolerance"?: number | undefined;
}

function blockSizeFor(operationsPerUnit: number): number {
  let size = BATCH;
  while (size < LARGEST_BLOCK && 2 * size * operationsPerUnit <= OPERATIONS_PER_BLOCK) size *= 2;
  return size;
}

function wantedOf<Seen extends View>(
  { observables }: Dynamics<unknown, Seen>,
  derived: readonly Derived[],
  job: Job,
): Observable<Seen>[] {
  const needed = new Set(derived.flatMap(({ from }) => from));
  return observables.filter(
    ({ name, optional }) => !optional || needed.has(name) || isWanted(job, name, optional === "costly"),
  );
}

const causesOf = ({ model }: Job): readonly FailureCause[] => (model.isOffTable ? ALL_CAUSES : FAILURE_CAUSES);

interface SetUp<State, Seen extends View> {
  readonly dynamics: Dynamics<State, Seen>;
  readonly layout: RecordLayout<Observable<Seen>>;
  readonly sums: TrajectorySums;
}

export function ensembleMethod<Options extends EnsembleOptions, State, Seen extends View>(
  about: About<Options> & { readonly samples?: string },
  dynamicsOf: (job: Job<Options>) => Dynamics<State, Seen>,
): Method<Options> {
  const setUp = (job: Job<Options>): SetUp<State, Seen> => {
    const dynamics = dynamicsOf(job);
    const time = timeGridOf(job.spec);
    const derived = [...(dynamics.derived ?? []), ...derivedLifetimes(job, dynamics.observables, time)];
    const layout = new RecordLayout(wantedOf(dynamics, derived, job), time);
    checkOutputSize(layout.time, layout.perTime);
    return { dynamics, layout, sums: new TrajectorySums(layout, derived, causesOf(job)) };
  };
  return {
    samples: "trajectories",
    ...about,
    takes: { ...DYNAMICS, ...about.takes },
    *plan(job): Plan {
      const { dynamics, layout, sums } = setUp(job);
      const { operationsPerStep } = dynamics;
      const stepsPerUnit = layout.time.intervals * layout.time.stepsPerInterval;
      const units = dynamics.deterministic ? 1 : job.spec.samples;
      const blockSize = blockSizeFor(stepsPerUnit * (dynamics.operationsForBlocks ?? operationsPerStep));
      const tally = yield {
        name: STAGE,
        unitName: "trajectories",
        units,
        blockSize,
        stepsPerUnit,
        operationsPerStep,
        shape: sums.shape,
      };
      const { counted, ...plain } = sums.outcome(
        tally,
        units,
        dynamics.deterministic,
        undefined,
        dynamics.failureWording,
      );
      const outcome = dynamics.finish?.(plain, counted) ?? plain;
      return dynamics.laterStages ? yield* dynamics.laterStages.plan(tally.rows, outcome) : outcome;
    },
    follow: (job) => following(dynamicsOf(job), timeGridOf(job.spec), stageKey(job.spec.seed, STAGE)),
    prepare(job, stage, backend) {
      const { dynamics, layout, sums } = setUp(job);
      if (dynamics.laterStages && stage.name !== STAGE) return dynamics.laterStages.prepare(stage, backend);
      const tolerance = job.options["energy-tolerance"] ?? Number.POSITIVE_INFINITY;
      const randomKey = stageKey(job.spec.seed, stage.name);
      const variant = [stage.name, layout.observables.map(({ name }) => name)];
      const { kernel, handles } = sharedKernel(
        { job, variant, packet: dynamics.packet, randomKey },
        backend,
        BATCH,
        () => traceTrajectories(dynamics, layout, randomKey, { energyTolerance: tolerance, causes: causesOf(job) }),
      );
      return trajectoryRunner(kernel, handles, sums, layout.time, stage);
    },
  };
}

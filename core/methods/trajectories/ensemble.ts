/** Makes a method out of the dynamics of one trajectory: a stage whose units are trajectories, and any sequel. */
import { estimate, sampleCount } from "../../estimators/moments.js";
import { exactResult, type Outcome } from "../../estimators/result.js";
import type { Tally } from "../../estimators/tally.js";
import { brief, CalculationError } from "../../job/errors.js";
import { quantity } from "../../job/fields.js";
import { timeGridOf } from "../../job/schema.js";
import { Kernel } from "../../kernel/kernel.js";
import { stageKey } from "../../kernel/random.js";
import { total } from "../../numerics/arrays.js";
import { checkOutputSize } from "../axes.js";
import type { Job, Method, Plan } from "../method.js";
import type { Dynamics, Observable, View } from "./dynamics.js";
import { traceTrajectories } from "./kernel.js";
import { Ledger } from "./ledger.js";
import { FAILURE_CAUSES, type FailureCause, RecordLayout, WATCH } from "./record.js";
import { BATCH, trajectoryRunner } from "./runner.js";

const STAGE = "trajectories";
/** A block takes a few hundredths of a second: long against the cost of handling it, and short for sharing out. */
const OPERATIONS_PER_BLOCK = 1e8;
const LARGEST_BLOCK = 4096;
/** A mean drift above this share of the kinetic energy earns a warning. */
const NOTICEABLE_DRIFT = 0.01;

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

const FAILURE_WORDING: Record<FailureCause, string> = {
  "not-finite": "stopped being finite. Check that the potential is defined wherever they go, or shorten time.step.",
  "energy-drift": "drifted in energy by more than method.energy-tolerance. Shorten time.step.",
  "step-cap": "needed more refinement of a step than is allowed. Shorten time.step.",
  rejected: "were rejected by the method's own rule.",
};

function failureWarnings({ failures }: Tally, units: number): string[] {
  const warnings = FAILURE_CAUSES.flatMap((cause, k) =>
    failures[k] > 0 ? [`${failures[k]} of ${units} trajectories ${FAILURE_WORDING[cause]}`] : [],
  );
  if (total(failures) === units) throw new CalculationError(`There is no result: ${warnings.join(" ")}`);
  return warnings.map((warning) => `${warning} They are left out of every mean, which may bias it.`);
}

function driftWarnings({ moments }: Tally, watchStart: number): string[] {
  const [drift, kinetic] = [WATCH.drift, WATCH.kinetic].map((column) => estimate(moments, watchStart + column).mean);
  if (!(kinetic > 0 && drift > NOTICEABLE_DRIFT * kinetic)) return [];
  const share = brief((100 * drift) / kinetic, 2);
  return [
    `The energy of a trajectory drifts by ${brief(drift)} on average, ${share}% of its kinetic energy. Shorten time.step.`,
  ];
}

interface SetUp<State, Seen extends View> {
  readonly dynamics: Dynamics<State, Seen>;
  readonly layout: RecordLayout<Observable<Seen>>;
  readonly ledger: Ledger;
}

function summarise<State, Seen extends View>(
  { dynamics, layout, ledger }: SetUp<State, Seen>,
  tally: Tally,
  units: number,
): Outcome {
  const warnings = [...failureWarnings(tally, units), ...driftWarnings(tally, layout.watchStart)];
  const results = ledger.results(tally);
  const counted = sampleCount(tally.moments, layout.watchStart);
  if (dynamics.deterministic) {
    for (const [name, { axes, mean }] of Object.entries(results)) results[name] = exactResult(axes, mean);
  } else if (counted === 1) {
    warnings.push("One trajectory gives no error bars. Raise samples.");
  }
  return dynamics.finish?.({ results, warnings }, counted) ?? { results, warnings };
}

export function ensembleMethod<Options extends EnsembleOptions, State, Seen extends View>(
  about: Pick<Method<Options>, "name" | "summary" | "citation" | "options" | "accepts"> & { readonly samples?: string },
  dynamicsOf: (job: Job<Options>) => Dynamics<State, Seen>,
): Method<Options> {
  const setUp = (job: Job<Options>): SetUp<State, Seen> => {
    const dynamics = dynamicsOf(job);
    const layout = new RecordLayout(dynamics.observables, timeGridOf(job.spec));
    checkOutputSize(layout.time, layout.perTime);
    return { dynamics, layout, ledger: new Ledger(layout, dynamics.derived) };
  };
  return {
    samples: "trajectories",
    ...about,
    *plan(job): Plan {
      const parts = setUp(job);
      const { dynamics, layout, ledger } = parts;
      const { operationsPerStep } = dynamics;
      const stepsPerUnit = layout.time.intervals * layout.time.stepsPerInterval;
      const units = dynamics.deterministic ? 1 : job.spec.samples;
      const blockSize = blockSizeFor(stepsPerUnit * operationsPerStep);
      const tally = yield {
        name: STAGE,
        unitName: "trajectories",
        units,
        blockSize,
        stepsPerUnit,
        operationsPerStep,
        shape: ledger.shape,
      };
      const outcome = summarise(parts, tally, units);
      return dynamics.sequel ? yield* dynamics.sequel.plan(tally.rows, outcome) : outcome;
    },
    prepare(job, stage, backend) {
      const { dynamics, layout, ledger } = setUp(job);
      if (dynamics.sequel && stage.name !== STAGE) return dynamics.sequel.prepare(stage, backend);
      const tolerance = job.options["energy-tolerance"] ?? Number.POSITIVE_INFINITY;
      const { program, handles } = traceTrajectories(dynamics, layout, stageKey(job.spec.seed, stage.name), tolerance);
      return trajectoryRunner(new Kernel(program, backend, BATCH), handles, ledger, layout.time, stage);
    },
  };
}

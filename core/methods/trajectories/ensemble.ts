/** Makes a method out of the dynamics of one trajectory: a plan of one stage, whose units are trajectories. */
import { estimate } from "../../estimators/moments.js";
import { exactResult, type Outcome, type Result } from "../../estimators/result.js";
import type { Tally } from "../../estimators/tally.js";
import { brief, CalculationError } from "../../job/errors.js";
import { quantity } from "../../job/fields.js";
import { timeGridOf } from "../../job/schema.js";
import { Kernel } from "../../kernel/kernel.js";
import { stageKey } from "../../kernel/random.js";
import { total } from "../../numerics/arrays.js";
import { checkOutputSize, timeAxis } from "../axes.js";
import type { Job, Method, Plan } from "../method.js";
import type { Dynamics, View } from "./dynamics.js";
import { traceTrajectories } from "./kernel.js";
import { FAILURE_CAUSES, RecordLayout, WATCH } from "./record.js";
import { BATCH, trajectoryRunner } from "./runner.js";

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

function failureWarnings({ failures }: Tally, units: number): string[] {
  const explanations = {
    "not-finite": "stopped being finite. Check that the potential is defined wherever they go, or shorten time.step.",
    "energy-drift": "drifted in energy by more than method.energy-tolerance. Shorten time.step.",
  };
  const warnings = FAILURE_CAUSES.flatMap((cause, k) =>
    failures[k] > 0 ? [`${failures[k]} of ${units} trajectories ${explanations[cause]}`] : [],
  );
  if (total(failures) === units) throw new CalculationError(`There is no result: ${warnings.join(" ")}`);
  return warnings.map((warning) => `${warning} They are left out of every mean, which may bias it.`);
}

function summarise<State, Seen extends View>(
  dynamics: Dynamics<State, Seen>,
  layout: RecordLayout<Seen>,
  tally: Tally,
  units: number,
): Outcome {
  const warnings = failureWarnings(tally, units);
  const results: Record<string, Result> = {};
  for (const observable of [...layout.timed, ...layout.final]) {
    const estimates = layout.columnsOf(observable).map((column) => estimate(tally.moments, column));
    results[observable.name] = {
      axes: observable.final ? observable.axes : [timeAxis(layout.time), ...observable.axes],
      mean: estimates.map(({ mean }) => mean),
      stderr: estimates.map(({ stderr }) => (dynamics.deterministic ? 0 : stderr)),
    };
  }
  results["largest-energy-drift"] = exactResult([], tally.largestDrift);
  results["failed-trajectories"] = exactResult([{ name: "cause", values: FAILURE_CAUSES }], tally.failures);

  const [drift, kinetic] = [WATCH.drift, WATCH.kinetic].map(
    (column) => estimate(tally.moments, layout.watchStart + column).mean,
  );
  if (kinetic > 0 && drift > NOTICEABLE_DRIFT * kinetic) {
    const share = brief((100 * drift) / kinetic, 2);
    warnings.push(
      `The energy of a trajectory drifts by ${brief(drift)} on average, ${share}% of its kinetic energy. Shorten time.step.`,
    );
  }
  if (!dynamics.deterministic && units - total(tally.failures) === 1) {
    warnings.push("One trajectory gives no error bars. Raise samples.");
  }
  return { results, warnings: [...warnings, ...(dynamics.warnings?.(results) ?? [])] };
}

export function ensembleMethod<Options extends EnsembleOptions, State, Seen extends View>(
  about: Pick<Method<Options>, "name" | "summary" | "citation" | "options">,
  dynamicsOf: (job: Job<Options>) => Dynamics<State, Seen>,
): Method<Options> {
  const setUp = (job: Job<Options>): { dynamics: Dynamics<State, Seen>; layout: RecordLayout<Seen> } => {
    const dynamics = dynamicsOf(job);
    return { dynamics, layout: new RecordLayout(dynamics.observables, timeGridOf(job.spec)) };
  };
  return {
    ...about,
    samples: "trajectories",
    *plan(job): Plan {
      const { dynamics, layout } = setUp(job);
      checkOutputSize(layout.time, layout.perTime);
      const { operationsPerStep } = dynamics;
      const stepsPerUnit = layout.time.intervals * layout.time.stepsPerInterval;
      const units = dynamics.deterministic ? 1 : job.spec.samples;
      const blockSize = blockSizeFor(stepsPerUnit * operationsPerStep);
      const tally = yield {
        name: "trajectories",
        unitName: "trajectories",
        units,
        blockSize,
        stepsPerUnit,
        operationsPerStep,
        shape: layout.shape,
      };
      return summarise(dynamics, layout, tally, units);
    },
    prepare(job, stage, backend) {
      const { dynamics, layout } = setUp(job);
      const { program, handles } = traceTrajectories(dynamics, layout, stageKey(job.spec.seed, stage.name));
      const tolerance = job.options["energy-tolerance"] ?? Number.POSITIVE_INFINITY;
      return trajectoryRunner(new Kernel(program, backend, BATCH), handles, layout, stage, tolerance);
    },
  };
}

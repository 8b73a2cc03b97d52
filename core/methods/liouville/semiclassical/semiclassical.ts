/** The Liouville equation of two diabatic states, by three ensembles of classical trajectories that exchange weight. */

import type * as z from "zod";
import { columnsOf, type Evolution, evolutionRunner, evolve } from "../../../dynamics/grids/evolution.js";
import { tabulate } from "../../../dynamics/grids/table.js";
import type { Job, Method, Plan } from "../../../dynamics/method.js";
import { pointsOf, type Range, rangeDeclaration, rounded } from "../../../dynamics/ranges.js";
import { answer, densityDimension } from "../../../dynamics/results.js";
import { DYNAMICS } from "../../../dynamics/takes.js";
import { type Declared, rowWidth } from "../../../dynamics/trajectories/record.js";
import { math } from "../../../formulas/math.js";
import { brief } from "../../../job/errors.js";
import { integer, quantity, section } from "../../../job/fields.js";
import { timeGridOf } from "../../../job/schema.js";
import { compilePointwise } from "../../../kernel/pointwise.js";
import { concatenate, total } from "../../../numerics/arrays.js";
import { compileSums, termObservables } from "../readout.js";
import { packetDensity, phaseSpaceStart, startOptions } from "../start.js";
import { warnOfFirst } from "../warnings.js";
import { CoupledEnsembles, ELEMENTS, type WeightedPoints } from "./ensembles.js";
import { type Points, Projection } from "./projection.js";
import { ensembleStepWarnings, StepWatch, WATCHED } from "./step-watch.js";

/** Nothing in the scheme holds the trace at 1, and a loss or gain above this earns a warning. */
const NOTICEABLE_TRACE_ERROR = 0.01;

const options = section("an option of semiclassical-liouville", {
  points: integer(4, 100).default(30).describe("Each ensemble starts on a square grid with this many points a side"),
  extent: quantity("pure number", "positive")
    .default(5)
    .describe("The grid reaches this many standard deviations of the packet to either side"),
  smoothing: quantity("pure number", "positive")
    .default(0.8)
    .describe("The standard deviation of each point's Gaussian, in spacings of the grid"),
  ridge: quantity("pure number", "not negative")
    .default(1e-3)
    .describe("Added to the unit diagonal of the overlap matrices"),
  density: rangeDeclaration(2, 10_000, "length", "in any order")
    .optional()
    .describe("Report position-density at these positions, both ends included"),
  ...startOptions,
});

type SemiclassicalJob = Job<z.output<typeof options>>;

const finePointsOf = (range: Range): number[] => pointsOf(range).map((point) => rounded(point, 15));

const profilePositions = ({ options }: SemiclassicalJob): number[] =>
  options.density ? finePointsOf(options.density) : [];

function observablesOf(job: SemiclassicalJob): Declared[] {
  const axes = [
    { name: "element", values: ["0 0", "1 1", "0 1 re", "0 1 im"] },
    { name: "position", values: profilePositions(job) },
  ];
  return [...termObservables(job), { name: "position-density", axes }];
}

/** The state is the four columns of each ensemble, and then the sums of the `StepWatch`. */
function ensemblesOf(state: Float64Array): WeightedPoints[] {
  return columnsOf(state.subarray(0, -WATCHED), ELEMENTS.length).map((numbers) => {
    const [position, momentum, re, im] = columnsOf(numbers, 4);
    return { position, momentum, re, im };
  });
}

function firstState(job: SemiclassicalJob, deviations: Record<keyof Points, number>): Float64Array {
  const { points, extent } = job.options;
  const start = phaseSpaceStart(job);
  const offsets = finePointsOf({ from: -extent, to: extent, points });
  const grid = [
    offsets.flatMap((offset) => offsets.map(() => start.position[0] + offset * deviations.position)),
    offsets.flatMap(() => offsets.map((offset) => start.momentum[0] + offset * deviations.momentum)),
  ];
  const weights = compilePointwise(2, ([position, momentum]) => {
    const density = packetDensity(job.model, start)([position], [momentum]);
    return ELEMENTS.flatMap(([m, n]) => [density[m][n].re, density[m][n].im]);
  })(grid);
  const trace = total(weights[0]) + total(weights[2]);
  const normalised = weights.map((column) => column.map((weight) => weight / trace));
  const columns = ELEMENTS.flatMap((_, k) => [...grid, ...normalised.slice(2 * k, 2 * k + 2)]);
  return concatenate([...columns, new Float64Array(WATCHED)]);
}

function evolutionOf(job: SemiclassicalJob): Evolution {
  const { points, extent, smoothing, ridge } = job.options;
  const { width = [], momentumWidth = [] } = phaseSpaceStart(job);
  const share = (smoothing * 2 * extent) / (points - 1);
  const widths = { position: share * width[0], momentum: share * momentumWidth[0] };
  const coupled = new CoupledEnsembles(
    job.model,
    timeGridOf(job.spec).step,
    new Projection(points * points, widths, ridge),
  );
  const watch = new StepWatch(job.model, timeGridOf(job.spec).step);
  const spacing = (2 * extent) / (points - 1);
  const sums = compileSums(job, { position: [spacing * width[0]], momentum: [spacing * momentumWidth[0]] });
  const gaussian = compilePointwise(1, ([distance]) => [
    math("exp(-(distance / width)^2 / 2) / (sqrt(2 * pi) * width)", { distance, width: widths.position }),
  ]);
  const profile = ({ position }: Points, weights: Float64Array): number[] =>
    profilePositions(job).map((x) => total(gaussian([position.map((q) => q - x)])[0].map((g, k) => g * weights[k])));
  return {
    start: () => firstState(job, { position: width[0], momentum: momentumWidth[0] }),
    step(state) {
      if (Number.isNaN(state[0])) return state;
      const ensembles = ensemblesOf(state);
      const isSolved = watch.around(() => coupled.step(ensembles), ensembles, state.subarray(-WATCHED));
      return isSolved ? state : state.fill(Number.NaN);
    },
    conclude: (state) => state.subarray(-WATCHED),
    observe(state) {
      const [first, second, coherence] = ensemblesOf(state);
      const none = new Float64Array(points * points);
      const terms = [
        [first.position, second.position, coherence.position],
        [first.momentum, second.momentum, coherence.momentum],
        [first.re, none, none],
        [none, none, coherence.re],
        [none, none, coherence.im],
        [none, second.re, none],
      ];
      return [
        ...sums(terms.map(concatenate)),
        ...[first, second, coherence].flatMap((ensemble) => profile(ensemble, ensemble.re)),
        ...profile(coherence, coherence.im),
      ];
    },
  };
}

function* plan(job: SemiclassicalJob): Plan {
  const { model, options } = job;
  packetDensity(model, phaseSpaceStart(job));
  const time = timeGridOf(job.spec);
  const observables = observablesOf(job);
  const count = options.points * options.points;
  const { cell, watched } = yield* evolve(
    {
      name: "ensembles",
      unitName: "runs",
      units: 1,
      operationsPerStep: 1000 * count * count,
      width: rowWidth(observables),
      watched: WATCHED,
      deterministic: true,
      advice:
        "An overlap matrix could not be factorised, or the potential is not finite where a point went. Raise method.ridge, or shorten time.step.",
    },
    time,
  );
  const results = tabulate(observables, time, cell);
  const isLost = (trace: number): boolean => Math.abs(trace - 1) > NOTICEABLE_TRACE_ERROR;
  const warning = (t: string, trace: number): string =>
    `At t = ${t} the trace is ${brief(trace)}, so the ensembles no longer cover each other. Raise method.points, or stop sooner.`;
  return {
    results,
    warnings: [
      ...ensembleStepWarnings(model, results, watched),
      ...warnOfFirst(results.trace.mean, time, isLost, warning),
    ],
  };
}

export const semiclassicalLiouville: Method<z.output<typeof options>> = {
  name: "semiclassical-liouville",
  summary: "Two-state Liouville dynamics in one dimension, by three coupled ensembles of trajectories",
  citation:
    'A. Donoso and C. C. Martens, "Simulation of Coherent Nonadiabatic Dynamics Using Classical Trajectories", J. Phys. Chem. A 102, 4291 (1998)',
  samples: "nothing: the calculation is deterministic",
  options,
  takes: { ...DYNAMICS, coordinates: [1], baths: false, starts: ["modes"], states: [2] },
  results: { "position-density": answer("Elements of the density along the coordinate", densityDimension, "linear") },
  plan,
  prepare: (job, stage) => evolutionRunner(evolutionOf(job), timeGridOf(job.spec), stage),
};

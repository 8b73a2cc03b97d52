/** The stage that joins the windows. It is one unit, so that its seconds of work fall to a worker and are kept. */

import type { Runner, Stage } from "../../../dynamics/method.js";
import { jackknifeErrors } from "../../../estimators/jackknife.js";
import type { Outcome } from "../../../estimators/result.js";
import { withWarnings } from "../../../estimators/result.js";
import type { Tally } from "../../../estimators/tally.js";
import { mixingOf } from "../../../estimators/umbrella/mixing.js";
import { Multistate, type Solution, type SolverOptions } from "../../../estimators/umbrella/multistate.js";
import { Samples } from "../../../estimators/umbrella/samples.js";
import { CalculationError } from "../../../job/errors.js";
import { concatenate } from "../../../numerics/arrays.js";
import { checkWells, confinementWarnings, mostConfined } from "./confinement.js";
import { describeWindow, diagnoseWindows, WINDOW_FIGURES } from "./diagnostics.js";
import { sizeOfEquations } from "./size.js";
import { type Umbrella, windowsStage } from "./windows.js";

export const UNBIASING = "unbiasing";

export interface Analysis extends Umbrella {
  readonly solver: SolverOptions;
  /** What there is none of if the windows do not join, such as "rate". */
  readonly goal: string;
  /** How many numbers `reader` gives. */
  readonly readings: number;
  /** Which of them are a profile, whose errors are those of its heights above the lowest point. */
  readonly profile?: { readonly first: number; readonly count: number };
  /** Which of them is the logarithm that the goal is in proportion to. By default the goal is the profile. */
  readonly decisive?: number;
  /** Returns the function that reads numbers off a solution. Their errors come from a jackknife over the chains. */
  reader(multistate: Multistate): (solution: Solution, weights: Float64Array) => readonly number[];
}

export interface Unbiased {
  readonly mean: readonly number[];
  readonly stderr: readonly number[];
  /** The results and warnings about the windows themselves. */
  readonly windows: Outcome;
}

export function unbiasingStage(analysis: Analysis, input?: Float64Array): Stage {
  const { windows, chains, records, readings, solver } = analysis;
  const variables = windows[0].centre.length;
  const { factors, reach } = sizeOfEquations(analysis, analysis.system.beta, solver.bins);
  return {
    name: UNBIASING,
    unitName: "solutions",
    units: 1,
    blockSize: 1,
    stepsPerUnit: chains + 1,
    operationsPerStep: 300 * windows.length * chains * records + factors * (12 + reach / (chains + 1)),
    shape: {
      figures: { kind: "sum", columns: windows.length * variables * WINDOW_FIGURES.length },
      overlap: { kind: "sum", columns: windows.length * windows.length },
      unconverged: { kind: "sum", columns: 1 },
      mean: { kind: "sum", columns: readings },
      stderr: { kind: "sum", columns: readings },
      // The window that is most confined or -1, the largest change that confining makes, and the error there.
      confinement: { kind: "sum", columns: 3, supplementary: true },
    },
    ...(input && { input }),
  };
}

function figuresOf(samples: Samples): Float64Array {
  const rows = samples.extents.flatMap(({ mean, spread }, window) =>
    mean.map((_, k) => {
      const figures = {
        mean: mean[k],
        spread: spread[k],
        ...mixingOf(samples.ofWindow(window, k), samples.layout.chains),
      };
      return WINDOW_FIGURES.map((name) => figures[name]);
    }),
  );
  return concatenate(rows);
}

const isOnProfile = ({ profile }: Analysis, k: number): boolean =>
  profile !== undefined && k >= profile.first && k < profile.first + profile.count;

/** Returns the function that takes the profile in some readings from the lowest point of that in `mean`. */
function heightsOf(
  analysis: Analysis,
  mean: readonly number[],
  replicates: readonly (readonly number[])[],
): (readings: readonly number[]) => number[] {
  const errors = jackknifeErrors(mean, replicates);
  const known = [...mean.keys()].filter((k) => isOnProfile(analysis, k) && Number.isFinite(mean[k] + errors[k]));
  const lowest = known.reduce((a, b) => (mean[b] < mean[a] ? b : a), known[0]);
  return (readings) =>
    readings.map((value, k) => (known.length > 0 && isOnProfile(analysis, k) ? value - readings[lowest] : value));
}

/** The readings of the textbook's equations, in which every window reaches everywhere. */
function unconfinedReadings(analysis: Analysis, samples: Samples): readonly number[] {
  const multistate = new Multistate(samples, analysis.system.beta, { ...analysis.solver, isConfined: false });
  return analysis.reader(multistate)(multistate.whole, multistate.weights(multistate.whole));
}

/** The change in the goal that most exceeds its error, and that error. */
function largestChange(analysis: Analysis, changes: readonly number[], errors: readonly number[]): number[] {
  const { decisive } = analysis;
  if (decisive !== undefined) return [changes[decisive], errors[decisive]];
  return changes
    .flatMap((change, k) => (isOnProfile(analysis, k) ? [[change, errors[k]]] : []))
    .reduce((a, b) => (Math.abs(b[0]) - b[1] > Math.abs(a[0]) - a[1] ? b : a), [0, 0]);
}

export function unbiasingRunner(analysis: Analysis, { input = new Float64Array() }: Stage): Runner {
  return () => {
    const samples = new Samples(analysis, input);
    const multistate = new Multistate(samples, analysis.system.beta, analysis.solver);
    const read = analysis.reader(multistate);
    const solutions = [
      multistate.whole,
      ...Array.from({ length: analysis.chains }, (_, chain) => multistate.without(chain)),
    ];
    const [mean, ...replicates] = solutions.map((solution) => read(solution, multistate.weights(solution)));
    const heights = heightsOf(analysis, mean, replicates);
    const [above, errors] = [heights(mean), [...jackknifeErrors(heights(mean), replicates.map(heights))]];
    const confined = mostConfined(multistate);
    const plain = confined === undefined ? above : heights(unconfinedReadings(analysis, samples));
    const changes = above.map((value, k) => value - plain[k]);
    const tally: Tally = {
      figures: figuresOf(samples),
      overlap: multistate.overlap(),
      unconverged: Float64Array.of(solutions.filter(({ isConverged }) => !isConverged).length),
      mean: Float64Array.from(mean),
      stderr: Float64Array.from(errors),
      confinement: Float64Array.of(confined ?? -1, ...largestChange(analysis, changes, errors)),
    };
    return { tally };
  };
}

/** Samples the windows and joins them. It throws if they give no answer; their samples stay in the run directory. */
export function* sampleAndUnbias(analysis: Analysis): Generator<Stage, Unbiased, Tally> {
  const { windows, goal, solver } = analysis;
  const { series } = yield windowsStage(analysis);
  const broken = series.findIndex((value) => !Number.isFinite(value));
  if (broken >= 0) {
    const window = describeWindow(windows, Math.floor((broken * windows.length) / series.length));
    throw new CalculationError(
      `A chain of window ${window} stopped being finite, so there is no ${goal}. Shorten method.sampling.step or soften the spring, and check that the formulas are defined there.`,
    );
  }
  const fallen = checkWells(analysis, series, goal);
  const tally = yield unbiasingStage(analysis, series);
  const outcome = diagnoseWindows(analysis, tally, goal);
  if (tally.unconverged[0] > 0) {
    throw new CalculationError(
      `The equations that join the windows did not converge in ${solver.iterations} iterations, so there is no ${goal}. Raise method.iterations, or sample for longer.`,
    );
  }
  const warnings = [...fallen, ...confinementWarnings(analysis, tally.confinement, goal)];
  return { mean: [...tally.mean], stderr: [...tally.stderr], windows: withWarnings(outcome, warnings) };
}

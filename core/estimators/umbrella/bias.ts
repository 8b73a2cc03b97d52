/** The factors exp(guess - beta bias) of every window at many points, less those that are too small to matter. */
import { exp } from "../../kernel/elementary/exponential.js";
import { compilePointwise, type Pointwise } from "../../kernel/pointwise.js";
import { log } from "../../kernel/scalar.js";
import { total } from "../../numerics/arrays.js";
import { type Samples, separation, spanningTree, square, type Window } from "./samples.js";

/** A factor this far below the largest at its point, as a logarithm, is left out. */
const NEGLIGIBLE = 20;
/** A window ends this many of its spreads beyond its outermost samples. */
const MARGIN = 1;

let compiled: Pointwise | undefined;

export function exponentials(values: ArrayLike<number>): Float64Array {
  compiled ??= compilePointwise(1, ([x]) => [exp(x)]);
  return compiled([values])[0];
}

export interface Biases {
  readonly windows: readonly Window[];
  readonly beta: number;
  /** Of the windows' free energies, in units of kT. */
  readonly guess: Float64Array;
  /** For each variable. */
  readonly bounds: readonly Bounds[];
}

/** Where each window begins and ends along a variable. */
type Bounds = Readonly<Record<"from" | "to", Float64Array>>;

/**
 * High on a barrier, a soft window may have a second well in the reactant's basin, which its chains never reach. The
 * equations would take their absence for a measure of that basin, and lower the barrier. So a window's bias counts as
 * infinite away from its samples, which makes it the ensemble that the chains did sample. That holds all the more along
 * a variable on which it has no spring.
 */
function boundsOf(samples: Samples, variable: number, isConfined: boolean): Bounds {
  const ends = (side: number): Float64Array =>
    Float64Array.from(samples.layout.windows, (_, window) => {
      if (!isConfined) return side * Number.POSITIVE_INFINITY;
      const outermost = samples.ofWindow(window, variable).reduce((a, b) => (side * b > side * a ? b : a));
      return outermost + side * MARGIN * samples.extents[window].spread[variable];
    });
  return { from: ends(-1), to: ends(1) };
}

/** Takes two windows for Gaussians, and makes the unbiased densities that they give agree where they meet. */
function stepBetween({ layout, extents }: Samples, beta: number, pair: readonly number[]): number {
  const steps = layout.windows[0].centre.map((_, k) => {
    const [a, b] = pair.map((window) => ({
      centre: layout.windows[window].centre[k],
      stiffness: beta * layout.windows[window].spring[k],
      mean: extents[window].mean[k],
      variance: square(extents[window].spread[k]),
    }));
    if (a.stiffness + b.stiffness === 0 || a.variance * b.variance === 0) return 0;
    const meeting = (a.mean * b.variance + b.mean * a.variance) / (a.variance + b.variance);
    const [before, after] = [a, b].map(
      ({ centre, stiffness, mean, variance }) =>
        (stiffness * square(meeting - centre) - square(meeting - mean) / variance - log(variance)) / 2,
    );
    return after - before;
  });
  return total(steps);
}

export function biasesOf(samples: Samples, beta: number, isConfined = true): Biases {
  const [{ windows }, { extents }] = [samples.layout, samples];
  const guess = new Float64Array(windows.length);
  for (const [a, b] of spanningTree(windows.length, (i, j) => -separation(extents[i], extents[j]))) {
    guess[b] = guess[a] + stepBetween(samples, beta, [a, b]);
  }
  return {
    windows,
    beta,
    guess,
    bounds: windows[0].centre.map((_, variable) => boundsOf(samples, variable, isConfined)),
  };
}

/** A sparse matrix with a row for each point. The largest factor of a row is 1, and `scale` its true logarithm. */
export class BiasFactors {
  readonly starts: Int32Array;
  readonly windows: Int32Array;
  readonly factors: Float64Array;
  readonly scale: Float64Array;

  /** `points` has a column for each variable. */
  constructor({ windows, beta, guess, bounds }: Biases, points: readonly ArrayLike<number>[]) {
    const count = points[0].length;
    const centres = points.map((_, k) => Float64Array.from(windows, ({ centre }) => centre[k]));
    const stiffness = points.map((_, k) => Float64Array.from(windows, ({ spring }) => (beta * spring[k]) / 2));
    const exponents = new Float64Array(windows.length);
    /** Fills `exponents`, and returns the largest. The bounds are lifted for a point that lies beyond them all. */
    const evaluate = (point: number, isBounded = true): number => {
      exponents.set(guess);
      for (let k = 0; k < points.length; k++) {
        const [x, centre, spring] = [points[k][point], centres[k], stiffness[k]];
        for (let i = 0; i < exponents.length; i++) exponents[i] -= spring[i] * (x - centre[i]) * (x - centre[i]);
        const { from, to } = bounds[k];
        for (let i = 0; isBounded && i < from.length; i++) if (x < from[i] || x > to[i]) exponents[i] = -Infinity;
      }
      let largest = exponents[0];
      for (let i = 1; i < exponents.length; i++) if (exponents[i] > largest) largest = exponents[i];
      return isBounded && largest === -Infinity ? evaluate(point, false) : largest;
    };
    this.starts = new Int32Array(count + 1);
    this.scale = new Float64Array(count);
    for (let point = 0, kept = 0; point < count; point++) {
      this.scale[point] = evaluate(point);
      for (let i = 0; i < exponents.length; i++) if (exponents[i] > this.scale[point] - NEGLIGIBLE) kept++;
      this.starts[point + 1] = kept;
    }
    this.windows = new Int32Array(this.starts[count]);
    const logarithms = new Float64Array(this.starts[count]);
    for (let point = 0, at = 0; point < count; point++) {
      const largest = evaluate(point);
      for (let i = 0; i < exponents.length; i++) {
        if (!(exponents[i] > largest - NEGLIGIBLE)) continue;
        this.windows[at] = i;
        logarithms[at++] = exponents[i] - largest;
      }
    }
    this.factors = exponentials(logarithms);
  }

  /** A row times a vector with an element for each window. */
  times(point: number, vector: Float64Array): number {
    const { starts, windows, factors } = this;
    let sum = 0;
    for (let at = starts[point], end = starts[point + 1]; at < end; at++) sum += factors[at] * vector[windows[at]];
    return sum;
  }
}

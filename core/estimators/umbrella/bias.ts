/** The factors exp(guess - beta bias) of every window at many points, less those that are too small to matter. */
import { exp } from "../../kernel/elementary/exponential.js";
import { compilePointwise, type Pointwise } from "../../kernel/pointwise.js";
import { type Samples, separation, spanningTree, square, type Window } from "./samples.js";

/** A factor this far below the largest at its point, as a logarithm, is left out. */
const NEGLIGIBLE = 20;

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
}

/** Steps from window to window by the mean change of bias, which is right for two Gaussians of equal width. */
export function biasesOf({ layout: { windows }, extents }: Samples, beta: number): Biases {
  const meanBias = (of: number, within: number): number => {
    const [{ centre, spring }, { mean, spread }] = [windows[of], extents[within]];
    return centre.reduce((sum, c, k) => sum + (beta * spring[k] * (square(mean[k] - c) + square(spread[k]))) / 2, 0);
  };
  const guess = new Float64Array(windows.length);
  for (const [a, b] of spanningTree(windows.length, (i, j) => -separation(extents[i], extents[j]))) {
    guess[b] = guess[a] + (meanBias(b, a) - meanBias(a, a) + meanBias(b, b) - meanBias(a, b)) / 2;
  }
  return { windows, beta, guess };
}

/** A sparse matrix with a row for each point. The largest factor of a row is 1, and `scale` its true logarithm. */
export class BiasFactors {
  readonly starts: Int32Array;
  readonly windows: Int32Array;
  readonly factors: Float64Array;
  readonly scale: Float64Array;

  /** `points` has a column for each variable. */
  constructor({ windows, beta, guess }: Biases, points: readonly ArrayLike<number>[]) {
    const count = points[0].length;
    const centres = points.map((_, k) => Float64Array.from(windows, ({ centre }) => centre[k]));
    const stiffness = points.map((_, k) => Float64Array.from(windows, ({ spring }) => (beta * spring[k]) / 2));
    const exponents = new Float64Array(windows.length);
    /** Fills `exponents`, and returns the largest. */
    const evaluate = (point: number): number => {
      exponents.set(guess);
      for (let k = 0; k < points.length; k++) {
        const [x, centre, spring] = [points[k][point], centres[k], stiffness[k]];
        for (let i = 0; i < exponents.length; i++) exponents[i] -= spring[i] * (x - centre[i]) * (x - centre[i]);
      }
      let largest = exponents[0];
      for (let i = 1; i < exponents.length; i++) if (exponents[i] > largest) largest = exponents[i];
      return largest;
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

/**
 * Joins the windows: WHAM (Kumar et al. 1992) over bins and MBAR (Shirts and Chodera 2008) over samples are the same
 * equations. With D(x) = sum of N exp(f_i - beta u_i(x)), every window's shares N exp(f_i - beta u_i(x)) / D(x) must add
 * up to its N samples. The weight of a sample in the unbiased distribution is then 1 / D.
 */
import { Cholesky } from "../../numerics/cholesky.js";
import { type Biases, BiasFactors, biasesOf, exponentials } from "./bias.js";
import type { Samples } from "./samples.js";

/** Of the largest relative error in any window's equation. */
const TOLERANCE = 1e-7;
/** A replicate only sizes an error bar, so it is done when this share of its first error is left. */
const REPLICATE_TOLERANCE = 0.01;
/** Smaller shares are left out of the Hessian. */
const LEAST_SHARE = 1e-7;
/** Keeps the Hessian definite: along the shift of all f, and where windows do not overlap. */
const RIDGE = 1e-9;
const LONGEST_STEP = 4;

export interface SolverOptions {
  /** For WHAM, how many bins span the standard deviation of the narrowest window; undefined for MBAR. */
  readonly bins: number | undefined;
  readonly iterations: number;
  /** Whether each window counts only where it has samples, as it does by default. */
  readonly isConfined?: boolean;
}

/** The unbiased distribution from all chains, or from all but one of every window. */
export interface Solution {
  readonly dropped: number | undefined;
  /** exp(f - guess) of each window. */
  readonly boost: Float64Array;
  readonly isConverged: boolean;
}

/** The occupied bins, by their centres, and the bin of each sample. */
function binned(samples: Samples, bins: number): { points: number[][]; pointOf: Int32Array } {
  const widths = Array.from({ length: samples.variables }, (_, k) => samples.leastSpread(k) / bins);
  const points = widths.map((): number[] => []);
  const known = new Map<string, number>();
  const pointOf = new Int32Array(samples.count).map((_, sample) => {
    const bin = widths.map((width, k) => (width > 0 ? Math.round(samples.value(sample, k) / width) : 0));
    const key = bin.join();
    if (!known.has(key)) for (const [k, place] of bin.entries()) known.set(key, points[k].push(place * widths[k]) - 1);
    return known.get(key) ?? 0;
  });
  return { points, pointOf };
}

export class Multistate {
  readonly biases: Biases;
  readonly whole: Solution;
  /** The least scale of any point. Weights are relative to it, which keeps them from overflowing. */
  readonly floor: number;
  private readonly size: number;
  private readonly rows: BiasFactors;
  private readonly pointOf: Int32Array;
  private readonly pointWeights: Float64Array;
  private readonly hessian: Cholesky;

  constructor(
    readonly samples: Samples,
    beta: number,
    private readonly options: SolverOptions,
  ) {
    const { points, pointOf } = options.bins
      ? binned(samples, options.bins)
      : {
          points: Array.from({ length: samples.variables }, (_, k) => samples.column(k)),
          pointOf: new Int32Array(samples.count).map((_, sample) => sample),
        };
    this.size = samples.layout.windows.length;
    this.pointOf = pointOf;
    this.biases = biasesOf(samples, beta, options.isConfined);
    this.rows = new BiasFactors(this.biases, points);
    this.floor = this.rows.scale.reduce((a, b) => Math.min(a, b));
    this.pointWeights = exponentials(this.rows.scale.map((scale) => this.floor - scale));
    this.hessian = new Cholesky(this.size);
    this.whole = this.solve(undefined, new Float64Array(this.size).fill(1));
  }

  /** A replicate for the jackknife. */
  without(chain: number): Solution {
    return this.solve(chain, this.whole.boost);
  }

  /** The unbiased weight of every sample, up to a factor that is the same for all. It is 0 in the dropped chain. */
  weights({ dropped, boost }: Solution): Float64Array {
    const { rows, pointOf, pointWeights } = this;
    const weights = new Float64Array(this.samples.count);
    this.samples.forEachChain(dropped, (first, end) => {
      for (let k = first; k < end; k++) weights[k] = pointWeights[pointOf[k]] / rows.times(pointOf[k], boost);
    });
    return weights;
  }

  /** Row by row. Element [i][j] is the chance that a sample of window i is taken for one of window j. */
  overlap(): Float64Array {
    const lower = this.products(this.populations(undefined), this.whole.boost);
    const { size } = this;
    return lower.map((value, at) => {
      const [row, column] = [Math.floor(at / size), at % size];
      return column > row ? lower[column * size + row] : value;
    });
  }

  /** Newton's method, which keeps its last Hessian while that serves, with the fixed-point iteration to fall back on. */
  private solve(dropped: number | undefined, start: Float64Array): Solution {
    const populations = this.populations(dropped);
    const evaluate = (boost: Float64Array): { boost: Float64Array; excess: Float64Array; error: number } => {
      const excess = this.excess(populations, boost);
      return { boost, excess, error: excess.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0) };
    };
    let now = evaluate(start);
    const tolerance = Math.max(TOLERANCE, dropped === undefined ? 0 : REPLICATE_TOLERANCE * now.error);
    let isStale = dropped === undefined;
    for (let iteration = 0; now.error > tolerance && iteration < this.options.iterations; iteration++) {
      if (isStale) this.factorise(populations, now.boost);
      const { boost, excess, error } = now;
      const step = excess.map((value) => -value);
      this.hessian.solve(step);
      const length = step.reduce((longest, value) => Math.max(longest, Math.abs(value) / LONGEST_STEP), 1);
      now = evaluate(exponentials(step.map((value) => value / length)).map((factor, i) => factor * boost[i]));
      if (!(now.error < error)) now = evaluate(boost.map((value, i) => value / (1 + excess[i])));
      isStale = now.error > error / 4;
    }
    return { dropped, boost: now.boost, isConverged: now.error <= tolerance };
  }

  /** The samples at each point, as a share of those of one window. */
  private populations(dropped: number | undefined): Float64Array {
    const { chains, records } = this.samples.layout;
    const share = 1 / (records * (dropped === undefined ? chains : chains - 1));
    const populations = new Float64Array(this.pointWeights.length);
    this.samples.forEachChain(dropped, (first, end) => {
      for (let k = first; k < end; k++) populations[this.pointOf[k]] += share;
    });
    return populations;
  }

  /** For each window, its shares less 1: the gradient of a convex function of f. */
  private excess(populations: Float64Array, boost: Float64Array): Float64Array {
    const { starts, windows, factors } = this.rows;
    const sums = new Float64Array(this.size);
    for (let point = 0; point < populations.length; point++) {
      if (populations[point] === 0) continue;
      const weight = populations[point] / this.rows.times(point, boost);
      for (let at = starts[point], end = starts[point + 1]; at < end; at++) sums[windows[at]] += weight * factors[at];
    }
    return sums.map((sum, i) => sum * boost[i] - 1);
  }

  /** The lower triangle of the sums of the products of two windows' shares. */
  private products(populations: Float64Array, boost: Float64Array): Float64Array {
    const { starts, windows, factors } = this.rows;
    const sums = new Float64Array(this.size * this.size);
    const [shares, owners] = [new Float64Array(this.size), new Int32Array(this.size)];
    for (let point = 0; point < populations.length; point++) {
      const scale = 1 / this.rows.times(point, boost);
      for (let at = starts[point], count = 0; at < starts[point + 1]; at++) {
        const share = factors[at] * boost[windows[at]] * scale;
        if (share < LEAST_SHARE) continue;
        shares[count] = share * populations[point];
        owners[count++] = windows[at];
        for (let k = 0; k < count; k++) sums[windows[at] * this.size + owners[k]] += share * shares[k];
      }
    }
    return sums;
  }

  /** The rows of the Hessian add up to 0, which gives its diagonal. */
  private factorise(populations: Float64Array, boost: Float64Array): void {
    const { size, hessian } = this;
    const products = this.products(populations, boost);
    hessian.matrix.fill(0);
    for (let row = 0; row < size; row++) {
      hessian.matrix[row * size + row] += RIDGE;
      for (let column = 0; column < row; column++) {
        const product = products[row * size + column];
        hessian.matrix[row * size + column] = -product;
        hessian.matrix[row * size + row] += product;
        hessian.matrix[column * size + column] += product;
      }
    }
    hessian.factorise();
  }
}

/**
 * WHAM on given histograms (Kumar et al. 1992), for windows of any lengths. With n the samples of all windows in a bin,
 * and c = exp(-beta bias) at its centre, the probability of the bin is n / D, where D is the sum of N exp(f) c.
 */
import { exponentials } from "../../../../estimators/umbrella/bias.js";
import { Cholesky } from "../../../../numerics/cholesky.js";
import { inner } from "../../../../numerics/fields.js";

/** Of the relative error in any window's equation. */
const TOLERANCE = 1e-10;
const LEAST_SHARE = 1e-9;
/** Keeps the Hessian definite: along the shift of all f, and where windows do not overlap. */
const RIDGE = 1e-9;
const LONGEST_STEP = 8;

export interface Histograms {
  /** N of each window. */
  readonly lengths: Float64Array;
  /** n of each bin. */
  readonly counts: Float64Array;
}

export interface Joined {
  /** N exp(f) of each window. */
  readonly boost: Float64Array;
  /** Of each bin, up to a common factor. */
  readonly probabilities: Float64Array;
  readonly isConverged: boolean;
}

/** `factors` has c for each bin and window. The result has, row by row, the sums of n times the shares of two windows. */
export function sharedSamples(
  factors: readonly Float64Array[],
  counts: Float64Array,
  boost: Float64Array,
): Float64Array {
  const size = boost.length;
  const sums = new Float64Array(size * size);
  for (const [bin, row] of factors.entries()) {
    if (counts[bin] === 0) continue;
    const scale = 1 / inner(row, boost);
    const shares = row.map((factor, i) => factor * boost[i] * scale);
    const owners: number[] = [];
    for (let i = 0; i < size; i++) if (shares[i] > LEAST_SHARE) owners.push(i);
    for (const i of owners) for (const j of owners) sums[i * size + j] += counts[bin] * shares[i] * shares[j];
  }
  return sums;
}

/** Newton's method on a convex function of f, whose gradient is the excess of each window's shares over its samples. */
export function solveWham(
  factors: readonly Float64Array[],
  { lengths, counts }: Histograms,
  iterations: number,
  start = lengths,
): Joined {
  const size = lengths.length;
  const probabilitiesAt = (boost: Float64Array): Float64Array =>
    counts.map((count, bin) => count && count / inner(factors[bin], boost));
  const excessAt = (boost: Float64Array): Float64Array => {
    const sums = new Float64Array(size);
    for (const [bin, probability] of probabilitiesAt(boost).entries()) {
      for (let i = 0, row = factors[bin]; probability > 0 && i < size; i++) sums[i] += probability * row[i];
    }
    return sums.map((sum, i) => sum * boost[i] - lengths[i]);
  };
  const hessian = new Cholesky(size);
  let [boost, excess] = [start, excessAt(start)];
  const isSolved = (): boolean => excess.every((value, i) => Math.abs(value) <= TOLERANCE * (lengths[i] + 1));
  for (let iteration = 0; iteration < iterations && !isSolved(); iteration++) {
    const shared = sharedSamples(factors, counts, boost);
    for (let i = 0; i < size; i++) {
      let diagonal = RIDGE * (lengths[i] + 1);
      for (let j = 0; j < size; j++) {
        hessian.matrix[i * size + j] = -shared[i * size + j];
        if (j !== i) diagonal += shared[i * size + j];
      }
      hessian.matrix[i * size + i] = diagonal;
    }
    hessian.factorise();
    const step = excess.map((value) => -value);
    hessian.solve(step);
    const [from, slope] = [boost, inner(excess, step)];
    let length = 1 / step.reduce((longest, value) => Math.max(longest, Math.abs(value) / LONGEST_STEP), 1);
    // A step that ends on a steep rise has gone too far.
    for (let tries = 0; tries < 30 && (tries === 0 || !(inner(excess, step) <= -slope / 2)); tries++, length /= 2) {
      boost = exponentials(step.map((value) => value * length)).map((factor, i) => factor * from[i]);
      excess = excessAt(boost);
    }
  }
  return { boost, probabilities: probabilitiesAt(boost), isConverged: isSolved() };
}

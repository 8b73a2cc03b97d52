/**
 * Sums for the mean and standard error of many columns. Each column holds its count, a pivot (its first sample), and
 * the sums of the deviations from the pivot and of their squares. Summing about a pivot keeps the variance from
 * cancelling, and makes it exactly 0 for a constant.
 */

export const MOMENTS_PER_COLUMN = 4;
const [COUNT, PIVOT, SUM, SQUARES] = [0, 1, 2, 3];

/** Adds a sample, whose column c is `source[offset + c * stride]`. NaN means that the sample has no value there. */
export function addSample(moments: Float64Array, source: Float64Array, offset = 0, stride = 1): void {
  for (let at = 0, from = offset; at < moments.length; at += MOMENTS_PER_COLUMN, from += stride) {
    const value = source[from];
    if (Number.isNaN(value)) continue;
    if (moments[at + COUNT]++ === 0) moments[at + PIVOT] = value;
    const deviation = value - moments[at + PIVOT];
    moments[at + SUM] += deviation;
    moments[at + SQUARES] += deviation * deviation;
  }
}

/** As `addSample` for each of `offsets` in turn, to the bit. A column at a time is faster, since its sums stay in registers. */
export function addSamples(
  moments: Float64Array,
  source: Float64Array,
  offsets: Int32Array,
  shift: number,
  stride: number,
): void {
  for (let at = 0, from = shift; at < moments.length; at += MOMENTS_PER_COLUMN, from += stride) {
    let count = moments[at + COUNT];
    let pivot = moments[at + PIVOT];
    let sum = moments[at + SUM];
    let squares = moments[at + SQUARES];
    for (let k = 0; k < offsets.length; k++) {
      const value = source[from + offsets[k]];
      if (Number.isNaN(value)) continue;
      if (count++ === 0) pivot = value;
      const deviation = value - pivot;
      sum += deviation;
      squares += deviation * deviation;
    }
    moments[at + COUNT] = count;
    moments[at + PIVOT] = pivot;
    moments[at + SUM] = sum;
    moments[at + SQUARES] = squares;
  }
}

export function mergeMoments(left: Float64Array, right: Float64Array): Float64Array {
  const merged = left.slice();
  for (let at = 0; at < merged.length; at += MOMENTS_PER_COLUMN) {
    const count = right[at + COUNT];
    if (count === 0) continue;
    if (left[at + COUNT] === 0) merged[at + PIVOT] = right[at + PIVOT];
    const shift = right[at + PIVOT] - merged[at + PIVOT];
    merged[at + COUNT] += count;
    merged[at + SUM] += right[at + SUM] + count * shift;
    merged[at + SQUARES] += right[at + SQUARES] + shift * (2 * right[at + SUM] + count * shift);
  }
  return merged;
}

export function sampleCount(moments: Float64Array, column: number): number {
  return moments[MOMENTS_PER_COLUMN * column + COUNT];
}

export interface Estimate {
  /** NaN with no samples. */
  readonly mean: number;
  /** NaN with fewer than two. */
  readonly stderr: number;
}

export function estimate(moments: Float64Array, column: number): Estimate {
  const [count, pivot, sum, squares] = moments.subarray(MOMENTS_PER_COLUMN * column);
  const variance = Math.max(0, squares - (sum * sum) / count) / (count - 1);
  // The first form is exact for a constant, and the second gives a share of counts correctly rounded.
  const mean = count > 0 && sum === 0 ? pivot : (count * pivot + sum) / count;
  return { mean, stderr: Math.sqrt(variance / count) };
}

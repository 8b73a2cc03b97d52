/**
 * Sums for the ratio of two means, such as a weighted average, and its standard error. Each column holds its count, then
 * pivots and sums about them as in moments.ts, for the numerator and the denominator, and their cross product.
 */
import type { Estimate } from "./moments.js";

export const SUMS_PER_RATIO = 8;
const [COUNT, PIVOT_X, PIVOT_Y, X, Y, XX, YY, XY] = [0, 1, 2, 3, 4, 5, 6, 7];

export function addRatioSample(sums: Float64Array, column: number, numerator: number, denominator: number): void {
  const at = SUMS_PER_RATIO * column;
  if (sums[at + COUNT]++ === 0) {
    sums[at + PIVOT_X] = numerator;
    sums[at + PIVOT_Y] = denominator;
  }
  const x = numerator - sums[at + PIVOT_X];
  const y = denominator - sums[at + PIVOT_Y];
  sums[at + X] += x;
  sums[at + Y] += y;
  sums[at + XX] += x * x;
  sums[at + YY] += y * y;
  sums[at + XY] += x * y;
}

export function mergeRatios(left: Float64Array, right: Float64Array): Float64Array {
  const merged = left.slice();
  for (let at = 0; at < merged.length; at += SUMS_PER_RATIO) {
    const [count, pivotX, pivotY, x, y, xx, yy, xy] = right.subarray(at, at + SUMS_PER_RATIO);
    if (count === 0) continue;
    if (left[at + COUNT] === 0) merged.set([pivotX, pivotY], at + PIVOT_X);
    const [shiftX, shiftY] = [pivotX - merged[at + PIVOT_X], pivotY - merged[at + PIVOT_Y]];
    merged[at + COUNT] += count;
    merged[at + X] += x + count * shiftX;
    merged[at + Y] += y + count * shiftY;
    merged[at + XX] += xx + shiftX * (2 * x + count * shiftX);
    merged[at + YY] += yy + shiftY * (2 * y + count * shiftY);
    merged[at + XY] += xy + shiftX * y + shiftY * x + count * shiftX * shiftY;
  }
  return merged;
}

/** The error is that of first order, which holds while the denominator is several of its own errors from zero. */
export function estimateRatio(sums: Float64Array, column: number): Estimate {
  const [count, pivotX, pivotY, x, y, xx, yy, xy] = sums.subarray(SUMS_PER_RATIO * column);
  const denominator = pivotY + y / count;
  const mean = (pivotX + x / count) / denominator;
  const spread = xx - (x * x) / count - 2 * mean * (xy - (x * y) / count) + mean * mean * (yy - (y * y) / count);
  return { mean, stderr: Math.sqrt(Math.max(0, spread) / (count - 1) / count) / Math.abs(denominator) };
}

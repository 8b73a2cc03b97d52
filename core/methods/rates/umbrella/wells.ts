/** Finds a window whose samples lie in two wells, between which its chains do not go back and forth. */
import { meanOf, square } from "../../../estimators/umbrella/samples.js";

/** Each chain is cut into this many stretches, so that most lie in one well even if every chain falls. */
const STRETCHES = 4;
/** In spreads within a well: the least distance between two, and how near a sample is when it has arrived in one. */
const SPREADS = { apart: 6, arrived: 1 };
/** The squared steps of a stretch add up to about 6 variances if it only wanders, and to more if it has settled. */
const SETTLED = 20;
/** With this many passages for each chain, the shares of the two wells are measured, and have honest errors. */
const ENOUGH_PASSAGES = 2;
/** At most this share of the samples lies in the middle fifth of the way between two wells. */
const EMPTY = 0.02;

const medianOf = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[(values.length - 1) >> 1];

function describe(stretch: Float64Array): { mean: number; spread: number; settling: number } {
  const mean = meanOf(stretch);
  const variance = meanOf(stretch.map((x) => square(x - mean)));
  const steps = stretch.reduce((sum, x, k) => (k > 0 ? sum + square(x - stretch[k - 1]) : 0), 0);
  return { mean, spread: Math.sqrt(variance), settling: steps / variance || 0 };
}

function passagesOf(chain: Float64Array, low: number, high: number): number {
  const sides = chain.filter((x) => x < low || x > high).map((x) => Number(x > high));
  return sides.filter((side, k) => k > 0 && side !== sides[k - 1]).length;
}

/** `series` holds the chains one after another. Returns where the two wells lie, or nothing. */
export function separateWells(series: Float64Array, chains: number): number[] {
  const cut = (values: Float64Array, parts: number): Float64Array[] =>
    Array.from({ length: parts }, (_, k) =>
      values.subarray(Math.floor((k * values.length) / parts), Math.floor(((k + 1) * values.length) / parts)),
    );
  const rows = cut(series, chains);
  const stretches = rows.flatMap((row) => cut(row, STRETCHES)).map(describe);
  const spread = medianOf(stretches.map((each) => each.spread));
  const means = stretches.map(({ mean }) => mean);
  const [low, high] = [Math.min(...means), Math.max(...means)];
  if (!(medianOf(stretches.map(({ settling }) => settling)) > SETTLED && high - low > SPREADS.apart * spread))
    return [];
  const between = series.filter((x) => Math.abs(x - (low + high) / 2) < (high - low) / 10).length;
  const margin = SPREADS.arrived * spread;
  const passages = rows.reduce((count, row) => count + passagesOf(row, low + margin, high - margin), 0);
  return between <= EMPTY * series.length && passages < ENOUGH_PASSAGES * chains ? [low, high] : [];
}

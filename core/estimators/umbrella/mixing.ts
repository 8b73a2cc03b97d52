/** How well the chains of one window have explored it. */
import { total } from "../../numerics/arrays.js";
import { meanOf, square } from "./samples.js";

export interface Mixing {
  /** Records for each independent sample: 1 + 2 times the sum of the autocorrelation until it first turns negative. */
  readonly inefficiency: number;
  /** The error of the window's mean, from the scatter of its chains. */
  readonly error: number;
  /** The variance of the chains' means over what their own fluctuations account for; about 1 if all is well. */
  readonly disagreement: number;
  /** The change in the mean from the first halves of the chains to the second, in standard errors. */
  readonly drift: number;
}

function varianceOf(values: Float64Array): number {
  const mean = meanOf(values);
  return total(values.map((value) => square(value - mean))) / (values.length - 1);
}

/** `series` holds the chains one after another. Each is taken about its own mean, so that they can disagree. */
export function mixingOf(series: Float64Array, chains: number): Mixing {
  const records = series.length / chains;
  const rows = Array.from({ length: chains }, (_, chain) => series.subarray(chain * records, (chain + 1) * records));
  const means = Float64Array.from(rows, meanOf);
  const centred = rows.map((row, chain) => row.map((value) => value - means[chain]));
  const covariance = (lag: number): number => {
    let sum = 0;
    for (const row of centred) for (let k = lag; k < records; k++) sum += row[k] * row[k - lag];
    return sum / series.length;
  };
  const variance = covariance(0);
  let inefficiency = 1;
  for (let lag = 1; lag < records / 2; lag++) {
    const correlation = covariance(lag) / variance;
    if (!(correlation > 0)) break;
    inefficiency += 2 * correlation;
  }
  const expected = (variance * inefficiency) / records;
  const half = Math.floor(records / 2);
  const changes = Float64Array.from(rows, (row) => meanOf(row.subarray(half)) - meanOf(row.subarray(0, half)));
  return {
    inefficiency,
    error: Math.sqrt(varianceOf(means) / chains),
    disagreement: varianceOf(means) / expected,
    drift: meanOf(changes) / Math.sqrt(Math.max(varianceOf(changes), 4 * expected) / chains),
  };
}

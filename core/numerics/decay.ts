/** The exponential that is closest to some evenly spaced values, by least squares. */
import { exp } from "../kernel/scalar.js";
import { bisect } from "./quadrature.js";

export interface Decay {
  /** Per spacing. NaN if the values neither decay nor level off at a rate that they resolve. */
  readonly rate: number;
  readonly amplitude: number;
  readonly limit: number;
}

/** The search spans from this share of a decay in all the values, to this many e-folds from one to the next. */
const [SLOWEST, FASTEST] = [1e-6, 10];

/** The amplitude and the limit are linear, so the search is for the rate alone. Without a `limit`, that is fitted too. */
export function fitDecay(values: readonly number[], limit: number | undefined): Decay {
  const fitAt = (rate: number): Decay & { misfit: number; slope: number } => {
    const ratio = exp(-rate);
    const curve = [1];
    for (let k = 1; k < values.length; k++) curve.push(curve[k - 1] * ratio);
    const meanOf = (list: readonly number[]): number => list.reduce((sum, x) => sum + x, 0) / list.length;
    const [x0, y0] = limit === undefined ? [meanOf(curve), meanOf(values)] : [0, limit];
    const amplitude =
      meanOf(curve.map((x, k) => (x - x0) * (values[k] - y0))) / meanOf(curve.map((x) => (x - x0) * (x - x0)));
    const misses = values.map((y, k) => y - y0 - amplitude * (curve[k] - x0));
    const slope = meanOf(misses.map((miss, k) => miss * amplitude * k * curve[k]));
    return { rate, amplitude, limit: y0 - amplitude * x0, misfit: meanOf(misses.map((miss) => miss * miss)), slope };
  };
  const trials = [fitAt(SLOWEST / values.length)];
  while (trials[trials.length - 1].rate < FASTEST) trials.push(fitAt(1.5 * trials[trials.length - 1].rate));
  const best = trials.reduce((least, { misfit }, k) => (misfit < trials[least].misfit ? k : least), 0);
  if (best === 0 || best === trials.length - 1) return { ...trials[best], rate: Number.NaN };
  return fitAt(bisect(trials[best - 1].rate, trials[best + 1].rate, (rate) => fitAt(rate).slope < 0));
}

/**
 * The unbiased density at chosen places. The samples of all windows together lie smoothly, however steep the free
 * energy, so their density is estimated at the place itself and then divided by D there. No bin stands in for a point.
 */
import { BiasFactors, exponentials } from "./bias.js";
import type { Multistate, Solution } from "./multistate.js";
import { type Samples, separation } from "./samples.js";

/** The half-width of the kernel, in spreads of the local windows. It biases a lone window's peak by 0.25%. */
const REACH = 0.8;
/** Windows within this many spreads of a place count as local, and those beyond the second figure have no sample near. */
const SPREADS = { local: 3, farthest: 8 };
const FEWEST_SAMPLES = 20;
/** For a variable that is summed over, the bins to the spread of its narrowest window. */
const BINS = 10;

/** A kernel of fourth order on [-1, 1], whose second moment is 0. */
const kernel = (u: number): number => (15 / 32) * (3 - 10 * u * u + 7 * u * u * u * u);

function reachAt({ extents }: Samples, place: readonly number[]): number[] {
  const here = { mean: place, spread: place.map(() => 0) };
  const distances = extents.map((extent) => separation(here, extent));
  const limit = Math.max(SPREADS.local * SPREADS.local, Math.min(...distances));
  const local = extents.filter((_, window) => distances[window] <= limit);
  return place.map((_, k) => REACH * Math.min(...local.map(({ spread }) => spread[k])));
}

/** Calls `use` for each sample near the place, with the value of the kernel. */
function forEachNear(samples: Samples, place: readonly number[], use: (sample: number, amount: number) => void): void {
  const reach = reachAt(samples, place);
  for (const [window, { mean, spread }] of samples.extents.entries()) {
    if (place.some((at, k) => Math.abs(at - mean[k]) > reach[k] + SPREADS.farthest * spread[k])) continue;
    for (let sample = window * samples.perWindow, end = sample + samples.perWindow; sample < end; sample++) {
      let amount = 1;
      for (let k = 0; k < place.length && amount !== 0; k++) {
        const u = (samples.value(sample, k) - place[k]) / reach[k];
        amount *= Math.abs(u) < 1 ? kernel(u) / reach[k] : 0;
      }
      if (amount !== 0) use(sample, amount);
    }
  }
}

export class Densities {
  /** For each place, its points with the sums of the kernel over each chain; none if too few samples are near. */
  private readonly parts: { point: number; byChain: Float64Array }[][];
  private readonly rows: BiasFactors;
  private readonly pointWeights: Float64Array;

  /**
   * A place that leaves out the second variable is summed over it. `factors` multiply the weights of the samples, for
   * the density under another potential.
   */
  constructor({ samples, biases, floor }: Multistate, places: readonly (readonly number[])[], factors?: Float64Array) {
    const points = Array.from({ length: samples.variables }, (): number[] => []);
    this.parts = places.map((place) => {
      const width = place.length < samples.variables ? samples.leastSpread(1) / BINS : 0;
      const bins = new Map<number, Float64Array>();
      let count = 0;
      forEachNear(samples, place, (sample, amount) => {
        const bin = width > 0 ? Math.round(samples.value(sample, 1) / width) : 0;
        const byChain = bins.get(bin) ?? new Float64Array(samples.layout.chains);
        byChain[samples.chainOf(sample)] += amount * (factors?.[sample] ?? 1);
        bins.set(bin, byChain);
        count++;
      });
      return [...(count < FEWEST_SAMPLES ? [] : bins)].map(([bin, byChain]) => {
        for (const [k, column] of points.entries()) column.push(place[k] ?? bin * width);
        return { point: points[0].length - 1, byChain };
      });
    });
    this.rows = new BiasFactors(biases, points);
    this.pointWeights = exponentials(this.rows.scale.map((scale) => floor - scale));
  }

  /** On the scale of `Multistate.weights`. NaN where the samples do not define it. */
  at({ dropped, boost }: Solution): number[] {
    return this.parts.map((parts) => {
      let density = 0;
      for (const { point, byChain } of parts) {
        const sum = byChain.reduce((so, amount, chain) => (chain === dropped ? so : so + amount), 0);
        density += (sum * this.pointWeights[point]) / this.rows.times(point, boost);
      }
      return density > 0 ? density : Number.NaN;
    });
  }
}

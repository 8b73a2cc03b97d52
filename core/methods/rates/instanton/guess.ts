/** The start of the search: the orbit of period beta in the upturned potential, held to the valley. */
import { bisect } from "../../../numerics/quadrature.js";
import { displaced, scalarProduct } from "../../../numerics/stationary.js";
import type { Landscape } from "./landscape.js";

/** Pieces into which each step down the valley is cut. */
const PIECES = 8;

interface Moment {
  /** Along the valley, counted in its points. */
  readonly place: number;
  readonly time: number;
}

/** Half an orbit at an energy, from one turning point to the other, with the potential linear between the points. */
function crossing(energies: Float64Array, lengths: readonly number[], energy: number): Moment[] {
  const moments: Moment[] = [];
  for (let k = 0, time = 0; k < lengths.length; k++) {
    const [from, to] = [energies[k] - energy, energies[k + 1] - energy];
    if (!(from > 0 || to > 0)) continue;
    const turn = from / (from - to);
    const [start, end] = [from > 0 ? 0 : turn, to > 0 ? 1 : turn];
    if (moments.length === 0) moments.push({ place: k + start, time });
    time += (2 * (end - start) * lengths[k]) / (Math.sqrt(2 * Math.max(0, from)) + Math.sqrt(2 * Math.max(0, to)));
    moments.push({ place: k + end, time });
  }
  return moments;
}

/** The beads of half the ring, one after another, from the reactant's side. */
export function guessOrbit(landscape: Landscape, beads: number): Float64Array {
  const { beta, saddle, floor, reactant, product } = landscape;
  const corners = landscape.valley();
  const between = (points: readonly (readonly number[])[], place: number): number[] => {
    const k = Math.min(Math.floor(place), points.length - 2);
    return displaced(points[k], place - k, displaced(points[k + 1], -1, points[k]));
  };
  const points = Array.from({ length: (corners.length - 1) * PIECES + 1 }, (_, k) => between(corners, k / PIECES));
  const [energies] = landscape.expandAll(Float64Array.from(points.flat()));
  const lengths = points.slice(1).map((point, k) => {
    const step = displaced(point, -1, points[k]);
    return Math.sqrt(scalarProduct(step, step));
  });
  const durationAt = (energy: number): number => crossing(energies, lengths, energy).at(-1)?.time ?? 0;
  const energy = bisect(floor, saddle.value, (trial) => durationAt(trial) > beta / 2, 40);
  const moments = crossing(energies, lengths, energy);
  // In the cold, the time that is left over is spent at the bottom of the higher well.
  const share = landscape.isLevel ? 0.5 : reactant.value > product.value ? 1 : 0;
  const wait = share * (beta / 2 - durationAt(energy));
  let next = 1;
  const half = Array.from({ length: beads / 2 }, (_, bead) => {
    const time = ((bead + 0.5) * beta) / beads - wait;
    while (next < moments.length - 1 && moments[next].time < time) next++;
    const [before, after] = [moments[next - 1], moments[next]];
    const fraction = Math.min(1, Math.max(0, (time - before.time) / (after.time - before.time) || 0));
    return between(points, before.place + fraction * (after.place - before.place));
  });
  return Float64Array.from(half.flat());
}

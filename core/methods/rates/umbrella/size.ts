/** How large the equations that join the windows will be, before there are samples. */

import type { SampleLayout, Window } from "../../../estimators/umbrella/samples.js";
import { total } from "../../../numerics/arrays.js";

/** A window is confined to about this many of its widths on each side of its centre. */
const WIDTHS = 4.5;

export interface Size {
  /** The mean number of windows that reach a sample. */
  readonly reach: number;
  /** One for each sample or bin, and each window that reaches it. */
  readonly factors: number;
}

/** `bins` is as in `SolverOptions`. */
export function sizeOfEquations({ windows, chains, records }: SampleLayout, beta: number, bins?: number): Size {
  const reaches = ({ centre, spring }: Window, place: readonly number[]): boolean =>
    centre.every((at, k) => Math.abs(place[k] - at) * Math.sqrt(beta * spring[k]) <= WIDTHS);
  const counts = windows.map(({ centre }) => windows.reduce((count, other) => count + +reaches(other, centre), 0));
  const binsOfWindow = windows[0].centre.reduce((count) => count * 2 * WIDTHS * (bins ?? Number.POSITIVE_INFINITY), 1);
  return {
    reach: total(counts) / windows.length,
    factors: total(counts.map((count) => Math.min(count * chains * records, binsOfWindow))),
  };
}

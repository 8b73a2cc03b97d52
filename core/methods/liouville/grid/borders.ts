/** Watches the four borders of a phase-space grid: the ends of both axes, and the highest wave numbers along them. */

import type { Grid } from "../../../dynamics/grids/grid.js";
import { brief } from "../../../job/errors.js";
import type { TimeGrid } from "../../../job/schema.js";
import { warnOfFirst } from "../warnings.js";
import type { DensityFields } from "./splitting.js";

/** A share of the squared density above this, within `REACH` of an axis from a border, earns a warning. */
const NOTICEABLE_SHARE = 1e-4;
const REACH = 0.01;

/** The first two are seen in (R, k), and the others in (kappa, P). */
export const BORDERS = [
  { axis: 0, isEnd: true, advice: "reaches the end of the grid in position and wraps around. Widen method.grid.0" },
  { axis: 1, isEnd: false, advice: "is too fine for the grid in momentum. Give method.momentum-grid.0 more points" },
  { axis: 0, isEnd: false, advice: "is too fine for the grid in position. Give method.grid.0 more points" },
  {
    axis: 1,
    isEnd: true,
    advice: "reaches the end of the grid in momentum and wraps around. Widen method.momentum-grid.0",
  },
] as const;

export function squaredDensity(density: DensityFields, points?: Int32Array): number {
  let sum = 0;
  for (const { re, im } of density) {
    for (let at = 0; at < (points ?? re).length; at++) {
      const k = points ? points[at] : at;
      sum += re[k] * re[k] + im[k] * im[k];
    }
  }
  return sum;
}

export function borderPoints(grid: Grid): Int32Array[] {
  return BORDERS.map(({ axis, isEnd }) => grid.pointsNear(axis, isEnd ? 0 : grid.axes[axis].points / 2, REACH));
}

/** Whether the density has wrapped around, given the largest share at each border. */
export const hasWrapped = (share: (border: number) => number): boolean =>
  BORDERS.some(({ isEnd }, border) => isEnd && share(border) > NOTICEABLE_SHARE);

/** `share` is the largest so far at a border, at an output time. */
export function borderWarnings(time: TimeGrid, share: (output: number, border: number) => number): string[] {
  return BORDERS.flatMap(({ advice }, border) => {
    const shares = Array.from({ length: time.intervals + 1 }, (_, output) => share(output, border));
    const warning = (t: string): string =>
      `By t = ${t} the density ${advice}. The share of its square there rises to ${brief(shares[time.intervals], 2)}.`;
    return warnOfFirst(shares, time, (value) => value > NOTICEABLE_SHARE, warning);
  });
}

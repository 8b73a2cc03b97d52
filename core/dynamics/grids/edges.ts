/** Watches the edges of a grid, where a periodic wave function wraps round in position or aliases in momentum. */

import { brief } from "../../job/errors.js";
import type { Model } from "../../models/model.js";
import type { GridAxis } from "../ranges.js";
import { type Grid, largestMomentum } from "./grid.js";
import type { Wavefunction } from "./surfaces.js";

/** Weight above this, within these shares of an axis from either end, earns a warning. */
const NOTICEABLE_WEIGHT = 1e-3;
const EDGE_SHARE = { position: 0.01, momentum: 0.025 };

type Space = keyof typeof EDGE_SHARE;

/** The record has a pair of numbers for each axis, in position and then in momentum: the most weight, and when it first mattered. */
export const edgeRecordLength = (axes: readonly GridAxis[]): number => 4 * axes.length;
const pairOf = (axes: readonly GridAxis[], space: Space, axis: number): number =>
  2 * (axis + (space === "position" ? 0 : axes.length));

export class EdgeWatch {
  private readonly points: Record<Space, Int32Array[]>;

  constructor(private readonly grid: Grid) {
    this.points = {
      position: grid.axes.map((_, k) => grid.pointsNear(k, 0, EDGE_SHARE.position)),
      momentum: grid.axes.map(({ points }, k) => grid.pointsNear(k, points / 2, EDGE_SHARE.momentum)),
    };
  }

  look(record: Float64Array, space: Space, psi: Wavefunction, squaredNorm: number, time: number): void {
    for (const [axis, points] of this.points[space].entries()) {
      let weight = 0;
      for (const { re, im } of psi) for (const k of points) weight += re[k] * re[k] + im[k] * im[k];
      const at = pairOf(this.grid.axes, space, axis);
      if (record[at] <= NOTICEABLE_WEIGHT) record[at + 1] = time;
      record[at] = Math.max(record[at], weight / squaredNorm);
    }
  }
}

/** `keyOf` says where the job declares an axis. */
export function edgeWarnings(
  record: Float64Array,
  axes: readonly GridAxis[],
  { coordinates }: Model,
  keyOf = (axis: number): string => `method.grid.${axis}`,
): string[] {
  return coordinates.flatMap(({ name }, axis) => {
    const limit = brief(largestMomentum(axes[axis]));
    const advice = {
      position: `The packet reaches the edge of the grid in ${name} and wraps around. Widen ${keyOf(axis)}, or stop sooner.`,
      momentum: `The packet reaches the grid's largest momentum in ${name}, ${limit}, and aliases. Give ${keyOf(axis)} more points.`,
    };
    return (["position", "momentum"] as const).flatMap((space) => {
      const [weight, time] = record.subarray(pairOf(axes, space, axis));
      return weight > NOTICEABLE_WEIGHT
        ? [`${advice[space]} It starts at t = ${brief(time)}, and the weight there rises to ${brief(weight, 2)}.`]
        : [];
    });
  });
}

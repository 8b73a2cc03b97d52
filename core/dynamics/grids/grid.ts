/** A periodic grid in position, and the grid in momentum that goes with it. */

import type { Axis } from "../../estimators/result.js";
import { JobError, type Path, plural } from "../../job/errors.js";
import type { Model } from "../../models/model.js";
import type { GridAxis } from "../ranges.js";

/** The axis of a result that lies on the grid. */
export function resultAxis(space: "position" | "momentum", coordinate: string, values: Iterable<number>): Axis {
  return { name: `${space}-${coordinate}`, values: [...values] };
}

export function checkAxisCount(axes: readonly GridAxis[], { coordinates }: Model, path: Path): void {
  if (axes.length === coordinates.length) return;
  const counts = `has ${plural(axes.length, "axis", "axes")} for ${plural(coordinates.length, "coordinate")}`;
  throw new JobError(path, `${counts}. Give one for each.`);
}

export function largestMomentum({ from, to, points }: GridAxis): number {
  return (Math.PI * points) / (to - from);
}

export function pointCount(axes: readonly GridAxis[]): number {
  return axes.reduce((count, { points }) => count * points, 1);
}

export class Grid {
  readonly size: number;
  /** The distance in memory between neighbours along each axis. */
  readonly strides: readonly number[];
  /** For each axis, its value at every point. Momenta are in the order of the Fourier transform. */
  readonly positions: readonly Float64Array[];
  readonly momenta: readonly Float64Array[];

  constructor(readonly axes: readonly GridAxis[]) {
    this.size = pointCount(axes);
    this.strides = axes.map((_, k) => pointCount(axes.slice(k + 1)));
    const spread = (value: (axis: GridAxis, place: number) => number): Float64Array[] =>
      axes.map((axis, k) => new Float64Array(this.size).map((_, point) => value(axis, this.placeOf(point, k))));
    this.positions = spread(({ from, to, points }, place) => (from * (points - place) + to * place) / points);
    this.momenta = spread(
      ({ from, to, points }, place) => (2 * Math.PI * (2 * place < points ? place : place - points)) / (to - from),
    );
  }

  placeOf(point: number, axis: number): number {
    return Math.floor(point / this.strides[axis]) % this.axes[axis].points;
  }

  /** The points that lie within a `share` of the axis, and at least one place, to either side of `seam`. */
  pointsNear(axis: number, seam: number, share: number): Int32Array {
    const { points } = this.axes[axis];
    const reach = Math.max(1, share * points);
    const isNear = (point: number): boolean => {
      const distance = Math.abs(this.placeOf(point, axis) - seam);
      return Math.min(distance, points - distance) <= reach;
    };
    return new Int32Array(this.size).map((_, point) => point).filter(isNear);
  }
}

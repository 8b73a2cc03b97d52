/** A periodic grid in position, and the grid in momentum that goes with it. */
import type * as z from "zod";
import { integer, quantity, section } from "../../job/fields.js";

export const gridAxisDeclaration = section("a key of a grid axis", {
  from: quantity("length"),
  to: quantity("length"),
  points: integer(8),
}).refine(({ from, to }) => from < to, { error: 'is empty. Make "to" greater than "from".' });

/** `to` is the periodic image of `from`, and is not a point. */
export type GridAxis = z.output<typeof gridAxisDeclaration>;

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
      axes.map((axis, k) =>
        Float64Array.from({ length: this.size }, (_, point) => value(axis, this.placeOf(point, k))),
      );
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
    return Int32Array.from({ length: this.size }, (_, point) => point).filter(isNear);
  }
}

/** The cells of phase space, and the two levels over them. */

import { Grid } from "../../../dynamics/grids/grid.js";
import { type GridAxis, spacingOf, valuesOf } from "../../../dynamics/ranges.js";
import { JobError } from "../../../job/errors.js";
import { compilePointwise } from "../../../kernel/pointwise.js";
import type { Model } from "../../../models/model.js";
import { total } from "../../../numerics/arrays.js";
import { Cone, lengthOf } from "../cone.js";

/** Cells in memory, with the empty layer that surrounds the grid. */
export const paddedCount = (axes: readonly GridAxis[]): number =>
  axes.reduce((count, { points }) => count * (points + 2), 1);

/** The position or the momentum half of phase space, with the last axis running fastest. */
export interface MeshHalf {
  /** For each axis, its value at the centre of every cell. */
  readonly centres: readonly Float64Array[];
  /** For every cell, its place among the padded cells of this half. */
  readonly places: Int32Array;
  readonly grid: Grid;
}

function halfOf(axes: readonly GridAxis[]): MeshHalf {
  const grid = new Grid(axes);
  const centres = axes.map((axis, k) => {
    const values = valuesOf(axis, 0.5);
    return new Float64Array(grid.size).map((_, cell) => values[grid.placeOf(cell, k)]);
  });
  const places = new Int32Array(grid.size).map((_, cell) =>
    axes.reduce((place, { points }, k) => place * (points + 2) + grid.placeOf(cell, k) + 1, 0),
  );
  return { centres, places, grid };
}

export class Mesh {
  /** The positions, and then the momenta. */
  readonly axes: readonly GridAxis[];
  /** The distance between neighbours along each axis, in padded cells. */
  readonly strides: readonly number[];
  readonly position: MeshHalf;
  readonly momentum: MeshHalf;
  /** Padded cells for each position. */
  readonly sliceSize: number;
  /** For each level, its energy at every position. */
  readonly energies: readonly Float64Array[];
  /** Cells crossed in unit time: along each position for every momentum, and along each momentum for each level and every position. */
  readonly positionSpeeds: readonly Float64Array[];
  readonly momentumSpeeds: readonly (readonly Float64Array[])[];

  constructor(
    readonly model: Model,
    positions: readonly GridAxis[],
    momenta: readonly GridAxis[],
  ) {
    this.axes = [...positions, ...momenta];
    this.strides = this.axes.map((_, k) => paddedCount(this.axes.slice(k + 1)));
    this.position = halfOf(positions);
    this.momentum = halfOf(momenta);
    this.sliceSize = paddedCount(momenta);
    this.positionSpeeds = model.coordinates.map(({ mass }, k) =>
      this.momentum.centres[k].map((p) => p / mass / spacingOf(positions[k])),
    );
    const [radii, lower, upper, ...forces] = compilePointwise(positions.length, (at) => {
      const cone = new Cone(model, at);
      const speeds = momenta.flatMap((axis, k) => [0, 1].map((level) => cone.force(level)[k].div(spacingOf(axis))));
      return [lengthOf(cone.v), cone.energy(0), cone.energy(1), ...speeds];
    })(this.position.centres);
    this.energies = [lower, upper];
    this.momentumSpeeds = momenta.map((_, k) => forces.slice(2 * k, 2 * k + 2));
    this.checkCells(radii, [lower, upper, ...forces]);
  }

  /** Eq. 31 for a unit step. */
  get courantRate(): number {
    const fastest = (speeds: readonly Float64Array[]): number =>
      speeds[0]
        .map((_, cell) => total(speeds.map((values) => Math.abs(values[cell]))))
        .reduce((a, b) => Math.max(a, b));
    return (
      fastest(this.positionSpeeds) +
      Math.max(...[0, 1].map((level) => fastest(this.momentumSpeeds.map((pair) => pair[level]))))
    );
  }

  /** The padded cell at a position and a momentum. */
  cell(position: number, momentum: number): number {
    return this.position.places[position] * this.sliceSize + this.momentum.places[momentum];
  }

  private checkCells(radii: Float64Array, fields: readonly Float64Array[]): void {
    const where = (cell: number): string =>
      `(${this.position.centres.map((values) => Number(values[cell].toFixed(9))).join(", ")})`;
    const broken = radii.findIndex((_, cell) => fields.some((values) => !Number.isFinite(values[cell])));
    if (broken >= 0)
      throw new JobError(
        ["method", "grid"],
        `has a cell at ${where(broken)}, where the potential is not finite. Narrow the grid.`,
      );
    const mean = total(radii) / radii.length;
    const tip = radii.findIndex((radius) => radius <= 1e-12 * mean);
    if (tip < 0) return;
    throw new JobError(
      ["method", "grid"],
      `has a cell centred on ${where(tip)}, where the levels meet and the force is undefined. Shift it by half a cell.`,
    );
  }
}

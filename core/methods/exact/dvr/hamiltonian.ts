/** A model on a product of sinc grids. A basis function is a diabatic state at a point, with the point running fastest. */

import type { Grid } from "../../../dynamics/grids/grid.js";
import { spacingOf } from "../../../dynamics/ranges.js";
import { compilePointwise } from "../../../kernel/pointwise.js";
import type { Model } from "../../../models/model.js";
import { potentialAt } from "../../../models/potential/potential.js";
import { sincKinetic } from "../../../numerics/sinc.js";

/** Returns the function that gives an element, or undefined if the potential is not finite at some point. */
export function hamiltonianOn(model: Model, grid: Grid): ((row: number, column: number) => number) | undefined {
  const potential = compilePointwise(model.coordinates.length, (position) => {
    const { common, matrix } = potentialAt(model, position);
    return matrix.flatMap((row, m) => row.map((element, n) => (m === n ? element.add(common) : element)));
  })(grid.positions);
  if (!potential.every((values) => values.every(Number.isFinite))) return undefined;

  const kinetic = (one: number, other: number): number => {
    const distances = grid.axes.map((_, k) => Math.abs(grid.placeOf(one, k) - grid.placeOf(other, k)));
    const differing = distances.filter((distance) => distance > 0).length;
    let sum = 0;
    for (const [k, distance] of distances.entries()) {
      const othersAgree = differing === (distance > 0 ? 1 : 0);
      if (othersAgree) sum += sincKinetic(distance, model.coordinates[k].mass, spacingOf(grid.axes[k]));
    }
    return sum;
  };
  return (row, column) => {
    const [m, n] = [Math.floor(row / grid.size), Math.floor(column / grid.size)];
    const [one, other] = [row % grid.size, column % grid.size];
    return (one === other ? potential[m * model.states + n][one] : 0) + (m === n ? kinetic(one, other) : 0);
  };
}

/** The share of a state at the ends of an axis, and the share at the highest momentum that the axis can hold. */
export function strainOn(grid: Grid, axis: number, vector: Float64Array): [atEnds: number, atHighestMomentum: number] {
  const [{ points }, stride] = [grid.axes[axis], grid.strides[axis]];
  let [atEnds, atHighest] = [0, 0];
  for (let first = 0; first < vector.length; first++) {
    if (grid.placeOf(first % grid.size, axis) > 0) continue;
    const [low, high] = [vector[first], vector[first + (points - 1) * stride]];
    let alternating = 0;
    for (let k = 0; k < points; k++) alternating = vector[first + k * stride] - alternating;
    atEnds += low * low + high * high;
    atHighest += (alternating * alternating) / points;
  }
  return [atEnds, atHighest];
}

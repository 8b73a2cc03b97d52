/** Two ways to find a state of a particle on each side of a boundary. */

import { Eigenstates } from "../../../../dynamics/grids/eigenstates.js";
import { FreeMotion } from "../../../../dynamics/grids/free-motion.js";
import { Grid } from "../../../../dynamics/grids/grid.js";
import { stepOf } from "../../../../dynamics/ranges.js";
import { squareMatrix } from "../../../../kernel/algebra.js";
import { total } from "../../../../numerics/arrays.js";
import { denseEigensystem } from "../../../../numerics/dense-eigen.js";
import { sincKinetic } from "../../../../numerics/sinc.js";
import type { Diabatise } from "./options.js";

export interface Localised {
  /** Unit vectors on the grid, below the boundary and above it. Each has a positive sum. */
  readonly vectors: readonly Float64Array[];
  /** The Hamiltonian between them. */
  readonly energies: readonly (readonly number[])[];
  /** The larger of their two shares on the wrong side. */
  readonly spill: number;
}

export type Localiser = (potential: Float64Array) => Localised;

/** The periodic grid that has the same points. */
export const gridOf = ({ positions: grid }: Diabatise): Grid =>
  new Grid(Object.values(grid).map((range) => ({ ...range, to: range.to + stepOf(range) })));

export function overlap(left: Float64Array, weight: Float64Array, right: Float64Array): number {
  return left.reduce((sum, value, k) => sum + value * weight[k] * right[k], 0);
}

/** 1 below the boundary, 0 above it, and a half on it. */
function sharesBelow({ positions, axes: [axis] }: Grid, boundary: number): Float64Array {
  const rounding = 1e-12 * (axis.to - axis.from);
  return positions[0].map((x) => (Math.abs(x - boundary) < rounding ? 0.5 : x < boundary ? 1 : 0));
}

/** Diagonalises the projector on one side within the two lowest eigenstates (Menzeleev et al. 2011, App. B). */
export function rotated(grid: Grid, masses: readonly number[], boundary: number): Localiser {
  const solver = new Eigenstates(new FreeMotion(grid, masses), 2);
  const below = sharesBelow(grid, boundary);
  return (potential) => {
    const { energies, vectors } = solver.solve(potential);
    const projector = denseEigensystem(2, (m, n) => overlap(vectors[m], below, vectors[n]));
    const mixtures = projector.vectors
      .toReversed()
      .map(([a, b]) => (a * total(vectors[0]) + b * total(vectors[1]) < 0 ? [-a, -b] : [a, b]));
    const gap = energies[1] - energies[0];
    return {
      vectors: mixtures.map(([a, b]) => vectors[0].map((value, k) => a * value + b * vectors[1][k])),
      energies: squareMatrix(2, (m, n) => (m === n ? energies[0] : 0) + gap * mixtures[m][1] * mixtures[n][1]),
      spill: Math.max(projector.values[0], 1 - projector.values[1]),
    };
  };
}

/** The ground state of each side's block of the Hamiltonian (Pierre et al. 2017, App. B). */
export function confined(grid: Grid, [mass]: readonly number[], boundary: number): Localiser {
  const below = sharesBelow(grid, boundary);
  const [{ from, to, points }] = grid.axes;
  const sides = [1, 0].map((share) => [...below.keys()].filter((k) => below[k] === share));
  return (potential) => {
    const hamiltonian = (i: number, j: number): number =>
      sincKinetic(Math.abs(i - j), mass, (to - from) / points) + (i === j ? potential[i] : 0);
    const vectors = sides.map((side) => {
      const vector = new Float64Array(points);
      vector.set(denseEigensystem(side.length, (m, n) => hamiltonian(side[m], side[n])).vectors[0], side[0]);
      return vector;
    });
    const energies = squareMatrix(2, (m, n) =>
      total(sides[m].map((i) => vectors[m][i] * total(sides[n].map((j) => hamiltonian(i, j) * vectors[n][j])))),
    );
    return { vectors, energies, spill: 0 };
  };
}

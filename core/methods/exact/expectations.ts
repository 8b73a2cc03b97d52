/** The results of a wave function at one time. */

import { coherencePairs, coordinateAxis, stateAxis } from "../../dynamics/axes.js";
import type { Absorber } from "../../dynamics/grids/absorber.js";
import type { Grid } from "../../dynamics/grids/grid.js";
import { overlapOf } from "../../dynamics/grids/observables.js";
import type { SplitOperator } from "../../dynamics/grids/split-operator.js";
import type { GridSurfaces, StateOnGrid, Wavefunction } from "../../dynamics/grids/surfaces.js";
import { amplitudeOn, onState } from "../../dynamics/grids/surfaces.js";
import type { Job } from "../../dynamics/method.js";
import { divideOf } from "../../dynamics/observables.js";
import type { Axis } from "../../estimators/result.js";
import type { Model } from "../../models/model.js";
import { total } from "../../numerics/arrays.js";
import { complexField } from "../../numerics/fft.js";

/** A mean on a state with less population than this would be rounding noise, and is left undefined. */
const LEAST_POPULATION = 1e-12;

export function timedResults(model: Model, byState: boolean): Record<string, Axis[]> {
  const [state, coordinate] = [stateAxis(model), coordinateAxis(model)];
  return {
    "adiabatic-population": [state],
    "diabatic-population": [state],
    position: [coordinate],
    momentum: [coordinate],
    energy: [],
    ...(byState && { "position-by-state": [state, coordinate], "momentum-by-state": [state, coordinate] }),
  };
}

function density(psi: Wavefunction): Float64Array {
  const values = new Float64Array(psi[0].re.length);
  for (const { re, im } of psi) for (let k = 0; k < values.length; k++) values[k] += re[k] * re[k] + im[k] * im[k];
  return values;
}

function mean(weights: Float64Array, values: Float64Array): number {
  return weights.reduce((sum, weight, k) => sum + weight * values[k], 0);
}

/** The part of the wave function on one adiabatic state, still in the diabatic basis, where it needs no gauge. */
function project(psi: Wavefunction, vector: StateOnGrid): Wavefunction {
  const amplitude = complexField(psi[0].re.length);
  for (let k = 0; k < amplitude.re.length; k++) [amplitude.re[k], amplitude.im[k]] = amplitudeOn(vector, psi, k);
  return onState(amplitude, vector);
}

/** 1 at the points above the divide. One that is on it, if only to rounding, counts half. */
export function sharesAbove(job: Job, grid: Grid): Float64Array {
  const [{ from, to }, divide] = [grid.axes[0], divideOf(job)];
  return grid.positions[0].map((x) => (Math.abs(x - divide) < 1e-14 * (to - from) ? 0.5 : x > divide ? 1 : 0));
}

export const kineticEnergy = (solver: SplitOperator, inMomentum: Wavefunction): number =>
  mean(density(inMomentum), solver.kineticEnergy);

/** Of the part on each side of the divide, what moves towards the other. */
export function approachingShare(job: Job, grid: Grid, solver: SplitOperator, inMomentum: Wavefunction): number {
  const [psi, above] = [solver.toPosition(inMomentum), sharesAbove(job, grid)];
  const shares = [1, -1].map((side) => {
    const cut = (values: Float64Array): Float64Array =>
      values.map((value, k) => value * Math.sqrt(side > 0 ? above[k] : 1 - above[k]));
    const part = solver.toMomentum(psi.map(({ re, im }) => ({ re: cut(re), im: cut(im) })));
    return mean(
      density(part),
      grid.momenta[0].map((p) => Number(side * p < 0)),
    );
  });
  return total(shares);
}

/** The values of `timedResults`, the coherences, and `transmission` and `reflection`, for a wave function in momentum space. */
export function expectations(
  job: Job,
  grid: Grid,
  solver: SplitOperator,
  inMomentum: Wavefunction,
  { vectors, energies }: GridSurfaces,
  byState: boolean,
): Record<string, number[]> {
  const psi = solver.toPosition(inMomentum);
  const densities = vectors.map((vector) => density(project(psi, vector)));
  const populations = densities.map(total);
  const [overPosition, overMomentum] = [density(psi), density(inMomentum)];
  const above = sharesAbove(job, grid);
  const below = above.map((share) => 1 - share);
  const perState = (onStates: readonly Float64Array[], axes: readonly Float64Array[]): number[] =>
    onStates.flatMap((weights, n) =>
      axes.map((values) => (populations[n] < LEAST_POPULATION ? Number.NaN : mean(weights, values) / populations[n])),
    );
  return {
    "adiabatic-population": populations,
    "diabatic-population": psi.map((field) => total(density([field]))),
    "diabatic-coherence": coherencePairs(job.model).flatMap(([m, n]) => overlapOf(psi[n], psi[m])),
    position: grid.positions.map((values) => mean(overPosition, values)),
    momentum: grid.momenta.map((values) => mean(overMomentum, values)),
    energy: [kineticEnergy(solver, inMomentum) + total(densities.map((weights, n) => mean(weights, energies[n])))],
    transmission: densities.map((weights) => mean(weights, above)),
    reflection: densities.map((weights) => mean(weights, below)),
    ...(byState && {
      "position-by-state": perState(densities, grid.positions),
      "momentum-by-state": perState(
        vectors.map((vector) => density(solver.toMomentum(project(psi, vector)))),
        grid.momenta,
      ),
    }),
  };
}

/** What has been absorbed stays in the populations, on the state that it left from. */
export function withAbsorbed(
  readings: Record<string, number[]>,
  { lost: { diabatic, above, below } }: Absorber,
): Record<string, number[]> {
  const plus = (name: string, ...parts: Float64Array[]): [string, number[]] => [
    name,
    readings[name].map((value, n) => value + total(parts.map((part) => part[n]))),
  ];
  const sums = [
    plus("diabatic-population", diabatic),
    plus("adiabatic-population", above, below),
    plus("transmission", above),
    plus("reflection", below),
  ];
  return { ...readings, ...Object.fromEntries(sums), absorbed: [...diabatic] };
}

/** The job's own observables, for a wave function on a grid. */

import type { Axis } from "../../estimators/result.js";
import { Complex } from "../../kernel/complex.js";
import { compilePointwise, type Pointwise } from "../../kernel/pointwise.js";
import type { Real } from "../../kernel/values.js";
import { densityOf } from "../../models/electronic/basis.js";
import type { Model } from "../../models/model.js";
import type { Cell } from "../../models/operators.js";
import { total } from "../../numerics/arrays.js";
import { type ComplexField, inner } from "../../numerics/fields.js";
import type { Job } from "../method.js";
import { expectation, ownAxes } from "../observables.js";
import type { GridAxis } from "../ranges.js";
import type { Grid } from "./grid.js";
import type { Wavefunction } from "./surfaces.js";

/** The result to declare, if the job has any. Refuses those that a wave function cannot measure. */
export function ownResult(job: Job, quantum?: readonly number[]): Record<string, Axis[]> {
  for (const operator of job.observables.values()) operator.separated(quantum);
  return job.observables.size > 0 ? { observable: ownAxes(job) } : {};
}

/** <bra|ket> as [re, im]. */
export function overlapOf(bra: ComplexField, ket: ComplexField): [number, number] {
  return [inner(bra.re, ket.re) + inner(bra.im, ket.im), inner(bra.re, ket.im) - inner(bra.im, ket.re)];
}

/** Of the coordinates that are not on the grid. Lists have an element for every coordinate, and the others are ignored. */
export interface ClassicalPoint {
  readonly position: readonly number[];
  readonly momentum: readonly number[];
}

/** The axes of `grid` are the `quantum` coordinates. */
export function cellOf({ coordinates }: Model, { axes }: Grid, quantum: readonly number[], hbar = 1): Cell {
  const along = (size: (axis: GridAxis) => number): number[] =>
    coordinates.map((_, k) => (quantum.includes(k) ? size(axes[quantum.indexOf(k)]) : 0));
  return {
    position: along(({ from, to, points }) => (to - from) / points),
    momentum: along(({ from, to }) => (2 * Math.PI * hbar) / (to - from)),
  };
}

/**
 * The axes of `grid` are the `quantum` coordinates, by default all. The function that is returned takes a wave function in
 * position and in momentum, each a unit vector.
 */
export function compileObservables(
  { model, observables }: Job,
  grid: Grid,
  quantum: readonly number[] = [...model.coordinates.keys()],
  hbar = 1,
): (inPosition: Wavefunction, inMomentum: Wavefunction, classical?: ClassicalPoint) => number[] {
  if (observables.size === 0) return () => [];
  const [{ states }, { length }] = [model, model.coordinates];
  const cell = cellOf(model, grid, quantum, hbar);
  const parts = [...observables.values()].map((operator) => operator.separated(quantum, cell));
  const [ofPosition, ofMomentum] = (["position", "momentum"] as const).map((space) =>
    compilePointwise(2 * length + 2 * states, (inputs) => {
      const [position, momentum] = [inputs.splice(0, length), inputs.splice(0, length)];
      const psi = Array.from({ length: states }, () => new Complex(...(inputs.splice(0, 2) as [Real, Real])));
      return parts.map((part) => expectation(densityOf(psi), part[space](position, momentum)));
    }),
  );
  const momenta = grid.momenta.map((values) => values.map((k) => hbar * k));
  return (inPosition, inMomentum, classical) => {
    const columns = (onGrid: readonly Float64Array[], fixed?: readonly number[]): Float64Array[] =>
      model.coordinates.map((_, k) => onGrid[quantum.indexOf(k)] ?? new Float64Array(grid.size).fill(fixed?.[k] ?? 0));
    const point = [...columns(grid.positions, classical?.position), ...columns(momenta, classical?.momentum)];
    const sums = (measure: Pointwise, psi: Wavefunction): number[] =>
      measure([...point, ...psi.flatMap(({ re, im }) => [re, im])]).map(total);
    const second = sums(ofMomentum, inMomentum);
    return sums(ofPosition, inPosition).map((first, k) => first + second[k]);
  };
}

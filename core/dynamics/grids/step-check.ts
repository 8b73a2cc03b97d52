/** Whether the steps of a propagation by splitting are short enough. It is stable at any step, so nothing else tells. */

import { brief } from "../../job/errors.js";
import type { InitialConditions } from "../../models/initial.js";
import type { Model } from "../../models/model.js";
import { total } from "../../numerics/arrays.js";
import { spacingOf } from "../ranges.js";
import type { Grid } from "./grid.js";

/** A larger drift of the energy, as a share of the kinetic energy, earns a warning. */
const NOTICEABLE_DRIFT = 0.01;
/** A packet that covers a conical intersection has a faint, fast tail there, which drifts long before any population errs. */
const DRIFT_AT_CONES = 0.1;
/** A surface that turns the phase by less within a step may have any shape. */
const NEGLIGIBLE_PHASE = 0.01;

/** Along each axis, the least distance in which a surface runs through its whole range at its steepest slope. */
export function featureLengths(grid: Grid, surfaces: readonly Float64Array[], dt: number): number[] {
  return grid.axes.map((axis, k) => {
    const lengths = surfaces.map((energies) => {
      let [lowest, highest, steepest] = [energies[0], energies[0], 0];
      for (let point = 0; point < grid.size; point++) {
        [lowest, highest] = [Math.min(lowest, energies[point]), Math.max(highest, energies[point])];
        if (grid.placeOf(point, k) > 0)
          steepest = Math.max(steepest, Math.abs(energies[point] - energies[point - grid.strides[k]]));
      }
      return steepest * dt * axis.points > NEGLIGIBLE_PHASE
        ? (spacingOf(axis) * (highest - lowest)) / steepest
        : Infinity;
    });
    return Math.min(axis.to - axis.from, ...lengths);
  });
}

/** The largest distance of a series from its first value. */
export const excursion = (values: ArrayLike<number>): number =>
  Array.from(values).reduce((most, value) => Math.max(most, Math.abs(value - values[0])), 0);

/** The kinetic energy at its largest, from the mean squares of a momentum. */
export const largestKinetic = (squares: readonly number[], mass: number): number =>
  squares.reduce((most, square) => Math.max(most, square / (2 * mass)), 0);

export interface Stride {
  readonly name: string;
  /** How far the packet moves along that coordinate in its first step. */
  readonly stride: number;
  /** From `featureLengths`. */
  readonly length: number;
}

export interface StepEvidence {
  /** The largest change of an energy that short steps would conserve. */
  readonly drift: number;
  /** At its largest. */
  readonly kinetic: number;
  /** In place of the usual share. */
  readonly tolerated?: number | undefined;
  /** A packet that leaps over a barrier keeps its energy, and only these tell. */
  readonly strides?: readonly Stride[];
}

export function stepWarnings({ drift, kinetic, strides = [], tolerated = NOTICEABLE_DRIFT }: StepEvidence): string[] {
  if (drift > tolerated * kinetic) {
    const share = brief((100 * drift) / kinetic, 2);
    return [`The energy drifts by ${brief(drift)}, ${share}% of the packet's kinetic energy. Shorten time.step.`];
  }
  return strides.flatMap(({ name, stride, length }) =>
    stride > length
      ? `In one step the packet moves ${brief(stride, 2)} along ${name}, and the potential changes within ${brief(length, 2)}. Shorten time.step.`
      : [],
  );
}

export interface PacketRecord {
  readonly dt: number;
  /** At each output time. */
  readonly energy: Float64Array;
  readonly momentum: Float64Array;
  /** At the end. */
  readonly kinetic: number;
  readonly lengths: ArrayLike<number>;
}

/** For a wave packet whose kinetic energy is known only at the start and the end. */
export function packetEvidence(model: Model, initial: InitialConditions, record: PacketRecord): StepEvidence {
  const { momentum, width = [] } = initial;
  const atStart = model.coordinates.map(
    ({ mass }, k) => (momentum[k] * momentum[k] + (width[k] ? 0.25 / (width[k] * width[k]) : 0)) / (2 * mass),
  );
  return {
    drift: excursion(record.energy),
    tolerated: model.states > 1 && model.coordinates.length > 1 ? DRIFT_AT_CONES : undefined,
    kinetic: record.momentum.reduce(
      (most, p, k) => Math.max(most, (p * p) / (2 * model.coordinates[k % atStart.length].mass)),
      Math.max(total(atStart), record.kinetic),
    ),
    strides: model.coordinates.map(({ name, mass }, k) => ({
      name,
      stride: (Math.abs(momentum[k]) * record.dt) / mass,
      length: record.lengths[k],
    })),
  };
}

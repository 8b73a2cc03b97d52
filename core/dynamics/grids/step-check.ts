/** Whether the steps of a split-operator propagation are short enough. It is stable at any step, so nothing else tells. */

import { brief } from "../../job/errors.js";
import type { InitialConditions } from "../../models/initial.js";
import type { Model } from "../../models/model.js";
import { total } from "../../numerics/arrays.js";
import { spacingOf } from "../ranges.js";
import type { Grid } from "./grid.js";

/** A larger drift of the energy, as a share of the kinetic energy, earns a warning. */
const NOTICEABLE_DRIFT = 0.01;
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

export interface StepEvidence {
  readonly dt: number;
  /** At each output time. */
  readonly energy: Float64Array;
  readonly momentum: Float64Array;
  /** At the end. */
  readonly kinetic: number;
  readonly lengths: ArrayLike<number>;
}

export function stepWarnings(model: Model, initial: InitialConditions, evidence: StepEvidence): string[] {
  const { dt, energy, lengths } = evidence;
  const { momentum, width = [] } = initial;
  const atStart = model.coordinates.map(
    ({ mass }, k) => (momentum[k] * momentum[k] + (width[k] ? 0.25 / (width[k] * width[k]) : 0)) / (2 * mass),
  );
  const drift = energy.reduce((most, value) => Math.max(most, Math.abs(value - energy[0])), 0);
  const kinetic = evidence.momentum.reduce(
    (most, p, k) => Math.max(most, (p * p) / (2 * model.coordinates[k % atStart.length].mass)),
    Math.max(total(atStart), evidence.kinetic),
  );
  if (drift > NOTICEABLE_DRIFT * kinetic) {
    const share = brief((100 * drift) / kinetic, 2);
    return [`The energy drifts by ${brief(drift)}, ${share}% of the packet's kinetic energy. Shorten time.step.`];
  }
  return model.coordinates.flatMap(({ name, mass }, k) => {
    const stride = (Math.abs(momentum[k]) * dt) / mass;
    return stride > lengths[k]
      ? `In one step the packet moves ${brief(stride, 2)} along ${name}, and the potential changes within ${brief(lengths[k], 2)}. Shorten time.step.`
      : [];
  });
}

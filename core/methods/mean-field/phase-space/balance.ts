/**
 * The balance of the wave function's energy. Upwind diffusion raises the total at any step, so that says little about
 * the step. But the wave function's own energy may change only by the work that the classical density does on it.
 */

import { excursion, featureLengths, largestKinetic, type StepEvidence } from "../../../dynamics/grids/step-check.js";
import type { Tally } from "../../../estimators/tally.js";
import type { TimeGrid } from "../../../job/schema.js";
import { squaredModulus } from "../../../numerics/fields.js";
import { type LiouvilleJob, rolesOf } from "./options.js";
import type { MeanFieldSplitting } from "./splitting.js";

/** The supplementary fields of the tally: the work done by each output time, and the feature length of the mean field. */
export const balanceFields = ({ intervals }: TimeGrid): Record<string, number> => ({
  work: intervals + 1,
  "feature-length": 1,
});

export class EnergyBalance {
  /** The density and the mean field after the last step, and the work so far. */
  readonly state: readonly Float64Array[];

  constructor(
    private readonly system: MeanFieldSplitting,
    private readonly time: TimeGrid,
    private readonly hbar: number,
  ) {
    this.state = [system.grid.size, system.grid.size, 1].map((length) => new Float64Array(length));
  }

  start(): void {
    const [density, potential, work] = this.state;
    squaredModulus(this.system.psi, density);
    potential.set(this.system.meanPotential());
    work[0] = 0;
  }

  /** After each step. The work is summed by the trapezoidal rule. */
  look(done: number, record: Tally): void {
    const { system, time } = this;
    const [density, potential, work] = this.state;
    const [{ re, im }, next] = [system.psi, system.meanPotential()];
    let twice = 0;
    for (let k = 0; k < next.length; k++) {
      const now = re[k] * re[k] + im[k] * im[k];
      twice += (density[k] + now) * (next[k] - potential[k]);
      density[k] = now;
    }
    potential.set(next);
    work[0] += twice / 2;
    if (done % time.stepsPerInterval === 0) record.work[done / time.stepsPerInterval] = work[0];
    if (done === 1) record["feature-length"].set(featureLengths(system.grid, [potential], time.step / this.hbar));
  }
}

export function balanceEvidence(job: LiouvilleJob, record: Tally, dt: number): StepEvidence {
  const { coordinates } = job.model;
  const [quantum, classical] = rolesOf(job);
  const { name, mass } = coordinates[quantum];
  const squares = (k: number): number[] => [...record["squared-momentum"]].filter((_, at) => at % 2 === k);
  const balance = squares(classical).map(
    (square, output) => record.energy[output] - square / (2 * coordinates[classical].mass) - record.work[output],
  );
  const stride = (Math.abs(record.momentum[quantum] / record.mass[quantum]) * dt) / mass;
  return {
    drift: excursion(balance),
    kinetic: largestKinetic(squares(quantum), mass),
    strides: [{ name, stride, length: record["feature-length"][0] }],
  };
}

/** The potential at one nuclear position, as the mapping methods see it: common + mean + field . S/2. */

import { math } from "../../formulas/math.js";
import { dot, sum, type Vector } from "../../kernel/algebra.js";
import { type Real, type RealLike, real } from "../../kernel/values.js";
import { componentsOf, type Spin } from "../../models/electronic/spin.js";
import type { Model } from "../../models/model.js";
import { type Diabatic, hermitianOf, LocalPotential } from "../../models/potential/potential.js";

/**
 * What is independent of the state: `model.common` alone, or the mean of the diagonal too. It matters wherever the
 * populations of a trajectory do not add up to 1.
 */
export const SPLITS = ["as-written", "traceless"] as const;
export type Split = (typeof SPLITS)[number];

interface Terms {
  readonly common: Real;
  /** The trace of the mapping matrix over the number of states. */
  readonly mean: Real;
  readonly field: Vector;
}

function pairing({ common, mean, field }: Terms, { vector, trace }: Spin, t: RealLike): Real {
  return math("(common + mean * trace) * t + along / 2", { common, mean, trace, t, along: dot(field, vector) });
}

function termsOf(potential: Diabatic, split: Split): Terms {
  const { common, matrix } = potential;
  const mean = sum(matrix.map((row, n) => row[n])).div(matrix.length);
  const field = componentsOf(hermitianOf(potential));
  return split === "traceless" ? { common: common.add(mean), mean: real(0), field } : { common, mean, field };
}

export class MappingPotential implements Terms {
  readonly common: Real;
  readonly mean: Real;
  readonly field: Vector;
  private readonly local: LocalPotential;

  constructor(
    model: Model,
    position: Vector,
    private readonly split: Split = "as-written",
  ) {
    this.local = new LocalPotential(model, position);
    ({ common: this.common, mean: this.mean, field: this.field } = termsOf(this.local, split));
  }

  energy(spin: Spin): Real {
    return pairing(this, spin, 1);
  }

  /** What the nuclei collect in a time t, over which the spin vector has this integral. */
  impulse(integral: Vector, trace: Real, t: number): Vector {
    return this.local.gradient((slope) => pairing(termsOf(slope, this.split), { vector: integral, trace }, t).neg());
  }
}

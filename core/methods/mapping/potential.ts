/** The potential at one nuclear position, as the mapping methods see it: common + mean + field . S/2. */
import { dot, squareMatrix, sum, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { derivativeBy, independent } from "../../kernel/derivative.js";
import { type Real, type RealLike, real } from "../../kernel/values.js";
import { componentsOf, type Spin } from "../../models/electronic/spin.js";
import { imaginaryPartAt, type Model, potentialAt } from "../../models/model.js";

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
  return common.add(mean.mul(trace)).mul(t).add(dot(field, vector).mul(0.5));
}

export class MappingPotential implements Terms {
  readonly common: Real;
  readonly mean: Real;
  readonly field: Vector;
  private readonly variables: Vector;

  constructor(model: Model, position: Vector, split: Split = "as-written") {
    this.variables = position.map(independent);
    const { common, matrix } = potentialAt(model, this.variables);
    const imaginary = imaginaryPartAt(model, this.variables);
    const mean = sum(matrix.map((row, n) => row[n])).div(model.states);
    [this.common, this.mean] = split === "traceless" ? [common.add(mean), real(0)] : [common, mean];
    this.field = componentsOf(squareMatrix(model.states, (m, n) => new Complex(matrix[m][n], imaginary[m][n])));
  }

  energy(spin: Spin): Real {
    return pairing(this, spin, 1);
  }

  /** What the nuclei collect in a time t, over which the spin vector has this integral. */
  impulse(integral: Vector, trace: Real, t: number): Vector {
    return this.variables.map(derivativeBy).map((d) => {
      const slopes = { common: d(this.common), mean: d(this.mean), field: this.field.map(d) };
      return pairing(slopes, { vector: integral, trace }, t).neg();
    });
  }
}

/** The basis that diagonalises the force (Wan and Schofield 2000). In it, transitions leave the momentum alone. */

import type { Job } from "../../../dynamics/method.js";
import { Refusal } from "../../../dynamics/takes.js";
import { followOrder } from "../../../dynamics/trajectories/frames.js";
import { type Moving, verletStep } from "../../../dynamics/trajectories/verlet.js";
import { math } from "../../../formulas/math.js";
import {
  dot,
  type Matrix,
  multiply,
  pick,
  sandwich,
  squareMatrix,
  sum,
  transpose,
  type Vector,
} from "../../../kernel/algebra.js";
import { Complex } from "../../../kernel/complex.js";
import { compilePointwise } from "../../../kernel/pointwise.js";
import { type Real, real, select } from "../../../kernel/values.js";
import type { Amplitudes } from "../../../models/electronic/adiabats.js";
import { diagonalise, evolveUnder } from "../../../models/electronic/surfaces.js";
import type { Model } from "../../../models/model.js";
import type { Nuclei, System } from "../../../models/nuclear/system.js";
import { type Diabatic, LocalPotential } from "../../../models/potential/potential.js";
import { probePoints } from "../../../numerics/probes.js";
import type { StatePair } from "../readout.js";

export const WAN_PAPER =
  'C.-C. Wan and J. Schofield, "Exact and asymptotic solutions of the mixed quantum-classical Liouville equation", J. Chem. Phys. 112, 4447 (2000)';

export class ForceBasis {
  /** The states in the diabatic basis. */
  readonly frame: Matrix;
  private readonly potential: LocalPotential;
  private readonly gradient: readonly Diabatic[];
  /** A sum of the gradient's matrices with unrelated factors. If they have common eigenvectors, those are its own. */
  private readonly blend: Matrix;
  /** Whether the diabatic basis is itself the force basis. */
  private readonly isDiagonal: boolean;

  constructor(model: Model, position: Vector, previous?: Matrix) {
    this.potential = new LocalPotential(model, position);
    this.gradient = this.potential.gradient((slope) => slope);
    this.blend = squareMatrix(model.states, (m, n) =>
      sum(this.gradient.map((slope, k) => slope.matrix[m][n].mul(Math.sqrt(1 + k * Math.PI)))),
    );
    this.isDiagonal = this.blend.every((row, m) => row.every((value, n) => m === n || value.constant === 0));
    if (this.isDiagonal) {
      this.frame = squareMatrix(model.states, (m, n) => real(m === n ? 1 : 0));
    } else {
      const { vectors } = diagonalise(this.blend);
      this.frame = previous ? followOrder(vectors, previous) : vectors;
    }
  }

  meanForce(pair: readonly Real[]): Vector {
    return this.gradient.map(({ common, matrix }) => {
      const slopes = this.frame.map((vector) => sandwich(vector, matrix, vector));
      return math("-(a + b) / 2 - common", { a: pick(slopes, pair[0]), b: pick(slopes, pair[1]), common });
    });
  }

  /**
   * The columns of exp(-i K t) for the states of `pair`, up to a common phase. K is h - i velocity . D: Eq. 31 has the
   * opposite sign, which contradicts Eqs. 32 and 63.
   */
  columns(pair: readonly Real[], velocity: Vector, t: number): Amplitudes[] {
    const inBasis = (matrix: Matrix): Matrix =>
      this.isDiagonal ? matrix : multiply(multiply(this.frame, matrix), transpose(this.frame));
    const rate = (value: Real): Real => dot(velocity, this.potential.gradientOf(value));
    const [h, blend, turning] = [this.potential.matrix, this.blend, this.blend.map((row) => row.map(rate))].map(
      inBasis,
    );
    const above = (m: number, n: number): Complex => {
      const gap = blend[n][n].sub(blend[m][m]);
      return new Complex(h[m][n], m === n ? 0 : select(gap.equals(0), 0, turning[m][n].div(gap).neg()));
    };
    const generator = squareMatrix(h.length, (m, n) => (m <= n ? above(m, n) : above(n, m).conjugate()));
    const basisVector = (state: Real): Amplitudes => h.map((_, n) => new Complex(state.equals(n).toReal()));
    return pair.map((state) => evolveUnder(generator, basisVector(state), t));
  }

  /** How far each matrix of the gradient is from commuting with their blend, relative to their sizes. */
  incompatibilities(): Real[] {
    if (this.isDiagonal) return [];
    const size = (matrix: Matrix): Real => sum(matrix.flat().map((value) => value.abs()));
    return this.gradient.map(({ matrix }) => {
      const both = multiply(matrix, this.blend);
      const commutator = math("both - reversed", { both, reversed: transpose(both) });
      return size(commutator).div(size(matrix).mul(size(this.blend)).max(1e-250));
    });
  }
}

/** A velocity Verlet step under the mean force of a pair, from where `force` acts. */
export function meanForceStep(
  system: System,
  { nuclei, frame, pair, force }: Moving & StatePair,
  t: number,
): { nuclei: Nuclei; basis: ForceBasis } {
  const { nuclei: moved, found } = verletStep(system, { nuclei, force }, t, ({ position }) => {
    const basis = new ForceBasis(system.model, position, frame);
    return { basis, force: basis.meanForce(pair) };
  });
  return { nuclei: moved, basis: found.basis };
}

/** Looks at points on many scales round `centre`. */
export function checkForceBasisExists({ model }: Job, centre: readonly number[]): void {
  const dimensions = model.coordinates.length + model.baths.length;
  if (dimensions < 2) return;
  const points = probePoints(Array.from({ length: dimensions }, (_, axis) => centre[axis] ?? 0));
  const defects = compilePointwise(dimensions, (position) => new ForceBasis(model, position).incompatibilities())(
    points,
  );
  if (!defects.some((values) => values.some((defect) => defect > 1e-9))) return;
  throw new Refusal(
    "needs a basis that diagonalises the force along every coordinate, and the force matrices of this model do not commute.",
  );
}

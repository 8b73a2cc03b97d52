/** The adiabatic states that A-FSSH keeps, and how they turn over a step (Sec. 2.2.2). */

import { rotationSigns, withSigns } from "../../../dynamics/trajectories/frames.js";
import { math } from "../../../formulas/math.js";
import { type Matrix, multiply, squareMatrix, sum, transpose, type Vector } from "../../../kernel/algebra.js";
import { repeatWhile } from "../../../kernel/control.js";
import { type Real, real } from "../../../kernel/values.js";
import type { Surfaces } from "../../../models/electronic/surfaces.js";
import { antisymmetric } from "../couplings.js";

export interface KeptStates {
  readonly energies: Vector;
  /** `vectors[n]` is state n in the diabatic basis. */
  readonly vectors: Matrix;
  /** The force on each state. */
  readonly forces: readonly Vector[];
  /** For each coordinate, the force -<k|dV|n> between different states. Empty unless the protocol needs it. */
  readonly transitionForces: readonly Matrix[];
}

export function basisAt(surfaces: Surfaces, states: number, withTransitions: boolean): KeptStates {
  const vectors = surfaces.adiabats.vectors.slice(0, states);
  const forces = vectors.map((_, n) => surfaces.force(real(n)));
  const between = (coordinate: number): Matrix => {
    const slope = surfaces.rateOfChange(
      forces[0].map((_, k) => real(k === coordinate ? 1 : 0)),
      surfaces.adiabats.basis,
    );
    return squareMatrix(states, (k, n) => (k === n ? real(0) : slope[Math.min(k, n)][Math.max(k, n)].re.neg()));
  };
  return {
    energies: vectors.map((_, n) => surfaces.energy(real(n))),
    vectors,
    forces,
    transitionForces: withTransitions ? forces[0].map((_, coordinate) => between(coordinate)) : [],
  };
}

const plusIdentity = (matrix: Matrix, factor: number, shift: number): Matrix =>
  matrix.map((row, k) => row.map((element, n) => element.mul(factor).add(k === n ? shift : 0)));
const sizeOf = (matrix: Matrix): Real => sum(matrix.flat().map((element) => element.abs()));

/** Löwdin's U (U^T U)^(-1/2) (Eq. 34), by the Newton-Schulz iteration. The shift gives a direction to a state that has left the basis. */
function orthogonalised(overlap: Matrix): Matrix {
  const improve = ({ matrix }: { matrix: Matrix }): { matrix: Matrix; defect: Real } => {
    const gram = multiply(transpose(matrix), matrix);
    return { matrix: multiply(matrix, plusIdentity(gram, -0.5, 1.5)), defect: sizeOf(plusIdentity(gram, 1, -1)) };
  };
  const first = { matrix: plusIdentity(overlap, 1, 1e-13), defect: real(1) };
  return repeatWhile(120, first, ({ defect }) => defect.greaterThan(1e-7), improve).matrix;
}

/** The new basis with signs that follow the old one, and the overlap U_kn = <old k|new n> (Eq. 5), given it as it is `bare`. */
export function follow(bare: Matrix, after: KeptStates): { basis: KeptStates; overlap: Matrix } {
  const states = after.vectors.length;
  const unsigned = states < after.vectors[0].length ? orthogonalised(bare) : bare;
  // These also do the work of Eqs. 30-33.
  const signs = rotationSigns(unsigned);
  const basis = {
    ...after,
    vectors: withSigns(after.vectors, signs),
    transitionForces: after.transitionForces.map((force) =>
      squareMatrix(states, (k, n) => force[k][n].mul(signs[k].mul(signs[n]))),
    ),
  };
  return { basis, overlap: unsigned.map((row) => row.map((element, n) => element.mul(signs[n]))) };
}

export const antisymmetricPart = (matrix: Matrix): Matrix =>
  antisymmetric(matrix.length, (k, n) => matrix[k][n].sub(matrix[n][k]).mul(0.5));

/**
 * Of a rotation with symmetric and antisymmetric parts S and A, the logarithm is f(S) A with f(cos a) = a / sin a. The
 * series of f in 1 - S needs a term or two in most steps, and some forty through a trivial crossing.
 */
export function logarithm(rotation: Matrix): Matrix {
  const size = rotation.length;
  if (size === 2)
    return antisymmetric(2, () => math("2 * atan(sin / (abs(cos) + 1))", { cos: rotation[0][0], sin: rotation[0][1] }));
  const departure = squareMatrix(size, (k, n) =>
    real(k === n ? 1 : 0).sub(rotation[k][n].add(rotation[n][k]).mul(0.5)),
  );
  const upper = (matrix: Matrix): Real[][] => matrix.map((row, k) => row.slice(k + 1));
  const whole = (triangle: Matrix): Matrix => antisymmetric(size, (k, n) => triangle[k][n - k - 1]);
  const first = upper(antisymmetricPart(rotation));
  const { total } = repeatWhile(
    4000,
    { term: first, total: first, power: real(1) },
    ({ term }) => sizeOf(term).greaterThan(1e-10),
    ({ term, total, power }) => {
      const ratio = math("power / (2 * power + 1)", { power });
      const next = math("product * ratio", { product: upper(multiply(departure, whole(term))), ratio });
      return {
        term: next,
        total: math("total + next", { total, next }),
        power: power.add(1),
      };
    },
  );
  return whole(total);
}

/** The adiabatic states that A-FSSH keeps. */

import { complexSum, type Matrix, squareMatrix, type Vector } from "../../../kernel/algebra.js";
import { Complex } from "../../../kernel/complex.js";
import { computed } from "../../../kernel/holder.js";
import { numbersOf, sliceOf, viewOf, zip } from "../../../kernel/lists.js";
import { real } from "../../../kernel/values.js";
import type { Amplitudes } from "../../../models/electronic/adiabats.js";
import { Basis } from "../../../models/electronic/basis.js";
import type { Surfaces } from "../../../models/electronic/surfaces.js";
import { columnsOf } from "./rows.js";
import { followingPhases, orthogonalised, partwise, type Square } from "./turning.js";

export interface KeptStates {
  readonly energies: Vector;
  readonly vectors: Basis;
  /** The force on each state. */
  readonly forces: Matrix;
  /** For each coordinate, the force -<k|dV|n> between different states. Empty unless the protocol needs it. */
  readonly transitionForces: readonly Square[];
}

export const lowest = (basis: Basis, states: number): Basis => partwise(basis, (part) => sliceOf(part, 0, states));

export function basisAt(surfaces: Surfaces, states: number, withTransitions: boolean): KeptStates {
  const { basis } = surfaces.adiabats;
  const vectors = lowest(basis, states);
  const forces = zip([numbersOf(vectors.re)], (n) => surfaces.force(n));
  const between = (coordinate: number): Square => {
    const slope = surfaces.rateOfChange(
      forces[0].map((_, k) => real(k === coordinate ? 1 : 0)),
      basis,
    );
    const element = (k: number, n: number): Complex => (k < n ? slope[k][n] : slope[n][k].conjugate()).scale(-1);
    return Basis.of(
      squareMatrix(states, (k, n) => (k === n ? new Complex(0) : element(k, n))),
      Boolean(basis.im),
    );
  };
  return {
    energies: zip([numbersOf(vectors.re)], (n) => surfaces.energy(n)),
    vectors,
    forces,
    transitionForces: withTransitions ? forces[0].map((_, coordinate) => between(coordinate)) : [],
  };
}

export const diabaticAmplitudes = ({ vectors }: KeptStates, amplitudes: Amplitudes): Amplitudes =>
  zip([columnsOf(vectors.rows)], (column) => complexSum(viewOf([amplitudes, column], (c, part) => c.mul(part))));

/** The new basis with signs or phases that follow the old one, and the overlap (Eq. 5), given it as it is `bare`. */
export function follow(bare: Square, after: KeptStates): { basis: KeptStates; overlap: Square } {
  const { re, im } = after.vectors;
  const unitary = re.length < re[0].length ? orthogonalised(bare) : bare;
  const phases = followingPhases(unitary);
  const from = (rows: Matrix<Complex>): Basis => Basis.of(computed(rows), Boolean(im));
  const turned = (row: Amplitudes): Amplitudes => viewOf([row, phases], (element, phase) => element.mul(phase));
  const basis = {
    ...after,
    vectors: from(viewOf([after.vectors.rows, phases], (row, phase) => viewOf([row], (part) => part.mul(phase)))),
    transitionForces: after.transitionForces.map(({ rows }) =>
      from(rows.map((row, k) => turned(row).map((element) => element.mul(phases[k].conjugate())))),
    ),
  };
  return { basis, overlap: from(viewOf([unitary.rows], turned)) };
}

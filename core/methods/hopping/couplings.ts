/** The time-derivative couplings T_kn = <k|d/dt|n> of adiabatic states, and the population that they carry. */

import { entryOf, type Matrix, matrixView, pick, squareMatrix, transpose, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { choose } from "../../kernel/control.js";
import { computed } from "../../kernel/holder.js";
import { viewOf, zip } from "../../kernel/lists.js";
import { elementOf, isLong } from "../../kernel/long-list.js";
import type { IndexLike } from "../../kernel/values.js";
import { index, type Real, real, select } from "../../kernel/values.js";
import type { Amplitudes } from "../../models/electronic/adiabats.js";

/** The antisymmetric matrix with these elements above its diagonal. */
export function antisymmetric(size: number, above: (k: number, n: number) => Real): Matrix {
  return squareMatrix(size, (k, n) => (k === n ? real(0) : k < n ? above(k, n) : above(n, k).neg()));
}

/** From dV/dt in the adiabatic basis. States that are exactly degenerate count as uncoupled. */
export function couplingsFrom(rate: Matrix<Complex>, energies: Vector): Matrix<Complex> {
  const above = (k: IndexLike, n: IndexLike): Complex => {
    const gap = elementOf(energies, n).sub(elementOf(energies, k));
    const over = (part: Real): Real => select(gap.greaterThan(1e-100), part.div(gap), 0);
    const { re, im } = entryOf(rate, k, n);
    return new Complex(over(re), over(im));
  };
  const below = ({ re, im }: Complex): Complex => new Complex(re.neg(), im);
  return computed(
    matrixView(energies.length, isLong(energies), (k, n) =>
      k === n ? new Complex(0) : choose(index(k).toReal().lessThan(index(n).toReal()), above(k, n), below(above(n, k))),
    ),
  );
}

export function pickAmplitude(amplitudes: Amplitudes, state: Real): Complex {
  return new Complex(
    pick(
      viewOf([amplitudes], (c) => c.re),
      state,
    ),
    pick(
      viewOf([amplitudes], (c) => c.im),
      state,
    ),
  );
}

/**
 * The rate at which population flows from the active state to each other. Eq. 9 of Araujo, Lasser and Schmidt has the
 * opposite sign, which contradicts their own definition of the coupling.
 */
export function currentsFrom(active: Real, amplitudes: Amplitudes, couplings: Matrix<Complex>): Vector {
  const own = pickAmplitude(amplitudes, active);
  return zip(
    [transpose(couplings), amplitudes],
    (column, c) => own.mul(c.conjugate()).mul(pickAmplitude(column, active).conjugate().scale(2)).re,
  );
}

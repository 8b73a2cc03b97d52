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
import type { Basis } from "../../models/electronic/basis.js";
import type { Surfaces } from "../../models/electronic/surfaces.js";
import type { Walker } from "./walker.js";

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

/** What drives the adiabatic amplitudes: the energies, and d_kn . v. */
export interface Drive {
  readonly energies: Vector;
  readonly couplings: Matrix<Complex>;
}

export function driveAt(surfaces: Surfaces, basis: Basis, velocity: Vector): Drive {
  const { energies } = surfaces.adiabats;
  return { energies, couplings: couplingsFrom(surfaces.rateOfChange(velocity, basis), energies) };
}

/** The mean of H = E - i d . v over the two ends of a step (Eq. 5 of Araujo, Lasser and Schmidt). */
export function meanHamiltonian(
  before: Drive & { readonly basis: Basis },
  { energies, couplings }: Drive,
): Matrix<Complex> {
  const element = (k: IndexLike, n: IndexLike): Complex => {
    const { re, im } = entryOf(before.couplings, k, n)
      .add(entryOf(couplings, k, n))
      .scale(0.5);
    const energy = new Complex(elementOf(before.energies, k).add(elementOf(energies, k)).mul(0.5));
    return choose(index(k).toReal().equals(index(n).toReal()), energy, new Complex(before.basis.im ? im : 0, re.neg()));
  };
  return computed(matrixView(energies.length, isLong(energies), element));
}

/** A trajectory whose amplitudes follow the coupling vectors. */
export interface FsshState extends Drive {
  readonly walker: Walker;
  /** In the `basis`, whose signs or phases are continuous along the trajectory. */
  readonly amplitudes: Amplitudes;
  readonly basis: Basis;
  /** Steps in which the active state lost most of its character, so that the couplings missed a crossing. */
  readonly unresolved: Real;
}

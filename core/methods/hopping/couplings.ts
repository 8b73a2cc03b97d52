/** The time-derivative couplings T_kn = <k|d/dt|n> of adiabatic states, and the population that they carry. */
import { type Matrix, squareMatrix, transpose, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { pick, type Real, real, select } from "../../kernel/values.js";
import type { Amplitudes } from "../../models/electronic/adiabats.js";

/** The antisymmetric matrix with these elements above its diagonal. */
export function antisymmetric(size: number, above: (k: number, n: number) => Real): Matrix {
  return squareMatrix(size, (k, n) => (k === n ? real(0) : k < n ? above(k, n) : above(n, k).neg()));
}

/** From dV/dt in the adiabatic basis. States that are exactly degenerate count as uncoupled. */
export function couplingsFrom(rate: Matrix, energies: Vector): Matrix {
  return antisymmetric(energies.length, (k, n) => {
    const gap = energies[n].sub(energies[k]);
    return select(gap.greaterThan(1e-100), rate[k][n].div(gap), 0);
  });
}

export function pickAmplitude(amplitudes: Amplitudes, state: Real): Complex {
  const [re, im] = [amplitudes.map((c) => c.re), amplitudes.map((c) => c.im)];
  return new Complex(pick(re, state), pick(im, state));
}

/**
 * The rate at which population flows from the active state to each other. Eq. 9 of Araujo, Lasser and Schmidt has the
 * opposite sign, which contradicts their own definition of the coupling.
 */
export function currentsFrom(active: Real, amplitudes: Amplitudes, couplings: Matrix): Vector {
  const own = pickAmplitude(amplitudes, active);
  return transpose(couplings).map((column, n) =>
    own.mul(amplitudes[n].conjugate()).re.mul(pick(column, active).mul(2)),
  );
}

/** Any number of states, from the eigenvectors. */
import { math } from "../../formulas/math.js";
import {
  dot,
  type Matrix,
  multiply,
  pickRow,
  sandwich,
  squareMatrix,
  transform,
  transpose,
} from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import type { Eigensystem } from "../../kernel/eigen.js";
import { polynomial } from "../../kernel/elementary/series.js";
import { type Real, type RealLike, select } from "../../kernel/values.js";
import type { Adiabats, Amplitudes, Frame } from "./adiabats.js";

/** sin(w)/w in powers of w^2, exact to rounding below `SMALL_ANGLE`. */
const SINC_SERIES = [1, -1 / 6, 1 / 120, -1 / 5040, 1 / 362880];
const SMALL_ANGLE = 0.1;

/** sin(w)/w, given the sine. */
export function sinc(w: Real, sine: Real): Real {
  return select(w.abs().lessThan(SMALL_ANGLE), polynomial(w.square(), SINC_SERIES), sine.div(w));
}

export class ManyLevelAdiabats implements Adiabats {
  readonly energies: readonly Real[];
  readonly vectors: Matrix;
  readonly frame: Frame;

  constructor({ values, vectors }: Eigensystem<Real>) {
    this.energies = values;
    this.vectors = vectors;
    this.frame = vectors;
  }

  expectation(operator: Matrix, n: Real): Real {
    return this.between(operator, n, n);
  }

  between(operator: Matrix, m: Real, n: Real): Real {
    return sandwich(pickRow(this.vectors, m), operator, pickRow(this.vectors, n));
  }

  populations(amplitudes: Amplitudes): Real[] {
    return transform(this.vectors, amplitudes).map((amplitude) => amplitude.squaredModulus());
  }

  evolve(amplitudes: Amplitudes, t: RealLike): Amplitudes {
    const phases = this.halfPhases(t);
    return transform(
      transpose(this.vectors),
      this.halfway(amplitudes, phases).map((a, n) => a.mul(phases[n])),
    );
  }

  densityIntegral(amplitudes: Amplitudes, t: RealLike): Matrix {
    // The integral of a coherence is its value at t/2, times t sin(w)/w with w = (E_m - E_n) t/2.
    const phases = this.halfPhases(t);
    const middle = this.halfway(amplitudes, phases);
    const element = (m: number, n: number): Real => {
      const w = math("(Em - En) * (t / 2)", { Em: this.energies[m], En: this.energies[n], t });
      const sine = phases[m].conjugate().mul(phases[n]).im;
      const damping = sinc(w, sine);
      return middle[m].conjugate().mul(middle[n]).re.mul(damping.mul(t));
    };
    const adiabatic = squareMatrix(middle.length, (m, n) => element(Math.min(m, n), Math.max(m, n)));
    const [left, columns] = [multiply(transpose(this.vectors), adiabatic), transpose(this.vectors)];
    // The second product is written out, so that elements which no force needs are never computed.
    return squareMatrix(middle.length, (row, column) => dot(left[row], columns[column]));
  }

  overlaps(there: Frame): Matrix {
    return multiply(this.vectors, transpose(there)).map((row) => row.map((overlap) => overlap.square()));
  }

  persistence(there: Frame): Real[] {
    return this.vectors.map((vector, n) => dot(vector, there[n]).square());
  }

  /** exp(-i E t/2), with energies counted from the lowest so that the angles stay small. */
  private halfPhases(t: RealLike): Complex[] {
    return math("(lowest - E) * (t / 2)", { lowest: this.energies[0], E: this.energies, t }).map(Complex.phase);
  }

  private halfway(amplitudes: Amplitudes, halfPhases: readonly Complex[]): Complex[] {
    return transform(this.vectors, amplitudes).map((amplitude, n) => amplitude.mul(halfPhases[n]));
  }
}

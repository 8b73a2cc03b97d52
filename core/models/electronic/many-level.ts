/** Any number of states, from the eigenvectors. */

import { math } from "../../formulas/math.js";
import { type Matrix, mapEntries, pickRow, sandwich, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { polynomial } from "../../kernel/elementary/series.js";
import type { Hermitian } from "../../kernel/hermitian.js";
import { viewOf, zip } from "../../kernel/lists.js";
import { type Real, type RealLike, select } from "../../kernel/values.js";
import type { Adiabats, Amplitudes, Frame } from "./adiabats.js";
import { type Basis, squaredModuli } from "./basis.js";

/** sin(w)/w in powers of w^2, exact to rounding below `SMALL_ANGLE`. */
const SINC_SERIES = [1, -1 / 6, 1 / 120, -1 / 5040, 1 / 362880];
const SMALL_ANGLE = 0.1;

/** sin(w)/w, given the sine. */
export function sinc(w: Real, sine: Real): Real {
  return select(w.abs().lessThan(SMALL_ANGLE), polynomial(w.square(), SINC_SERIES), sine.div(w));
}

export class ManyLevelAdiabats implements Adiabats {
  readonly vectors: Matrix;
  readonly frame: Frame;
  readonly shift: Real;

  constructor(
    readonly energies: Vector,
    readonly basis: Basis,
  ) {
    this.vectors = basis.re;
    this.frame = basis;
    this.shift = energies[0];
  }

  expectation(operator: Matrix, n: Real): Real {
    return this.between(operator, n, n);
  }

  between(operator: Matrix, m: Real, n: Real): Real {
    return sandwich(pickRow(this.vectors, m), operator, pickRow(this.vectors, n));
  }

  populations(amplitudes: Amplitudes): Vector {
    return squaredModuli(this.basis.project(amplitudes));
  }

  evolve(amplitudes: Amplitudes, t: RealLike): Amplitudes {
    const phases = this.halfPhases(t);
    return this.basis.combine(zip([this.halfway(amplitudes, phases), phases], (a, phase) => a.mul(phase)));
  }

  densityIntegral(amplitudes: Amplitudes, t: RealLike): Hermitian {
    // The integral of a coherence is its value at t/2, times t sin(w)/w with w = (E_m - E_n) t/2.
    const phases = this.halfPhases(t);
    const states = viewOf([this.halfway(amplitudes, phases), phases, this.energies], (c, phase, E) => ({
      c,
      phase,
      E,
    }));
    const adiabatic = zip([states], (m) =>
      viewOf([states], (n) => {
        const w = math("(Em - En) * (t / 2)", { Em: m.E, En: n.E, t });
        const { re, im } = n.c
          .conjugate()
          .mul(m.c)
          .scale(sinc(w, m.phase.conjugate().mul(n.phase).im).mul(t));
        return new Complex(re, this.basis.im ? im : 0);
      }),
    );
    return this.basis.toDiabatic(adiabatic);
  }

  overlaps(there: Frame): Matrix {
    return mapEntries(this.basis.overlaps(there), (overlap) => overlap.squaredModulus());
  }

  persistence(there: Frame): Vector {
    return viewOf([this.basis.ownOverlaps(there)], (overlap) => overlap.squaredModulus());
  }

  /** exp(-i E t/2), with energies counted from the lowest so that the angles stay small. */
  private halfPhases(t: RealLike): Amplitudes {
    return zip([this.energies], (E) => Complex.phase(math("(lowest - E) * (t / 2)", { lowest: this.shift, E, t })));
  }

  private halfway(amplitudes: Amplitudes, halfPhases: Amplitudes): Amplitudes {
    return zip([this.basis.project(amplitudes), halfPhases], (amplitude, phase) => amplitude.mul(phase));
  }
}

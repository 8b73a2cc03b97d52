/** The exact motion of spin vectors and mapping variables under a constant Hermitian matrix, field . S/2. */

import { math } from "../../formulas/math.js";
import { dot, scaled, squareMatrix, transform, transpose, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { adjoint, type ComplexMatrix, loopedProduct, product } from "../../kernel/complex-algebra.js";
import { hermitianEigensystem } from "../../kernel/eigen.js";
import { differentiableEigensystem } from "../../kernel/eigen-derivative.js";
import { sincos } from "../../kernel/elementary/trigonometric.js";
import type { Real } from "../../kernel/values.js";
import { sinc } from "./many-level.js";
import { componentsOf, matrixOf } from "./spin.js";
import { type Field, fieldOf, precess } from "./two-level.js";

/** Whatever a method does not use costs nothing. */
export interface Precession {
  /** The spin vector after a time t. */
  turn(spin: Vector, t: number): Vector;
  /** Its integral over that time. */
  integral(spin: Vector, t: number): Vector;
  /** The part of it that does not move: what is left without the coherences between eigenstates. */
  stationary(spin: Vector): Vector;
  /** The diagonal of spin . S/2 in the eigenstates, by rising energy. */
  populations(spin: Vector): Vector;
  /** exp(-i (shift + field . S/2) t) variables, overall phase included. */
  evolve(variables: readonly Complex[], shift: Real, t: number): Complex[];
}

/** A rotation about the field, through twice the angle whose sine and cosine are taken. */
class TwoLevelPrecession implements Precession {
  private readonly field: Field;
  private readonly axis: Vector;

  constructor([x, y, z]: Vector) {
    this.field = fieldOf(z.mul(0.5), new Complex(x, y.neg()).scale(0.5));
    this.axis = [this.field.across.re, this.field.across.im.neg(), this.field.z];
  }

  turn(spin: Vector, t: number): Vector {
    const { sin, cos } = sincos(this.field.radius.mul(t));
    const [fixed, sideways] = [this.stationary(spin), this.cross(spin)];
    return math("spin + (sideways * (2 * (sin * cos)) - (spin - fixed) * (2 * sin^2))", {
      spin,
      fixed,
      sideways,
      sin,
      cos,
    });
  }

  integral(spin: Vector, t: number): Vector {
    const angle = this.field.radius.mul(t);
    const { sin, cos } = sincos(angle);
    const chord = sinc(angle, sin).mul(t);
    const [inPhase, outOfPhase] = [chord.mul(cos), chord.mul(sin)];
    const [fixed, sideways] = [this.stationary(spin), this.cross(spin)];
    return math("inPhase * spin + (t - inPhase) * fixed + outOfPhase * sideways", {
      spin,
      fixed,
      sideways,
      inPhase,
      outOfPhase,
      t,
    });
  }

  stationary(spin: Vector): Vector {
    return scaled(this.axis, dot(this.axis, spin));
  }

  populations(spin: Vector): Vector {
    const upper = dot(this.axis, spin).mul(0.5);
    return [upper.neg(), upper];
  }

  evolve(variables: readonly Complex[], shift: Real, t: number): Complex[] {
    return precess(this.field, variables, t).map((z) => z.mul(Complex.phase(shift.mul(-t))));
  }

  private cross(spin: Vector): Vector {
    const n = this.axis;
    return [1, 2, 0].map((a) => n[a].mul(spin[(a + 1) % 3]).sub(n[(a + 1) % 3].mul(spin[a])));
  }
}

/**
 * The generator of the spin's motion has the eigenvectors |m><n| and the eigenvalues E_m - E_n, so an eigenproblem of
 * size N stands in for one of size N^2 - 1.
 */
class ManyLevelPrecession implements Precession {
  private readonly energies: readonly Real[];
  /** Its columns are the eigenstates. */
  private readonly basis: ComplexMatrix;
  private readonly times: typeof product;
  private readonly seen = new Map<Vector, ComplexMatrix>();

  constructor(field: Vector, differentiable: boolean) {
    const { values, vectors } = (differentiable ? differentiableEigensystem : hermitianEigensystem)(matrixOf(field));
    this.energies = values;
    this.basis = transpose(vectors);
    this.times = differentiable ? product : loopedProduct;
  }

  turn(spin: Vector, t: number): Vector {
    return this.scaled(spin, 1, (m, n) => this.halfTurn(m, n, t).mul(this.halfTurn(m, n, t)));
  }

  integral(spin: Vector, t: number): Vector {
    return this.scaled(spin, t, (m, n) => {
      const half = this.halfTurn(m, n, t);
      return half.scale(sinc(this.energies[n].sub(this.energies[m]).mul(t / 2), half.im).mul(t));
    });
  }

  stationary(spin: Vector): Vector {
    return this.scaled(spin, 1, () => new Complex(0));
  }

  populations(spin: Vector): Vector {
    return this.inEigenstates(spin).map((row, n) => row[n].re);
  }

  evolve(variables: readonly Complex[], shift: Real, t: number): Complex[] {
    const overall = Complex.phase(this.energies[0].add(shift).mul(-t));
    const turned = transform(adjoint(this.basis), variables).map((c, n) =>
      c.mul(
        this.halfTurn(n, 0, t)
          .mul(this.halfTurn(n, 0, t))
          .mul(overall),
      ),
    );
    return transform(this.basis, turned);
  }

  /** exp(-i (E_m - E_n) t/2), from one angle for each state above the lowest. */
  private halfTurn(m: number, n: number, t: number): Complex {
    const [row, column] = [m, n].map((k) => Complex.phase(this.energies[0].sub(this.energies[k]).mul(t / 2)));
    return row.mul(column.conjugate());
  }

  private inEigenstates(spin: Vector): ComplexMatrix {
    const matrix = this.seen.get(spin) ?? this.times(this.times(adjoint(this.basis), matrixOf(spin)), this.basis);
    this.seen.set(spin, matrix);
    return matrix;
  }

  /** Multiplies the populations of the eigenstates by one factor, and each coherence m > n by its own. */
  private scaled(spin: Vector, ofPopulations: number, ofCoherence: (m: number, n: number) => Complex): Vector {
    const before = this.inEigenstates(spin);
    const lower = (m: number, n: number): Complex => before[m][n].mul(ofCoherence(m, n));
    const after = squareMatrix(before.length, (m, n) =>
      m === n ? new Complex(before[n][n].re.mul(ofPopulations)) : m > n ? lower(m, n) : lower(n, m).conjugate(),
    );
    return componentsOf(this.times(this.times(this.basis, after), adjoint(this.basis)));
  }
}

/** Results can be differentiated once if `differentiable`, for which more than four states take much more code. */
export function precessionIn(field: Vector, differentiable: boolean): Precession {
  return field.length === 3 ? new TwoLevelPrecession(field) : new ManyLevelPrecession(field, differentiable);
}

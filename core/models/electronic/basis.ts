/** Orthonormal electronic states, real or complex. */

import { math } from "../../formulas/math.js";
import {
  complexSum,
  dot,
  type Matrix,
  mapEntries,
  matrixView,
  multiply,
  pickRow,
  transform,
  transpose,
  type Vector,
} from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { imaginaryPart, innerProduct, realPart } from "../../kernel/complex-algebra.js";
import type { Hermitian } from "../../kernel/hermitian.js";
import { asLong, viewOf, zip } from "../../kernel/lists.js";
import { elementOf, isComputed, isLong, longList } from "../../kernel/long-list.js";
import { index, type Real } from "../../kernel/values.js";
import type { Amplitudes } from "./adiabats.js";

export class Basis {
  /** Row n is state n in the diabatic basis. The parts are apart, so that a real basis carries no zeros through a loop. */
  constructor(
    readonly re: Matrix,
    readonly im?: Matrix | undefined,
  ) {}

  static of(rows: Matrix<Complex>, isComplex: boolean): Basis {
    const part = (view: Matrix): Matrix =>
      isLong(view) ? longList(view.length, (n) => elementOf(view, n), isComputed(rows)) : view;
    return new Basis(part(realPart(rows)), isComplex ? part(imaginaryPart(rows)) : undefined);
  }

  static diabatic(states: number, long: boolean): Basis {
    return new Basis(matrixView(states, long, (m, n) => index(m).toReal().equals(index(n).toReal()).toReal()));
  }

  get rows(): Matrix<Complex> {
    const { re, im } = this;
    return im
      ? viewOf([re, im], (a, b) => viewOf([a, b], (x, y) => new Complex(x, y)))
      : mapEntries(re, (x) => new Complex(x));
  }

  /** The state whose number differs from lane to lane. */
  state(n: Real): Amplitudes {
    const { re, im } = this;
    return im
      ? viewOf([pickRow(re, n), pickRow(im, n)], (x, y) => new Complex(x, y))
      : viewOf([pickRow(re, n)], (x) => new Complex(x));
  }

  /** From diabatic amplitudes to those of these states. */
  project(diabatic: Amplitudes): Amplitudes {
    return transform(
      mapEntries(this.rows, (c) => c.conjugate()),
      diabatic,
    );
  }

  /** And back. */
  combine(amplitudes: Amplitudes): Amplitudes {
    return transform(transpose(this.rows), amplitudes);
  }

  /** Element [k][n] is <k here|n there>. */
  overlaps(there: Basis): Matrix<Complex> {
    if (!this.im && !there.im) return mapEntries(multiply(this.re, transpose(there.re)), (x) => new Complex(x));
    return zip([this.rows], (bra) => viewOf([there.rows], (ket) => innerProduct(bra, ket)));
  }

  /** The diagonal of `overlaps`, at less cost. */
  ownOverlaps(there: Basis): Amplitudes {
    return zip([this.rows, there.rows], (bra, ket) => innerProduct(bra, ket));
  }

  /** Element [k][n] of `shares` is the part of state n in the new state k. */
  mixed(shares: Matrix): Basis {
    return new Basis(multiply(shares, this.re), this.im && multiply(shares, this.im));
  }

  /** A matrix in these states, as one in the diabatic basis. A long one is computed only where it is read. */
  toDiabatic(matrix: Matrix<Complex>): Matrix<Complex> {
    const columns = transpose(this.rows);
    const left = zip([columns], (column) =>
      viewOf([transpose(matrix)], (other) => complexSum(viewOf([column, other], (a, b) => a.mul(b)))),
    );
    return matrixView(columns.length, isLong(columns), (m, n) =>
      innerProduct(elementOf(columns, n), elementOf(left, m)),
    );
  }
}

export const squaredModuli = (amplitudes: Amplitudes): Vector => zip([amplitudes], (c) => c.squaredModulus());

/** Each amplitude times its own factor. */
export const weighted = (amplitudes: Amplitudes, factors: Vector): Amplitudes =>
  zip([amplitudes, factors], (c, factor) => c.scale(factor));

/** From a pair [re, im] for each state. */
export function amplitudesOf(pairs: readonly (readonly number[])[], long: boolean): Amplitudes {
  const [re, im] = [0, 1].map((part) => pairs.map((pair) => pair[part]));
  return viewOf([long ? asLong(re) : re, im], (x, y) => new Complex(x, y));
}

/** The density matrix of a pure state. */
export function densityOf(amplitudes: Amplitudes): Hermitian {
  return matrixView(amplitudes.length, isLong(amplitudes), (m, n) =>
    m === n
      ? new Complex(elementOf(amplitudes, n).squaredModulus())
      : elementOf(amplitudes, m).mul(elementOf(amplitudes, n).conjugate()),
  );
}

/** The part of some adiabatic amplitudes that lies in a level, as a unit vector. */
export function unitPartOn(level: Vector, amplitudes: Amplitudes): Amplitudes {
  const population = dot(level, squaredModuli(amplitudes));
  return weighted(amplitudes, math("level / sqrt(max(population, 1e-300))", { level, population }));
}

/** Symbolic Hermitian matrices, and the n^2 real numbers that store one. */

import { type Matrix, sandwich, squareMatrix, type Vector } from "./algebra.js";
import { Complex } from "./complex.js";
import { imaginaryPart, realPart } from "./complex-algebra.js";
import type { Real } from "./values.js";

export type Hermitian = Matrix<Complex>;

export const complexVector = (vector: Vector): Complex[] => vector.map((component) => new Complex(component));

/** Row by row: the real parts on and above the diagonal, and at each mirrored place the imaginary part. */
export function pack(matrix: Hermitian): Real[] {
  return squareMatrix(matrix.length, (m, n) => (m <= n ? matrix[m][n].re : matrix[n][m].im)).flat();
}

export function unpack(packed: readonly Real[]): Hermitian {
  const size = Math.sqrt(packed.length);
  const above = (m: number, n: number): Complex => new Complex(packed[m * size + n], m < n ? packed[n * size + m] : 0);
  return squareMatrix(size, (m, n) => (m <= n ? above(m, n) : above(n, m).conjugate()));
}

export function hermitianPart(matrix: Matrix<Complex>): Hermitian {
  const mean = squareMatrix(matrix.length, (m, n) => matrix[m][n].add(matrix[n][m].conjugate()).scale(0.5));
  return unpack(pack(mean));
}

/** The Hermitian part of weight |ket><bra|. */
export function dyad(weight: Complex, ket: readonly Complex[], bra: readonly Complex[]): Hermitian {
  return hermitianPart(squareMatrix(ket.length, (m, n) => ket[m].mul(bra[n].conjugate()).mul(weight)));
}

/** <bra|matrix|ket> between real vectors. */
export function element(bra: Vector, matrix: Hermitian, ket: Vector): Complex {
  return new Complex(sandwich(bra, realPart(matrix), ket), sandwich(bra, imaginaryPart(matrix), ket));
}

/** The pairs of states with m <= n, row by row. */
export function upperTriangle(states: number): [number, number][] {
  return squareMatrix(states, (m, n): [number, number] => [m, n]).flatMap((row, m) => row.slice(m));
}

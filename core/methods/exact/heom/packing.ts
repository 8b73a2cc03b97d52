/**
 * A Hermitian matrix is held as the one real matrix X = Re rho + Im rho, row by row. For a real symmetric A, -i [A, rho]
 * becomes -[A, X^T] and {A, rho} becomes {A, X}. For i B with B antisymmetric, -i [i B, rho] becomes [B, X].
 */
import { type Matrix, squareMatrix } from "../../../kernel/algebra.js";
import { ComplexNumber } from "../../../numerics/complex-number.js";

export const packed = (matrix: Matrix<ComplexNumber>): number[] => matrix.flat().map(({ re, im }) => re + im);

export function unpacked(x: ArrayLike<number>, states: number): Matrix<ComplexNumber> {
  return squareMatrix(states, (m, n) => {
    const [here, mirrored] = [x[m * states + n], x[n * states + m]];
    return new ComplexNumber((here + mirrored) / 2, (here - mirrored) / 2);
  });
}

/** The largest modulus of the change of an element between two lists of packed matrices. Infinite if one has blown up. */
export function largestChange(a: Float64Array, b: Float64Array, states: number): number {
  let largest = 0;
  for (let first = 0; first < a.length; first += states * states) {
    for (let m = 0; m < states; m++) {
      for (let n = 0; n <= m; n++) {
        const [here, mirrored] = [first + m * states + n, first + n * states + m].map((at) => a[at] - b[at]);
        largest = Math.max(largest, Math.sqrt((here * here + mirrored * mirrored) / 2));
      }
    }
  }
  return Number.isNaN(largest) ? Number.POSITIVE_INFINITY : largest;
}

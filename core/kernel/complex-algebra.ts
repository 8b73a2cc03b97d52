/** Functions of symbolic complex numbers, and products, determinants and linear systems of small complex matrices. */

import {
  complexSum,
  type Matrix,
  mapEntries,
  matrixView,
  multiply,
  squareMatrix,
  transform,
  transpose,
} from "./algebra.js";
import { Complex } from "./complex.js";
import { choose, forEach, repeat } from "./control.js";
import { exp } from "./elementary/exponential.js";
import { viewOf } from "./lists.js";
import { elementOf, isLong } from "./long-list.js";
import { LaneArray } from "./memory.js";
import { type Index, type IndexLike, index, real, select } from "./values.js";

export type ComplexMatrix = Matrix<Complex>;

/** Up to this size, expanding a determinant by minors costs less than elimination. */
const LARGEST_EXPANDED = 3;

export function complexExp({ re, im }: Complex): Complex {
  return Complex.phase(im).scale(exp(re));
}

/** The root whose real part is not negative. The cut belongs to the upper half plane. */
export function principalRoot(square: Complex): Complex {
  const larger = square.squaredModulus().sqrt().add(square.re.abs()).mul(0.5).sqrt();
  const smaller = select(larger.equals(0), 0, square.im.div(larger.mul(2)));
  const leftward = new Complex(smaller.abs(), larger.withSignOf(square.im));
  return choose(square.re.lessThan(0), leftward, new Complex(larger, smaller));
}

/** The sum of conj(a) b. */
export function innerProduct(a: readonly Complex[], b: readonly Complex[]): Complex {
  return complexSum(viewOf([a, b], (x, y) => x.conjugate().mul(y)));
}

export function adjoint(matrix: ComplexMatrix): Complex[][] {
  return squareMatrix(matrix.length, (row, column) => matrix[column][row].conjugate());
}

/** Written out in full, so that it can be differentiated and what is unused drops out. */
export function product(a: ComplexMatrix, b: ComplexMatrix): Complex[][] {
  const columns = transpose(b);
  return a.map((row) => transform(columns, row));
}

export const realPart = (matrix: Matrix<Complex>): Matrix => mapEntries(matrix, ({ re }) => re);
export const imaginaryPart = (matrix: Matrix<Complex>): Matrix => mapEntries(matrix, ({ im }) => im);

/** A product of square matrices by three real products, or two if `left` is real. They run as loops for large matrices. */
export function loopedProduct(left: Matrix<Complex>, right: Matrix<Complex>): Complex[][] {
  const size = left.length;
  const reals = multiply(realPart(left), realPart(right));
  if (left.flat().every(({ im }) => im.constant === 0)) {
    const mixed = multiply(realPart(left), imaginaryPart(right));
    return squareMatrix(size, (m, n) => new Complex(reals[m][n], mixed[m][n]));
  }
  const imaginaries = multiply(imaginaryPart(left), imaginaryPart(right));
  const [leftSum, rightSum] = [left, right].map((matrix) => matrix.map((row) => row.map(({ re, im }) => re.add(im))));
  const all = multiply(leftSum, rightSum);
  return squareMatrix(
    size,
    (m, n) => new Complex(reals[m][n].sub(imaginaries[m][n]), all[m][n].sub(reals[m][n]).sub(imaginaries[m][n])),
  );
}

/** Gauss-Jordan elimination with partial pivoting. Rows may be longer than the matrix is high. */
function eliminate(rows: ComplexMatrix): { determinant: Complex; get(row: number, column: number): Complex } {
  const [size, width] = [rows.length, rows[0].length];
  const cells = new LaneArray(2 * size * width, "scratch");
  const place = (row: IndexLike, column: IndexLike): Index => index(row).mul(width).add(column).mul(2);
  const get = (row: IndexLike, column: IndexLike): Complex =>
    new Complex(cells.get(place(row, column)), cells.get(place(row, column).add(1)));
  const set = (row: Index, column: Index, { re, im }: Complex): void => cells.setAll([re, im], place(row, column));
  cells.setAll(rows.flat().flatMap(({ re, im }) => [re, im]));

  const determinant = repeat(size, new Complex(1), (soFar, k) => {
    const [below, rightward] = [
      { from: k.add(1), to: size },
      { from: k, to: width },
    ];
    // Lanes cannot index by their own pivot, so each larger candidate is exchanged with the top row in turn.
    const sign = repeat(below, real(1), (parity, row) => {
      const larger = get(row, k).squaredModulus().greaterThan(get(k, k).squaredModulus());
      forEach(rightward, (column) => {
        const [upper, lower] = [get(k, column), get(row, column)];
        set(k, column, choose(larger, lower, upper));
        set(row, column, choose(larger, upper, lower));
      });
      return select(larger, parity.neg(), parity);
    });
    const pivot = get(k, k);
    const inverse = pivot
      .conjugate()
      .scale(select(pivot.squaredModulus().equals(0), 0, pivot.squaredModulus().reciprocal()));
    forEach(rightward, (column) => set(k, column, get(k, column).mul(inverse)));
    const clear = (row: Index): void => {
      const factor = get(row, k);
      forEach(rightward, (column) => set(row, column, get(row, column).sub(factor.mul(get(k, column)))));
    };
    forEach(below, clear);
    if (width > size) forEach(k, clear);
    return soFar.mul(pivot).scale(sign);
  });
  return { determinant, get };
}

export function determinant(matrix: ComplexMatrix): Complex {
  if (matrix.length > LARGEST_EXPANDED) return eliminate(matrix).determinant;
  if (matrix.length === 0) return new Complex(1);
  const [top, ...rest] = matrix;
  return top.reduce((total, element, column) => {
    const term = element.mul(determinant(rest.map((row) => row.toSpliced(column, 1))));
    return column % 2 === 0 ? total.add(term) : total.sub(term);
  }, new Complex(0));
}

/** The inverse of `matrix`, which must have one, times `right`. */
export function solveLinear(matrix: ComplexMatrix, right: ComplexMatrix): Complex[][] {
  const { get } = eliminate(matrix.map((row, k) => [...row, ...right[k]]));
  return squareMatrix(matrix.length, (row, column) => get(row, matrix.length + column));
}

export function diagonalMatrix(values: readonly Complex[]): ComplexMatrix {
  return matrixView(values.length, isLong(values), (m, n) =>
    choose(index(m).toReal().equals(index(n).toReal()), elementOf(values, m), new Complex(0)),
  );
}

/** Small symbolic vectors and matrices. Known zeros drop out, so sparse ones cost only their entries. */
import { Complex } from "./complex.js";
import { forEach } from "./control.js";
import { LaneArray } from "./memory.js";
import { type Index, type Real, type RealLike, real } from "./values.js";

export type Vector = readonly Real[];
/** A list of rows. */
export type Matrix<Element = Real> = readonly (readonly Element[])[];

/** Work on larger matrices runs as loops, so that code grows no faster than the square of the size. */
export const LARGEST_UNROLLED = 4;

export function sum(terms: readonly RealLike[]): Real {
  return terms.reduce<Real>((total, term) => total.add(term), real(0));
}

export function dot(a: Vector, b: readonly RealLike[]): Real {
  return sum(a.map((element, k) => element.mul(b[k])));
}

export function squareMatrix<Element>(size: number, element: (row: number, column: number) => Element): Element[][] {
  return Array.from({ length: size }, (_, row) => Array.from({ length: size }, (_, column) => element(row, column)));
}

export function transpose<Element>(matrix: Matrix<Element>): Element[][] {
  return squareMatrix(matrix.length, (row, column) => matrix[column][row]);
}

/** The trace of the product of two symmetric matrices, from their upper triangles. */
export function traceOfProduct(a: Matrix, b: Matrix): Real {
  const offDiagonal = sum(a.map((row, k) => dot(row.slice(k + 1), b[k].slice(k + 1))));
  return sum(a.map((row, k) => row[k].mul(b[k][k]))).add(offDiagonal.mul(2));
}

/** left . matrix . right */
export function sandwich(left: Vector, matrix: Matrix, right: Vector): Real {
  return sum(matrix.map((row, k) => left[k].mul(dot(row, right))));
}

export function transform(matrix: Matrix<Real | Complex>, vector: readonly Complex[]): Complex[] {
  return matrix.map((row) =>
    row.map((m, k) => (m instanceof Complex ? vector[k].mul(m) : vector[k].scale(m))).reduce((a, b) => a.add(b)),
  );
}

export function multiply(a: Matrix, b: Matrix): Real[][] {
  const size = a.length;
  const columns = transpose(b);
  if (size <= LARGEST_UNROLLED) return squareMatrix(size, (row, column) => dot(a[row], columns[column]));
  const [left, right, product] = [0, 1, 2].map(() => new LaneArray(size * size, "scratch"));
  left.setAll(a.flat());
  right.setAll(columns.flat());
  const line = (array: LaneArray, which: Index): Real[] => columns.map((_, k) => array.get(which.mul(size).add(k)));
  forEach(size, (row) => {
    const elements = line(left, row);
    forEach(size, (column) => product.set(row.mul(size).add(column), dot(elements, line(right, column))));
  });
  return squareMatrix(size, (row, column) => product.get(row * size + column));
}

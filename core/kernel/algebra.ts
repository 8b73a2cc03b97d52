/** Small symbolic vectors and matrices. Known zeros drop out, so sparse ones cost only their entries. */
import { Complex } from "./complex.js";
import { forEach } from "./control.js";
import { LaneArray } from "./memory.js";
import { type Index, pick, type Real, type RealLike, real } from "./values.js";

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
  return (matrix[0] ?? []).map((_, column) => matrix.map((row) => row[column]));
}

export function scaled(vector: Vector, factor: RealLike): Vector {
  return vector.map((component) => component.mul(factor));
}

/** The row whose number differs from lane to lane. */
export function pickRow(matrix: Matrix, n: Real): Vector {
  return transpose(matrix).map((components) => pick(components, n));
}

/** The first place at which the running sum of `weights` passes `threshold`. */
export function placeOfSum(weights: Vector, threshold: Real): Real {
  let running = real(0);
  const passed = weights.slice(0, -1).map((weight) => {
    running = running.add(weight);
    return running.atMost(threshold).toReal();
  });
  return sum(passed);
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

/** Element [k][n] is the scalar product of `rows[k]` and `columns[n]`. */
export function scalarProducts(rows: Matrix, columns: Matrix): Real[][] {
  if (Math.min(rows.length, columns.length) <= LARGEST_UNROLLED) {
    return rows.map((row) => columns.map((column) => dot(row, column)));
  }
  const [left, right] = [rows, columns].map((matrix) => {
    const array = new LaneArray(matrix.length * rows[0].length, "scratch");
    array.setAll(matrix.flat());
    return array;
  });
  const product = new LaneArray(rows.length * columns.length, "scratch");
  const line = (array: LaneArray, which: Index): Real[] =>
    rows[0].map((_, k) => array.get(which.mul(rows[0].length).add(k)));
  forEach(rows.length, (row) => {
    const elements = line(left, row);
    forEach(columns.length, (column) =>
      product.set(row.mul(columns.length).add(column), dot(elements, line(right, column))),
    );
  });
  return rows.map((_, k) => columns.map((_, n) => product.get(k * columns.length + n)));
}

export function multiply(a: Matrix, b: Matrix): Real[][] {
  return scalarProducts(a, transpose(b));
}

/** The largest modulus. */
export const largestOf = (values: Vector): Real => values.reduce((most, value) => most.max(value.abs()), real(0));

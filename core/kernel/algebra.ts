/** Symbolic vectors and matrices. In short ones known zeros drop out, so they cost only their entries. Long ones get loops. */

import { Complex } from "./complex.js";
import { forEach } from "./control.js";
import { asLong, fold, listOf, scan, sliceOf, viewOf, zip } from "./lists.js";
import { elementOf, isLong, longList } from "./long-list.js";
import { IndexTable, LaneArray } from "./memory.js";
import {
  type Index,
  type IndexLike,
  index,
  type Mask,
  mask,
  type Real,
  type RealLike,
  real,
  select,
} from "./values.js";

export type Vector = readonly Real[];
/** A list of rows. */
export type Matrix<Element = Real> = readonly (readonly Element[])[];

/** Work on larger matrices runs as loops, so that code grows no faster than the square of the size. */
export const LARGEST_UNROLLED = 4;

export function sum(terms: readonly RealLike[]): Real {
  return fold(terms, real(0), (total, term) => total.add(term));
}

export function dot(a: Vector, b: readonly RealLike[]): Real {
  return sum(viewOf([a, sliceOf(b, 0, a.length)], (x, y) => x.mul(y)));
}

export function squareMatrix<Element>(size: number, element: (row: number, column: number) => Element): Element[][] {
  return Array.from({ length: size }, (_, row) => Array.from({ length: size }, (_, column) => element(row, column)));
}

/** Like `squareMatrix`. If it is long, its elements are computed only where they are read. */
export function matrixView<Element>(
  size: number,
  long: boolean,
  element: (row: IndexLike, column: IndexLike) => Element,
): Matrix<Element> {
  return listOf(size, long, (row) => listOf(size, long, (column) => element(row, column)));
}

export const entryOf = <Element>(matrix: Matrix<Element>, row: IndexLike, column: IndexLike): Element =>
  elementOf(elementOf(matrix, row), column);

export function entriesAt<Element>(
  matrix: Matrix<Element>,
  places: readonly (readonly number[])[],
): readonly Element[] {
  if (!isLong(matrix)) return places.map(([row, column]) => matrix[row][column]);
  const [rows, columns] = [0, 1].map((side) => new IndexTable(places.map((place) => place[side])));
  return longList(places.length, (k) => entryOf(matrix, rows.get(k), columns.get(k)));
}

/** A long result is a view. */
export const mapEntries = <Element extends object, Result>(
  matrix: Matrix<Element>,
  map: (entry: Element) => Result,
): Matrix<Result> => viewOf([matrix], (row) => viewOf([row], (entry) => map(entry as Element)));

export const diagonalOf = <Element>(matrix: Matrix<Element>): readonly Element[] =>
  viewOf([matrix], (row, k) => elementOf(row, k));

/** A long matrix must be square. */
export function transpose<Element>(matrix: Matrix<Element>): Element[][] {
  if (isLong(matrix)) return matrixView(matrix.length, true, (m, n) => entryOf(matrix, n, m)) as Element[][];
  return (matrix[0] ?? []).map((_, column) => matrix.map((row) => row[column]));
}

export function scaled(vector: Vector, factor: RealLike): Vector {
  return viewOf([vector], (component) => component.mul(factor));
}

export function anyOf(masks: readonly Mask[]): Mask {
  return fold(masks, mask(false), (a, b) => a.or(b));
}

/** The element of `values` at a position that differs from lane to lane. */
export function pick(values: readonly RealLike[], position: Real): Real {
  return fold(values, real(values[0]), (chosen, value, n) => select(position.equals(index(n).toReal()), value, chosen));
}

/** The row whose number differs from lane to lane. */
export function pickRow(matrix: Matrix, n: Real): Vector {
  return zip([transpose(matrix)], (components) => pick(components, n));
}

/** The first place at which the running sum of `weights` passes `threshold`. */
export function placeOfSum(weights: Vector, threshold: Real): Real {
  const running = scan(sliceOf(weights, 0, weights.length - 1), real(0), (total, weight) => total.add(weight));
  return sum(viewOf([running], (total) => total.atMost(threshold).toReal()));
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

export const complexSum = (terms: readonly Complex[]): Complex => fold(terms, new Complex(0), (a, b) => a.add(b));

export function transform(matrix: Matrix<Real | Complex>, vector: readonly Complex[]): Complex[] {
  const times = (m: Real | Complex, c: Complex): Complex => (m instanceof Complex ? c.mul(m) : c.scale(m));
  const readable = isLong(matrix) ? asLong(vector) : vector;
  return zip([matrix], (row) => complexSum(viewOf([row, readable], times))) as Complex[];
}

/** Element [k][n] is the scalar product of `rows[k]` and `columns[n]`. */
export function scalarProducts(rows: Matrix, columns: Matrix): Real[][] {
  if (isLong(rows)) return zip([rows], (row) => viewOf([columns], (column) => dot(row, column))) as Real[][];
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
export const largestOf = (values: Vector): Real => fold(values, real(0), (most, value) => most.max(value.abs()));

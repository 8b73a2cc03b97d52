/** Products of matrices of any shape. Large ones run as loops, so that code grows with their elements and not their work. */
import { dot, LARGEST_UNROLLED, type Matrix } from "./algebra.js";
import { forEach } from "./control.js";
import { LaneArray } from "./memory.js";
import type { Index, Real } from "./values.js";

export const columnsOf = (matrix: Matrix): Real[][] => matrix[0].map((_, k) => matrix.map((row) => row[k]));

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

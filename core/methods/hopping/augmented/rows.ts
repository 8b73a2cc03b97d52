/** A row for each kept state: of forces, of moments, or of its components. Such lists may be long either way, and need not be square. */

import { math } from "../../../formulas/math.js";
import { dot, type Matrix, pick, scalarProducts, type Vector } from "../../../kernel/algebra.js";
import { listOf, viewOf, zip } from "../../../kernel/lists.js";
import { elementOf, isLong } from "../../../kernel/long-list.js";
import type { Real } from "../../../kernel/values.js";

export const columnsOf = <Element extends object>(rows: Matrix<Element>): Matrix<Element> =>
  listOf(rows[0].length, isLong(rows[0]), (k) => viewOf([rows], (row) => elementOf(row, k)));

export const rowOf = (rows: Matrix, state: Real): Vector => zip([columnsOf(rows)], (column) => pick(column, state));

/** Each state's vector less that of the active state. */
export function relativeTo(active: Real, vectors: Matrix): Matrix {
  const own = rowOf(vectors, active);
  return zip([vectors], (vector) => math("vector - own", { vector, own }));
}

/** For each row of `shares`, the mean of the vectors with those weights. */
export function blend(shares: Matrix, vectors: Matrix): Matrix {
  const columns = columnsOf(vectors);
  if (!isLong(columns)) return scalarProducts(shares, columns);
  return zip([shares], (weights) => zip([columns], (column) => dot(weights, column)));
}

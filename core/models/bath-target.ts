/** What a bath couples to. */

import type { Path } from "../job/errors.js";
import { JobError, plural } from "../job/errors.js";
import { squareMatrix } from "../kernel/algebra.js";
import { placeOfCoordinate } from "./coordinates.js";

export interface OperatorEntry {
  readonly row: number;
  readonly column: number;
  readonly value: number;
}

export interface OnStates {
  /** The elements that are not 0, on and above the diagonal. */
  readonly entries: readonly OperatorEntry[];
  /** The whole symmetric matrix. It is made when first read, which a model of many states cannot afford for every bath. */
  readonly operator: readonly (readonly number[])[];
}

export type BathTarget = OnStates | { readonly coordinate: number };

export const entriesOf = (operator: OnStates["operator"]): OperatorEntry[] =>
  operator.flatMap((values, row) =>
    values.flatMap((value, column) => (row <= column && value !== 0 ? { row, column, value } : [])),
  );

export function onStates(states: number, entries: readonly OperatorEntry[]): OnStates {
  let matrix: number[][] | undefined;
  return {
    entries,
    get operator() {
      if (matrix) return matrix;
      matrix = squareMatrix(states, () => 0);
      for (const { row, column, value } of entries) matrix[row][column] = matrix[column][row] = value;
      return matrix;
    },
  };
}

export function targetOf(
  { operator, state, coordinate }: { operator?: number[][]; state?: number; coordinate?: string },
  states: number,
  names: readonly string[],
  path: Path,
): BathTarget {
  if ([operator, state, coordinate].filter((target) => target !== undefined).length !== 1) {
    throw new JobError(
      path,
      "must couple to one thing. Give operator (a matrix), state (a number) or coordinate (a name).",
    );
  }
  if (coordinate !== undefined) return { coordinate: placeOfCoordinate(names, coordinate, [...path, "coordinate"]) };
  if (!operator) {
    if (state !== undefined && state < states) return onStates(states, [{ row: state, column: state, value: 1 }]);
    throw new JobError(
      [...path, "state"],
      `is ${state}, but the model has ${plural(states, "state")}. Count them from 0.`,
    );
  }
  if (operator.length !== states || operator.some((row) => row.length !== states)) {
    throw new JobError(
      [...path, "operator"],
      `has the wrong size. Give ${states} rows of ${states}, like the potential.`,
    );
  }
  for (const [row, values] of operator.entries()) {
    const column = values.findIndex((value, k) => k < row && value !== operator[k][row]);
    if (column < 0) continue;
    throw new JobError(
      [...path, "operator", row, column],
      `differs from element ${column}.${row}. Make the matrix symmetric.`,
    );
  }
  return onStates(states, entriesOf(operator));
}

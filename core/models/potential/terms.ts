/** The polynomial part of a potential, as a table of numbers. Vibronic and exciton models have nothing else. */
import type { Vector } from "../../kernel/algebra.js";
import type { Real } from "../../kernel/values.js";

/** A coefficient times a product of coordinates. */
export interface Term {
  /** The element [row, column] with row <= column; its mirror image gets the conjugate. Absent for a term of every state. */
  readonly states?: readonly [row: number, column: number];
  /** The places of the coordinates that are multiplied: none for a constant, and one twice for its square. */
  readonly factors: readonly number[];
  readonly re: number;
  /** Only off the diagonal. */
  readonly im?: number;
}

/** A part of a potential that is no polynomial. */
export interface Factor {
  /** The places of the coordinates that it depends on. The time has the place after the last. */
  readonly variables: readonly number[];
  at(values: Vector): Real;
}

/** A whole potential in terms of at most two factors each. The places that follow those of the coordinates are the `functions`. */
export interface Expansion {
  readonly terms: readonly Term[];
  readonly functions: readonly Factor[];
}

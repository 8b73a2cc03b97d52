/** The polynomial part of a potential, as a table of numbers. Vibronic and exciton models have nothing else. */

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

/** A table of a function of two variables, held to rounding error as a short sum of products. */
import { addMultiple, inner, orthogonalise } from "./fields.js";

/** What is left of a column below this share of the longest one is rounding error. */
const NEGLIGIBLE = 1e-14;

export class LowRank {
  /** Orthonormal, and spanning every column. */
  private readonly basis: Float64Array[] = [];
  /** Each column in that basis, as far as it had grown by then. */
  private readonly columns: number[][] = [];

  /** `columnAt` returns a new array each time. */
  constructor(count: number, columnAt: (column: number) => Float64Array) {
    // Neighbouring columns are nearly parallel, and a basis built from them would magnify their rounding errors.
    const scattered = [...Array(count).keys()].sort((a, b) => ((a * Math.SQRT2) % 1) - ((b * Math.SQRT2) % 1));
    let longest = 0;
    for (const j of scattered) {
      const column = columnAt(j);
      longest = Math.max(longest, Math.sqrt(inner(column, column)));
      this.columns[j] = orthogonalise(column, this.basis);
      const left = Math.sqrt(inner(column, column));
      if (left <= NEGLIGIBLE * longest) continue;
      this.basis.push(column.map((value) => value / left));
      this.columns[j].push(left);
    }
  }

  /** The sum of the columns with these weights. */
  combine(weights: Float64Array, into: Float64Array): void {
    into.fill(0);
    for (const [r, direction] of this.basis.entries()) {
      const amount = this.columns.reduce((sum, parts, j) => sum + weights[j] * (parts[r] ?? 0), 0);
      addMultiple(into, amount, direction);
    }
  }

  /** The product of each column with a vector. */
  project(vector: Float64Array): Float64Array {
    const along = this.basis.map((direction) => inner(direction, vector));
    return Float64Array.from(this.columns, (parts) => parts.reduce((sum, part, r) => sum + part * along[r], 0));
  }
}

/**
 * Means over samples that carry a sign, <s O> / <s>. Each chain keeps a row of sums. The rows are added and divided
 * once, and the errors come from leaving out one chain at a time. Ratios of single chains are never formed: their
 * mean is not the ratio of the means.
 */
import { jackknife } from "./jackknife.js";
import { type Axis, cellCount, type Result } from "./result.js";

export const MEAN_SIGN = "mean-sign";

export interface SignedMean {
  readonly name: string;
  readonly axes: readonly Axis[];
  /** For a conditional mean: the quantity to divide by in place of the sign. Its axes are the first of this one's. */
  readonly over?: string;
}

/** Whether the samples tell a mean from 0. With no error bar they are not held against it. */
export const isResolved = (mean: number, stderr: number): boolean => mean !== 0 && !(5 * stderr > Math.abs(mean));

export function splitRows(rows: Float64Array, columns: number): Float64Array[] {
  return Array.from({ length: rows.length / columns }, (_, k) => rows.subarray(k * columns, (k + 1) * columns));
}

/** A row holds the sum of s and the sums of s O. Then come the count and, if they are wanted, the sums of O. */
export class SignedSums {
  readonly columns: number;
  private readonly width: number;
  private readonly spans = new Map<string, { readonly start: number; readonly size: number }>();

  /** With `biased`, each mean is also taken without the sign, under a name that says so. */
  constructor(
    private readonly quantities: readonly SignedMean[],
    private readonly biased: boolean,
  ) {
    let start = 1;
    for (const { name, axes } of quantities) {
      this.spans.set(name, { start, size: cellCount(axes) });
      start += cellCount(axes);
    }
    this.width = start;
    this.columns = start + (biased ? start : 1);
  }

  /** The first column of a quantity. Column 0 is that of the constant 1. */
  startOf(name: string): number {
    return this.spanOf(name).start;
  }

  add(row: Float64Array, column: number, signed: number, unsigned: number): void {
    row[column] += signed;
    if (this.biased || column === 0) row[this.width + column] += unsigned;
  }

  countIn(row: Float64Array): number {
    return row[this.width];
  }

  /** Of each row, the sum of s and then the signed sums of one quantity. */
  only(name: string, rows: readonly Float64Array[]): Float64Array[] {
    const { start, size } = this.spanOf(name);
    return rows.map((row) => Float64Array.from([row[0], ...row.subarray(start, start + size)]));
  }

  /** The mean sign, and every quantity that has a cell. */
  results(rows: readonly Float64Array[]): Record<string, Result> {
    const signs = rows.map((row) => Float64Array.of(row[0], this.countIn(row)));
    const results: Record<string, Result> = { [MEAN_SIGN]: { axes: [], ...jackknife(signs, ([s, n]) => [s / n]) } };
    for (const offset of this.biased ? [0, this.width] : [0]) {
      for (const quantity of this.quantities.filter(({ axes }) => cellCount(axes) > 0)) {
        results[offset > 0 ? `biased-${quantity.name}` : quantity.name] = this.ratio(quantity, rows, offset);
      }
    }
    return results;
  }

  private ratio({ name, axes, over }: SignedMean, rows: readonly Float64Array[], offset: number): Result {
    const [above, below] = [this.spanOf(name), over === undefined ? { start: 0, size: 1 } : this.spanOf(over)];
    const groups = rows.map((row) => {
      const group = new Float64Array(above.size + below.size);
      group.set(row.subarray(offset + above.start, offset + above.start + above.size));
      group.set(row.subarray(offset + below.start, offset + below.start + below.size), above.size);
      return group;
    });
    const divide = (sums: Float64Array): number[] =>
      Array.from(
        { length: above.size },
        (_, k) => sums[k] / sums[above.size + Math.floor((k * below.size) / above.size)],
      );
    return { axes, ...jackknife(groups, divide) };
  }

  private spanOf(name: string): { readonly start: number; readonly size: number } {
    const span = this.spans.get(name);
    if (!span) throw new Error(`There is no quantity "${name}".`);
    return span;
  }
}

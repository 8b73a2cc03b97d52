/** Medians from histograms, whose counts can be merged where medians cannot. */
import { total } from "../numerics/arrays.js";
import type { Estimate } from "./moments.js";

/** Equal bins from `from` to `to`, between one for all that lies below and one for all above. */
export class MedianBins {
  readonly columns: number;

  constructor(
    private readonly from: number,
    private readonly to: number,
    private readonly bins: number,
  ) {
    this.columns = bins + 2;
  }

  columnOf(value: number): number {
    const bin = Math.floor(((value - this.from) / (this.to - this.from)) * this.bins);
    return 1 + Math.min(Math.max(bin, -1), this.bins);
  }

  /** For independent samples. The rank of the true median among n of them has a standard deviation of sqrt(n) / 2. */
  estimate(counts: Float64Array): Estimate {
    const count = total(counts);
    const [below, mean, above] = [-1, 0, 1].map((side) => this.atRank(counts, (count + side * Math.sqrt(count)) / 2));
    return { mean, stderr: (above - below) / 2 };
  }

  /** NaN outside the bins. */
  private atRank(counts: Float64Array, rank: number): number {
    let passed = counts[0];
    for (let bin = 0; bin < this.bins && passed < rank; bin++) {
      const inside = counts[bin + 1];
      if (passed + inside >= rank)
        return this.from + ((this.to - this.from) * (bin + (rank - passed) / inside)) / this.bins;
      passed += inside;
    }
    return Number.NaN;
  }
}

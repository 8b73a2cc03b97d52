/** Overlaps between the Gaussians that are centred on trajectories, and least-squares projection onto those of one ensemble. */
import { exp } from "../../../kernel/elementary/exponential.js";
import { compilePointwise } from "../../../kernel/pointwise.js";
import { Cholesky } from "../../../numerics/cholesky.js";

/** Overlaps below exp(-30), about 1e-13, count as 0. */
const FAINTEST_EXPONENT = -30;

export interface Points {
  readonly position: Float64Array;
  readonly momentum: Float64Array;
}

export class Projection {
  private readonly cholesky: Cholesky;
  private readonly exponential = compilePointwise(1, ([exponent]) => [exp(exponent)]);

  /** The widths are the standard deviations of one Gaussian. */
  constructor(
    count: number,
    private readonly widths: { readonly position: number; readonly momentum: number },
    private readonly ridge: number,
  ) {
    this.cholesky = new Cholesky(count);
  }

  /**
   * Visits every overlap S of a point m of `to` with a point j of `from` (Eq. 41, with unit diagonal), and with it
   * D, the overlap with the derivative of j's Gaussian by the momentum (Eq. 42). With no `from`, j <= m are of `to`.
   */
  forEachOverlap(
    to: Points,
    from: Points | undefined,
    visit: (m: number, j: number, s: number, d: number) => void,
  ): void {
    const { position, momentum } = from ?? to;
    const across = -1 / (4 * this.widths.position * this.widths.position);
    const up = -1 / (4 * this.widths.momentum * this.widths.momentum);
    const [near, exponents] = [new Int32Array(position.length), new Float64Array(position.length)];
    for (let m = 0; m < to.position.length; m++) {
      let count = 0;
      for (let j = 0, end = from ? position.length : m + 1; j < end; j++) {
        const dq = to.position[m] - position[j];
        const dp = to.momentum[m] - momentum[j];
        exponents[count] = across * dq * dq + up * dp * dp;
        if (exponents[count] > FAINTEST_EXPONENT) near[count++] = j;
      }
      const [overlaps] = this.exponential([exponents.subarray(0, count)]);
      for (let k = 0; k < count; k++) {
        visit(m, near[k], overlaps[k], 2 * up * (to.momentum[m] - momentum[near[k]]) * overlaps[k]);
      }
    }
  }

  /** Solves (S + ridge) x = source for each source in place, and returns whether the matrix could be factorised. */
  solve(points: Points, sources: readonly Float64Array[]): boolean {
    const { cholesky } = this;
    const order = this.narrowOrder(points);
    const inOrder = (values: Float64Array): Float64Array => Float64Array.from(order, (k) => values[k]);
    cholesky.matrix.fill(0);
    this.forEachOverlap(
      { position: inOrder(points.position), momentum: inOrder(points.momentum) },
      undefined,
      (m, j, s) => {
        cholesky.matrix[m * cholesky.size + j] = m === j ? s + this.ridge : s;
      },
    );
    if (!cholesky.factorise()) return false;
    for (const source of sources) {
      const solution = inOrder(source);
      cholesky.solve(solution);
      for (const [place, k] of order.entries()) source[k] = solution[place];
    }
    return true;
  }

  /** Sorted along the axis on which they are spread over more widths, the points give a matrix with a narrow band. */
  private narrowOrder(points: Points): Int32Array {
    const spread = (key: keyof Points): number => {
      const sorted = points[key].slice().sort();
      return (sorted[(3 * sorted.length) >> 2] - sorted[sorted.length >> 2]) / this.widths[key];
    };
    const values = points[spread("position") >= spread("momentum") ? "position" : "momentum"];
    return Int32Array.from(values.keys()).sort((a, b) => values[a] - values[b] || a - b);
  }
}

/** The times of the transitions of one tree, as fractions of the final time. */
import { math } from "../../../formulas/math.js";
import { pow } from "../../../kernel/elementary/exponential.js";
import { factorial, round } from "../../../kernel/elementary/series.js";
import { LaneArray } from "../../../kernel/memory.js";
import type { RandomStream } from "../../../kernel/random.js";
import * as scalar from "../../../kernel/scalar.js";
import { type Real, real } from "../../../kernel/values.js";
import type { SeriesOptions } from "./options.js";

/** The strides of a Kronecker sequence: the inverse powers of the root of x^(dimensions + 1) = x + 1. */
function kroneckerStrides(dimensions: number): number[] {
  let root = 2;
  for (let k = 0; k < 64; k++) root = scalar.pow(1 + root, 1 / (dimensions + 1));
  return Array.from({ length: dimensions }, (_, k) => scalar.pow(root, -(k + 1)));
}

export class TransitionTimes {
  /** Each sample has its own random shift of the sequence, which makes samples independent and their errors honest. */
  private readonly shifts: LaneArray;

  constructor(
    private readonly rule: SeriesOptions["times"],
    private readonly order: number,
    private readonly random: RandomStream,
  ) {
    this.shifts = new LaneArray(order);
  }

  startSample(): void {
    for (let k = 0; k < this.order; k++) this.shifts.set(k, this.random.uniform());
  }

  /** The order + 1 segments, and the density of even sampling over that with which they were drawn. */
  draw(point: Real): { segments: Real[]; importance: Real } {
    const { order, rule } = this;
    const segments: Real[] = [];
    let [left, importance] = [real(1), real(rule === "nested" ? factorial(order) : 1)];
    for (const [k, u] of this.cube(point).entries()) {
      if (rule === "nested") importance = importance.mul(left);
      // The power maps the unit cube evenly onto the ordered times (Eq. 22 of Mac Kernan, Ciccotti and Kapral).
      const next = left.mul(rule === "nested" ? u : pow(u, 1 / (order - k)));
      segments.push(left.sub(next));
      left = next;
    }
    return { segments: [...segments, left], importance };
  }

  private cube(point: Real): Real[] {
    if (this.rule !== "low-discrepancy") return Array.from({ length: this.order }, () => this.random.uniform());
    return kroneckerStrides(this.order).map((stride, k) => {
      const x = this.shifts.get(k).add(point.mul(stride));
      // Folding in place of wrapping makes the integrand continuous round the cube, and the sequence converges faster.
      return math("max(2 * abs(x - whole), 1e-300)", { x, whole: round(x) });
    });
  }
}

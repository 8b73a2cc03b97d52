/**
 * A symmetric chain matrix: dense blocks on the diagonal, and a multiple of the identity between neighbours. It need not
 * be definite. Its factorisation L D L^T counts the eigenvalues below a shift, which bisection turns into their values.
 */
import { log } from "../kernel/scalar.js";
import { bisect } from "./quadrature.js";

export class BlockTridiagonal {
  /** The inverse of each block, once the blocks before it are eliminated. */
  private readonly inverses: Float64Array;
  private readonly pivots: Float64Array;
  /** No eigenvalue is further from 0. */
  private readonly radius: number;

  /** `blocks` holds one block of `width` by `width` after another. */
  constructor(
    private readonly blocks: Float64Array,
    private readonly width: number,
    private readonly link: number,
  ) {
    this.inverses = new Float64Array(blocks.length);
    this.pivots = new Float64Array(blocks.length / width);
    this.radius = width * blocks.reduce((most, value) => Math.max(most, Math.abs(value)), 0) + 2 * Math.abs(link);
  }

  /** Factorises the matrix less `shift` times the identity, and returns the number of eigenvalues below the shift. */
  factorise(shift: number): number {
    const { blocks, width, link, inverses, pivots } = this;
    const area = width * width;
    let below = 0;
    for (let at = 0, done = 0; at < blocks.length; at += area) {
      for (let k = at; k < at + area; k++) inverses[k] = blocks[k] - (at > 0 ? link * link * inverses[k - area] : 0);
      for (let k = at; k < at + area; k += width + 1) inverses[k] -= shift;
      // Gauss-Jordan elimination in place.
      for (let k = 0; k < width; k++) {
        const own = at + k * width;
        const pivot = inverses[own + k] || Number.EPSILON * this.radius;
        pivots[done++] = pivot;
        if (pivot < 0) below++;
        inverses[own + k] = 1;
        for (let n = 0; n < width; n++) inverses[own + n] /= pivot;
        for (let row = at; row < at + area; row += width) {
          if (row === own) continue;
          const factor = inverses[row + k];
          inverses[row + k] = 0;
          for (let n = 0; n < width; n++) inverses[row + n] -= factor * inverses[own + n];
        }
      }
    }
    return below;
  }

  /** ln |det| of what was last factorised. */
  logDeterminant(): number {
    return this.pivots.reduce((sum, pivot) => sum + log(Math.abs(pivot)), 0);
  }

  /** Solves with what was last factorised. */
  solve(image: Float64Array): Float64Array {
    const { width, link, inverses } = this;
    const solution = new Float64Array(image.length);
    const addInverseTimes = (first: number, element: (n: number) => number): void => {
      for (let n = 0; n < width; n++) {
        const value = element(n);
        for (let m = 0; m < width; m++) solution[first + m] += inverses[(first + m) * width + n] * value;
      }
    };
    for (let first = 0; first < image.length; first += width) {
      addInverseTimes(first, (n) => image[first + n] - (first > 0 ? link * solution[first - width + n] : 0));
    }
    for (let first = image.length - 2 * width; first >= 0; first -= width) {
      addInverseTimes(first, (n) => -link * solution[first + width + n]);
    }
    return solution;
  }

  /** Counted from 0 at the lowest, and exact to the rounding of the largest. */
  eigenvalue(number: number): number {
    return bisect(-this.radius, this.radius, (shift) => this.factorise(shift) <= number);
  }

  /** The unit vector of the lowest eigenvalue, by inverse iteration from just below it. `gap` is that to the next. */
  lowestVector(value: number, gap: number): Float64Array {
    this.factorise(value - 1e-4 * gap - 4 * Number.EPSILON * this.radius);
    let vector: Float64Array = this.pivots.map((_, k) => 1 + ((k * Math.SQRT2) % 1));
    for (let round = 0; round < 4; round++) {
      const image = this.solve(vector);
      const length = Math.sqrt(image.reduce((sum, element) => sum + element * element, 0));
      vector = image.map((element) => element / length);
    }
    return vector;
  }
}

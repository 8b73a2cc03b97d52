/**
 * The ordered product A_1 M_1 ... A_P M_P, where A = z z^H - 1/2, or 1 in mean-field RPMD. A pass from the last bead keeps
 * the product from each bead on, and a pass from the first then sees all the other beads from each. So every derivative,
 * and a move of every bead, together cost time in proportion to the number of beads.
 */

import type { Variables } from "../../dynamics/mapping/representations.js";
import { math } from "../../formulas/math.js";
import { dot, type Matrix, multiply, squareMatrix, sum, transform, transpose } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { adjoint, type ComplexMatrix, imaginaryPart, realPart } from "../../kernel/complex-algebra.js";
import { forEach, repeat } from "../../kernel/control.js";
import { log } from "../../kernel/elementary/exponential.js";
import { LaneArray } from "../../kernel/memory.js";
import { type Index, type IndexLike, index, type Real, real } from "../../kernel/values.js";
import { rescaling, type Weight, weightOf } from "./electrons.js";
import type { PathIntegral } from "./problem.js";
import type { Slices } from "./slices.js";

/** Square matrices in a row. Real ones take no memory or work for their imaginary parts. */
class Matrices {
  private readonly array: LaneArray;
  private readonly stride: number;

  constructor(
    private readonly size: number,
    count: number,
    private readonly isComplex: boolean,
  ) {
    this.stride = size * size * (isComplex ? 2 : 1);
    this.array = new LaneArray(count * this.stride, "scratch");
  }

  set(place: IndexLike, matrix: ComplexMatrix): void {
    const parts = this.isComplex ? [realPart(matrix), imaginaryPart(matrix)] : [realPart(matrix)];
    this.array.setAll(parts.flat(2), index(place).mul(this.stride));
  }

  get(place: IndexLike): ComplexMatrix {
    const { size, isComplex } = this;
    const at = (k: number): Real => this.array.get(index(place).mul(this.stride).add(k));
    return squareMatrix(size, (m, n) => new Complex(at(m * size + n), isComplex ? at((size + m) * size + n) : 0));
  }
}

const isReal = (matrix: ComplexMatrix): boolean => matrix.flat().every(({ im }) => im.constant === 0);
const conjugates = (vector: Variables): Variables => vector.map((element) => element.conjugate());
const realOfProduct = (a: Variables, b: Variables): Real =>
  sum(a.map(({ re, im }, k) => re.mul(b[k].re).sub(im.mul(b[k].im))));

/** Applies a real linear map to both parts. */
function byParts(matrix: ComplexMatrix, map: (part: Matrix) => Matrix): ComplexMatrix {
  const [re, im] = [map(realPart(matrix)), isReal(matrix) ? undefined : map(imaginaryPart(matrix))];
  return squareMatrix(matrix.length, (m, n) => new Complex(re[m][n], im?.[m][n]));
}

/** matrix A */
function timesProjector(matrix: ComplexMatrix, z: Variables | undefined): ComplexMatrix {
  if (!z) return matrix;
  const image = transform(matrix, z);
  return squareMatrix(z.length, (m, n) => image[m].mul(z[n].conjugate()).sub(matrix[m][n].scale(0.5)));
}

/** The rest of the ring as one bead sees it. Each product has a scale of its own, which cancels in every ratio. */
export class Surroundings {
  constructor(
    /** All before this bead's A. */
    private readonly before: ComplexMatrix,
    private readonly slice: Matrix,
    /** All after this bead's A, and all after its M. */
    private readonly after: ComplexMatrix,
    private readonly beyond: ComplexMatrix,
  ) {}

  /** Theta, if this bead had these mapping variables. */
  theta(z: Variables | undefined): Real {
    const { before, after } = this;
    const trace = realOfProduct(before.flat(), transpose(after).flat());
    if (!z) return trace;
    return realOfProduct(transform(transpose(after), conjugates(z)), transform(before, z)).sub(trace.mul(0.5));
  }

  /** d/dx + i d/dp of log Theta, which is (B + B^H) z / Theta with B the product of all but this bead's A. */
  gradient(z: Variables): Variables {
    const { before, after } = this;
    const direct = transform(after, transform(before, z));
    const reversed = transform(adjoint(before), conjugates(transform(transpose(after), conjugates(z))));
    const inverse = this.theta(z).reciprocal();
    return direct.map((element, n) => element.add(reversed[n]).scale(inverse));
  }

  /** The derivative of log Theta by the elements of this bead's M. */
  slope(z: Variables | undefined): Matrix {
    const upTo = timesProjector(this.before, z);
    const reals = multiply(realPart(this.beyond), realPart(upTo));
    const imaginaries = z && multiply(imaginaryPart(this.beyond), imaginaryPart(upTo));
    const slope = squareMatrix(upTo.length, (n, k) => reals[k][n].sub(imaginaries?.[k][n] ?? 0));
    return math("slope * (1 / theta)", { slope, theta: dot(slope.flat(), this.slice.flat()) });
  }
}

export class Products {
  private readonly beads: number;
  private readonly states: number;
  /** For each bead, the product from its A on and that from its M on. */
  private readonly fromProjector: Matrices;
  private readonly fromSlice: Matrices;
  private readonly prefix: Matrices;

  /** Without `variables`, A is 1. */
  constructor(
    { model: { states }, beads }: PathIntegral,
    private readonly slices: Slices,
    private readonly variables: { at(bead: Index): Variables } | undefined,
  ) {
    [this.beads, this.states] = [beads, states];
    [this.fromProjector, this.fromSlice, this.prefix] = [beads + 1, beads, 1].map(
      (count) => new Matrices(states, count, variables !== undefined),
    );
  }

  /** The pass from the last bead. It gives Theta, the real part of the trace, less the action that the slices leave out. */
  backward(): Weight {
    const { beads, fromProjector, fromSlice } = this;
    fromProjector.set(beads, this.unit());
    const removed = repeat(beads, real(0), (soFar, counter) => {
      const bead = counter.mul(-1).add(beads - 1);
      const slice = this.slices.matrix(bead);
      const after = byParts(fromProjector.get(bead.add(1)), (part) => multiply(slice, part));
      const { matrix, scale } = this.rescale(adjoint(timesProjector(adjoint(after), this.variables?.at(bead))));
      fromSlice.set(bead, after);
      fromProjector.set(bead, matrix);
      return soFar.add(log(scale));
    });
    return weightOf(sum(fromProjector.get(0).map((row, n) => row[n].re)), removed);
  }

  /** The pass from the first bead, after `backward`. `visit` returns the mapping variables that it leaves at the bead. */
  forward(visit: (bead: Index, around: Surroundings, z: Variables | undefined) => Variables | undefined): void {
    const { prefix } = this;
    prefix.set(0, this.unit());
    forEach(this.beads, (bead) => {
      const [before, slice] = [prefix.get(0), this.slices.matrix(bead)];
      const around = new Surroundings(before, slice, this.fromSlice.get(bead), this.fromProjector.get(bead.add(1)));
      const z = visit(bead, around, this.variables?.at(bead));
      prefix.set(0, this.rescale(byParts(timesProjector(before, z), (part) => multiply(part, slice))).matrix);
    });
  }

  private unit(): ComplexMatrix {
    return squareMatrix(this.states, (m, n) => new Complex(m === n ? 1 : 0));
  }

  private rescale(matrix: ComplexMatrix): { matrix: ComplexMatrix; scale: Real } {
    const scale = rescaling(this.beads, () => sum(matrix.flat().map(({ re, im }) => re.abs().add(im.abs()))));
    return { matrix: matrix.map((row) => row.map((element) => element.scale(scale.reciprocal()))), scale };
  }
}

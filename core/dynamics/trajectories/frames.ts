/**
 * Keeps eigenvectors continuous along a trajectory. `followSigns` is the rule, and the others are for the two cases in
 * which a state's overlap with its earlier self does not tell its sign.
 */

import { math } from "../../formulas/math.js";
import { dot, type Matrix, multiply, pick, pickRow, scaled, transpose, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { choose, forEach } from "../../kernel/control.js";
import { viewOf, zip } from "../../kernel/lists.js";
import { LaneArray } from "../../kernel/memory.js";
import { type Index, type Real, real, select } from "../../kernel/values.js";
import { Basis } from "../../models/electronic/basis.js";

export const withSigns = (vectors: Matrix, signs: Vector): Matrix =>
  zip([vectors, signs], (vector, sign) => scaled(vector, sign));

/** Gives each state the sign that makes its overlap with the `previous` one positive. */
export function followSigns(unsigned: Matrix, previous: Matrix): { vectors: Matrix; signs: Vector; overlaps: Vector } {
  const overlaps = zip([unsigned, previous], (vector, earlier) => dot(vector, earlier));
  const signs = viewOf([overlaps], (overlap) => select(overlap.lessThan(0), -1, 1));
  return { vectors: withSigns(unsigned, signs), signs, overlaps };
}

/** The same for states that may be complex, whose phases make it parallel transport. */
export function followPhases(basis: Basis, previous: Basis): { basis: Basis; overlaps: Vector } {
  if (!basis.im) {
    const { vectors, overlaps } = followSigns(basis.re, previous.re);
    return { basis: new Basis(vectors), overlaps };
  }
  const found = basis.ownOverlaps(previous);
  const overlaps = zip([found], (overlap) => overlap.squaredModulus().sqrt());
  const rows = zip([basis.rows, found, overlaps], (row, overlap, size) => {
    const phase = choose(size.greaterThan(1e-100), overlap.scale(size.reciprocal()), new Complex(1));
    return viewOf([row], (component) => component.mul(phase));
  });
  return { basis: Basis.of(rows, true), overlaps };
}

/** Puts `vectors` in the order, and gives them the signs, that continue `previous`. For eigenvalues that cross, as those of a force do. */
export function followOrder(vectors: Matrix, previous: Matrix): Matrix {
  let isFree = vectors.map(() => real(1));
  return multiply(previous, transpose(vectors)).map((overlaps) => {
    const scores = overlaps.map((overlap, n) => select(isFree[n].equals(1), overlap.abs(), -1));
    const highest = scores.reduce((a, b) => a.max(b));
    const best = scores.reduce((chosen, score, n) => select(score.equals(highest), n, chosen), real(0));
    isFree = isFree.map((flag, n) => select(best.equals(n), 0, flag));
    return pickRow(vectors, best).map((component) => component.withSignOf(pick(overlaps, best)));
  });
}

/**
 * Signs for the new states that make the overlap a rotation with a real logarithm. They are the signs of the pivots as
 * U + signs is eliminated, so no pivot is below 1 in size, and the rotation has no eigenvalue -1. While states mix in pairs
 * this gives the signs of `followSigns`, and it also serves where the diagonal is 0, as at a trivial crossing.
 */
export function rotationSigns(overlap: Matrix): Vector {
  const size = overlap.length;
  const signOf = (value: Real): Real => select(value.lessThan(0), -1, 1);
  if (size === 2) {
    const [[a, b], [c, d]] = overlap;
    return [signOf(a), signOf(a).mul(signOf(math("a * d - b * c", { a, b, c, d })))];
  }
  const work = new LaneArray(size * size, "scratch");
  const at = (row: Index, column: Index): Index => row.mul(size).add(column);
  work.setAll(overlap.flat());
  forEach(size, (k) => {
    const diagonal = work.get(at(k, k));
    const inverse = diagonal.add(signOf(diagonal)).reciprocal();
    forEach({ from: k.add(1), to: size }, (row) => {
      const factor = work.get(at(row, k)).mul(inverse);
      forEach({ from: k.add(1), to: size }, (column) =>
        work.set(at(row, column), work.get(at(row, column)).sub(factor.mul(work.get(at(k, column))))),
      );
    });
  });
  return overlap.map((_, k) => signOf(work.get(k * size + k)));
}

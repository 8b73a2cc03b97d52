/** How the adiabatic states turn over a step (Sec. 2.2.2): their overlap U_kn = <old k|new n>, and its logarithm. */
import { rotationSigns } from "../../../dynamics/trajectories/frames.js";
import { math } from "../../../formulas/math.js";
import {
  entryOf,
  type Matrix,
  mapEntries,
  matrixView,
  multiply,
  scalarProducts,
  squareMatrix,
  sum,
  transpose,
} from "../../../kernel/algebra.js";
import { Complex } from "../../../kernel/complex.js";
import { choose, forEach, repeatWhile } from "../../../kernel/control.js";
import { computed, Holder } from "../../../kernel/holder.js";
import { listOf, viewOf } from "../../../kernel/lists.js";
import { forEachElement, isLong } from "../../../kernel/long-list.js";
import { type IndexLike, index, type Real, real, select } from "../../../kernel/values.js";
import type { Amplitudes } from "../../../models/electronic/adiabats.js";
import { Basis } from "../../../models/electronic/basis.js";
import { antisymmetric } from "../couplings.js";

const [MAX_TERMS, LAST_TERM] = [4000, 1e-10];

/** A square matrix that may be complex. Like a basis it keeps its parts apart, so that a real one carries no zeros. */
export type Square = Basis;

export const partwise = ({ re, im }: Square, map: (part: Matrix) => Matrix): Square =>
  new Basis(map(re), im && map(im));

function plus(a: Square, b: Square, factor: number): Square {
  const add = (x: Matrix, y: Matrix): Matrix => math("x + y * factor", { x, y, factor });
  return new Basis(add(a.re, b.re), a.im && b.im && add(a.im, b.im));
}

function times(a: Square, b: Square): Square {
  const byReal = partwise(b, (part) => multiply(a.re, part));
  if (!a.im || !b.im) return byReal;
  return plus(byReal, new Basis(math("-x", { x: multiply(a.im, b.im) }), multiply(a.im, b.re)), 1);
}

const adjoint = ({ re, im }: Square): Square => new Basis(transpose(re), im && math("-x", { x: transpose(im) }));

function plusIdentity({ re, im }: Square, factor: number, shift: number): Square {
  const onDiagonal = (k: IndexLike, n: IndexLike): Real =>
    select(index(k).toReal().equals(index(n).toReal()), shift, 0);
  const shifted = matrixView(re.length, isLong(re), (k, n) => entryOf(re, k, n).mul(factor).add(onDiagonal(k, n)));
  return new Basis(computed(shifted), im && math("im * factor", { im, factor }));
}

const sizeOf = (...parts: (Matrix | undefined)[]): Real =>
  sum(parts.map((part = []) => sum(viewOf([mapEntries(part, (element) => element.abs())], (row) => sum(row)))));

const isWrittenOut = ({ re, im }: Square): boolean => !im && !isLong(re);

export const overlapOf = (old: Basis, now: Basis): Square =>
  old.im ? Basis.of(old.overlaps(now), true) : new Basis(scalarProducts(old.re, now.re));

export const sharesOf = ({ re, im }: Square): Matrix => (im ? math("re^2 + im^2", { re, im }) : math("re^2", { re }));

/** Löwdin's U (U^+ U)^(-1/2) (Eq. 34), by the Newton-Schulz iteration. The shift gives a direction to a state that has left the basis. */
export function orthogonalised(overlap: Square): Square {
  const improve = ({ matrix }: { matrix: Square }): { matrix: Square; defect: Real } => {
    const gram = times(adjoint(matrix), matrix);
    const { re, im } = plusIdentity(gram, 1, -1);
    return { matrix: times(matrix, plusIdentity(gram, -0.5, 1.5)), defect: sizeOf(re, im) };
  };
  const first = { matrix: plusIdentity(overlap, 1, 1e-13), defect: real(1) };
  return repeatWhile(120, first, ({ defect }) => defect.greaterThan(1e-7), improve).matrix;
}

/**
 * Factors for the new states that leave the overlap no eigenvalue -1, and so do the work of Eqs. 30-33. As in `rotationSigns`
 * they come from the pivots, and they undo whatever phases the diagonalisation has chosen.
 */
export function followingPhases(overlap: Square): Amplitudes {
  if (isWrittenOut(overlap)) return rotationSigns(overlap.re).map((sign) => new Complex(sign));
  const size = overlap.re.length;
  const work = new Holder<Complex>(size * size);
  const at = (row: IndexLike, column: IndexLike): IndexLike => index(row).mul(size).add(column);
  const phaseOf = (pivot: Complex): Complex => {
    const modulus = pivot.squaredModulus().sqrt();
    return choose(
      modulus.greaterThan(1e-100),
      new Complex(pivot.re.div(modulus), pivot.im.div(modulus)),
      new Complex(1),
    );
  };
  forEachElement(overlap.rows, (row, k) => forEachElement(row, (element, n) => work.set(at(k, n), element)));
  forEach(size, (k) => {
    const pivot = work.get(at(k, k)).add(phaseOf(work.get(at(k, k))));
    const [inverse, rest] = [
      pivot.conjugate().scale(pivot.squaredModulus().reciprocal()),
      { from: k.add(1), to: size },
    ];
    forEach(rest, (row) => {
      const factor = work.get(at(row, k)).mul(inverse);
      forEach(rest, (n) => work.set(at(row, n), work.get(at(row, n)).sub(factor.mul(work.get(at(k, n))))));
    });
  });
  return computed(listOf(size, isLong(overlap.re), (k) => phaseOf(work.get(at(k, k))).conjugate()));
}

export const antiHermitianPart = (matrix: Square): Square =>
  isWrittenOut(matrix)
    ? new Basis(antisymmetricPart(matrix.re))
    : partwise(plus(matrix, adjoint(matrix), -1), (twice) => math("twice / 2", { twice }));

const antisymmetricPart = (matrix: Matrix): Matrix =>
  antisymmetric(matrix.length, (k, n) => matrix[k][n].sub(matrix[n][k]).mul(0.5));

/**
 * Of a unitary matrix with Hermitian and anti-Hermitian parts S and A, the logarithm is f(S) A with f(cos a) = a / sin a. The
 * series of f in 1 - S needs a term or two in most steps, and some forty through a trivial crossing.
 */
export function logarithm(unitary: Square): Square {
  if (isWrittenOut(unitary)) return new Basis(rotationLogarithm(unitary.re));
  const [departure, first] = [plusIdentity(plus(unitary, adjoint(unitary), 1), -0.5, 1), antiHermitianPart(unitary)];
  const { total } = repeatWhile(
    MAX_TERMS,
    { term: first, total: first, power: real(1) },
    ({ term }) => sizeOf(term.re, term.im).greaterThan(2 * LAST_TERM),
    ({ term, total, power }) => {
      const ratio = math("power / (2 * power + 1)", { power });
      const next = partwise(times(departure, term), (product) => math("product * ratio", { product, ratio }));
      return { term: next, total: plus(total, next, 1), power: power.add(1) };
    },
  );
  return antiHermitianPart(total);
}

/** The same for a real matrix that is written out, of whose terms a triangle is enough. */
function rotationLogarithm(rotation: Matrix): Matrix {
  const size = rotation.length;
  if (size === 2)
    return antisymmetric(2, () => math("2 * atan(sin / (abs(cos) + 1))", { cos: rotation[0][0], sin: rotation[0][1] }));
  const departure = squareMatrix(size, (k, n) =>
    real(k === n ? 1 : 0).sub(rotation[k][n].add(rotation[n][k]).mul(0.5)),
  );
  const upper = (matrix: Matrix): Real[][] => matrix.map((row, k) => row.slice(k + 1));
  const whole = (triangle: Matrix): Matrix => antisymmetric(size, (k, n) => triangle[k][n - k - 1]);
  const first = upper(antisymmetricPart(rotation));
  const { total } = repeatWhile(
    MAX_TERMS,
    { term: first, total: first, power: real(1) },
    ({ term }) => sizeOf(term).greaterThan(LAST_TERM),
    ({ term, total, power }) => {
      const ratio = math("power / (2 * power + 1)", { power });
      const next = math("product * ratio", { product: upper(multiply(departure, whole(term))), ratio });
      return {
        term: next,
        total: math("total + next", { total, next }),
        power: power.add(1),
      };
    },
  );
  return whole(total);
}

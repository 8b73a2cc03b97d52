/**
 * All the eigenvalues and eigenvectors of a dense symmetric matrix: Householder reflections make it tridiagonal, and
 * implicit QL steps finish. Only + - * / and the square root are used, so the bits are the same everywhere.
 */
import { CalculationError } from "../job/errors.js";

/** QL steps for one eigenvalue. Two or three are usual. */
const MAX_STEPS = 60;

export interface DenseEigensystem {
  /** In rising order. */
  readonly values: Float64Array;
  /** A unit vector for each value, with its largest element positive. */
  readonly vectors: readonly Float64Array[];
}

interface Tridiagonal {
  readonly diagonal: Float64Array;
  /** Element k joins k and k + 1. The last is 0. */
  readonly beside: Float64Array;
  /** The vectors in which the matrix has this form. */
  readonly basis: Float64Array[];
}

/** `element` is asked for the lower triangle only. The work is about 9 size^3 operations. */
export function denseEigensystem(size: number, element: (row: number, column: number) => number): DenseEigensystem {
  const rows = Array.from({ length: size }, (_, row) => new Float64Array(row + 1).map((_, k) => element(row, k)));
  const largest = rows.reduce((most, row) => row.reduce((a, b) => Math.max(a, Math.abs(b)), most), 0);
  if (!Number.isFinite(largest)) throw new CalculationError("A matrix to be diagonalised is not finite.");
  // At this scale no square overflows, and one that underflows is far below the rounding.
  const scale = largest || 1;
  const form = tridiagonalise(rows.map((row) => row.map((value) => value / scale)));
  diagonalise(form);
  const order = [...form.diagonal.keys()].sort((a, b) => form.diagonal[a] - form.diagonal[b]);
  return {
    values: Float64Array.from(order, (k) => form.diagonal[k] * scale),
    vectors: order.map((k) => upright(form.basis[k])),
  };
}

/** The vector or its opposite, whichever has its largest element positive. */
export function upright(vector: Float64Array): Float64Array {
  const largest = vector.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  return largest < 0 ? vector.map((value) => -value) : vector;
}

/** Clears the rows of a lower triangle from the last up, each by a reflection I - u u^T of the rows before it. */
function tridiagonalise(rows: readonly Float64Array[]): Tridiagonal {
  const size = rows.length;
  const beside = new Float64Array(size);
  const normals: Float64Array[] = [];
  for (let last = size - 1; last > 0; last--) {
    const normal = rows[last].slice(0, last);
    const length = Math.sqrt(normal.reduce((sum, value) => sum + value * value, 0));
    if (length < 1e-100) continue;
    const lead = normal[last - 1];
    beside[last - 1] = lead > 0 ? -length : length;
    normal[last - 1] -= beside[last - 1];
    const norm = Math.sqrt(length * (length + Math.abs(lead)));
    for (let k = 0; k < last; k++) normal[k] /= norm;
    reflectBothSides(rows, normal);
    normals.unshift(normal);
  }
  const basis = rows.map((_, n) => {
    const vector = new Float64Array(size);
    vector[n] = 1;
    for (const normal of normals) if (normal.length > n) reflect(vector, normal, 1);
    return vector;
  });
  return { diagonal: Float64Array.from(rows, (row, k) => row[k]), beside, basis };
}

/** v becomes v - share (u.v) u. A share of 1 is the reflection. */
function reflect(vector: Float64Array, normal: Float64Array, share: number): void {
  let along = 0;
  for (let k = 0; k < normal.length; k++) along += normal[k] * vector[k];
  along *= share;
  for (let k = 0; k < normal.length; k++) vector[k] -= along * normal[k];
}

/** A becomes A - u w^T - w u^T, with w = A u - (u^T A u / 2) u. */
function reflectBothSides(rows: readonly Float64Array[], normal: Float64Array): void {
  const size = normal.length;
  const image = new Float64Array(size);
  for (let m = 0; m < size; m++) {
    const [row, own] = [rows[m], normal[m]];
    let sum = row[m] * own;
    for (let k = 0; k < m; k++) {
      sum += row[k] * normal[k];
      image[k] += row[k] * own;
    }
    image[m] = sum;
  }
  reflect(image, normal, 1 / 2);
  for (let m = 0; m < size; m++) {
    const [row, u, w] = [rows[m], normal[m], image[m]];
    for (let k = 0; k <= m; k++) row[k] -= u * image[k] + w * normal[k];
  }
}

function diagonalise(form: Tridiagonal): void {
  const { diagonal, beside } = form;
  const isNegligible = (k: number): boolean =>
    Math.abs(beside[k]) <= (Number.EPSILON / 2) * (Math.abs(diagonal[k]) + Math.abs(diagonal[k + 1])) + 1e-30;
  for (let first = 0; first < diagonal.length; first++) {
    for (let step = 0; ; step++) {
      let last = first;
      while (last < diagonal.length - 1 && !isNegligible(last)) last++;
      if (last === first) break;
      if (step === MAX_STEPS) throw new CalculationError("The eigenvalues of a matrix do not converge.");
      chaseBulge(form, first, last);
    }
  }
}

/** One QL step on a block, shifted by the eigenvalue of its first two rows that is nearer to its first element. */
function chaseBulge({ diagonal, beside, basis }: Tridiagonal, first: number, last: number): void {
  const [half, link] = [(diagonal[first + 1] - diagonal[first]) / 2, beside[first]];
  const shift = diagonal[first] - (link * link) / (half + (half < 0 ? -1 : 1) * Math.sqrt(half * half + link * link));
  // Each rotation, of k and k + 1, turns the pair (bulge, kept) into (0, length).
  let kept = diagonal[last] - shift;
  let bulge = beside[last - 1];
  for (let k = last - 1; k >= first; k--) {
    const length = Math.sqrt(kept * kept + bulge * bulge);
    if (k < last - 1) beside[k + 1] = length;
    const [cos, sin] = length === 0 ? [1, 0] : [kept / length, bulge / length];
    const [upper, lower, between] = [diagonal[k], diagonal[k + 1], beside[k]];
    const mixed = sin * (upper - lower) + 2 * cos * between;
    diagonal[k] = upper - sin * mixed;
    diagonal[k + 1] = lower + sin * mixed;
    beside[k] = cos * mixed - between;
    rotate(basis[k], basis[k + 1], cos, sin);
    if (k === first) break;
    kept = beside[k];
    bulge = sin * beside[k - 1];
    beside[k - 1] *= cos;
  }
}

function rotate(one: Float64Array, other: Float64Array, cos: number, sin: number): void {
  for (let k = 0; k < one.length; k++) {
    const before = one[k];
    one[k] = cos * before - sin * other[k];
    other[k] = sin * before + cos * other[k];
  }
}

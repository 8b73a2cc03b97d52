/**
 * All the eigenvalues and eigenvectors of a dense symmetric matrix: Householder reflections make it tridiagonal, and
 * implicit QL steps finish. Only + - * / and the square root are used, so the bits are the same everywhere.
 */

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

type Element = (row: number, column: number) => number;

/** The solver as a list of short steps, between which a long calculation can pause. All of them take about 9 size^3 operations. */
export class DenseEigensolver {
  readonly steps: number;
  /** All that one step hands to the next. */
  readonly state: Float64Array;
  /** The lower triangle. A row that has been cleared holds the normal of its reflection before its diagonal. */
  private readonly rows: readonly Float64Array[];
  private readonly form: Tridiagonal;
  private readonly scale: Float64Array;

  constructor(private readonly size: number) {
    this.steps = 3 * size;
    this.state = new Float64Array((size * (size + 1)) / 2 + size * size + 2 * size + 1);
    let used = 0;
    const take = (length: number): Float64Array => {
      used += length;
      return this.state.subarray(used - length, used);
    };
    this.rows = Array.from({ length: size }, (_, row) => take(row + 1));
    this.form = { diagonal: take(size), beside: take(size), basis: this.rows.map(() => take(size)) };
    this.scale = take(1);
  }

  /** `element` is asked for the lower triangle only, and must be finite. */
  load(element: Element): void {
    this.state.fill(0);
    for (const [m, row] of this.rows.entries()) for (let n = 0; n <= m; n++) row[n] = element(m, n);
    const largest = this.state.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    if (!Number.isFinite(largest)) throw new RangeError("A matrix to be diagonalised is not finite.");
    // At this scale no square overflows, and one that underflows is far below the rounding.
    this.scale[0] = largest || 1;
    for (const row of this.rows) for (let n = 0; n < row.length; n++) row[n] /= this.scale[0];
  }

  /** Take each once, in order, after `load`. */
  step(number: number): void {
    const { size, rows, form } = this;
    const k = number % size;
    if (number < size) clearRow(rows, size - 1 - k, form);
    else if (number < 2 * size) {
      form.basis[k][k] = 1;
      for (let row = k + 1; row < size; row++) reflect(form.basis[k], rows[row].subarray(0, row), 1);
    } else isolate(form, k);
  }

  result(): DenseEigensystem {
    const { diagonal, basis } = this.form;
    const order = [...diagonal.keys()].sort((a, b) => diagonal[a] - diagonal[b]);
    return {
      values: Float64Array.from(order, (k) => diagonal[k] * this.scale[0]),
      vectors: order.map((k) => upright(basis[k])),
    };
  }
}

/** `element` is asked for the lower triangle only. */
export function denseEigensystem(size: number, element: Element): DenseEigensystem {
  const solver = new DenseEigensolver(size);
  solver.load(element);
  for (let step = 0; step < solver.steps; step++) solver.step(step);
  return solver.result();
}

/** The vector or its opposite, whichever has its largest element positive. */
export function upright(vector: Float64Array): Float64Array {
  const largest = vector.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  return largest < 0 ? vector.map((value) => -value) : vector;
}

/** Leaves one element before the diagonal of a row, by a reflection I - u u^T of the rows above it. */
function clearRow(rows: readonly Float64Array[], last: number, { diagonal, beside }: Tridiagonal): void {
  diagonal[last] = rows[last][last];
  const normal = rows[last].subarray(0, last);
  const length = Math.sqrt(normal.reduce((sum, value) => sum + value * value, 0));
  if (length < 1e-100) {
    normal.fill(0);
    return;
  }
  const lead = normal[last - 1];
  beside[last - 1] = lead > 0 ? -length : length;
  normal[last - 1] -= beside[last - 1];
  const norm = Math.sqrt(length * (length + Math.abs(lead)));
  for (let k = 0; k < last; k++) normal[k] /= norm;
  reflectBothSides(rows, normal);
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

/** Makes the element `first` of the diagonal an eigenvalue, as those before it are. */
function isolate(form: Tridiagonal, first: number): void {
  const { diagonal, beside } = form;
  const isNegligible = (k: number): boolean =>
    Math.abs(beside[k]) <= (Number.EPSILON / 2) * (Math.abs(diagonal[k]) + Math.abs(diagonal[k + 1])) + 1e-30;
  for (let step = 0; step <= MAX_STEPS; step++) {
    let last = first;
    while (last < diagonal.length - 1 && !isNegligible(last)) last++;
    if (last === first) return;
    chaseBulge(form, first, last);
  }
  throw new RangeError("The eigenvalues of a matrix do not converge.");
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

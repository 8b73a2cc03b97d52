/** Eigenvalues and eigenvectors of a Hermitian matrix in every lane, by Jacobi rotations in loops over memory. */
import { LARGEST_UNROLLED, type Matrix, squareMatrix, sum } from "./algebra.js";
import { Complex } from "./complex.js";
import { choose, forEach, onlyWhere, repeat, repeatWhile } from "./control.js";
import { LaneArray } from "./memory.js";
import { type IndexLike, index, type Mask, mask, type Real, select } from "./values.js";

export interface Eigensystem<Element> {
  /** In rising order. NaN where the matrix is not finite. */
  readonly values: Real[];
  /** `vectors[n]` belongs to `values[n]`. Its sign or phase is arbitrary. */
  readonly vectors: Element[][];
}

/** Convergence is quadratic and takes under ten sweeps. */
export const MAX_SWEEPS = 50;

/** A square matrix in memory. If it is real, the imaginary parts read as the constant 0 and their arithmetic vanishes. */
class Workspace {
  readonly size: number;
  private readonly re: LaneArray;
  private readonly im: LaneArray | undefined;

  constructor(initial: Matrix<Complex>, isReal: boolean) {
    this.size = initial.length;
    this.re = new LaneArray(this.size * this.size, "temporary");
    this.im = isReal ? undefined : new LaneArray(this.size * this.size, "temporary");
    this.re.setAll(initial.flat().map(({ re }) => re));
    this.im?.setAll(initial.flat().map(({ im }) => im));
  }

  get(row: IndexLike, column: IndexLike): Complex {
    const at = index(row).mul(this.size).add(column);
    return new Complex(this.re.get(at), this.im?.get(at));
  }

  set(row: IndexLike, column: IndexLike, { re, im }: Complex): void {
    const at = index(row).mul(this.size).add(column);
    this.re.set(at, re);
    this.im?.set(at, im);
  }
}

/** A loop, or for the smallest matrices the body written out, where the loop would cost as much as the work. */
function forEachIndex(size: number, body: (k: IndexLike) => void): void {
  if (size > LARGEST_UNROLLED) forEach(size, body);
  else for (let k = 0; k < size; k++) body(k);
}

/**
 * Visits every p < q, and returns whether `body` held for any. It goes along the diagonals, where one pair mostly has no
 * index in common with the next, so that the processor can overlap them.
 */
function forEachPair(size: number, body: (p: IndexLike, q: IndexLike) => Mask): Mask {
  if (size > LARGEST_UNROLLED) {
    return repeat({ from: 1, to: size }, mask(false), (outer, distance) =>
      repeat({ from: distance, to: size }, outer, (any, q) => any.or(body(q.add(distance.mul(-1)), q))),
    );
  }
  let any = mask(false);
  for (let distance = 1; distance < size; distance++) {
    for (let q = distance; q < size; q++) any = any.or(body(q - distance, q));
  }
  return any;
}

export interface Rotation {
  readonly cosine: Real;
  readonly sine: Complex;
  /** What the first diagonal element loses and the second gains. */
  readonly shift: Real;
}

export const rotated = ({ cosine, sine }: Omit<Rotation, "shift">, x: Complex, y: Complex): [Complex, Complex] => [
  x.scale(cosine).sub(y.mul(sine.conjugate())),
  y.scale(cosine).add(x.mul(sine)),
];

/** The rotation that zeroes a coupling. Lanes that are not `needed` turn by the angle 0, which changes nothing but the signs of zeros. */
export function jacobiRotation(first: Real, second: Real, coupling: Complex, needed: Mask): Rotation {
  const halfGap = second.sub(first).mul(0.5);
  const radius = halfGap.square().add(coupling.squaredModulus()).sqrt();
  const adjacent = halfGap.abs().add(radius);
  // The tangent is the coupling over `adjacent`, and the hypotenuse of the two is the root of 2 radius adjacent.
  const scale = radius.mul(adjacent).mul(2).sqrt().reciprocal();
  const cosine = select(needed, adjacent.mul(scale), 1);
  const sine = coupling.scale(select(needed, scale.withSignOf(halfGap), 0));
  return {
    cosine,
    sine,
    shift: sine
      .squaredModulus()
      .mul(select(needed, radius.withSignOf(halfGap), 0))
      .mul(2),
  };
}

/** Zeroes element (p, q) of `matrix` by a rotation, which it also applies to the rows of `vectors`. */
function rotate(matrix: Workspace, vectors: Workspace, p: IndexLike, q: IndexLike, needed: Mask): void {
  const [first, second, coupling] = [matrix.get(p, p).re, matrix.get(q, q).re, matrix.get(p, q)];
  const { shift, ...rotation } = jacobiRotation(first, second, coupling, needed);
  const mix = (x: Complex, y: Complex): [Complex, Complex] => rotated(rotation, x, y);
  forEachIndex(matrix.size, (k) => {
    const [upper, lower] = mix(vectors.get(p, k), vectors.get(q, k));
    vectors.set(p, k, upper);
    vectors.set(q, k, lower);
    // Where loops are written out, the elements that are set below can be skipped.
    if (k === p || k === q) return;
    const [left, right] = mix(matrix.get(p, k).conjugate(), matrix.get(q, k).conjugate());
    matrix.set(k, p, left);
    matrix.set(k, q, right);
    matrix.set(p, k, left.conjugate());
    matrix.set(q, k, right.conjugate());
  });
  const remaining = choose(needed, new Complex(0), coupling);
  matrix.set(p, p, new Complex(first.sub(shift)));
  matrix.set(q, q, new Complex(second.add(shift)));
  matrix.set(p, q, remaining);
  matrix.set(q, p, remaining.conjugate());
}

function sortRising(matrix: Workspace, vectors: Workspace): void {
  const order = (p: IndexLike, q: IndexLike): Mask => {
    const disordered = matrix.get(q, q).re.lessThan(matrix.get(p, p).re);
    const exchange = (within: Workspace, columnOfP: IndexLike, columnOfQ: IndexLike): void => {
      const [upper, lower] = [within.get(p, columnOfP), within.get(q, columnOfQ)];
      within.set(p, columnOfP, choose(disordered, lower, upper));
      within.set(q, columnOfQ, choose(disordered, upper, lower));
    };
    onlyWhere(disordered, () => {
      exchange(matrix, p, q);
      forEachIndex(matrix.size, (k) => exchange(vectors, k, k));
    });
    return disordered;
  };
  repeatWhile(
    matrix.size,
    mask(true),
    (exchanged) => exchanged,
    () => forEachPair(matrix.size, order),
  );
}

/** The sign of a zero depends on how often the neighbouring lanes had to turn, so it must not get out. */
export const unsignedZero = (value: Real): Real => select(value.equals(0), 0, value);

export function hermitianEigensystem(input: Matrix<Complex>): Eigensystem<Complex> {
  const size = input.length;
  const isReal = input.flat().every(({ im }) => im.constant === 0);
  const matrix = new Workspace(input, isReal);
  const identity = squareMatrix(size, (row, column) => new Complex(row === column ? 1 : 0));
  const vectors = new Workspace(identity, isReal);
  const squaredNorm = sum(input.flatMap((row, k) => row.slice(k)).map((element) => element.squaredModulus()));
  // An element below the rounding error of the matrix as a whole counts as zero.
  const negligible = squaredNorm.mul(1e-32).add(1e-290);
  const sweep = (): Mask =>
    forEachPair(size, (p, q) => {
      const needed = matrix.get(p, q).squaredModulus().greaterThan(negligible);
      onlyWhere(needed, () => rotate(matrix, vectors, p, q, needed));
      return needed;
    });
  repeatWhile(MAX_SWEEPS, mask(true), (hasTurned) => hasTurned, sweep);
  sortRising(matrix, vectors);
  return {
    values: input.map((_, n) => select(squaredNorm.isFinite(), unsignedZero(matrix.get(n, n).re), Number.NaN)),
    vectors: squareMatrix(size, (n, k) => vectors.get(n, k)).map((vector) =>
      vector.map(({ re, im }) => new Complex(unsignedZero(re), unsignedZero(im))),
    ),
  };
}

export function symmetricEigensystem(matrix: Matrix): Eigensystem<Real> {
  const { values, vectors } = hermitianEigensystem(matrix.map((row) => row.map((element) => new Complex(element))));
  return { values, vectors: vectors.map((vector) => vector.map(({ re }) => re)) };
}

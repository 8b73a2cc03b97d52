/** The lowest states of a particle on a grid, by subspace iteration with a Chebyshev filter, which takes degeneracy in its stride. */
import { CalculationError } from "../../job/errors.js";
import { squareMatrix } from "../../kernel/algebra.js";
import { symmetricEigensystem } from "../../kernel/eigen.js";
import { compilePointwise, type Pointwise } from "../../kernel/pointwise.js";
import { upright } from "../../numerics/dense-eigen.js";
import { addMultiple, type ComplexField, complexField, distance, inner, orthogonalise } from "../../numerics/fields.js";
import type { FreeMotion } from "./free-motion.js";

export const MAX_LEVELS = 32;
/** States carried above those wanted. The gap up to the last of them sets the speed. */
const SPARE = 5;
const MAX_ITERATIONS = 200;
/** The residual at which a state counts as found, as a share of the width of the spectrum. */
const TOLERANCE = 1e-12;

export interface Levels {
  readonly energies: readonly number[];
  /** Real unit vectors, each with its largest element positive. */
  readonly vectors: readonly Float64Array[];
}

/** The doubles for each point that a solver needs. */
export const eigenstateMemory = (count: number): number => 5 * (count + SPARE + 3);

/** Fixed numbers with no symmetry, so that every state has a part in them. */
function scatter(size: number, seed: number): Float64Array {
  let word = 12_345 + 7919 * seed;
  return new Float64Array(size).map(() => {
    word = (word * 48_271) % 2_147_483_647;
    return word / 2_147_483_647 - 0.5;
  });
}

/** |<n|psi>|^2 for each level. */
export function levelPopulations({ vectors }: Levels, psi: ComplexField): number[] {
  return vectors.map((vector) => {
    const [re, im] = [inner(vector, psi.re), inner(vector, psi.im)];
    return re * re + im * im;
  });
}

export class Eigenstates {
  /** Even, since two real vectors share one complex transform. */
  private readonly width: number;
  private readonly diagonalise: Pointwise;
  private readonly work: ComplexField;

  /** `count` is at most the number of points less 1. */
  constructor(
    private readonly motion: FreeMotion,
    private readonly count: number,
  ) {
    const size = motion.energy.length;
    const width = 2 * Math.min(Math.ceil((count + SPARE) / 2), Math.floor(size / 2));
    this.width = width;
    this.work = complexField(size);
    this.diagonalise = compilePointwise(width * width, (elements) => {
      const { values, vectors } = symmetricEigensystem(squareMatrix(width, (m, n) => elements[m * width + n]));
      return [...values, ...vectors.flat()];
    });
  }

  /** The result depends on the potential alone, and not on earlier calls. */
  solve(potential: Float64Array): Levels {
    const highest = (values: Float64Array): number => values.reduce((a, b) => Math.max(a, b));
    const top = highest(this.motion.energy) + highest(potential);
    if (!potential.every(Number.isFinite))
      throw new CalculationError("The potential is not finite at every point of the grid.");
    let block: Float64Array[] = Array.from({ length: this.width }, (_, k) => scatter(potential.length, k));
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      const { energies, vectors, residual } = this.rayleighRitz(block, potential);
      if (residual <= TOLERANCE * (top - energies[0])) {
        return { energies: energies.slice(0, this.count), vectors: vectors.slice(0, this.count).map(upright) };
      }
      block = this.filter(vectors, potential, energies[0], energies[this.width - 1], top);
    }
    throw new CalculationError(
      "The states on the grid do not converge. Narrow the grid to where the potential is moderate.",
    );
  }

  /** Sets `into` to `scale` (H - shift) field - into. */
  private recur(potential: Float64Array, field: ComplexField, shift: number, scale: number, into: ComplexField): void {
    const { work } = this;
    work.re.set(field.re);
    work.im.set(field.im);
    this.motion.apply(this.motion.energy, work);
    for (let k = 0; k < potential.length; k++) {
      const diagonal = potential[k] - shift;
      into.re[k] = scale * (work.re[k] + diagonal * field.re[k]) - into.re[k];
      into.im[k] = scale * (work.im[k] + diagonal * field.im[k]) - into.im[k];
    }
  }

  private inPairs(block: readonly Float64Array[], map: (pair: ComplexField) => ComplexField): Float64Array[] {
    const pairs = Array.from({ length: block.length / 2 }, (_, k) => map({ re: block[2 * k], im: block[2 * k + 1] }));
    return pairs.flatMap(({ re, im }) => [re, im]);
  }

  /** Damps all between `cut` and `top`. The degree lets the lowest state gain about e^12, which rounding can bear. */
  private filter(
    block: Float64Array[],
    potential: Float64Array,
    lowest: number,
    cut: number,
    top: number,
  ): Float64Array[] {
    const [centre, radius] = [(top + cut) / 2, (top - cut) / 2];
    const degree = Math.min(2000, Math.ceil(6 * Math.sqrt((top - cut) / Math.max(cut - lowest, 1e-300))));
    return this.inPairs(block, (pair) => {
      let [previous, current] = [complexField(potential.length), pair];
      for (let k = 0; k < degree; k++) {
        this.recur(potential, current, centre, (k === 0 ? 1 : 2) / radius, previous);
        [previous, current] = [current, previous];
      }
      return current;
    });
  }

  private rayleighRitz(
    block: readonly Float64Array[],
    potential: Float64Array,
  ): { energies: number[]; vectors: Float64Array[]; residual: number } {
    const { width } = this;
    const basis: Float64Array[] = [];
    for (const vector of block) {
      orthogonalise(vector, basis);
      const length = Math.sqrt(inner(vector, vector));
      basis.push(vector.map((value) => value / length));
    }
    const images = this.inPairs(basis, (pair) => {
      const image = complexField(potential.length);
      this.recur(potential, pair, 0, 1, image);
      return image;
    });
    const matrix = squareMatrix(width, (m, n) => [inner(basis[Math.min(m, n)], images[Math.max(m, n)])]);
    const solution = this.diagonalise(matrix.flat()).map(([value]) => value);
    const rotate = (vectors: readonly Float64Array[], n: number): Float64Array => {
      const rotated = new Float64Array(potential.length);
      for (const [k, vector] of vectors.entries()) addMultiple(rotated, solution[width * (n + 1) + k], vector);
      return rotated;
    };
    const vectors = basis.map((_, n) => rotate(basis, n));
    const residuals = vectors.slice(0, this.count).map((vector, n) =>
      distance(
        rotate(images, n),
        vector.map((value) => value * solution[n]),
      ),
    );
    return { energies: solution.slice(0, width), vectors, residual: Math.max(...residuals) };
  }
}

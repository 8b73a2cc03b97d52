/** The kinetic half of every split-operator method: free motion on a periodic grid, solved exactly in momentum space. */
import { Fourier } from "../../numerics/fft.js";
import { type ComplexField, inner, multiplyBy, phases, squaredModulus } from "../../numerics/fields.js";
import type { Grid } from "./grid.js";

/** A composition has few different lengths of step. Their factors are kept up to this many points in all. */
const MOST_KEPT_POINTS = 1 << 22;

export class FreeMotion {
  readonly fourier: Fourier;
  /** At every point of momentum space. */
  readonly energy: Float64Array;
  private readonly kept = new Map<number, ComplexField>();

  constructor(
    private readonly grid: Grid,
    masses: readonly number[],
  ) {
    this.fourier = new Fourier(grid.axes.map(({ points }) => points));
    this.energy = new Float64Array(grid.size).map((_, point) =>
      masses.reduce((total, mass, k) => total + (grid.momenta[k][point] * grid.momenta[k][point]) / (2 * mass), 0),
    );
  }

  /** exp(-i T t) in momentum space. */
  factors(t: number): ComplexField {
    return phases(this.energy.map((energy) => -energy * t));
  }

  /** Moves a field in position space for a time t, in place. */
  evolve(field: ComplexField, t: number): void {
    this.fourier.forward(field);
    multiplyBy(field, this.normalisedFactors(t));
    this.fourier.backward(field);
  }

  /** Multiplies a field in position space by a function of the momentum, in place. */
  apply(values: Float64Array, field: ComplexField): void {
    const { re, im } = field;
    const scale = 1 / this.grid.size;
    this.fourier.forward(field);
    for (let k = 0; k < re.length; k++) {
      const factor = values[k] * scale;
      re[k] *= factor;
      im[k] *= factor;
    }
    this.fourier.backward(field);
  }

  /** A copy in momentum space, whose squared norm is larger by the number of points. */
  transformed({ re, im }: ComplexField): ComplexField {
    const copy = { re: re.slice(), im: im.slice() };
    this.fourier.forward(copy);
    return copy;
  }

  /** For a field in position space, the expectation value of each of some functions of the momentum. */
  expectations(field: ComplexField, functions: readonly Float64Array[]): number[] {
    const density = squaredModulus(this.transformed(field));
    return functions.map((values) => inner(density, values) / this.grid.size);
  }

  private normalisedFactors(t: number): ComplexField {
    const known = this.kept.get(t);
    if (known) return known;
    if (this.kept.size * this.grid.size > MOST_KEPT_POINTS) this.kept.clear();
    const { re, im } = this.factors(t);
    const factors = { re: re.map((value) => value / this.grid.size), im: im.map((value) => value / this.grid.size) };
    this.kept.set(t, factors);
    return factors;
  }
}

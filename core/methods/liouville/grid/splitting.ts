/**
 * Strang splitting of the quantum-classical Liouville equation on a periodic grid in position R and momentum P. Drift is
 * diagonal in (kappa, P), and the potential in (R, k), where kappa and k are the wave numbers along R and P. With
 * opposite signs in the two exponents, one two-dimensional Fourier transform leads from the first space to the second.
 */

import type { Grid } from "../../../dynamics/grids/grid.js";
import { math } from "../../../formulas/math.js";
import { squareMatrix } from "../../../kernel/algebra.js";
import { Complex } from "../../../kernel/complex.js";
import { upperTriangle } from "../../../kernel/hermitian.js";
import { compilePointwise } from "../../../kernel/pointwise.js";
import { diagonalise } from "../../../models/electronic/surfaces.js";
import type { Model } from "../../../models/model.js";
import { LocalPotential } from "../../../models/potential/potential.js";
import { type ComplexField, Fourier, phases } from "../../../numerics/fft.js";
import { multiplyBy } from "../../../numerics/fields.js";

/** The diabatic elements on and above the diagonal, in the order of `upperTriangle`. */
export type DensityFields = readonly ComplexField[];

/** exp(-i dt (h - k h' / 2)) at every (R, k), as matrices of pairs (re, im) one after another. */
function propagators(model: Model, grid: Grid, dt: number): Float64Array {
  // The highest wave number is its own opposite, and only 0 keeps the density Hermitian there.
  const waveNumbers = grid.momenta[1].map((k, point) => (2 * grid.placeOf(point, 1) === grid.axes[1].points ? 0 : k));
  const columns = compilePointwise(2, ([position, k]) => {
    const potential = new LocalPotential(model, [position]);
    const [{ common, matrix }] = potential.gradient((slope) => slope);
    const shift = math("h - slope * k / 2", { h: potential.common, slope: common, k });
    const { energies, vectors } = diagonalise(math("h - slope * k / 2", { h: potential.matrix, slope: matrix, k }));
    const factors = energies.map((energy) => Complex.phase(energy.add(shift).mul(-dt)));
    return squareMatrix(model.states, (a, b) =>
      factors.map((factor, n) => factor.scale(vectors[n][a].mul(vectors[n][b]))).reduce((x, y) => x.add(y)),
    ).flatMap((row) => row.flatMap(({ re, im }) => [re, im]));
  })([grid.positions[0], waveNumbers]);
  const matrices = new Float64Array(grid.size * columns.length);
  for (const [k, column] of columns.entries()) {
    for (let point = 0; point < grid.size; point++) matrices[point * columns.length + k] = column[point];
  }
  return matrices;
}

/** `to` becomes the adjoint of the matrix at `start` in `matrices` times `from`. */
function multiplyAndAdjoin(
  size: number,
  matrices: Float64Array,
  start: number,
  from: Float64Array,
  to: Float64Array,
): void {
  for (let m = 0; m < size; m++) {
    for (let n = 0; n < size; n++) {
      let re = 0;
      let im = 0;
      for (let k = 0, a = start + 2 * m * size, b = 2 * n; k < size; k++, a += 2, b += 2 * size) {
        re += matrices[a] * from[b] - matrices[a + 1] * from[b + 1];
        im += matrices[a] * from[b + 1] + matrices[a + 1] * from[b];
      }
      to[2 * (n * size + m)] = re;
      to[2 * (n * size + m) + 1] = -im;
    }
  }
}

export class PhaseSpaceSplitting {
  private readonly fourier: Fourier;
  private readonly alongMomentum: Fourier;
  /** It also holds the normalisation of a transform. */
  private readonly halfDrift: ComplexField;
  private readonly propagators: Float64Array;

  constructor(
    private readonly model: Model,
    private readonly grid: Grid,
    dt: number,
  ) {
    this.fourier = new Fourier(grid.axes.map(({ points }) => points));
    this.alongMomentum = new Fourier([grid.axes[1].points]);
    const [{ mass }] = model.coordinates;
    const { re, im } = phases(
      grid.momenta[0].map((kappa, point) => (kappa * grid.positions[1][point] * dt) / (2 * mass)),
    );
    const scale = 1 / Math.sqrt(grid.size);
    this.halfDrift = { re: re.map((value) => value * scale), im: im.map((value) => value * scale) };
    this.propagators = propagators(model, grid, dt);
  }

  /** From (R, P) to (kappa, P), in place. */
  fromPhaseSpace(field: ComplexField): void {
    this.transformRows(field, "forward", 1 / this.grid.size);
    this.fourier.backward(field);
  }

  /** The way back, in place. */
  toPhaseSpace(field: ComplexField): void {
    this.fourier.forward(field);
    this.transformRows(field, "backward", 1 / this.grid.axes[1].points);
  }

  /** One step of a density in (kappa, P). `midway` sees it in (R, k), with the same norm. */
  step(density: DensityFields, midway: () => void): void {
    for (const field of density) {
      multiplyBy(field, this.halfDrift);
      this.fourier.forward(field);
    }
    midway();
    this.applyPotential(density);
    for (const field of density) {
      this.fourier.backward(field);
      multiplyBy(field, this.halfDrift);
    }
  }

  /** rho(k) becomes A(k) rho(k) A(-k)^+. Since rho(-k) is the adjoint of rho(k), the two are done together. */
  private applyPotential(density: DensityFields): void {
    const { states } = this.model;
    const { points } = this.grid.axes[1];
    const length = 2 * states * states;
    const [matrix, halfway] = [new Float64Array(length), new Float64Array(length)];
    const above = Int32Array.from(upperTriangle(states), ([m, n]) => 2 * (m * states + n));
    const below = Int32Array.from(upperTriangle(states), ([m, n]) => 2 * (n * states + m));
    for (let row = 0; row < this.grid.size; row += points) {
      for (let place = 0; 2 * place <= points; place++) {
        const here = row + place;
        const mirror = row + ((points - place) % points);
        for (let k = 0; k < above.length; k++) {
          const { re, im } = density[k];
          matrix[below[k]] = re[mirror];
          matrix[below[k] + 1] = -im[mirror];
          matrix[above[k]] = re[here];
          matrix[above[k] + 1] = im[here];
        }
        multiplyAndAdjoin(states, this.propagators, here * length, matrix, halfway);
        multiplyAndAdjoin(states, this.propagators, mirror * length, halfway, matrix);
        for (let k = 0; k < above.length; k++) {
          const { re, im } = density[k];
          re[mirror] = matrix[below[k]];
          im[mirror] = -matrix[below[k] + 1];
          re[here] = matrix[above[k]];
          im[here] = matrix[above[k] + 1];
        }
      }
    }
  }

  private transformRows({ re, im }: ComplexField, direction: "forward" | "backward", scale: number): void {
    const { points } = this.grid.axes[1];
    for (let row = 0; row < re.length; row += points) {
      this.alongMomentum[direction]({ re: re.subarray(row, row + points), im: im.subarray(row, row + points) });
    }
    for (const part of [re, im]) for (let k = 0; k < part.length; k++) part[k] *= scale;
  }
}

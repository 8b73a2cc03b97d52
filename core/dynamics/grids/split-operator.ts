/** Strang's split-operator propagation of a wave function with several electronic states on a grid. */

import { squareMatrix } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { compilePointwise } from "../../kernel/pointwise.js";
import { diagonalise } from "../../models/electronic/surfaces.js";
import type { Model } from "../../models/model.js";
import { potentialAt } from "../../models/potential/potential.js";
import type { Fourier } from "../../numerics/fft.js";
import { type ComplexField, multiplyBy } from "../../numerics/fields.js";
import { FreeMotion } from "./free-motion.js";
import type { Grid } from "./grid.js";

/** One field for each diabatic state, with unit norm as a plain vector, in position and in momentum alike. */
export type Wavefunction = readonly ComplexField[];

/** The adiabatic energies at every point, and the vectors as [state][diabatic component][point]. */
export interface GridSurfaces {
  readonly energies: readonly Float64Array[];
  readonly vectors: readonly (readonly Float64Array[])[];
}

/** The commonest case, written out. */
function mixTwo([a, b]: Wavefunction, [[first, across], [, second]]: readonly Wavefunction[]): void {
  for (let k = 0; k < a.re.length; k++) {
    const ar = a.re[k];
    const ai = a.im[k];
    const br = b.re[k];
    const bi = b.im[k];
    a.re[k] = first.re[k] * ar - first.im[k] * ai + (across.re[k] * br - across.im[k] * bi);
    a.im[k] = first.re[k] * ai + first.im[k] * ar + (across.re[k] * bi + across.im[k] * br);
    b.re[k] = across.re[k] * ar - across.im[k] * ai + (second.re[k] * br - second.im[k] * bi);
    b.im[k] = across.re[k] * ai + across.im[k] * ar + (second.re[k] * bi + second.im[k] * br);
  }
}

export class SplitOperator {
  readonly surfaces: GridSurfaces;
  readonly kineticEnergy: Float64Array;
  private readonly fourier: Fourier;
  private readonly halfKinetic: ComplexField;
  /** exp(-i V dt) as [row][column][point]. It also holds the normalisation of the two transforms around it. */
  private readonly potentialStep: readonly (readonly ComplexField[])[];

  constructor(
    model: Model,
    private readonly grid: Grid,
    dt: number,
  ) {
    const { states } = model;
    const columns = compilePointwise(grid.axes.length, (position) => {
      const { common, matrix } = potentialAt(model, position);
      const adiabats = diagonalise(matrix);
      const { vectors } = adiabats;
      const energies = adiabats.energies.map((energy) => energy.add(common));
      const turns = energies.map((energy) => Complex.phase(energy.mul(-dt)).scale(1 / grid.size));
      const step = squareMatrix(states, (a, b) =>
        turns.map((turn, n) => turn.scale(vectors[n][a].mul(vectors[n][b]))).reduce((x, y) => x.add(y)),
      );
      return [...energies, ...vectors.flat(), ...step.flat().flatMap(({ re, im }) => [re, im])];
    })(grid.positions);
    const next = (): Float64Array => columns.splice(0, 1)[0];
    this.surfaces = { energies: columns.splice(0, states), vectors: squareMatrix(states, next) };
    this.potentialStep = squareMatrix(states, () => ({ re: next(), im: next() }));
    const motion = new FreeMotion(
      grid,
      model.coordinates.map(({ mass }) => mass),
    );
    this.kineticEnergy = motion.energy;
    this.halfKinetic = motion.factors(dt / 2);
    this.fourier = motion.fourier;
  }

  toMomentum(psi: Wavefunction): Wavefunction {
    return this.transformed(psi, "forward");
  }

  toPosition(psi: Wavefunction): Wavefunction {
    return this.transformed(psi, "backward");
  }

  /**
   * Advances a wave function in momentum space by one step, in place. `midway` sees it in position space, where its
   * squared norm is the number of points.
   */
  step(psi: Wavefunction, midway: (psi: Wavefunction) => void): void {
    for (const field of psi) {
      multiplyBy(field, this.halfKinetic);
      this.fourier.backward(field);
    }
    midway(psi);
    if (psi.length === 1) multiplyBy(psi[0], this.potentialStep[0][0]);
    else if (psi.length === 2) mixTwo(psi, this.potentialStep);
    else this.applyPotential(psi);
    for (const field of psi) {
      this.fourier.forward(field);
      multiplyBy(field, this.halfKinetic);
    }
  }

  private applyPotential(psi: Wavefunction): void {
    const states = psi.length;
    const old = new Float64Array(2 * states);
    for (let point = 0; point < this.grid.size; point++) {
      for (let b = 0; b < states; b++) {
        old[2 * b] = psi[b].re[point];
        old[2 * b + 1] = psi[b].im[point];
      }
      for (let a = 0; a < states; a++) {
        let sumRe = 0;
        let sumIm = 0;
        for (let b = 0; b < states; b++) {
          const { re, im } = this.potentialStep[a][b];
          sumRe += re[point] * old[2 * b] - im[point] * old[2 * b + 1];
          sumIm += re[point] * old[2 * b + 1] + im[point] * old[2 * b];
        }
        psi[a].re[point] = sumRe;
        psi[a].im[point] = sumIm;
      }
    }
  }

  private transformed(psi: Wavefunction, direction: "forward" | "backward"): Wavefunction {
    const scale = 1 / Math.sqrt(this.grid.size);
    return psi.map(({ re, im }) => {
      const field = { re: re.map((value) => value * scale), im: im.map((value) => value * scale) };
      this.fourier[direction](field);
      return field;
    });
  }
}

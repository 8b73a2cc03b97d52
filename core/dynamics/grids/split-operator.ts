/** Strang's split-operator propagation of a wave function with several electronic states on a grid. */

import type { Backend } from "../../kernel/kernel.js";
import type { Model } from "../../models/model.js";
import type { Fourier } from "../../numerics/fft.js";
import { type ComplexField, complexField, multiplyBy } from "../../numerics/fields.js";
import { FreeMotion } from "./free-motion.js";
import type { Grid } from "./grid.js";
import type { GridSurfaces, Wavefunction } from "./surfaces.js";
import { drivenStep, surfacesOn } from "./surfaces.js";

const STRETCH = 512;

/** `stretch` starts at the point `from`. */
function addProduct(
  { re, im }: ComplexField,
  { re: u, im: v }: ComplexField,
  { re: x, im: y }: ComplexField,
  from: number,
  to: number,
): void {
  for (let k = from, j = 0; k < to; k++, j++) {
    re[k] += u[k] * x[j] - v[k] * y[j];
    im[k] += u[k] * y[j] + v[k] * x[j];
  }
}

/** The commonest case of a symmetric matrix, written out. */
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
  /** At time 0. */
  readonly surfaces: GridSurfaces;
  readonly kineticEnergy: Float64Array;
  private readonly fourier: Fourier;
  private readonly halfKinetic: ComplexField;
  /** exp(-i V dt) as [row][column][point]. It also holds the normalisation of the two transforms around it. */
  private readonly potentialStep: readonly (readonly ComplexField[])[];
  private readonly driven: { surfacesAt(time: number): GridSurfaces; step: ReturnType<typeof drivenStep> } | undefined;

  constructor(
    private readonly model: Model,
    private readonly grid: Grid,
    private readonly dt: number,
    backend: Backend,
  ) {
    const { isDriven } = model.potential;
    const surfacesAt = surfacesOn(model, grid, isDriven ? undefined : dt);
    ({ step: this.potentialStep, ...this.surfaces } = surfacesAt(0));
    this.driven = isDriven ? { surfacesAt, step: drivenStep(model, grid, dt, backend) } : undefined;
    const motion = new FreeMotion(
      grid,
      model.coordinates.map(({ mass }) => mass),
    );
    this.kineticEnergy = motion.energy;
    this.halfKinetic = motion.factors(dt / 2);
    this.fourier = motion.fourier;
  }

  surfacesAt(time: number): GridSurfaces {
    return this.driven?.surfacesAt(time) ?? this.surfaces;
  }

  toMomentum(psi: Wavefunction): Wavefunction {
    return this.transformed(psi, "forward");
  }

  toPosition(psi: Wavefunction): Wavefunction {
    return this.transformed(psi, "backward");
  }

  /**
   * Advances a wave function in momentum space by the step that ends at `time`, in place, and returns the work that a driven
   * potential has done. `midway` gets it in position space, where its squared norm is the number of points.
   */
  step(psi: Wavefunction, time: number, midway: (psi: Wavefunction) => void): number {
    for (const field of psi) {
      multiplyBy(field, this.halfKinetic);
      this.fourier.backward(field);
    }
    midway(psi);
    const work = this.driven?.step(psi, time - this.dt / 2) ?? 0;
    if (!this.driven) this.applyPotential(psi);
    for (const field of psi) {
      this.fourier.forward(field);
      multiplyBy(field, this.halfKinetic);
    }
    return work;
  }

  private applyPotential(psi: Wavefunction): void {
    if (psi.length === 1) multiplyBy(psi[0], this.potentialStep[0][0]);
    else if (psi.length === 2 && !this.model.potential.isComplex) mixTwo(psi, this.potentialStep);
    else this.mixMany(psi);
  }

  /** A stretch of points at a time, so that every field is read in order. */
  private mixMany(psi: Wavefunction): void {
    const old = psi.map(() => complexField(STRETCH));
    for (let from = 0; from < this.grid.size; from += STRETCH) {
      const to = Math.min(this.grid.size, from + STRETCH);
      for (const [b, { re, im }] of psi.entries()) {
        old[b].re.set(re.subarray(from, to));
        old[b].im.set(im.subarray(from, to));
      }
      for (const [a, field] of psi.entries()) {
        field.re.fill(0, from, to);
        field.im.fill(0, from, to);
        for (const [b, element] of this.potentialStep[a].entries()) addProduct(field, element, old[b], from, to);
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

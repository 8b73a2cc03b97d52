/** Classical nuclei and a wave function on a grid, with the two flows that are solved exactly (Eqs. 37-39 and 45-47). */

import { FreeMotion } from "../../../dynamics/grids/free-motion.js";
import { Grid } from "../../../dynamics/grids/grid.js";
import type { GridAxis } from "../../../dynamics/ranges.js";
import { scaled } from "../../../kernel/algebra.js";
import { Complex } from "../../../kernel/complex.js";
import { Fieldwise } from "../../../kernel/fieldwise.js";
import type { Backend } from "../../../kernel/kernel.js";
import type { Model } from "../../../models/model.js";
import { LocalPotential } from "../../../models/potential/potential.js";
import { type ComplexField, complexField, inner, rotate, squaredNorm } from "../../../numerics/fields.js";

/** The numbers of the model's coordinates that are classical, and of those on the grid, with their axes. */
export interface CoordinateRoles {
  readonly classical: readonly number[];
  readonly quantum: readonly number[];
  readonly axes: readonly GridAxis[];
}

export class MeanFieldFlows {
  readonly grid: Grid;
  readonly motion: FreeMotion;
  readonly position: Float64Array;
  readonly momentum: Float64Array;
  /** A unit vector, in position space. */
  readonly psi: ComplexField;
  /** The paper's mixed phase-space point: the position, the momentum, and the real and imaginary parts of `psi`. */
  readonly parts: readonly Float64Array[];
  private readonly masses: readonly number[];
  /** Gives psi after a potential step, the potential, and for each nucleus the slope times |psi|^2. */
  private readonly potentialKernel: Fieldwise;
  private readonly scratch: Float64Array;

  constructor(model: Model, { classical, quantum, axes }: CoordinateRoles, backend: Backend) {
    const massesOf = (numbers: readonly number[]): number[] => numbers.map((k) => model.coordinates[k].mass);
    this.grid = new Grid(axes);
    this.motion = new FreeMotion(this.grid, massesOf(quantum));
    this.masses = massesOf(classical);
    this.position = new Float64Array(classical.length);
    this.momentum = new Float64Array(classical.length);
    this.psi = complexField(this.grid.size);
    this.parts = [this.position, this.momentum, this.psi.re, this.psi.im];
    this.scratch = new Float64Array(this.grid.size);
    this.potentialKernel = new Fieldwise(
      this.grid.size,
      { inputs: 2 + quantum.length, parameters: 1 + classical.length },
      ([re, im, ...onGrid], [t, ...nuclei]) => {
        const position = model.coordinates.map((_, k) => onGrid[quantum.indexOf(k)] ?? nuclei[classical.indexOf(k)]);
        const local = new LocalPotential(model, position);
        const [potential, psi] = [local.common.add(local.matrix[0][0]), new Complex(re, im)];
        const evolved = psi.mul(Complex.phase(potential.mul(t).neg()));
        const slopes = scaled(local.gradientOf(potential), psi.squaredModulus());
        return [evolved.re, evolved.im, potential, ...classical.map((k) => slopes[k])];
      },
      backend,
    );
    for (const [k, values] of this.grid.positions.entries()) this.potentialKernel.write(2 + k, values);
  }

  /** The potential flow. It leaves |psi| alone, so the mean force is constant over it. */
  potentialFlow(t: number): void {
    this.applyPotential(t);
    this.addImpulse(t);
  }

  /** The kinetic flow. With the norm in the drift it is Hamiltonian off the unit sphere too, as Eq. D3 has it. */
  kineticFlow(t: number): void {
    this.drift(t * squaredNorm(this.psi));
    this.applyKinetic(t);
  }

  /** The wave function's part of the potential flow. */
  applyPotential(t: number): void {
    this.evaluate(t);
    this.potentialKernel.read(0, this.psi.re);
    this.potentialKernel.read(1, this.psi.im);
  }

  /** The wave function's part of the kinetic flow. Its phase includes the kinetic energy of the nuclei. */
  applyKinetic(t: number): void {
    this.motion.evolve(this.psi, t);
    rotate(this.psi, -t * this.nuclearKineticEnergy());
  }

  kick(t: number): void {
    this.evaluate(0);
    this.addImpulse(t);
  }

  drift(t: number): void {
    for (const [k, mass] of this.masses.entries()) this.position[k] += (t * this.momentum[k]) / mass;
  }

  /** Eq. 30. */
  reverse(): void {
    for (const part of [this.momentum, this.psi.im]) part.set(part.map((value) => -value));
  }

  /** On the grid, for the nuclei where they are. */
  potential(): Float64Array {
    this.evaluate(0);
    return this.potentialKernel.read(2);
  }

  nuclearKineticEnergy(): number {
    const velocity = this.momentum.map((p, k) => p / this.masses[k]);
    return inner(this.momentum, velocity) / 2;
  }

  private evaluate(t: number): void {
    this.potentialKernel.write(0, this.psi.re);
    this.potentialKernel.write(1, this.psi.im);
    this.potentialKernel.run([t, ...this.position]);
  }

  private addImpulse(t: number): void {
    for (let k = 0; k < this.momentum.length; k++) {
      const slopes = this.potentialKernel.read(3 + k, this.scratch);
      let slope = 0;
      for (let point = 0; point < slopes.length; point++) slope += slopes[point];
      this.momentum[k] -= t * slope;
    }
  }
}

/** One wave function and one classical density that move in each other's mean field, and the splittings that advance them. */

import { FreeMotion } from "../../../dynamics/grids/free-motion.js";
import { Grid } from "../../../dynamics/grids/grid.js";
import { valuesOf } from "../../../dynamics/ranges.js";
import { Complex } from "../../../kernel/complex.js";
import { Fieldwise } from "../../../kernel/fieldwise.js";
import { type Backend, wasmBackend } from "../../../kernel/kernel.js";
import { LocalPotential } from "../../../models/potential/potential.js";
import { type ComplexField, complexField, squaredModulus } from "../../../numerics/fields.js";
import { LowRank } from "../../../numerics/low-rank.js";
import { type LiouvilleJob, rolesOf } from "./options.js";
import { UpwindLiouville } from "./upwind.js";

/** Returns a function of the classical coordinate that gives the potential, or the force on it, at each of `points`. */
export function couplingOn(
  job: LiouvilleJob,
  points: Float64Array,
): (y: number, wanted: "potential" | "force") => Float64Array {
  const [quantum, classical] = rolesOf(job);
  const kernel = new Fieldwise(
    points.length,
    { inputs: 1, parameters: 1 },
    ([x], [y]) => {
      const local = new LocalPotential(job.model, quantum === 0 ? [x, y] : [y, x]);
      const potential = local.common.add(local.matrix[0][0]);
      return [potential, local.gradientOf(potential)[classical].neg()];
    },
    wasmBackend,
  );
  kernel.write(0, points);
  return (y, wanted) => {
    kernel.run([y]);
    return kernel.read(wanted === "potential" ? 0 : 1);
  };
}

export function liouvilleOf(job: LiouvilleJob): UpwindLiouville {
  const { classical } = job.options;
  return new UpwindLiouville(classical.grid, classical["momentum-grid"], job.model.coordinates[rolesOf(job)[1]].mass);
}

export class MeanFieldSplitting {
  readonly grid: Grid;
  /** With unit hbar, so its momenta are wave numbers. */
  readonly motion: FreeMotion;
  readonly psi: ComplexField;
  /** The mass in each cell of phase space. */
  readonly mu: Float64Array;
  private readonly hbar: number;
  private readonly liouville: UpwindLiouville;
  private readonly potential: LowRank;
  private readonly force: LowRank;
  private readonly phaseKernel: Fieldwise;
  private readonly line: Float64Array;
  private readonly stages: readonly Float64Array[];
  private readonly marginal: Float64Array;

  constructor(job: LiouvilleJob, backend: Backend) {
    const { quantum, classical, hbar } = job.options;
    this.hbar = hbar;
    this.grid = new Grid([quantum.grid]);
    this.motion = new FreeMotion(this.grid, [job.model.coordinates[rolesOf(job)[0]].mass]);
    this.liouville = liouvilleOf(job);
    this.psi = complexField(this.grid.size);
    this.mu = new Float64Array(classical.grid.points * classical["momentum-grid"].points);
    this.line = new Float64Array(this.grid.size);
    this.stages = [this.mu.slice(), this.mu.slice()];
    this.marginal = new Float64Array(classical.grid.points);
    const [coupling, positions] = [couplingOn(job, this.grid.positions[0]), valuesOf(classical.grid)];
    this.potential = new LowRank(positions.length, (j) => coupling(positions[j], "potential"));
    this.force = new LowRank(positions.length, (j) => coupling(positions[j], "force"));
    this.phaseKernel = new Fieldwise(
      this.grid.size,
      { inputs: 3, parameters: 1 },
      ([re, im, potential], [t]) => {
        const evolved = new Complex(re, im).mul(Complex.phase(potential.mul(t).neg()));
        return [evolved.re, evolved.im];
      },
      backend,
    );
  }

  /** Eqs. 2.4 and 2.6. */
  firstOrderStep(dt: number): void {
    const [next] = this.stages;
    this.liouville.step(this.mu, this.meanForce(), dt, next);
    this.mu.set(next);
    this.motion.evolve(this.psi, this.hbar * dt);
    this.potentialFlow(dt);
  }

  /** Strang's order alone would leave the Euler step's first-order error, so the density takes a Heun step. */
  secondOrderStep(dt: number): void {
    const { mu } = this;
    const [predicted, corrected] = this.stages;
    this.potentialFlow(dt / 2);
    this.liouville.step(mu, this.meanForce(), dt, predicted);
    this.motion.evolve(this.psi, this.hbar * dt);
    this.liouville.step(predicted, this.meanForce(), dt, corrected);
    for (let k = 0; k < mu.length; k++) mu[k] = (mu[k] + corrected[k]) / 2;
    this.potentialFlow(dt / 2);
  }

  /** The potential of the wave function. The array is reused. */
  meanPotential(): Float64Array {
    const { mu, marginal } = this;
    const columns = mu.length / marginal.length;
    for (let j = 0, at = 0; j < marginal.length; j++) {
      let mass = 0;
      for (let k = 0; k < columns; k++) mass += mu[at++];
      marginal[j] = mass;
    }
    this.potential.combine(marginal, this.line);
    return this.line;
  }

  private meanForce(): Float64Array {
    return this.force.project(squaredModulus(this.psi, this.line));
  }

  private potentialFlow(t: number): void {
    const { phaseKernel, psi } = this;
    for (const [k, field] of [psi.re, psi.im, this.meanPotential()].entries()) phaseKernel.write(k, field);
    phaseKernel.run([t / this.hbar]);
    phaseKernel.read(0, psi.re);
    phaseKernel.read(1, psi.im);
  }
}

/** The three coupled ensembles of Donoso and Martens (1998): one on each diabatic surface, and the coherence on their mean. */

import { verletStep } from "../../../dynamics/trajectories/verlet.js";
import { math } from "../../../formulas/math.js";
import { scaled, type Vector } from "../../../kernel/algebra.js";
import { Complex } from "../../../kernel/complex.js";
import { compilePointwise, type Pointwise } from "../../../kernel/pointwise.js";
import type { Model } from "../../../models/model.js";
import { type Nuclei, nucleiAt, System } from "../../../models/nuclear/system.js";
import { LocalPotential } from "../../../models/potential/potential.js";
import { type ComplexField, complexField } from "../../../numerics/fft.js";
import { multiplyBy } from "../../../numerics/fields.js";
import type { Points, Projection } from "./projection.js";

/** The weights of the two populations stay real. */
export interface WeightedPoints extends Points, ComplexField {}

/** The element of the density that each ensemble carries. The coherence is that of psi_0 conj(psi_1). */
export const ELEMENTS = [
  [0, 0],
  [1, 1],
  [0, 1],
] as const;

/** A step on the mean of two diabatic surfaces. */
function compileStep(model: Model, [m, n]: readonly number[], dt: number): Pointwise {
  const forceOn = ({ position }: Nuclei): { force: Vector } => {
    const potential = new LocalPotential(model, position);
    const { common, matrix } = potential;
    const surface = math("(first + second) / 2 + common", { first: matrix[m][m], second: matrix[n][n], common });
    return { force: scaled(potential.gradientOf(surface), -1) };
  };
  return compilePointwise(2, ([position, momentum]) => {
    const start = nucleiAt([position], [momentum]);
    const { nuclei } = verletStep(new System(model), { nuclei: start, ...forceOn(start) }, dt, forceOn);
    return [...nuclei.position, ...nuclei.momentum];
  });
}

export class CoupledEnsembles {
  /** The coupling V, its slope, and the phase exp(-i dt (U_0 - U_1)). */
  private readonly couplingAt: Pointwise;
  private readonly verletSteps: readonly Pointwise[];

  constructor(
    model: Model,
    private readonly dt: number,
    private readonly projection: Projection,
  ) {
    this.couplingAt = compilePointwise(1, (position) => {
      const potential = new LocalPotential(model, position);
      const [[first, coupling], [, second]] = potential.matrix;
      const { re, im } = Complex.phase(second.sub(first).mul(dt));
      return [coupling, ...potential.gradientOf(coupling), re, im];
    });
    this.verletSteps = ELEMENTS.map((element) => compileStep(model, element, dt));
  }

  /** Updates the weights (Eqs. 43-48) and then moves the points, in place. Returns whether the projections succeeded. */
  step(ensembles: readonly WeightedPoints[]): boolean {
    const { projection, dt } = this;
    const coherence = ensembles[2];
    const count = coherence.re.length;
    const [coupling, slope, cos, sin] = this.couplingAt([coherence.position]);
    const gains = ensembles.map(() => complexField(count));
    for (const [state, sign] of [1, -1].entries()) {
      const population = ensembles[state];
      const [ownCoupling, ownSlope, ownCos, ownSin] = this.couplingAt([population.position]);
      const [gain, { re, im }] = [gains[state].re, gains[2]];
      projection.forEachOverlap(population, coherence, (m, j, s, d) => {
        gain[m] += d * slope[j] * coherence.re[j] - 2 * sign * s * coupling[j] * coherence.im[j];
        // Seen from the coherence, D changes its sign.
        const along = -0.5 * d * ownSlope[m] * population.re[m];
        const across = sign * s * ownCoupling[m] * population.re[m];
        re[j] += along * ownCos[m] - across * ownSin[m];
        im[j] += along * ownSin[m] + across * ownCos[m];
      });
    }
    const isSolved = gains.every(({ re, im }, k) => projection.solve(ensembles[k], k < 2 ? [re] : [re, im]));
    multiplyBy(coherence, { re: cos, im: sin });
    for (const [k, { position, momentum, re, im }] of ensembles.entries()) {
      for (let j = 0; j < count; j++) {
        re[j] += dt * gains[k].re[j];
        im[j] += dt * gains[k].im[j];
      }
      const moved = this.verletSteps[k]([position, momentum]);
      position.set(moved[0]);
      momentum.set(moved[1]);
    }
    return isSolved;
  }
}

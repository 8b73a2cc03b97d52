/** The three coupled ensembles of Donoso and Martens (1998): one on each diabatic surface, and the coherence on their mean. */

import { Complex } from "../../../kernel/complex.js";
import { derivativeBy, independent } from "../../../kernel/derivative.js";
import { compilePointwise, type Pointwise } from "../../../kernel/pointwise.js";
import type { Real } from "../../../kernel/values.js";
import type { Model } from "../../../models/model.js";
import { potentialAt } from "../../../models/potential/potential.js";
import { type ComplexField, complexField } from "../../../numerics/fft.js";
import type { Points, Projection } from "./projection.js";

/** The weights of the two populations stay real. */
export interface Ensemble extends Points, ComplexField {}

/** The element of the density that each ensemble carries. The coherence is that of psi_0 conj(psi_1). */
export const ELEMENTS = [
  [0, 0],
  [1, 1],
  [0, 1],
] as const;

function compileVerlet(model: Model, [m, n]: readonly number[], dt: number): Pointwise {
  const force = (position: Real): Real => {
    const variable = independent(position);
    const { common, matrix } = potentialAt(model, [variable]);
    return derivativeBy(variable)(matrix[m][m].add(matrix[n][n]).mul(0.5).add(common)).neg();
  };
  return compilePointwise(2, ([position, momentum]) => {
    const midway = momentum.add(force(position).mul(dt / 2));
    const moved = position.add(midway.mul(dt / model.coordinates[0].mass));
    return [moved, midway.add(force(moved).mul(dt / 2))];
  });
}

export class CoupledEnsembles {
  /** The coupling V, its slope, and the phase exp(-i dt (U_0 - U_1)). */
  private readonly couplingAt: Pointwise;
  private readonly flights: readonly Pointwise[];

  constructor(
    model: Model,
    private readonly dt: number,
    private readonly projection: Projection,
  ) {
    this.couplingAt = compilePointwise(1, ([position]) => {
      const variable = independent(position);
      const [[first, coupling], [, second]] = potentialAt(model, [variable]).matrix;
      const { re, im } = Complex.phase(second.sub(first).mul(dt));
      return [coupling, derivativeBy(variable)(coupling), re, im];
    });
    this.flights = ELEMENTS.map((element) => compileVerlet(model, element, dt));
  }

  /** Updates the weights (Eqs. 43-48) and then moves the points, in place. Returns whether the projections succeeded. */
  step(ensembles: readonly Ensemble[]): boolean {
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
    for (let j = 0; j < count; j++) {
      const [re, im] = [coherence.re[j], coherence.im[j]];
      coherence.re[j] = re * cos[j] - im * sin[j];
      coherence.im[j] = re * sin[j] + im * cos[j];
    }
    for (const [k, { position, momentum, re, im }] of ensembles.entries()) {
      for (let j = 0; j < count; j++) {
        re[j] += dt * gains[k].re[j];
        im[j] += dt * gains[k].im[j];
      }
      const moved = this.flights[k]([position, momentum]);
      position.set(moved[0]);
      momentum.set(moved[1]);
    }
    return isSolved;
  }
}

/** The system's part of the path integral: its propagators on a grid, and the flux between the states (Eqs. 32 and 33). */

import { pointsOf, type Range, stepOf } from "../../../dynamics/ranges.js";
import { compilePointwise } from "../../../kernel/pointwise.js";
import { exp } from "../../../kernel/scalar.js";
import type { Model } from "../../../models/model.js";
import { potentialAt } from "../../../models/potential/potential.js";
import { type DenseEigensystem, denseEigensystem } from "../../../numerics/dense-eigen.js";
import { addMultiple, type ComplexField, complexField, phases } from "../../../numerics/fields.js";
import { sincKinetic } from "../../../numerics/sinc.js";

/** A link is a square matrix between sites, row by row. Site `state * points + point` is a state at a point of the grid. */
export type Link = ComplexField;

export class Propagators {
  private readonly coupling: Float64Array;
  private readonly whole: DenseEigensystem;
  private readonly reactant: DenseEigensystem;

  /** The lowest `eigenstates` make up each propagator. */
  constructor(
    model: Model,
    grid: Range,
    reactant: number,
    private readonly eigenstates = 2 * grid.points,
  ) {
    const { points } = grid;
    const [first, second, coupling] = compilePointwise(1, (position) => {
      const { common, matrix } = potentialAt({ ...model, baths: [] }, position);
      return [matrix[0][0].add(common), matrix[1][1].add(common), matrix[0][1]];
    })([pointsOf(grid)]);
    const within = (state: number, i: number, j: number): number =>
      sincKinetic(i - j, model.coordinates[0].mass, stepOf(grid)) + (i === j ? [first, second][state][i] : 0);
    this.coupling = coupling;
    this.whole = denseEigensystem(2 * points, (m, n) => {
      if (m < points || n >= points) return within(Number(m >= points), m % points, n % points);
      return m - points === n ? coupling[n] : 0;
    });
    this.reactant = denseEigensystem(points, (m, n) => within(reactant, m, n));
  }

  /** The links of Tr[F exp(i H conj(tc)) F exp(-i H tc)], for tc = time - i beta / 2. */
  fluxRing(time: number, beta: number, slices: number): Link[] {
    const forward = this.propagator(this.whole, time / slices, beta / (2 * slices));
    const backward = { re: forward.re, im: forward.im.map((value) => -value) };
    // Each flux operator is i times a real matrix, and the product of the two gives a sign.
    return [
      ...Array<Link>(slices - 1).fill(forward),
      this.thenFlux(forward, 1),
      ...Array<Link>(slices - 1).fill(backward),
      this.thenFlux(backward, -1),
    ];
  }

  /**
   * The links of the partition function of the reactant's diabat alone. Eq. 64, Tr[exp(-beta H) P], also counts the
   * trace of reactant in the product's states, which grows as exp(beta times the driving force) and soon dominates.
   */
  reactantRing(beta: number, slices: number): Link[] {
    return Array<Link>(2 * slices).fill(this.propagator(this.reactant, 0, beta / (2 * slices)));
  }

  /** exp(-H (tau + i t)), with energies counted from the reactant's ground state. */
  private propagator({ values, vectors }: DenseEigensystem, t: number, tau: number): Link {
    const size = values.length;
    const link = complexField(size * size);
    const energies = values.slice(0, this.eigenstates).map((energy) => energy - this.reactant.values[0]);
    const turns = phases(energies.map((energy) => -energy * t));
    for (const [m, energy] of energies.entries()) {
      const weight = exp(-energy * tau);
      for (let row = 0; row < size; row++) {
        for (const part of ["re", "im"] as const) {
          const factor = weight * turns[part][m] * vectors[m][row];
          addMultiple(link[part].subarray(row * size, (row + 1) * size), factor, vectors[m]);
        }
      }
    }
    return link;
  }

  private thenFlux(link: Link, sign: number): Link {
    const points = this.coupling.length;
    const times = (part: Float64Array): Float64Array =>
      part.map((_, k) => {
        const toSecond = k % (2 * points) >= points;
        return sign * this.coupling[k % points] * (toSecond ? part[k - points] : -part[k + points]);
      });
    return { re: times(link.re), im: times(link.im) };
  }
}

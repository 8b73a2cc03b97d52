/** The modes of one bath in lane memory. */

import { forEach, repeat } from "../../kernel/control.js";
import { LaneArray, Table } from "../../kernel/memory.js";
import type { RandomStream } from "../../kernel/random.js";
import { type Index, type Real, type RealLike, real } from "../../kernel/values.js";
import type { Modes } from "../bath.js";
import type { InitialConditions } from "../initial.js";
import { momentumSpread } from "./bath-start.js";

/**
 * Kicks that the momenta in memory have not had yet. Any kick changes p by c impulse - w^2 R duration, so two numbers
 * stand for it until the next drift. A step then makes one pass over the modes, however many kicks it has.
 */
export interface Owed {
  readonly impulse: Real;
  readonly duration: Real;
}

export class Oscillators {
  /** The collective coordinate responds to an impulse like a particle with this inverse mass. */
  readonly inverseMass: number;
  private readonly count: number;
  private readonly position: LaneArray;
  private readonly momentum: LaneArray;
  private readonly stiffness: Table;
  private readonly coupling: Table;

  constructor(private readonly modes: Modes) {
    this.count = modes.frequencies.length;
    this.inverseMass = modes.couplings.reduce((total, c) => total + c * c, 0);
    this.position = new LaneArray(this.count);
    this.momentum = new LaneArray(this.count);
    this.stiffness = new Table(modes.frequencies.map((w) => w * w));
    this.coupling = new Table(modes.couplings);
  }

  /** Draws thermal modes about their equilibrium under a steady `force`, and returns the collective coordinate. */
  sample(start: InitialConditions["bath"], force: Real, random: RandomStream): Real {
    const spread = new Table(this.modes.frequencies.map((w) => momentumSpread(start, w)));
    return repeat(this.count, real(0), (collective, j) => {
      const [a, b] = random.normalPair();
      const [stiffness, coupling] = [this.stiffness.get(j), this.coupling.get(j)];
      const position = a.mul(spread.get(j).div(stiffness.sqrt())).add(force.mul(coupling.div(stiffness)));
      this.position.set(j, position);
      this.momentum.set(j, b.mul(spread.get(j)));
      return collective.add(position.mul(coupling));
    });
  }

  /** Settles what is owed, moves the modes for a time t, and returns the new collective coordinate. */
  drift(owed: Owed | undefined, t: RealLike): Real {
    return repeat(this.count, real(0), (collective, j) => {
      const mode = this.mode(j, owed);
      const position = mode.position.add(mode.momentum.mul(t));
      if (owed) this.momentum.set(j, mode.momentum);
      this.position.set(j, position);
      return collective.add(position.mul(this.coupling.get(j)));
    });
  }

  /** Settles what is owed and multiplies every momentum by `factor`. */
  scale(owed: Owed | undefined, factor: Real): void {
    forEach(this.count, (j) => this.momentum.set(j, this.mode(j, owed).momentum.mul(factor)));
  }

  /** The velocity of the collective coordinate, and the energies of the free oscillators. */
  measure(owed: Owed | undefined): { velocity: Real; kinetic: Real; potential: Real } {
    return repeat(this.count, { velocity: real(0), kinetic: real(0), potential: real(0) }, (sums, j) => {
      const { position, momentum } = this.mode(j, owed);
      return {
        velocity: sums.velocity.add(momentum.mul(this.coupling.get(j))),
        kinetic: sums.kinetic.add(momentum.square().mul(0.5)),
        potential: sums.potential.add(position.square().mul(this.stiffness.get(j).mul(0.5))),
      };
    });
  }

  /** The acceleration of the collective coordinate by the springs of the modes. */
  pull(): Real {
    return repeat(this.count, real(0), (sum, j) =>
      sum.sub(this.position.get(j).mul(this.stiffness.get(j).mul(this.coupling.get(j)))),
    );
  }

  /** Copies the modes aside, and returns the function that puts them back. */
  remember(): () => void {
    const pairs = [this.position, this.momentum].map((live) => ({ live, copy: new LaneArray(this.count, "scratch") }));
    for (const { live, copy } of pairs) forEach(this.count, (j) => copy.set(j, live.get(j)));
    return () => {
      for (const { live, copy } of pairs) forEach(this.count, (j) => live.set(j, copy.get(j)));
    };
  }

  private mode(j: Index, owed: Owed | undefined): { position: Real; momentum: Real } {
    const [position, momentum] = [this.position.get(j), this.momentum.get(j)];
    if (!owed) return { position, momentum };
    const kick = owed.impulse.mul(this.coupling.get(j)).sub(position.mul(this.stiffness.get(j).mul(owed.duration)));
    return { position, momentum: momentum.add(kick) };
  }
}

/** The modes of one bath in lane memory. */

import { math } from "../../formulas/math.js";
import { forEach, repeat } from "../../kernel/control.js";
import { MemoryHistory } from "../../kernel/history.js";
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
export interface PendingKick {
  readonly impulse: Real;
  readonly duration: Real;
}

const NOTHING = real(0);
export const NO_KICK: PendingKick = { impulse: NOTHING, duration: NOTHING };

export class Oscillators {
  /** The collective coordinate responds to an impulse like a particle with this inverse mass. */
  readonly inverseMass: number;
  private readonly count: number;
  private readonly position: LaneArray;
  private readonly momentum: LaneArray;
  private readonly stiffness: Table;
  private readonly coupling: Table;
  private readonly history = new MemoryHistory();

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
    this.history.change();
    const spread = new Table(this.modes.frequencies.map((w) => momentumSpread(start, w)));
    return repeat(this.count, real(0), (collective, j) => {
      const [a, b] = random.normalPair();
      const [stiffness, coupling] = [this.stiffness.get(j), this.coupling.get(j)];
      const position = math("a * (spread / sqrt(stiffness)) + force * (coupling / stiffness)", {
        a,
        spread: spread.get(j),
        stiffness,
        force,
        coupling,
      });
      this.position.set(j, position);
      this.momentum.set(j, b.mul(spread.get(j)));
      return collective.add(position.mul(coupling));
    });
  }

  /** Applies the pending kick, moves the modes for a time t, and returns the new collective coordinate. */
  drift(pending: PendingKick, t: RealLike): Real {
    this.history.change();
    return repeat(this.count, real(0), (collective, j) => {
      const mode = this.mode(j, pending);
      const position = mode.position.add(mode.momentum.mul(t));
      if (pending.impulse.constant !== 0 || pending.duration.constant !== 0) this.momentum.set(j, mode.momentum);
      this.position.set(j, position);
      return collective.add(position.mul(this.coupling.get(j)));
    });
  }

  /** Applies the pending kick and multiplies every momentum by `factor`. */
  scale(pending: PendingKick, factor: Real): void {
    this.history.change();
    forEach(this.count, (j) => this.momentum.set(j, this.mode(j, pending).momentum.mul(factor)));
  }

  /** The velocity of the collective coordinate, and the energies of the free oscillators. */
  measure(pending: PendingKick): { velocity: Real; kinetic: Real; potential: Real } {
    return repeat(this.count, { velocity: real(0), kinetic: real(0), potential: real(0) }, (sums, j) => {
      const { position, momentum } = this.mode(j, pending);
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

  /** Throws unless the modes in memory are those that gave this collective coordinate. */
  checkCurrent(collective: Real): void {
    if (this.history.isCurrent(collective)) return;
    throw new Error(
      `These nuclei are spent: their baths have since moved, at ${this.history.changedAt ?? "a drift"}. Go on from the nuclei that were returned there, or undo a trial step with system.remember().`,
    );
  }

  /** Copies the modes aside, and returns the function that puts them back. */
  remember(): () => void {
    const pairs = [this.position, this.momentum].map((live) => ({ live, copy: new LaneArray(this.count, "scratch") }));
    for (const { live, copy } of pairs) forEach(this.count, (j) => copy.set(j, live.get(j)));
    const rewind = this.history.mark();
    return () => {
      rewind();
      for (const { live, copy } of pairs) forEach(this.count, (j) => live.set(j, copy.get(j)));
    };
  }

  private mode(j: Index, pending: PendingKick): { position: Real; momentum: Real } {
    const [position, momentum] = [this.position.get(j), this.momentum.get(j)];
    const [c, k] = [this.coupling.get(j), this.stiffness.get(j)];
    return {
      position,
      momentum: math("momentum + (impulse * c - position * (k * duration))", { ...pending, momentum, position, c, k }),
    };
  }
}

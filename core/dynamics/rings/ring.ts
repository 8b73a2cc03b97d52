/**
 * The ring polymer of one degree of freedom, in lane memory. At the physical temperature its energy is
 * sum over beads of [ springConstant (x_a - x_(a+1))^2 / 2 + V(x_a) / beads ], and a bead has the mass m / beads.
 */
import { math } from "../../formulas/math.js";
import { forEach, repeat } from "../../kernel/control.js";
import { LaneArray } from "../../kernel/memory.js";
import type { RandomStream } from "../../kernel/random.js";
import { type Index, type IndexLike, index, type Real, type RealLike, real } from "../../kernel/values.js";

export function springConstant(mass: number, beads: number, beta: number): number {
  return (mass * beads) / (beta * beta);
}

/** Gives each of `count` places a standard normal number. */
export function forEachNormal(count: number, random: RandomStream, use: (place: Index, normal: Real) => void): void {
  if (count > 1) {
    forEach(Math.floor(count / 2), (pair) => {
      for (const [k, normal] of random.normalPair().entries()) use(pair.mul(2).add(k), normal);
    });
  }
  if (count % 2 === 1) use(index(count - 1), random.normalPair()[0]);
}

/** The beads lie in a row, between copies of the last and the first, so that every bead has its neighbours beside it. */
export class Ring {
  /** The memory that a ring takes. */
  static lengthOf(beads: number): number {
    return beads + 2;
  }

  /** By default the ring has memory of its own. Several rings may lie in one array, for a loop over them. */
  constructor(
    readonly beads: number,
    private readonly array = new LaneArray(Ring.lengthOf(beads)),
    private readonly start: IndexLike = 0,
  ) {}

  at(bead: IndexLike): Real {
    return this.array.get(this.place(bead, 1));
  }

  before(bead: IndexLike): Real {
    return this.array.get(this.place(bead, 0));
  }

  after(bead: IndexLike): Real {
    return this.array.get(this.place(bead, 2));
  }

  /** Call `close` before `before` or `after` is next used. */
  set(bead: IndexLike, value: RealLike): void {
    this.array.set(this.place(bead, 1), value);
  }

  close(): void {
    this.array.set(this.place(0, 0), this.at(this.beads - 1));
    this.array.set(this.place(this.beads - 1, 2), this.at(0));
  }

  /** The force of the springs on a bead, over the spring constant. */
  pull(bead: IndexLike): Real {
    return math("before + after - 2 * here", {
      before: this.before(bead),
      after: this.after(bead),
      here: this.at(bead),
    });
  }

  /** The sum of the squared lengths of the springs. */
  stretch(): Real {
    return repeat(this.beads, real(0), (sum, bead) => sum.add(this.after(bead).sub(this.at(bead)).square()));
  }

  centroid(): Real {
    return repeat(this.beads, real(0), (sum, bead) => sum.add(this.at(bead))).div(this.beads);
  }

  shift(distance: RealLike): void {
    forEach(this.beads, (bead) => this.set(bead, this.at(bead).add(distance)));
    this.close();
  }

  /**
   * Draws the shape of a free ring about `centroid`: a random walk that returns to its start. `linkSpread` is
   * 1 / sqrt(beta springConstant).
   */
  drawFree(centroid: RealLike, linkSpread: RealLike, random: RandomStream): void {
    forEachNormal(this.beads, random, (bead, normal) => this.set(bead, normal.mul(linkSpread)));
    const meanLink = this.centroid();
    repeat(this.beads, real(0), (position, bead) => {
      const next = position.add(this.at(bead).sub(meanLink));
      this.set(bead, next);
      return next;
    });
    this.shift(real(centroid).sub(this.centroid()));
  }

  private place(bead: IndexLike, offset: number): Index {
    return index(bead).add(this.start).add(offset);
  }
}

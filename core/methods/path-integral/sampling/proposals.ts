/**
 * Proposals for the beads of one ring, in thermal units. Each is reversible under the Gaussian part of the weight, so a
 * move is accepted on the rest alone. Each takes time in proportion to the number of beads.
 */

import { forEachNormal, Ring } from "../../../dynamics/rings/ring.js";
import { math } from "../../../formulas/math.js";
import { forEach, repeat } from "../../../kernel/control.js";
import { LaneArray } from "../../../kernel/memory.js";
import type { RandomStream } from "../../../kernel/random.js";
import { type Index, type Real, real } from "../../../kernel/values.js";

/** With S the shift by one bead, 2 - S - S^T + stiffness is (1 - r S)(1 - r S^T) / r. This is r. */
function decayOf(stiffness: Real): Real {
  return math("1 / (sqrt(k * (k / 4 + 1)) + k / 2 + 1)", { k: stiffness });
}

/** Solves y_a = ring_a + decay y_(a-1) round the ring, in place. `order` says which bead is the a-th. */
function smooth(ring: Ring, decay: Real, order: (counter: Index) => Index): void {
  const { last, power } = repeat(ring.beads, { last: real(0), power: real(1) }, (soFar, counter) => ({
    last: soFar.last.mul(decay).add(ring.at(order(counter))),
    power: soFar.power.mul(decay),
  }));
  repeat(ring.beads, math("last / (1 - power)", { last, power }), (previous, counter) => {
    const value = previous.mul(decay).add(ring.at(order(counter)));
    ring.set(order(counter), value);
    return value;
  });
}

export class Proposals {
  private readonly noise: Ring;

  constructor(
    private readonly beads: number,
    private readonly random: RandomStream,
  ) {
    this.noise = new Ring(beads, new LaneArray(Ring.lengthOf(beads), "scratch"));
  }

  /** By a Cauchy distance, whose long jumps let a chain find other wells. */
  shift(ring: Ring, size: Real): void {
    const [above, below] = this.random.normalPair();
    ring.shift(above.div(below).mul(size));
  }

  /**
   * Draws a harmonic ring of this `stiffness` that is tied, by springs of strength `tether`, to a noisy copy of the
   * present one. Normal modes that are stiffer than the tether are drawn afresh, and softer ones take a short step. So
   * one size suits a ring of any length and temperature, and with no tether the draw is exact.
   */
  renew(ring: Ring, stiffness: Real, tether: Real): void {
    const { beads, noise } = this;
    const [decay, noiseDecay] = [1, 2].map((times) => decayOf(stiffness.add(tether.mul(times))));
    const spread = math("1 / sqrt(noiseDecay)", { noiseDecay });
    this.drawNoise();
    forEach(beads, (bead) => {
      const kick = math("(here - r * before) * spread", {
        here: noise.at(bead),
        before: noise.before(bead),
        r: noiseDecay,
        spread,
      });
      ring.set(bead, math("(x * tether + kick) * decay", { x: ring.at(bead), tether, kick, decay }));
    });
    smooth(ring, decay, (counter) => counter);
    smooth(ring, decay, (counter) => counter.mul(-1).add(beads - 1));
    ring.close();
  }

  /** Changes the shape of a free ring and keeps its centroid. */
  reshape(ring: Ring, size: Real): void {
    this.aboutCentroid(ring, () => this.renew(ring, real(0), size.square().reciprocal()));
  }

  /** The same for a chain whose ends are not joined: a share of each link is drawn afresh. */
  reshapeOpen(ring: Ring, size: Real): void {
    const kept = math("1 / sqrt(size^2 + 1)", { size });
    this.drawNoise();
    this.aboutCentroid(ring, () =>
      repeat(this.beads, real(0), (walk, bead) => {
        ring.set(bead, math("(x + walk * size) * kept", { x: ring.at(bead), walk, size, kept }));
        return walk.add(this.noise.at(bead));
      }),
    );
  }

  private aboutCentroid(ring: Ring, change: () => void): void {
    const centroid = ring.centroid();
    change();
    ring.shift(centroid.sub(ring.centroid()));
  }

  private drawNoise(): void {
    forEachNormal(this.beads, this.random, (bead, normal) => this.noise.set(bead, normal));
    this.noise.close();
  }
}

/**
 * The Cayley step of a free ring (Korol, Bou-Rabee and Miller 2019), which is the implicit midpoint rule on its springs.
 * It is stable at any step, and keeps the distribution of a free ring exactly. With K the springs' matrix over the mass, it
 * equals a velocity Verlet step that drifts with (1 + step^2 K / 4)^-1 times the velocities. That cyclic tridiagonal matrix
 * is the product of two running means round the ring, one each way, so the cost is in proportion to the beads.
 */
import { math } from "../../formulas/math.js";
import { repeat } from "../../kernel/control.js";
import type { LaneArray } from "../../kernel/memory.js";
import { expm1, log } from "../../kernel/scalar.js";
import { type Index, type Real, real } from "../../kernel/values.js";
import { type Group, lookUp, loop, type Purpose } from "./group.js";

/** Where the fastest spring turns through less than this angle in a step, Verlet's step is as good, and cheaper. */
const VERLET_PHASE = 0.1;
/** A bead whose weight in a running mean is below this is lost in rounding. */
const FORGOTTEN = 1e-17;

export class CayleyDrift {
  /** What `smooth` gives, for each site. */
  readonly smoothed: LaneArray;
  private readonly decay: (ring: Index) => Real;
  /** The sum of decay^beads over all turns round the ring. */
  private readonly turns: (ring: Index) => Real;
  private readonly reach: number;

  /** Undefined for a group that has no need of it. */
  static of(group: Group, purpose: Purpose, beta: number, step: number): CayleyDrift | undefined {
    const { beads, masses } = group.kind;
    const phases = masses[purpose].map((mass, k) => ((2 * beads * step) / beta) * Math.sqrt(masses.dynamics[k] / mass));
    return beads > 1 && phases.some((phase) => phase > VERLET_PHASE) ? new CayleyDrift(group, phases) : undefined;
  }

  private constructor(
    private readonly group: Group,
    phases: readonly number[],
  ) {
    // The root of decay + 1 / decay = 2 + 16 / phase^2 that is below 1.
    const decays = phases.map((phase) => (phase * phase) / (phase * phase + 8 + 4 * Math.sqrt(4 + phase * phase)));
    this.decay = lookUp(decays);
    this.turns = lookUp(decays.map((decay) => -1 / expm1(group.beads * log(decay))));
    this.reach = Math.min(group.beads, Math.ceil(log(FORGOTTEN) / log(decays.reduce((a, b) => Math.max(a, b)))));
    this.smoothed = group.array();
  }

  /** Solves (1 + step^2 K / 4) smoothed = values for every ring. `values` may be `smoothed` itself. */
  smooth(values: LaneArray): void {
    const { group } = this;
    loop(group.rings, undefined, (_, ring) => {
      this.runningMean(values, ring, (count) => group.site(count, ring).at);
      this.runningMean(this.smoothed, ring, (count) => group.site(count.mul(-1).add(group.beads - 1), ring).at);
      return undefined;
    });
  }

  private runningMean(values: LaneArray, ring: Index, placeOf: (count: Index) => Index): void {
    const [{ beads }, decay] = [this.group, this.decay(ring)];
    const gain = real(1).sub(decay);
    const next = (mean: Real, count: Index): Real =>
      math("decay * mean + gain * value", { decay, mean, gain, value: values.get(placeOf(count)) });
    const last = repeat(this.reach, real(0), (mean, count) => next(mean, count.add(beads - this.reach)));
    repeat(beads, last.mul(this.turns(ring)), (before, count) => {
      const mean = next(before, count);
      this.smoothed.set(placeOf(count), mean);
      return mean;
    });
  }
}

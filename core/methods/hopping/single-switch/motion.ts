/** The motion of one branch on its level, up to the next output time or the next local minimum of the gap. */

import { math } from "../../../formulas/math.js";
import { dot, type Vector } from "../../../kernel/algebra.js";
import { choose, repeat, repeatWhile, when } from "../../../kernel/control.js";
import { type Mask, mask, type Real, real, select } from "../../../kernel/values.js";
import type { Amplitudes } from "../../../models/electronic/adiabats.js";
import type { Model } from "../../../models/model.js";
import type { Nuclei } from "../../../models/nuclear/system.js";
import { Cone, landauZenerChance, lengthOf } from "../cone.js";
import { partOn } from "../spinor.js";

/** The force turns with v, so a step may change v by no more than this share of its length. */
const LARGEST_TURN = 0.1;
/** A step that changes v by this share all the same has run into a crossing that its start did not show, and is halved. */
const OVERSHOOT = 0.5;
const MOST_HALVINGS = 34;
/** A step is never cut below this share of time.step, so that a branch can pass through the very tip of a cone. */
const SHORTEST_STEP = 1e-10;
/** Steps in one call of the kernel, so that lanes do not wait long for each other. */
const STEPS_PER_CALL = 64;
const ROOT_ITERATIONS = 8;

type NuclearPoint = Pick<Nuclei, "position" | "momentum">;

export interface BranchState extends NuclearPoint {
  /** The time left to the next output. */
  readonly remaining: Real;
  /** v . dv/dt. It is exactly 0 at a minimum, so that neither branch finds it again, and where it is lost in rounding. */
  readonly opening: Real;
  /** Kept on the level by parallel transport. */
  readonly spinor: Amplitudes;
}

/** v . dv/dt, but never negative by rounding alone, which would find minima in a constant gap. */
export const clearOpening = (cone: Cone, momentum: Vector): Real =>
  select(cone.isClosing(momentum), cone.opening(momentum), cone.opening(momentum).max(0));

export class BranchMotion {
  constructor(
    private readonly model: Model,
    private readonly level: Real,
    private readonly longestStep: number,
  ) {}

  /** `chance` is that of changing level, where `atMinimum` holds. Voronin's comes from a fit to three values of the gap. */
  propagate(start: BranchState, isFitted: boolean): { branch: BranchState; atMinimum: Mask; chance: Real } {
    return repeatWhile(
      STEPS_PER_CALL,
      { branch: start, atMinimum: mask(false), chance: real(0) },
      ({ branch, atMinimum }) => branch.remaining.greaterThan(0).and(atMinimum.not()),
      ({ branch }) => {
        const { h, end } = this.step(branch);
        const opening = clearOpening(this.coneAt(end), end.momentum);
        const atMinimum = branch.opening.lessThan(0).and(opening.atLeast(0));
        const step = when(atMinimum, { point: end, taken: h, opening, chance: real(0) }, () => {
          const { point, taken } = this.findMinimum(branch, h, opening);
          const chance = isFitted
            ? this.fittedChance(branch, end, h)
            : this.coneAt(point).chanceAtMinimum(point.momentum);
          return { point, taken, opening: real(0), chance };
        });
        const { state: spinor } = partOn(this.level, this.coneAt(step.point).v, branch.spinor);
        const moved = { ...step.point, remaining: branch.remaining.sub(step.taken), opening: step.opening, spinor };
        return { branch: moved, atMinimum, chance: step.chance };
      },
    );
  }

  private coneAt({ position }: NuclearPoint): Cone {
    return new Cone(this.model, position);
  }

  private openingAt(point: NuclearPoint): Real {
    return this.coneAt(point).opening(point.momentum);
  }

  private step(branch: BranchState): { h: Real; end: NuclearPoint } {
    const { v } = this.coneAt(branch);
    const attempt = (h: Real): { h: Real; end: NuclearPoint } => ({ h, end: this.rungeKutta(branch, h) });
    return repeatWhile(
      MOST_HALVINGS,
      attempt(this.stepFrom(branch)),
      ({ h, end }) =>
        lengthOf(math("later - v", { later: this.coneAt(end).v, v }))
          .greaterThan(lengthOf(v).mul(OVERSHOOT))
          .and(h.greaterThan(2 * SHORTEST_STEP * this.longestStep)),
      ({ h }) => attempt(h.mul(0.5)),
    );
  }

  /** The last two steps before an output share what is left, so that neither is a sliver. */
  private stepFrom(branch: BranchState): Real {
    const { remaining, momentum } = branch;
    const cone = this.coneAt(branch);
    const scales = { radius: lengthOf(cone.v), speed: lengthOf(cone.rate(momentum)), longest: this.longestStep };
    const limit = math("max(min(longest, radius / speed * turn), least * longest)", {
      ...scales,
      turn: LARGEST_TURN,
      least: SHORTEST_STEP,
    });
    return select(remaining.atMost(limit.mul(1 + 1e-6)), remaining, limit.min(remaining.mul(0.5)));
  }

  /** Of fourth order, where `verletStep` is of second: the steps differ in length, and a minimum is sought within one. */
  private rungeKutta(start: NuclearPoint, h: Real): NuclearPoint {
    const slope = (point: NuclearPoint): NuclearPoint => ({
      position: this.model.coordinates.map(({ mass }, k) => point.momentum[k].mul(1 / mass)),
      momentum: this.coneAt(point).force(this.level),
    });
    const shifted = (from: NuclearPoint, direction: NuclearPoint, t: Real): NuclearPoint => ({
      position: math("x + velocity * t", { x: from.position, velocity: direction.position, t }),
      momentum: math("p + force * t", { p: from.momentum, force: direction.momentum, t }),
    });
    const slopes = [slope(start)];
    for (const share of [0.5, 0.5, 1]) slopes.push(slope(shifted(start, slopes[slopes.length - 1], h.mul(share))));
    return [1, 2, 2, 1].reduce((point, weight, k) => shifted(point, slopes[k], h.mul(weight / 6)), start);
  }

  /** By false position. Over so short a step the opening is nearly linear in time. */
  private findMinimum(
    { position, momentum, opening }: BranchState,
    h: Real,
    openingAtEnd: Real,
  ): { point: NuclearPoint; taken: Real } {
    const start = { position, momentum };
    const bracket = { early: { t: real(0), opening }, late: { t: h, opening: openingAtEnd } };
    const { point, taken } = repeat(
      ROOT_ITERATIONS,
      { ...bracket, point: start, taken: real(0) },
      ({ early, late }) => {
        const t = math("t0 + (t1 - t0) * (f0 / (f0 - f1))", {
          t0: early.t,
          t1: late.t,
          f0: early.opening,
          f1: late.opening,
        });
        const point = this.rungeKutta(start, t);
        const here = { t, opening: this.openingAt(point) };
        const isEarly = here.opening.lessThan(0);
        return { early: choose(isEarly, here, early), late: choose(isEarly, late, here), point, taken: t };
      },
    );
    return { point, taken };
  }

  /** Sec. III: |v|^2 = least + speed^2 (t - tau)^2 through the start, middle and end of the step that holds the minimum. */
  private fittedChance(start: NuclearPoint, end: NuclearPoint, h: Real): Real {
    const [first, middle, last] = [start, this.rungeKutta(start, h.mul(0.5)), end].map((point) => {
      const { v } = this.coneAt(point);
      return dot(v, v);
    });
    const bend = math("first + last - 2 * middle", { first, middle, last });
    const least = math("max(middle - (last - first)^2 / (8 * bend), 0)", { first, middle, last, bend });
    return select(bend.greaterThan(0), landauZenerChance(least, math("sqrt(2 * bend) / h", { bend, h })), 0);
  }
}

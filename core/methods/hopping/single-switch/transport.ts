/** The motion of one branch on its level, up to the next output time or the next local minimum of the gap. */
import { dot, type Vector } from "../../../kernel/algebra.js";
import { choose, repeat, repeatWhile, when } from "../../../kernel/control.js";
import { exp } from "../../../kernel/elementary/exponential.js";
import { type Mask, mask, type Real, real, select } from "../../../kernel/values.js";
import type { Amplitudes } from "../../../models/electronic/adiabats.js";
import type { Model } from "../../../models/model.js";
import { Cone, lengthOf } from "../cone.js";
import { partOn } from "../spinor.js";

/** The force turns with v, so a step may change v by no more than this share of its length. */
const LARGEST_TURN = 0.1;
/** A step is never cut below this share of time.step, so that a branch can pass through the very tip of a cone. */
const SHORTEST_STEP = 1e-10;
/** Steps in one call of the kernel, so that lanes do not wait long for each other. */
export const STEPS_PER_CALL = 64;
const ROOT_ITERATIONS = 8;

export interface Point {
  readonly position: Vector;
  readonly momentum: Vector;
}

export interface Traveller extends Point {
  /** The time left to the next output. */
  readonly remaining: Real;
  /** v . dv/dt. It is set to exactly 0 at a minimum, so that neither branch finds the same one again. */
  readonly opening: Real;
  /** Kept on the level by parallel transport. */
  readonly spinor: Amplitudes;
}

export class Transport {
  constructor(
    private readonly model: Model,
    private readonly level: Real,
    private readonly longestStep: number,
  ) {}

  /** `chance` is that of changing level, where `atMinimum` holds. Voronin's comes from a fit to three values of the gap. */
  travel(start: Traveller, isFitted: boolean): { traveller: Traveller; atMinimum: Mask; chance: Real } {
    return repeatWhile(
      STEPS_PER_CALL,
      { traveller: start, atMinimum: mask(false), chance: real(0) },
      ({ traveller, atMinimum }) => traveller.remaining.greaterThan(0).and(atMinimum.not()),
      ({ traveller }) => {
        const h = this.stepFrom(traveller);
        const end = this.rungeKutta(traveller, h);
        const opening = this.openingAt(end);
        const atMinimum = traveller.opening.lessThan(0).and(opening.atLeast(0));
        const step = when(atMinimum, { point: end, taken: h, opening, chance: real(0) }, () => {
          const { point, taken } = this.findMinimum(traveller, h, opening);
          const chance = isFitted
            ? this.fittedChance(traveller, end, h)
            : this.coneAt(point).landauZener(point.momentum);
          return { point, taken, opening: real(0), chance };
        });
        const { state: spinor } = partOn(this.level, this.coneAt(step.point).v, traveller.spinor);
        const moved = { ...step.point, remaining: traveller.remaining.sub(step.taken), opening: step.opening, spinor };
        return { traveller: moved, atMinimum, chance: step.chance };
      },
    );
  }

  private coneAt({ position }: Point): Cone {
    return new Cone(this.model, position);
  }

  private openingAt(point: Point): Real {
    return this.coneAt(point).opening(point.momentum);
  }

  /** The last two steps before an output share what is left, so that neither is a sliver. */
  private stepFrom(traveller: Traveller): Real {
    const { remaining, momentum } = traveller;
    const cone = this.coneAt(traveller);
    const turning = lengthOf(cone.v)
      .div(lengthOf(cone.rate(momentum)))
      .mul(LARGEST_TURN);
    const limit = real(this.longestStep)
      .min(turning)
      .max(SHORTEST_STEP * this.longestStep);
    return select(remaining.atMost(limit.mul(1 + 1e-6)), remaining, limit.min(remaining.mul(0.5)));
  }

  private rungeKutta(start: Point, h: Real): Point {
    const slope = (point: Point): Point => ({
      position: this.model.coordinates.map(({ mass }, k) => point.momentum[k].mul(1 / mass)),
      momentum: this.coneAt(point).force(this.level),
    });
    const shifted = (from: Point, direction: Point, t: Real): Point => ({
      position: from.position.map((x, k) => x.add(direction.position[k].mul(t))),
      momentum: from.momentum.map((p, k) => p.add(direction.momentum[k].mul(t))),
    });
    const slopes = [slope(start)];
    for (const share of [0.5, 0.5, 1]) slopes.push(slope(shifted(start, slopes[slopes.length - 1], h.mul(share))));
    return [1, 2, 2, 1].reduce((point, weight, k) => shifted(point, slopes[k], h.mul(weight / 6)), start);
  }

  /** By false position. Over so short a step the opening is nearly linear in time. */
  private findMinimum(
    { position, momentum, opening }: Traveller,
    h: Real,
    openingAtEnd: Real,
  ): { point: Point; taken: Real } {
    const start = { position, momentum };
    const bracket = { early: { t: real(0), opening }, late: { t: h, opening: openingAtEnd } };
    const { point, taken } = repeat(
      ROOT_ITERATIONS,
      { ...bracket, point: start, taken: real(0) },
      ({ early, late }) => {
        const t = early.t.add(late.t.sub(early.t).mul(early.opening.div(early.opening.sub(late.opening))));
        const point = this.rungeKutta(start, t);
        const here = { t, opening: this.openingAt(point) };
        const isEarly = here.opening.lessThan(0);
        return { early: choose(isEarly, here, early), late: choose(isEarly, late, here), point, taken: t };
      },
    );
    return { point, taken };
  }

  /** Sec. III: |v|^2 = least + speed^2 (t - tau)^2 through the start, middle and end of the step that holds the minimum. */
  private fittedChance(start: Point, end: Point, h: Real): Real {
    const [first, middle, last] = [start, this.rungeKutta(start, h.mul(0.5)), end].map((point) => {
      const { v } = this.coneAt(point);
      return dot(v, v);
    });
    const bend = first.add(last).sub(middle.mul(2));
    const least = middle.sub(last.sub(first).square().div(bend.mul(8))).max(0);
    const speed = bend.mul(2).sqrt().div(h);
    return select(bend.greaterThan(0), exp(least.div(speed).mul(-Math.PI)), 0);
  }
}

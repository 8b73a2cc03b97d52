/** The classical side of surface hopping: motion on the active surface, and the random hops between surfaces. */

import { isNegligibleGap, offIntersection } from "../../dynamics/trajectories/degeneracy.js";
import { type Langevin, withWork } from "../../dynamics/trajectories/langevin.js";
import { verletStep } from "../../dynamics/trajectories/verlet.js";
import { math } from "../../formulas/math.js";
import { dot, pick, placeOfSum, sum, type Vector } from "../../kernel/algebra.js";
import { choose, when } from "../../kernel/control.js";
import type { RandomStream } from "../../kernel/random.js";
import { type Mask, mask, type Real, type RealLike, real, select } from "../../kernel/values.js";
import type { Amplitudes, Frame } from "../../models/electronic/adiabats.js";
import { unitPartOn } from "../../models/electronic/basis.js";
import type { Surfaces } from "../../models/electronic/surfaces.js";
import type { Nuclei, Sampled, System } from "../../models/nuclear/system.js";
import { type HopRules, hopDirection, isRepelled, rescale } from "./rescale.js";

/** The gap of a narrow crossing is a little more than its diabats have parted by, and they are not quite straight. */
const CROSSING_MARGIN = 1.2;

/** A coupling that, even along the motion, would account for less than this share of the turn of the states in a step has not caused it. */
const FAINT = 0.02;

export interface Walker {
  readonly nuclei: Nuclei;
  /** The number of the adiabatic state that the nuclei move on, and its force. */
  readonly active: Real;
  readonly force: Vector;
  /**
   * The product of the staying probabilities since the last attempt, over one uniform draw. An attempt comes when it
   * falls below 1, which has the statistics of a draw in every step.
   */
  readonly survival: Real;
  readonly hops: Real;
  readonly frustrated: Real;
}

/** `Walker.survival` after a step in which state n is tried with probability `flux[n] / population`. */
export function survive(survival: Real, flux: Vector, population: Real): Real {
  return math("survival - survival * (flux / max(population, 1e-300))", { survival, flux: sum(flux), population });
}

/** What a scheme may know of a hop, beyond its target. */
export interface HopContext {
  /** Where the step began, if it was one Verlet step in the lanes that `isWhole` marks (by default all). */
  readonly from?: Vector;
  readonly isWhole?: Mask;
  /** The least angle by which the active state has turned towards the target within the step. */
  turn?(target: Real): Real;
  /** In place of the coupling vector between the two single states. */
  coupling?(target: Real): Vector;
}

/** Between complex states a hop goes along Re(conj(c_a) d_ab c_b), which no choice of their phases changes. */
export function complexCoupling(
  surfaces: Surfaces,
  active: Real,
  diabatic: () => Amplitudes,
): Pick<HopContext, "coupling"> {
  const { basis } = surfaces.adiabats;
  const partOn = (n: Real): Amplitudes => basis.combine(unitPartOn(surfaces.allOn(n), basis.project(diabatic())));
  return basis.im ? { coupling: (target) => surfaces.couplingBetween(partOn(active), partOn(target)) } : {};
}

export class Walk {
  constructor(
    readonly system: System,
    readonly dt: number,
    private readonly rules: HopRules,
    readonly random: RandomStream,
    readonly langevin?: Langevin | undefined,
  ) {}

  /** Unless the job names an adiabatic state, the active one is drawn by its population. */
  start(initial: Sampled): { walker: Walker; surfaces: Surfaces; amplitudes: Amplitudes } {
    const nuclei = offIntersection(this.system, this.system.sample(initial, this.random), initial, this.dt);
    const surfaces = this.system.surfacesAt(nuclei);
    const amplitudes = surfaces.initialAmplitudes(initial.state);
    const active =
      "adiabatic" in initial.state
        ? real(initial.state.adiabatic)
        : placeOfSum(surfaces.adiabats.populations(amplitudes), this.random.uniform());
    const walker = {
      nuclei: this.langevin ? withWork(nuclei) : nuclei,
      active,
      force: surfaces.force(active),
      survival: this.random.uniform().reciprocal(),
      hops: real(0),
      frustrated: real(0),
    };
    return { walker, surfaces, amplitudes };
  }

  /** A Verlet step on the active surface. `look` sees the new position, and says which number that surface has there. */
  move<Seen extends { readonly active: Real }>(
    walker: Walker,
    look: (surfaces: Surfaces) => Seen,
    { dt = this.dt, near }: { dt?: RealLike; near?: Frame } = {},
  ): { walker: Walker; surfaces: Surfaces; seen: Seen } {
    const arrive = (nuclei: Nuclei): { surfaces: Surfaces; seen: Seen; force: Vector } => {
      const surfaces = this.system.surfacesAt(nuclei, near);
      const seen = look(surfaces);
      return { surfaces, seen, force: surfaces.force(seen.active) };
    };
    const { nuclei, found } = verletStep(
      this.system,
      walker,
      dt,
      arrive,
      this.langevin && { ...this.langevin, random: this.random },
    );
    return { ...found, walker: { ...walker, nuclei, active: found.seen.active, force: found.force } };
  }

  /** Hops to state n with probability `flux[n] / population`. No flux is negative, and that of the active state is 0. */
  maybeHop(
    walker: Walker,
    surfaces: Surfaces,
    flux: Vector,
    population: Real,
    context?: HopContext,
  ): { walker: Walker; attempted: Mask } {
    const survival = survive(walker.survival, flux, population);
    const attempted = survival.lessThan(1);
    const next = when(attempted, { ...walker, survival }, () =>
      this.rearm(
        this.attempt(walker, surfaces, this.drawTarget(flux, population), {
          ...context,
          turn: (target) => pick(flux, target).mul(0.5),
        }),
      ),
    );
    return { walker: next, attempted };
  }

  /** If the probabilities add up to more than 1, the lower states have the first claim. */
  drawTarget(flux: Vector, population: Real): Real {
    return placeOfSum(flux, this.random.uniform().mul(sum(flux).min(population.max(1e-300))));
  }

  /** Draws the number that decides the next attempt. */
  rearm(walker: Walker): Walker {
    return { ...walker, survival: this.random.uniform().reciprocal() };
  }

  /** The last half kick of the step comes from another force, as if the nuclei had been on that surface all along. */
  switchForce(walker: Walker, active: Real, force: Vector): Walker {
    const impulse = math("(force - old) * (dt / 2)", { force, old: walker.force, dt: this.dt });
    return { ...walker, nuclei: this.system.kick(walker.nuclei, impulse, 0), active, force, hops: walker.hops.add(1) };
  }

  attempt(
    walker: Walker,
    surfaces: Surfaces,
    target: Real,
    { from, isWhole = mask(true), coupling, turn }: HopContext = {},
  ): Walker {
    const { system, rules } = this;
    const { energies } = surfaces.adiabats;
    const cost = pick(energies, target).sub(pick(energies, walker.active));
    const [present, ahead] = [surfaces.force(walker.active), surfaces.force(target)];
    const whole = coupling?.(target) ?? surfaces.couplingDirection(walker.active, target);
    const [difference, vector] = [math("ahead - present", { ahead, present }), whole].map((each) =>
      system.withoutTime(each),
    );

    // Where the field couples the states more than the motion does, it pays for the hop.
    const [ofField] = system.partsOf(whole).time;
    const isByField = ofField?.abs().greaterThan(dot(vector, system.velocity(walker.nuclei)).abs()) ?? mask(false);

    // If the gap has opened from nothing within this step, the nuclei came here on the target's diabat and have paid already.
    const opening = from ? dot(difference, math("from - to", { from, to: walker.nuclei.position })) : real(0);
    const hasCrossed = cost.atMost(opening.mul(CROSSING_MARGIN)).and(cost.greaterThan(0)).and(isWhole);
    const isExempt = hasCrossed.or(isNegligibleGap(cost, energies));

    // A step may end beyond all that caused the hop. The gap is then steady, and the coupling is faint and says nothing of the direction.
    const strength = dot(math("vector^2", { vector }), system.inverseMasses);
    const [{ kinetic }, widening] = [system.energies(walker.nuclei), dot(difference, system.velocity(walker.nuclei))];
    const isPassed = math("sqrt(2 * kinetic * strength) * dt", { kinetic, strength, dt: this.dt })
      .lessThan(math("abs(cost) * turn * FAINT", { cost, turn: turn?.(target) ?? 0, FAINT }))
      .and(math("abs(widening) * dt", { widening, dt: this.dt }).lessThan(cost.abs().mul(FAINT)))
      .and(isExempt.not());
    const direction = hopDirection(
      system,
      walker.nuclei,
      vector,
      difference,
      vector.length > 1 ? isPassed : mask(false),
    );

    const reverses =
      rules.frustrated === "jasper-truhlar"
        ? isRepelled(system, walker.nuclei, direction, present, ahead)
        : mask(rules.frustrated === "reverse");
    const { nuclei, allowed } = rescale(
      system,
      walker.nuclei,
      direction,
      select(isByField, 0, cost),
      rules,
      reverses.and(isExempt.not()),
    );
    const frustrated = { ...walker, nuclei, force: present, frustrated: walker.frustrated.add(1) };
    const hopped = { ...walker, nuclei, active: target, force: ahead, hops: walker.hops.add(1) };
    const unpaid = choose(
      hasCrossed,
      this.switchForce({ ...walker, nuclei }, target, ahead),
      choose(isExempt, hopped, frustrated),
    );
    const byNuclei = choose(allowed, hopped, unpaid);
    return ofField
      ? choose(isByField, { ...hopped, nuclei: { ...nuclei, work: cost.add(nuclei.work ?? 0) } }, byNuclei)
      : byNuclei;
  }
}

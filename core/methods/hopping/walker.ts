/** The classical side of surface hopping: motion on the active surface, and the random hops between surfaces. */
import { placeOfSum, sum, type Vector } from "../../kernel/algebra.js";
import { choose, when } from "../../kernel/control.js";
import type { RandomStream } from "../../kernel/random.js";
import { type Mask, pick, type Real, type RealLike, real } from "../../kernel/values.js";
import type { Amplitudes } from "../../models/electronic/adiabats.js";
import type { Surfaces } from "../../models/electronic/surfaces.js";
import type { Nuclei, Sampled, System } from "../../models/nuclear/system.js";
import { type HopRules, hopDirection, isRepelled, rescale } from "./rescale.js";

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
  return survival.sub(survival.mul(sum(flux).div(population.max(1e-300))));
}

export class Walk {
  constructor(
    readonly system: System,
    readonly dt: number,
    private readonly rules: HopRules,
    readonly random: RandomStream,
  ) {}

  /** Unless the job names an adiabatic state, the active one is drawn by its population. */
  start(initial: Sampled): { walker: Walker; surfaces: Surfaces; amplitudes: Amplitudes } {
    const sampled = this.system.sample(initial, this.random);
    const surfaces = this.system.surfacesAt(sampled);
    const amplitudes = surfaces.initialAmplitudes(initial.state);
    const active =
      "adiabatic" in initial.state
        ? real(initial.state.adiabatic)
        : placeOfSum(surfaces.adiabats.populations(amplitudes), this.random.uniform());
    const force = surfaces.force(active);
    // A kick of no length gives the nuclei the shape that they have after every step.
    const nuclei = this.system.accelerate(sampled, force, 0);
    const walker = {
      nuclei,
      active,
      force,
      survival: this.random.uniform().reciprocal(),
      hops: real(0),
      frustrated: real(0),
    };
    return { walker, surfaces, amplitudes };
  }

  /** The first part of a velocity Verlet step: half a kick and the drift. */
  depart(walker: Walker, dt: RealLike = this.dt): { walker: Walker; surfaces: Surfaces } {
    const nuclei = this.system.drift(this.system.accelerate(walker.nuclei, walker.force, real(dt).mul(0.5)), dt);
    return { walker: { ...walker, nuclei }, surfaces: this.system.surfacesAt(nuclei) };
  }

  /** The second part: half a kick by the force at the new position. */
  arrive(walker: Walker, surfaces: Surfaces, dt: RealLike = this.dt): Walker {
    const force = surfaces.force(walker.active);
    return { ...walker, force, nuclei: this.system.accelerate(walker.nuclei, force, real(dt).mul(0.5)) };
  }

  /** Hops to state n with probability `flux[n] / population`. No flux is negative, and that of the active state is 0. */
  maybeHop(walker: Walker, surfaces: Surfaces, flux: Vector, population: Real): { walker: Walker; attempted: Mask } {
    const survival = survive(walker.survival, flux, population);
    const attempted = survival.lessThan(1);
    const next = when(attempted, { ...walker, survival }, () =>
      this.rearm(this.attempt(walker, surfaces, this.drawTarget(flux, population))),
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

  attempt(walker: Walker, surfaces: Surfaces, target: Real): Walker {
    const { energies } = surfaces.adiabats;
    const cost = pick(energies, target).sub(pick(energies, walker.active));
    const direction = hopDirection(surfaces, walker.active, target);
    const [present, ahead] = [surfaces.force(walker.active), surfaces.force(target)];
    const reverses =
      this.rules.frustrated === "jasper-truhlar"
        ? isRepelled(this.system, walker.nuclei, direction, present, ahead)
        : undefined;
    const { nuclei, allowed } = rescale(this.system, walker.nuclei, direction, cost, this.rules, reverses);
    const { active, force } = choose(
      allowed,
      { active: target, force: ahead },
      { active: walker.active, force: present },
    );
    const [hops, frustrated] = [walker.hops.add(allowed.toReal()), walker.frustrated.add(allowed.not().toReal())];
    return { ...walker, nuclei, active, force, hops, frustrated };
  }
}

/** The classical side of surface hopping: motion on the active surface, and the random hops between surfaces. */

import type { Langevin } from "../../dynamics/trajectories/langevin.js";
import { verletStep } from "../../dynamics/trajectories/verlet.js";
import { math } from "../../formulas/math.js";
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
  return math("survival - survival * (flux / max(population, 1e-300))", { survival, flux: sum(flux), population });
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
    const nuclei = this.system.sample(initial, this.random);
    const surfaces = this.system.surfacesAt(nuclei);
    const amplitudes = surfaces.initialAmplitudes(initial.state);
    const active =
      "adiabatic" in initial.state
        ? real(initial.state.adiabatic)
        : placeOfSum(surfaces.adiabats.populations(amplitudes), this.random.uniform());
    const walker = {
      nuclei,
      active,
      force: surfaces.force(active),
      survival: this.random.uniform().reciprocal(),
      hops: real(0),
      frustrated: real(0),
    };
    return { walker, surfaces, amplitudes };
  }

  /** A Verlet step on the active surface. `activeAt` may give that surface another number at the new position. */
  move(
    walker: Walker,
    {
      dt = this.dt,
      langevin,
      activeAt,
    }: { dt?: RealLike; langevin?: Langevin; activeAt?(surfaces: Surfaces): Real } = {},
  ): { walker: Walker; surfaces: Surfaces; heat: Real } {
    const arrive = (nuclei: Nuclei): { surfaces: Surfaces; active: Real; force: Vector } => {
      const surfaces = this.system.surfacesAt(nuclei);
      const active = activeAt?.(surfaces) ?? walker.active;
      return { surfaces, active, force: surfaces.force(active) };
    };
    const { nuclei, found, heat } = verletStep(
      this.system,
      walker,
      dt,
      arrive,
      langevin && { ...langevin, random: this.random },
    );
    return { walker: { ...walker, nuclei, active: found.active, force: found.force }, surfaces: found.surfaces, heat };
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

/**
 * Velocity Verlet in its leapfrog form, with friction as in BAOAB, and constraints by RATTLE. Between steps the
 * velocities lack their last half kick, so that a step makes one pass over the beads besides that for the forces.
 * Stiff springs take the Cayley step of cayley.ts, which changes the drift alone.
 * It differs from trajectories/verlet.ts in that beads live in memory and are looped over, since a ring has thousands.
 */
import { math } from "../../formulas/math.js";
import { sum, type Vector } from "../../kernel/algebra.js";
import { repeat, repeatWhile } from "../../kernel/control.js";
import { LaneArray } from "../../kernel/memory.js";
import type { RandomStream } from "../../kernel/random.js";
import { exp, expm1 } from "../../kernel/scalar.js";
import { type Index, type Mask, type Real, type RealLike, real, select } from "../../kernel/values.js";
import { CayleyDrift } from "./cayley.js";
import { type Group, lookUp, type Purpose, type Site } from "./group.js";
import type { Mechanics } from "./mechanics.js";
import type { Slope, Term } from "./variable.js";

const RATTLE_ITERATIONS = 50;
/** As a share of the distance that a free variable goes in one step. */
const RATTLE_TOLERANCE = 1e-6;

export interface MotionSettings {
  readonly purpose: Purpose;
  readonly step: number;
  readonly beta: number;
  /** Of a step, for the cheap forces of a system that has them (Tuckerman, Berne and Martyna 1992). */
  readonly substeps?: number;
}

export class Motion {
  /** The length of the next kick: half a step after velocities are drawn, and then whole ones. */
  private readonly nextKick = new LaneArray(1);
  private readonly inverseMasses: Map<Group, (ring: Index) => Real>;
  /** The groups that take substeps. */
  private readonly quick: readonly Group[];
  private readonly cayley: Map<Group, CayleyDrift | undefined>;

  constructor(
    private readonly mechanics: Mechanics,
    private readonly settings: MotionSettings,
    private readonly random: RandomStream,
  ) {
    this.quick = (settings.substeps ?? 1) > 1 ? (mechanics.cheap?.groups ?? []) : [];
    const inverse = ({ kind }: Group): number[] => kind.masses[settings.purpose].map((mass) => 1 / mass);
    this.inverseMasses = new Map(mechanics.groups.map((group) => [group, lookUp(inverse(group))]));
    const { purpose, beta } = settings;
    this.cayley = new Map(
      mechanics.groups.map((group) => [group, CayleyDrift.of(group, purpose, beta, this.stepOf(group))]),
    );
  }

  drawVelocities(): void {
    for (const group of this.mechanics.groups) {
      group.eachWithNormal(this.random, (site, normal) => {
        group.velocity.set(site.at, normal.mul(this.thermalSpeed(group, site)));
      });
    }
    this.mechanics.rigid?.project();
    this.restart();
  }

  /** The velocities in memory are those at the present positions. */
  restart(): void {
    this.nextKick.set(0, this.settings.step / 2);
  }

  /** The velocities in memory are those that a leap has left. */
  resume(): void {
    this.nextKick.set(0, this.settings.step);
  }

  /** One step under the stored forces, and `pushes` on the variables. Returns the heat that friction has added. */
  leap(pushes: Vector = []): Real {
    const { step, substeps = 1 } = this.settings;
    const kick = this.nextKick.get(0);
    this.nextKick.set(0, step);
    const plain = this.mechanics.groups.filter((group) => !this.quick.includes(group));
    const heat = sum(plain.map((group) => this.drift(group, this.kicked(group, kick, pushes), kick)));
    this.mechanics.rigid?.restore(step);
    if (substeps === 1) return heat;
    // The quick groups get the whole kick too, and the first substep takes back the share of the cheap forces.
    this.kick(this.quick, kick, pushes);
    return repeat(substeps, heat, (so, substep) => {
      this.mechanics.cheap?.forces();
      const isFirst = substep.toReal().equals(0);
      const length = select(isFirst, kick.mul(1 / substeps - 1), step / substeps);
      const since = select(isFirst, kick.div(substeps), step / substeps);
      return so.add(sum(this.quick.map((group) => this.drift(group, this.kicked(group, length, []), since))));
    });
  }

  /**
   * Gives the velocities their last half kick, from forces at the present positions. Like a leap, it leaves only the
   * cheap forces in memory if there are substeps.
   */
  catchUp(pushes: Vector = []): void {
    const { step, substeps = 1 } = this.settings;
    const kick = this.nextKick.get(0).sub(step / 2);
    this.kick(this.mechanics.groups, kick, pushes);
    if (substeps > 1) this.mechanics.cheap?.forces();
    this.kick(this.quick, kick.mul(1 / substeps - 1), []);
    this.mechanics.rigid?.project();
    this.restart();
  }

  /** The kinetic energy and that of the springs. */
  energy(): Real {
    const kinetic = (group: Group): Real =>
      group.sum((site) => group.velocity.get(site.at).square().div(this.inverseMass(group, site))).div(2 * group.beads);
    return sum(this.mechanics.groups.map((group) => kinetic(group).add(group.springEnergy())));
  }

  /** g^2: the variable answers to a force like a particle with this inverse mass. */
  mobility(variable: Term): Real {
    return this.along(variable, (group, site, slope) => slope.square().mul(this.inverseMass(group, site)));
  }

  /** Makes the variable change at this rate, and leaves all motion across its gradient as it is. */
  setRate(variable: Term, rate: RealLike): void {
    const now = this.along(variable, (group, { at }, slope) => slope.mul(group.velocity.get(at)));
    this.push(variable, real(rate).sub(now).div(this.mobility(variable)), 0);
  }

  /** An impulse on the variable, along its stored gradient, that has acted for a time `since`. */
  push(variable: Term, impulse: Real, since: number, drifts?: ReadonlyMap<Group, Slope>): void {
    for (const group of this.mechanics.groups) {
      const slope = variable.slopeOn(group);
      if (!slope) continue;
      group.move((site) => {
        const changeBy = (along: Slope): Real => along(site).mul(impulse.mul(this.inverseMass(group, site)));
        const [change, drift] = [changeBy(slope), drifts?.get(group)];
        group.velocity.set(site.at, group.velocity.get(site.at).add(change));
        return group.position.get(site.at).add((drift ? changeBy(drift) : change).mul(since));
      });
    }
  }

  /** After a leap, brings the variable back to `target` along its gradient from before. Returns where that failed. */
  hold(variable: Term, target: Real): Mask {
    const { step, beta } = this.settings;
    const drifts = this.driftsAlong(variable);
    const mobility = this.along(variable, (group, site, slope) =>
      slope.mul(drifts.get(group)?.(site) ?? slope).mul(this.inverseMass(group, site)),
    );
    const tolerance = mobility.sqrt().mul((RATTLE_TOLERANCE * step) / Math.sqrt(beta));
    const missNow = (): Real => target.sub(variable.measure(false));
    const isOff = (miss: Real): Mask => miss.abs().greaterThan(tolerance);
    const left = repeatWhile(RATTLE_ITERATIONS, missNow(), isOff, (miss) => {
      this.push(variable, miss.div(mobility.mul(step)), step, drifts);
      return missNow();
    });
    return left.abs().atMost(tolerance).not();
  }

  /** Where an impulse along the stored gradient of the variable moves the beads of the groups with a Cayley step. */
  private driftsAlong(variable: Term): Map<Group, Slope> {
    const drifts = new Map<Group, Slope>();
    for (const [group, cayley] of this.cayley) {
      const slope = cayley && variable.slopeOn(group);
      if (!slope) continue;
      group.each((site) => cayley.smoothed.set(site.at, slope(site)));
      cayley.smooth(cayley.smoothed);
      drifts.set(group, ({ at }) => cayley.smoothed.get(at));
    }
    return drifts;
  }

  private stepOf(group: Group): number {
    const { step, substeps = 1 } = this.settings;
    return this.quick.includes(group) ? step / substeps : step;
  }

  private along(variable: Term, term: (group: Group, site: Site, slope: Real) => Real): Real {
    const parts = this.mechanics.groups.map((group) => {
      const slope = variable.slopeOn(group);
      return slope ? group.sum((site) => term(group, site, slope(site))).div(group.beads) : 0;
    });
    return sum(parts);
  }

  private kicked(group: Group, kick: Real, pushes: Vector): (site: Site) => Real {
    const slopes = pushes.map((_, k) => this.mechanics.variables[k].slopeOn(group));
    return (site) => {
      const force = group.force.get(site.at).add(sum(slopes.map((slope, k) => slope?.(site).mul(pushes[k]) ?? 0)));
      return math("v + force * (kick * inverseMass)", {
        v: group.velocity.get(site.at),
        force,
        kick,
        inverseMass: this.inverseMass(group, site),
      });
    };
  }

  private kick(groups: readonly Group[], length: Real, pushes: Vector): void {
    for (const group of groups) {
      const kicked = this.kicked(group, length, pushes);
      group.each((site) => group.velocity.set(site.at, kicked(site)));
    }
  }

  /** Moves a group with the velocities that `kicked` gives, which have had a kick of length `kick`. Returns the heat. */
  private drift(group: Group, kicked: (site: Site) => Real, kick: Real): RealLike {
    const friction = this.settings.purpose === "dynamics" ? group.kind.friction : 0;
    const [step, cayley] = [this.stepOf(group), this.cayley.get(group)];
    if (cayley) {
      const heat = friction ? this.kickWithFriction(group, kicked, kick.mul(friction)) : 0;
      if (!friction) group.each((site) => group.velocity.set(site.at, kicked(site)));
      cayley.smooth(group.velocity);
      group.move(({ at }) => group.position.get(at).add(cayley.smoothed.get(at).mul(step)));
      return heat;
    }
    if (friction) return this.driftWithFriction(group, kicked, step, friction);
    group.move((site) => {
      const velocity = kicked(site);
      group.velocity.set(site.at, velocity);
      return group.position.get(site.at).add(velocity.mul(step));
    });
    return 0;
  }

  /** Only at whole steps are the velocities of a Cayley step thermal, so friction acts there, in the middle of the kick. */
  private kickWithFriction(group: Group, kicked: (site: Site) => Real, damping: Real): Real {
    const memory = math("exp(-damping)", { damping });
    const noise = math("sqrt(1 - memory^2)", { memory });
    const heat = group.sum((site) => {
      const inverseMass = this.inverseMass(group, site);
      const halfKick = group.force.get(site.at).mul(inverseMass.mul(this.stepOf(group) / 2));
      const before = kicked(site).sub(halfKick);
      const [[normal], speed] = [this.random.normalPair(), this.thermalSpeed(group, site)];
      const after = math("before * memory + normal * (speed * noise)", { before, memory, normal, speed, noise });
      group.velocity.set(site.at, after.add(halfKick));
      return math("(after^2 - before^2) / inverseMass", { after, before, inverseMass });
    });
    return heat.div(2 * group.beads);
  }

  private driftWithFriction(group: Group, kicked: (site: Site) => Real, step: number, friction: number): Real {
    const [memory, noise] = [exp(-friction * step), Math.sqrt(-expm1(-2 * friction * step))];
    const heat = new LaneArray(1);
    heat.set(0, 0);
    group.move((site) => {
      const before = kicked(site);
      const [[normal], speed] = [this.random.normalPair(), this.thermalSpeed(group, site)];
      const after = math("before * memory + normal * (speed * noise)", { before, memory, normal, speed, noise });
      group.velocity.set(site.at, after);
      const inverseMass = this.inverseMass(group, site);
      heat.set(0, math("heat + (after^2 - before^2) / inverseMass", { heat: heat.get(0), after, before, inverseMass }));
      return math("x + (before + after) * (step / 2)", { x: group.position.get(site.at), before, after, step });
    });
    return heat.get(0).div(2 * group.beads);
  }

  private inverseMass(group: Group, { ring }: Site): Real {
    return this.inverseMasses.get(group)?.(ring) ?? real(0);
  }

  private thermalSpeed(group: Group, site: Site): Real {
    return this.inverseMass(group, site)
      .mul(group.beads / this.settings.beta)
      .sqrt();
  }
}

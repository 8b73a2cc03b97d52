/**
 * The coordinates and baths of a model as rings with velocities, for molecular dynamics. `System` keeps classical nuclei in
 * registers and defers the kicks on a bath, and `ThermalPath` holds beads in the thermal units that Monte Carlo moves need.
 */
import { math } from "../../formulas/math.js";
import { sum, type Vector } from "../../kernel/algebra.js";
import { LaneArray } from "../../kernel/memory.js";
import type { RandomStream } from "../../kernel/random.js";
import { type Index, type Real, real } from "../../kernel/values.js";
import { type Bath, reorganisationEnergy } from "../../models/bath.js";
import type { Model } from "../../models/model.js";
import { Group, type Kind, lookUp, loop } from "./group.js";
import { forEachNormal } from "./ring.js";
import type { Store } from "./slices.js";
import { centroidOf, type Term } from "./variable.js";

/** The angles through which the slow motion of a ring, and its fastest spring, turn in a step of the sampling. */
const PHASES = { slow: 0.1, springs: 0.6 };

/** The share of its mass with which a ring of this squared frequency is sampled best. */
export function lightening(squaredFrequency: number, beads: number, beta: number, step: number): number {
  const springs = beads > 1 ? (2 * beads) / beta / PHASES.springs : 0;
  return step * step * (squaredFrequency / (PHASES.slow * PHASES.slow) + springs * springs);
}

export interface Discretisation {
  /** For each named coordinate. */
  readonly named: readonly { beads: number; samplingMass?: number | undefined; friction?: number | undefined }[];
  readonly bathBeads: number;
  readonly samplingStep: number;
  /** For each bath, how much stiffer the potential makes its collective coordinate than it is when free. */
  readonly stiffening?: readonly number[];
}

/** Those of the named coordinates, and then one for each bath. */
export function kindsOf(
  { coordinates, baths }: Model,
  beta: number,
  { named, bathBeads, samplingStep, stiffening }: Discretisation,
): Kind[] {
  return [
    ...coordinates.map(({ name, mass }, k) => {
      const { beads, samplingMass = mass, friction } = named[k];
      return { name, beads, friction, masses: { dynamics: [mass], sampling: [samplingMass] } };
    }),
    ...baths.map(({ frequencies }, b) => {
      const sampling = frequencies.map((w) =>
        lightening(w * w * (stiffening?.[b] ?? 1), bathBeads, beta, samplingStep),
      );
      return { name: "the bath", beads: bathBeads, masses: { dynamics: frequencies.map(() => 1), sampling } };
    }),
  ];
}

/** The potential knows a bath only through its collective coordinate, the sum of c R, which is a ring too. */
class BathRings {
  readonly modes: Group;
  readonly collective: Group;
  private readonly coupling: (mode: Index) => Real;
  private readonly stiffness: (mode: Index) => Real;

  constructor(
    readonly bath: Bath,
    kind: Kind,
    private readonly beta: number,
  ) {
    this.modes = new Group(kind, beta);
    this.collective = new Group({ ...kind, masses: { dynamics: [0], sampling: [0] } }, beta);
    this.coupling = lookUp(bath.couplings);
    this.stiffness = lookUp(bath.frequencies.map((w) => w * w));
  }

  /** The centroid of the collective coordinate. */
  get centroid(): Term {
    const { modes, coupling } = this;
    return {
      measure: () => modes.sum(({ ring, at }) => modes.position.get(at).mul(coupling(ring))).div(modes.beads),
      slopeOn: (group) => (group === modes ? ({ ring }) => coupling(ring) : undefined),
    };
  }

  gather(): void {
    const { modes } = this;
    this.collective.move(({ bead }) =>
      loop(modes.rings, real(0), (so, mode) =>
        so.add(modes.position.get(modes.site(bead, mode).at).mul(this.coupling(mode))),
      ),
    );
  }

  /** Hands the force on the collective coordinate to the modes, and returns the energy of the free oscillators. */
  scatter(): Real {
    const { modes, collective } = this;
    const energy = modes.sum((site) => {
      const position = modes.position.get(site.at);
      const restoring = position.mul(this.stiffness(site.ring));
      modes.setForce(
        site,
        collective.force.get(collective.site(site.bead).at).mul(this.coupling(site.ring)).sub(restoring),
      );
      return restoring.mul(position);
    });
    return energy.div(2 * modes.beads);
  }

  /** Moves the modes as a steady force on the collective coordinate would, until its centroid has this value. */
  relaxTo(collective: Real): void {
    const { modes } = this;
    const compliance = 2 * reorganisationEnergy(this.bath);
    const force = collective.sub(this.centroid.measure(false)).mul(compliance > 0 ? 1 / compliance : 0);
    modes.move(({ ring, at }) =>
      math("R + force * (c / k)", {
        R: modes.position.get(at),
        force,
        c: this.coupling(ring),
        k: this.stiffness(ring),
      }),
    );
  }

  /** Draws the centroids of the modes about their equilibrium under a steady force. */
  drawUnder(force: Real, random: RandomStream): void {
    const { modes } = this;
    const shifts = new LaneArray(modes.rings);
    forEachNormal(modes.rings, random, (mode, normal) => {
      const at = { force, c: this.coupling(mode), k: this.stiffness(mode), normal, beta: this.beta };
      const centroid = math("force * (c / k) + normal / sqrt(k * beta)", at);
      shifts.set(mode, centroid.sub(modes.centroid(mode)));
    });
    modes.move(({ ring, at }) => modes.position.get(at).add(shifts.get(ring)));
  }
}

export class RingNuclei {
  readonly named: readonly Group[];
  /** All that move. */
  readonly groups: readonly Group[];
  /** The arguments of the potential: the named coordinates, and then the collective coordinate of each bath. */
  readonly arguments: readonly Group[];
  private readonly baths: readonly BathRings[];

  constructor(model: Model, kinds: readonly Kind[], beta: number) {
    this.named = model.coordinates.map((_, k) => new Group(kinds[k], beta));
    this.baths = model.baths.map((bath, b) => new BathRings(bath, kinds[this.named.length + b], beta));
    this.groups = [...this.named, ...this.baths.map(({ modes }) => modes)];
    this.arguments = [...this.named, ...this.baths.map(({ collective }) => collective)];
  }

  /** Of the arguments. */
  centroids(): Term[] {
    return [...this.named.map(centroidOf), ...this.baths.map(({ centroid }) => centroid)];
  }

  /** Every ring on one point. `position` has the named coordinates, and may go on to the collective ones. */
  collapse(position: Vector): void {
    const { length } = this.named;
    for (const [k, group] of this.groups.entries()) group.move(() => (k < length ? position[k] : 0));
    for (const [b, collective] of position.slice(length).entries()) this.baths[b].relaxTo(collective);
  }

  /** Brings the collective coordinates up to date. */
  gather(): void {
    for (const bath of this.baths) bath.gather();
  }

  /** `system` gets a function that takes the force on each bead of each argument, and returns its potential energy. */
  forces(system: (store: Store) => Real): Real {
    this.gather();
    const energy = system((k, site, force) => this.arguments[k].setForce(site, force));
    return energy.add(sum(this.baths.map((bath) => bath.scatter())));
  }

  /**
   * Draws the centroids of the baths, whose slowest modes no dynamics would reach. They are Gaussian given the coordinate
   * that a bath couples to, or else given its collective coordinate.
   */
  redraw(random: RandomStream): void {
    for (const rings of this.baths) {
      const { target } = rings.bath;
      const collective = rings.centroid.measure(false);
      rings.drawUnder("coordinate" in target ? this.named[target.coordinate].centroid() : real(0), random);
      if ("operator" in target) rings.relaxTo(collective);
    }
  }
}

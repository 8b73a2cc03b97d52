/** The coordinates and baths of a model as rings. */
import { sum, type Vector } from "../../../kernel/algebra.js";
import type { RandomStream } from "../../../kernel/random.js";
import { type Index, type Real, real } from "../../../kernel/values.js";
import type { Bath } from "../../../models/bath.js";
import type { Model } from "../../../models/model.js";
import { forEachNormal } from "../../../models/nuclear/ring.js";
import { Group, type Kind, lookUp, loop, type Site } from "./group.js";
import { centroidOf, type Term } from "./variable.js";

/** In sampling, every classical bath mode gets the mass with which it turns through this angle in a step. */
const BATH_PHASE = 0.1;

export interface Discretisation {
  /** For each named coordinate. */
  readonly named: readonly { beads: number; samplingMass?: number | undefined; friction?: number | undefined }[];
  readonly bathBeads: number;
  readonly samplingStep: number;
}

/** Those of the named coordinates, and then one for each bath. */
export function kindsOf({ coordinates, baths }: Model, { named, bathBeads, samplingStep }: Discretisation): Kind[] {
  const lightened = (w: number): number => (w * samplingStep * w * samplingStep) / (BATH_PHASE * BATH_PHASE);
  return [
    ...coordinates.map(({ name, mass }, k) => {
      const { beads, samplingMass = mass, friction } = named[k];
      return { name, beads, friction, masses: { dynamics: [mass], sampling: [samplingMass] } };
    }),
    ...baths.map(({ frequencies }) => ({
      name: "the bath",
      beads: bathBeads,
      masses: {
        dynamics: frequencies.map(() => 1),
        sampling: frequencies.map((w) => (bathBeads > 1 ? 1 : lightened(w))),
      },
    })),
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

  /** The centroids of the modes are Gaussian about their equilibrium with that of the coordinate. */
  redrawAbout(coordinate: Real, random: RandomStream): void {
    const { modes } = this;
    const shifts = modes.velocity;
    forEachNormal(modes.rings, random, (mode, normal) => {
      const stiffness = this.stiffness(mode);
      const centroid = coordinate
        .mul(this.coupling(mode).div(stiffness))
        .add(normal.div(stiffness.mul(this.beta).sqrt()));
      shifts.set(mode, centroid.sub(modes.centroid(mode)));
    });
    modes.move(({ ring, at }) => modes.position.get(at).add(shifts.get(ring)));
  }
}

export class Nuclei {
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

  /** Every ring on one point, and the baths at their origin. */
  collapse(position: Vector): void {
    for (const [k, group] of this.groups.entries()) group.move(() => position[k] ?? 0);
  }

  /** `system` gets a function that takes the force on each bead of each argument, and returns its potential energy. */
  forces(system: (store: (argument: number, site: Site, force: Real) => void) => Real): Real {
    for (const bath of this.baths) bath.gather();
    const energy = system((k, site, force) => this.arguments[k].setForce(site, force));
    return energy.add(sum(this.baths.map((bath) => bath.scatter())));
  }

  /** Draws the baths that couple to a coordinate, whose slowest modes no dynamics would reach. It spoils the velocities. */
  redraw(random: RandomStream): void {
    for (const rings of this.baths) {
      const { target } = rings.bath;
      if ("coordinate" in target) rings.redrawAbout(this.named[target.coordinate].centroid(), random);
    }
  }
}

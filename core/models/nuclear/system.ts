/** The classical nuclei of a model inside a kernel: sampling, drifts and kicks, alike for coordinates and baths. */

import { math } from "../../formulas/math.js";
import { dot, scaled, sum, type Vector } from "../../kernel/algebra.js";
import { independent } from "../../kernel/derivative.js";
import type { RandomStream } from "../../kernel/random.js";
import { type Real, type RealLike, real } from "../../kernel/values.js";
import { diagonalise, Surfaces } from "../electronic/surfaces.js";
import type { InitialConditions } from "../initial.js";
import type { Model } from "../model.js";
import { relaxingForce } from "./bath-start.js";
import { NO_KICK, Oscillators, type PendingKick } from "./oscillators.js";

/** The bath modes themselves live in memory, so `Nuclei` are spent once they have been drifted or scaled. Using them then throws. */
export interface Nuclei {
  /** The named coordinates, and then the collective coordinate of each bath. Forces and velocities match it. */
  readonly position: Vector;
  /** Of the named coordinates. */
  readonly momentum: Vector;
  readonly pending: readonly PendingKick[];
}

/** The nuclei of a model with no bath. */
export function nucleiAt(position: Vector, momentum: Vector): Nuclei {
  return { position, momentum, pending: [] };
}

/** Initial conditions whose momenta may have other standard deviations than those of the packet's Wigner function. */
export interface Sampled extends InitialConditions {
  readonly momentumSpread?: readonly number[] | undefined;
  /** The baths are drawn in equilibrium with these forces on their collective coordinates, whatever `bath.centre` says. */
  readonly bathForces?: Vector;
}

export class System {
  /** For each element of a position. */
  readonly inverseMasses: readonly number[];
  private readonly baths: readonly Oscillators[];

  constructor(
    readonly model: Model,
    readonly solve = diagonalise,
  ) {
    this.baths = model.baths.map((bath) => new Oscillators(bath));
    this.inverseMasses = [
      ...model.coordinates.map(({ mass }) => 1 / mass),
      ...this.baths.map((bath) => bath.inverseMass),
    ];
  }

  surfacesAt({ position }: Nuclei): Surfaces {
    return new Surfaces(this.model, position, this.solve);
  }

  /** Draws from the Wigner function of the Gaussian packet, and from the thermal baths. */
  sample(initial: Sampled, random: RandomStream): Nuclei {
    const named = initial.position.map((centre, k) => {
      const [width, spread] = [initial.width?.[k], initial.momentumSpread?.[k]];
      if (width === undefined && !spread) return { position: real(centre), momentum: real(initial.momentum[k]) };
      const [a, b] = random.normalPair();
      const offset = spread === undefined ? b.div(2 * Number(width)) : b.mul(spread);
      return { position: a.mul(width ?? 0).add(centre), momentum: offset.add(initial.momentum[k]) };
    });
    const position = named.map((coordinate) => coordinate.position);
    const collective = this.baths.map((bath, b) => {
      const force = initial.bath.centre === "relaxed" ? this.relaxingForce(b, initial, position) : real(0);
      return bath.sample(initial.bath, initial.bathForces?.[b] ?? force, random);
    });
    return {
      position: [...position, ...collective],
      momentum: named.map(({ momentum }) => momentum),
      pending: this.baths.map(() => NO_KICK),
    };
  }

  drift(nuclei: Nuclei, t: RealLike): Nuclei {
    const { position, momentum, pending } = this.current(nuclei);
    const [x, inverseMasses] = [position, this.inverseMasses].map((list) => list.slice(0, momentum.length));
    const named = math("x + momentum * (t * inverseMasses)", { x, momentum, t, inverseMasses });
    return {
      position: [...named, ...this.baths.map((bath, b) => bath.drift(pending[b], t))],
      momentum,
      pending: this.baths.map(() => NO_KICK),
    };
  }

  /** Adds an impulse from the potential matrix, and lets the bath's own springs act for `duration`. */
  kick({ position, momentum, pending }: Nuclei, impulse: Vector, duration: RealLike): Nuclei {
    return {
      position,
      momentum: momentum.map((p, k) => p.add(impulse[k])),
      pending: pending.map((earlier, b) => ({
        impulse: impulse[momentum.length + b].add(earlier.impulse),
        duration: real(duration).add(earlier.duration),
      })),
    };
  }

  /** A kick by a constant force. */
  accelerate(nuclei: Nuclei, force: Vector, duration: RealLike): Nuclei {
    return this.kick(nuclei, scaled(force, duration), duration);
  }

  /** Multiplies every momentum, those of the bath modes too. */
  scaleMomenta(nuclei: Nuclei, factor: Real): Nuclei {
    const { position, momentum, pending } = this.current(nuclei);
    for (const [b, bath] of this.baths.entries()) bath.scale(pending[b], factor);
    // A new identity marks the collective coordinates as those of the modes as they are now.
    const renewed = position.map((x, k) => (k < momentum.length ? x : independent(x)));
    return { position: renewed, momentum: scaled(momentum, factor), pending: this.baths.map(() => NO_KICK) };
  }

  velocity(nuclei: Nuclei): Vector {
    const { momentum, pending } = this.current(nuclei);
    return [
      ...momentum.map((p, k) => p.mul(this.inverseMasses[k])),
      ...this.baths.map((bath, b) => bath.measure(pending[b]).velocity),
    ];
  }

  /** The rate of change of `velocity` under a force from the potential matrix, and the springs of the baths. */
  acceleration(force: Vector): Vector {
    const named = this.model.coordinates.length;
    return force.map((component, k) =>
      component.mul(this.inverseMasses[k]).add(k < named ? 0 : this.baths[k - named].pull()),
    );
  }

  /** Returns a function that undoes all later drifts of the baths, so that the present `Nuclei` can be used again. */
  remember(): () => void {
    const restorers = this.baths.map((bath) => bath.remember());
    return () => {
      for (const restore of restorers) restore();
    };
  }

  /** All kinetic energy, and the potential energy of the free bath oscillators, which `Surfaces` leaves out. */
  energies(nuclei: Nuclei): { kinetic: Real; springs: Real } {
    const { momentum, pending } = this.current(nuclei);
    const baths = this.baths.map((bath, b) => bath.measure(pending[b]));
    const named = dot(math("momentum^2", { momentum }), this.inverseMasses).mul(0.5);
    return {
      kinetic: named.add(sum(baths.map(({ kinetic }) => kinetic))),
      springs: sum(baths.map(({ potential }) => potential)),
    };
  }

  /** The same nuclei. Throws if they are spent. */
  current(nuclei: Nuclei): Nuclei {
    for (const [b, bath] of this.baths.entries()) bath.checkCurrent(nuclei.position[nuclei.momentum.length + b]);
    return nuclei;
  }

  /** The force of the initial state on the collective coordinate of a bath. */
  private relaxingForce(b: number, initial: InitialConditions, position: Vector): Real {
    const { target } = this.model.baths[b];
    return "coordinate" in target ? position[target.coordinate] : real(relaxingForce(target.operator, initial));
  }
}

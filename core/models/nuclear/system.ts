/** The classical nuclei of a model inside a kernel: sampling, drifts and kicks, alike for coordinates and baths. */

import { math } from "../../formulas/math.js";
import { raiseAlarm } from "../../kernel/alarms.js";
import { dot, scaled, sum, type Vector } from "../../kernel/algebra.js";
import { independent } from "../../kernel/derivative.js";
import { joined, sliceOf, viewOf, zip } from "../../kernel/lists.js";
import type { RandomStream } from "../../kernel/random.js";
import { type Real, type RealLike, real } from "../../kernel/values.js";
import type { Frame } from "../electronic/adiabats.js";
import { diagonalise, SmallSurfaces, type Surfaces } from "../electronic/surfaces.js";
import type { InitialConditions } from "../initial.js";
import type { Model } from "../model.js";
import { relaxingForce } from "./bath-start.js";
import { Oscillators, type PendingKick } from "./oscillators.js";
import type { Packet } from "./packet.js";
import { drawPacket } from "./packet.js";

/** The bath modes themselves live in memory, so `Nuclei` are spent once they have been drifted or scaled. Using them then throws. */
export interface Nuclei {
  /** The named coordinates, the collective coordinate of each bath, and the time if the potential is driven. Forces and velocities match it. */
  readonly position: Vector;
  /** Of the named coordinates. */
  readonly momentum: Vector;
  readonly pending: readonly PendingKick[];
  /** What a driven potential, or friction and its noise, has added to the energy so far. */
  readonly work?: Real;
}

/** The nuclei of a model with no bath. */
export function nucleiAt(position: Vector, momentum: Vector): Nuclei {
  return { position, momentum, pending: [] };
}

/** Initial conditions whose momenta may have other standard deviations than those of the packet's Wigner function. */
export interface Sampled extends InitialConditions, Pick<Packet, "momentumSpread"> {
  /** The baths are drawn in equilibrium with these forces on their collective coordinates, whatever `bath.centre` says. */
  readonly bathForces?: Vector;
}

export const LEFT_TABLE = "left-table";

export class System {
  /** For each element of a position; 0 for the time. */
  readonly inverseMasses: readonly number[];
  private readonly baths: Oscillators;

  /** With `long`, its vectors are long lists. */
  constructor(
    readonly model: Model,
    readonly solve = diagonalise,
    private readonly long = false,
  ) {
    this.baths = new Oscillators(model.baths, long);
    const ofTime = model.potential.isDriven ? [0] : [];
    this.inverseMasses = [...model.coordinates.map(({ mass }) => 1 / mass), ...this.baths.inverseMasses, ...ofTime];
  }

  /** `near` has the adiabatic states at a position close by, which may make them quicker to find. */
  surfacesAt({ position }: Nuclei, _near?: Frame): Surfaces {
    return new SmallSurfaces(this.model, position, this.solve);
  }

  /** Draws the named coordinates from their initial distribution, and the modes from the thermal baths. */
  sample(initial: Sampled, random: RandomStream): Nuclei {
    const { position, momentum } = drawPacket(initial, random, this.long);
    const forces =
      initial.bathForces ??
      this.model.baths.map((_, b) =>
        initial.bath.centre === "relaxed" ? this.relaxingForce(b, initial, position) : real(0),
      );
    const collective = this.baths.sample(initial.bath, forces, random);
    const { isDriven } = this.model.potential;
    return {
      position: this.watched(joined(position, collective, isDriven ? [real(0)] : [])),
      momentum,
      pending: this.baths.noKicks,
      ...(isDriven && { work: real(0) }),
    };
  }

  drift(nuclei: Nuclei, t: RealLike): Nuclei {
    const { position, momentum, pending } = this.current(nuclei);
    const [{ named: x, time }, inverseMasses] = [this.partsOf(position), this.inverseMasses.slice(0, momentum.length)];
    const named = math("x + momentum * (t * inverseMasses)", { x, momentum, t, inverseMasses });
    return {
      ...nuclei,
      position: this.watched(
        joined(
          named,
          this.baths.drift(pending, t),
          time.map((now) => now.add(t)),
        ),
      ),
      pending: this.baths.noKicks,
    };
  }

  /** Adds an impulse from the potential matrix, and lets the bath's own springs act for `duration`. */
  kick({ position, momentum, pending, work }: Nuclei, impulse: Vector, duration: RealLike): Nuclei {
    const { named, collective, time } = this.partsOf(impulse);
    return {
      position,
      momentum: zip([momentum, named], (p, gain) => p.add(gain)),
      pending: viewOf([pending, collective], (earlier, gain) => ({
        impulse: gain.add(earlier.impulse),
        duration: real(duration).add(earlier.duration),
      })),
      ...(work && { work: work.sub(time[0] ?? 0) }),
    };
  }

  /** A kick by a constant force. */
  accelerate(nuclei: Nuclei, force: Vector, duration: RealLike): Nuclei {
    return this.kick(nuclei, scaled(force, duration), duration);
  }

  /** Multiplies every momentum, those of the bath modes too. */
  scaleMomenta(nuclei: Nuclei, factor: Real): Nuclei {
    const { position, momentum, pending } = this.current(nuclei);
    this.baths.scale(pending, factor);
    // A new identity marks the collective coordinates as those of the modes as they are now.
    const renewed = this.long ? position : position.map((x, k) => (k < momentum.length ? x : independent(x)));
    return { ...nuclei, position: renewed, momentum: scaled(momentum, factor), pending: this.baths.noKicks };
  }

  velocity(nuclei: Nuclei): Vector {
    const { momentum, pending } = this.current(nuclei);
    return joined(
      viewOf([momentum, this.inverseMasses.slice(0, momentum.length)], (p, inverseMass) => p.mul(inverseMass)),
      viewOf([this.baths.measure(pending)], ({ velocity }) => velocity),
      this.model.potential.isDriven ? [real(1)] : [],
    );
  }

  /** The rate of change of `velocity` under a force from the potential matrix, and the springs of the baths. */
  acceleration(force: Vector): Vector {
    const { named, collective, time } = this.partsOf(math("force * inverse", { force, inverse: this.inverseMasses }));
    return joined(named, math("collective + pull", { collective, pull: this.baths.pull() }), time);
  }

  /** Returns a function that undoes all later drifts of the baths, so that the present `Nuclei` can be used again. */
  remember(): () => void {
    return this.baths.remember();
  }

  /** All kinetic energy, and the potential energy of the free bath oscillators, which `Surfaces` leaves out. */
  energies(nuclei: Nuclei): { kinetic: Real; springs: Real } {
    const { momentum, pending } = this.current(nuclei);
    const baths = this.baths.measure(pending);
    const named = dot(
      viewOf([momentum], (p) => p.square()),
      this.inverseMasses,
    ).mul(0.5);
    return {
      kinetic: named.add(sum(viewOf([baths], ({ kinetic }) => kinetic))),
      springs: sum(viewOf([baths], ({ potential }) => potential)),
    };
  }

  /** The same nuclei. Throws if they are spent. */
  current(nuclei: Nuclei): Nuclei {
    if (!this.long)
      for (const collective of this.partsOf(nuclei.position).collective) this.baths.checkCurrent(collective);
    return nuclei;
  }

  /** Of a position, a force or a velocity. `time` has one element if the potential is driven, and else none. */
  partsOf(vector: Vector): Record<"named" | "collective" | "time", Vector> {
    const [named, all] = [this.model.coordinates.length, this.model.coordinates.length + this.model.baths.length];
    return {
      named: sliceOf(vector, 0, named),
      collective: sliceOf(vector, named, all),
      time: [...sliceOf(vector, all)],
    };
  }

  /** A force or a direction, less its element for the time. */
  withoutTime(vector: Vector): Vector {
    const { named, collective, time } = this.partsOf(vector);
    return time.length > 0 ? joined(named, collective, [real(0)]) : vector;
  }

  /** Notes whether the position is beyond a table, which is then the cause of the NaN that follows. */
  private watched(position: Vector): Vector {
    const { named, time } = this.partsOf(position);
    if (this.model.isOffTable) raiseAlarm(LEFT_TABLE, this.model.isOffTable(named, time[0] ?? real(0)));
    return position;
  }

  /** The force of the initial state on the collective coordinate of a bath. */
  private relaxingForce(b: number, initial: InitialConditions, position: Vector): Real {
    const { target } = this.model.baths[b];
    return "coordinate" in target ? position[target.coordinate] : real(relaxingForce(target.entries, initial));
  }
}

/**
 * The beads of every nuclear degree of freedom, in lane memory. They are held in thermal units, in which a link of a
 * free ring has variance 1 whatever the mass, and so does a momentum.
 */
import type { Vector } from "../../kernel/algebra.js";
import { forEach, repeat } from "../../kernel/control.js";
import { LaneArray, Table } from "../../kernel/memory.js";
import { type Index, type IndexLike, index, type Real, real } from "../../kernel/values.js";
import { type Model, modeCount } from "../../models/model.js";
import { Ring } from "./ring.js";

/** The imaginary time of a slice, `tau`, is beta over the number of beads. */
export interface Slicing {
  readonly model: Model;
  readonly beads: number;
  readonly tau: number;
}

/** A mode of a bath. Its action is stiffness u^2 / 2 at each bead, and it adds coupling u to the collective coordinate. */
export interface Mode {
  /** The number of its ring. */
  readonly number: Index;
  readonly stiffness: Real;
  readonly coupling: Real;
}

/** The rings of a bath are its modes from `first`, and then its collective coordinate, which is in atomic units. */
interface BathRings {
  readonly first: number;
  readonly stiffness: Table;
  readonly coupling: Table;
}

export const freedomsOf = (model: Model): number => model.coordinates.length + modeCount(model);

/** The size of the thermal unit of each named coordinate. That of its momentum is the inverse. */
export const thermalLengths = ({ model, tau }: Slicing): number[] =>
  model.coordinates.map(({ mass }) => Math.sqrt(tau / mass));

function bathRings({ model, tau }: Slicing): BathRings[] {
  let next = model.coordinates.length;
  return model.baths.map(({ frequencies, couplings }) => {
    const first = next;
    next += frequencies.length + 1;
    return {
      first,
      stiffness: new Table(frequencies.map((w) => tau * w * (tau * w))),
      coupling: new Table(couplings.map((c) => c * Math.sqrt(tau))),
    };
  });
}

/** The rings of the named coordinates come first. */
export class ThermalPath {
  /** The memory that a path takes. */
  static lengthOf({ model, beads }: Slicing): number {
    return (freedomsOf(model) + model.baths.length) * Ring.lengthOf(beads);
  }

  readonly lengths: readonly number[];

  constructor(
    private readonly problem: Slicing,
    readonly array = new LaneArray(ThermalPath.lengthOf(problem)),
    private readonly start: IndexLike = 0,
    readonly baths: readonly BathRings[] = bathRings(problem),
  ) {
    this.lengths = thermalLengths(problem);
  }

  /** Other numbers that are laid out alike, such as the momenta. */
  alike(array: LaneArray, start: IndexLike): ThermalPath {
    return new ThermalPath(this.problem, array, start, this.baths);
  }

  ring(number: IndexLike): Ring {
    const { beads } = this.problem;
    return new Ring(beads, this.array, index(number).mul(Ring.lengthOf(beads)).add(this.start));
  }

  collective(bath: number): Ring {
    return this.ring(this.baths[bath].first + this.baths[bath].coupling.length);
  }

  /** The named coordinates in atomic units, and then the collective coordinates. */
  positionAt(bead: IndexLike, which: "at" | "after" = "at"): Vector {
    return [
      ...this.lengths.map((length, k) => this.ring(k)[which](bead).mul(length)),
      ...this.baths.map((_, b) => this.collective(b)[which](bead)),
    ];
  }

  /** Of the named coordinates, in atomic units. */
  centroids(): Vector {
    return this.lengths.map((length, k) => this.ring(k).centroid().mul(length));
  }

  forEachMode(bath: number, visit: (mode: Mode) => void): void {
    forEach(this.baths[bath].coupling.length, (j) => visit(this.mode(bath, j)));
  }

  /** Visits the ring of each named coordinate and each mode. */
  forEachRing(visit: (number: Index) => void): void {
    if (this.lengths.length > 0) forEach(this.lengths.length, visit);
    for (const bath of this.baths.keys()) this.forEachMode(bath, ({ number }) => visit(number));
  }

  /** Brings the collective coordinate of a bath up to date with its modes. */
  gather(bath: number): void {
    const collective = this.collective(bath);
    forEach(this.problem.beads, (bead) => {
      const add = (sum: Real, j: Index): Real => {
        const { number, coupling } = this.mode(bath, j);
        return sum.add(this.ring(number).at(bead).mul(coupling));
      };
      collective.set(bead, repeat(this.baths[bath].coupling.length, real(0), add));
    });
    collective.close();
  }

  /** The action of the springs between the beads, and that of the modes as free oscillators. */
  harmonicAction(): { springs: Real; oscillators: Real } {
    const named = this.lengths.reduce((sum, _, k) => sum.add(this.ring(k).stretch()), real(0));
    let twice = { springs: named, oscillators: real(0) };
    for (const [bath, { coupling }] of this.baths.entries()) {
      twice = repeat(coupling.length, twice, ({ springs, oscillators }, j) => {
        const { number, stiffness } = this.mode(bath, j);
        const ring = this.ring(number);
        const squares = repeat(ring.beads, real(0), (sum, bead) => sum.add(ring.at(bead).square()));
        return { springs: springs.add(ring.stretch()), oscillators: oscillators.add(squares.mul(stiffness)) };
      });
    }
    return { springs: twice.springs.mul(0.5), oscillators: twice.oscillators.mul(0.5) };
  }

  private mode(bath: number, j: Index): Mode {
    const { first, stiffness, coupling } = this.baths[bath];
    return { number: j.add(first), stiffness: stiffness.get(j), coupling: coupling.get(j) };
  }
}

/** Degrees of freedom of one kind in lane memory: a coordinate, the modes of a bath, the oxygen atoms of a solvent. */
import { repeat } from "../../kernel/control.js";
import { LaneArray, Table } from "../../kernel/memory.js";
import type { RandomStream } from "../../kernel/random.js";
import { type Index, type IndexLike, index, type Real, type RealLike, real } from "../../kernel/values.js";
import { forEachNormal, Ring, springConstant } from "./ring.js";

/** Each degree of freedom is a ring; one of a single bead is classical. */
export interface Kind {
  readonly name: string;
  readonly beads: number;
  /** Of each whole ring. Sampling may use any masses, as they change no average. */
  readonly masses: Readonly<Record<Purpose, readonly number[]>>;
  /** The rate at which velocities decay in the dynamics. */
  readonly friction?: number | undefined;
}

export type Purpose = "dynamics" | "sampling";

/** One bead of one ring, and its place in the arrays of the group. */
export interface Site {
  readonly ring: Index;
  readonly bead: Index;
  readonly at: Index;
}

/** `repeat`, with no loop for a single turn. */
export function loop<State>(count: number, initial: State, body: (state: State, counter: Index) => State): State {
  return count === 1 ? body(initial, index(0)) : repeat(count, initial, body);
}

export function lookUp(values: readonly number[]): (place: Index) => Real {
  if (values.every((value) => value === values[0])) return () => real(values[0]);
  const table = new Table(values);
  return (place) => table.get(place);
}

/**
 * Forces, and all other derivatives by the position of a bead, are held multiplied by the number of beads. They are then
 * those of the physical potential, and the mass that goes with them is that of the whole ring.
 */
export class Group {
  readonly beads: number;
  readonly rings: number;
  readonly position: LaneArray;
  readonly velocity: LaneArray;
  readonly force: LaneArray;
  private readonly stride: number;
  private readonly stiffness: number;

  constructor(
    readonly kind: Kind,
    beta: number,
  ) {
    this.beads = kind.beads;
    this.rings = kind.masses.dynamics.length;
    this.stride = this.beads > 1 ? Ring.lengthOf(this.beads) : 1;
    this.stiffness = springConstant(kind.masses.dynamics[0], this.beads, beta);
    [this.position, this.velocity, this.force] = [0, 1, 2].map(() => this.array());
  }

  /** New memory with a number for each site. */
  array(): LaneArray {
    return new LaneArray(this.rings * this.stride);
  }

  site(bead: IndexLike, ring: IndexLike = 0): Site {
    const at = index(bead).add(index(ring).mul(this.stride));
    return { ring: index(ring), bead: index(bead), at: this.beads > 1 ? at.add(1) : at };
  }

  sum(term: (site: Site) => RealLike): Real {
    return loop(this.rings, real(0), (outer, ring) =>
      loop(this.beads, outer, (sum, bead) => sum.add(term(this.site(bead, ring)))),
    );
  }

  each(act: (site: Site) => void): void {
    this.sum((site) => {
      act(site);
      return 0;
    });
  }

  eachWithNormal(random: RandomStream, act: (site: Site, normal: Real) => void): void {
    if (this.beads === 1) forEachNormal(this.rings, random, (ring, normal) => act(this.site(0, ring), normal));
    else this.eachRing((ring) => forEachNormal(this.beads, random, (bead, z) => act(this.site(bead, ring), z)));
  }

  centroid(ring: IndexLike = 0): Real {
    return this.beads > 1 ? this.ring(ring).centroid() : this.position.get(ring);
  }

  /** Gives every bead a new position. */
  move(positionOf: (site: Site) => RealLike): void {
    this.each((site) => this.position.set(site.at, positionOf(site)));
    if (this.beads > 1) this.eachRing((ring) => this.ring(ring).close());
  }

  /** Stores the force of the potential together with that of the springs. */
  setForce({ ring, bead, at }: Site, force: Real): void {
    this.force.set(
      at,
      this.beads > 1
        ? force.add(
            this.ring(ring)
              .pull(bead)
              .mul(this.stiffness * this.beads),
          )
        : force,
    );
  }

  springEnergy(): Real {
    if (this.beads === 1) return real(0);
    return loop(this.rings, real(0), (sum, ring) => sum.add(this.ring(ring).stretch())).mul(this.stiffness / 2);
  }

  private ring(ring: IndexLike): Ring {
    return new Ring(this.beads, this.position, index(ring).mul(this.stride));
  }

  private eachRing(act: (ring: Index) => void): void {
    loop(this.rings, undefined, (_, ring) => void act(ring));
  }
}

/**
 * The shape of a ring polymer whose centroid is the `Nuclei` of a `System`. Bead j lies at the centroid plus the sum of
 * T_jk x_k over the other normal modes of the free ring, where the mean of T_jk^2 is 1. So each mode has the mass of the
 * whole ring, and feels the mean of T_jk F_j. The potential knows a bath by its collective coordinate alone, so only
 * those are ever taken to the beads.
 */

import { math } from "../../formulas/math.js";
import type { Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { forEach, repeat } from "../../kernel/control.js";
import { scan, zip } from "../../kernel/lists.js";
import { forEachElement } from "../../kernel/long-list.js";
import { IndexTable, LaneArray, Table } from "../../kernel/memory.js";
import type { RandomStream } from "../../kernel/random.js";
import { cos, sin } from "../../kernel/scalar.js";
import type { RealLike } from "../../kernel/values.js";
import { type Index, type Real, real } from "../../kernel/values.js";
import type { Model } from "../../models/model.js";

type Point = Readonly<Record<"x" | "v", Real>>;
type Part = "position" | "velocity";

export class InternalModes {
  /** For each mode, a number for each degree of freedom: the named coordinates and then the modes of the baths. */
  private readonly own: Record<Part, LaneArray>;
  /** For each mode, a number for each variable of the potential. */
  private readonly gathered: Record<Part | "force", LaneArray>;
  private readonly transform: Table;
  private readonly frequencies: Table;
  private readonly freedoms: Record<"coupling" | "stiffness" | "inverseMass", Table>;
  /** The first degree of freedom of each variable, and last their number. */
  private readonly starts: IndexTable;
  private readonly sizes: { readonly modes: number; readonly variables: number; readonly freedoms: number };

  constructor(
    model: Model,
    readonly beads: number,
    private readonly beta: number,
  ) {
    const ofVariables = [
      ...model.coordinates.map(({ mass }) => [{ coupling: 1, stiffness: 0, inverseMass: 1 / mass }]),
      ...model.baths.map(({ frequencies, couplings }) =>
        frequencies.map((w, k) => ({ coupling: couplings[k], stiffness: w * w, inverseMass: 1 })),
      ),
    ];
    const all = ofVariables.flat();
    const modes = Array.from({ length: beads - 1 }, (_, k) => k + 1);
    this.sizes = { modes: modes.length, variables: ofVariables.length, freedoms: all.length };
    const array = (each: number): LaneArray => new LaneArray(modes.length * each);
    this.own = { position: array(all.length), velocity: array(all.length) };
    const [position, velocity, force] = [0, 1, 2].map(() => array(ofVariables.length));
    this.gathered = { position, velocity, force };
    // The Hartley transform, whose columns are real eigenvectors of the ring.
    const hartley = (angle: number): number => cos(angle) + sin(angle);
    this.transform = new Table([0, ...modes].flatMap((j) => modes.map((k) => hartley((2 * Math.PI * j * k) / beads))));
    this.frequencies = new Table(modes.map((k) => ((2 * beads) / beta) * sin((Math.PI * k) / beads)));
    const table = (key: keyof (typeof all)[number]): Table => new Table(all.map((freedom) => freedom[key]));
    this.freedoms = { coupling: table("coupling"), stiffness: table("stiffness"), inverseMass: table("inverseMass") };
    this.starts = new IndexTable([0, ...scan(ofVariables, 0, (count, { length }) => count + length)]);
  }

  /** Thermal: for a free ring of each named coordinate, and for a ring in its own well of each mode of a bath. */
  sample(random: RandomStream): void {
    this.update((_, { w, stiffness, inverseMass }) => {
      const [[a, b], speed] = [random.normalPair(), inverseMass.div(this.beta).sqrt()];
      return { x: math("a * speed / sqrt(w^2 + stiffness)", { a, speed, w, stiffness }), v: b.mul(speed) };
    });
  }

  /** By `factor` times the stored force, and by the wells of the baths for a time `duration`. */
  kick(factor: RealLike, duration: number): void {
    this.update(({ x, v }, at) => ({
      x,
      v: math("v + force * factor * coupling * inverseMass - x * stiffness * duration", {
        ...at,
        x,
        v,
        factor,
        duration,
      }),
    }));
  }

  /** The exact motion of the free ring. */
  turn(t: number): void {
    this.update(({ x, v }, { w, turned }) => {
      const at = { x, v, w, ...turned };
      return { x: math("x * re + v * (im / w)", at), v: math("v * re - x * (im * w)", at) };
    }, t);
  }

  /** The position or velocity of a bead, given that of the centroid. */
  ofBead(part: Part, bead: Index, centroid: Vector): Vector {
    const { modes, variables } = this.sizes;
    return zip([centroid], (middle, b) =>
      repeat(modes, middle, (sum, k) =>
        sum.add(this.gathered[part].get(k.mul(variables).add(b)).mul(this.transform.get(bead.mul(modes).add(k)))),
      ),
    );
  }

  /** Stores the force that `onBead` gives for each bead. Returns its mean, which acts on the centroid, and the means of the `more` that comes with it. */
  pushed(
    like: Vector,
    count: number,
    onBead: (bead: Index) => { force: Vector; more: Vector },
  ): { force: Vector; more: Vector } {
    const { modes, variables } = this.sizes;
    const { force: stored } = this.gathered;
    forEach(modes * variables, (place) => stored.set(place, 0));
    const zeros = { force: zip([like], () => real(0)), more: Array.from({ length: count }, () => real(0)) as Vector };
    return repeat(this.beads, zeros, (means, bead) => {
      const found = onBead(bead);
      const force = math("force / beads", { force: found.force, beads: this.beads });
      forEach(modes, (k) =>
        forEachElement(force, (share, b) => {
          const place = k.mul(variables).add(b);
          stored.set(place, stored.get(place).add(share.mul(this.transform.get(bead.mul(modes).add(k)))));
        }),
      );
      return {
        force: math("mean + force", { mean: means.force, force }),
        more: math("mean + more / beads", { mean: means.more, more: found.more, beads: this.beads }),
      };
    });
  }

  /** Kinetic, of the springs, and of the wells of the baths, for each bead. */
  energy(): Real {
    const { modes, freedoms } = this.sizes;
    return repeat(modes, real(0), (outer, k) =>
      repeat(freedoms, outer, (sum, j) =>
        math("sum + (v^2 + (w^2 + stiffness) * x^2) / (2 * inverseMass)", {
          sum,
          ...this.pointAt(k, j),
          ...this.constantsOf(j),
          w: this.frequencies.get(k),
        }),
      ),
    );
  }

  private pointAt(k: Index, j: Index): Point {
    const place = k.mul(this.sizes.freedoms).add(j);
    return { x: this.own.position.get(place), v: this.own.velocity.get(place) };
  }

  private constantsOf(j: Index): Record<"coupling" | "stiffness" | "inverseMass", Real> {
    const { coupling, stiffness, inverseMass } = this.freedoms;
    return { coupling: coupling.get(j), stiffness: stiffness.get(j), inverseMass: inverseMass.get(j) };
  }

  /** Changes every mode of every degree of freedom, and gathers the variables of the potential anew. `turned` is exp(i w t). */
  private update(
    next: (
      point: Point,
      at: Record<"w" | "force" | "coupling" | "stiffness" | "inverseMass", Real> & { turned: Complex },
    ) => Point,
    t = 0,
  ): void {
    const { modes, variables, freedoms } = this.sizes;
    forEach(modes, (k) => {
      const w = this.frequencies.get(k);
      const turned = Complex.phase(w.mul(t));
      forEach(variables, (b) => {
        const place = k.mul(variables).add(b);
        const force = this.gathered.force.get(place);
        const range = { from: this.starts.get(b), to: this.starts.get(b.add(1)) };
        const sums = repeat(range, { x: real(0), v: real(0) }, (sums, j) => {
          const constants = this.constantsOf(j);
          const { x, v } = next(this.pointAt(k, j), { ...constants, w, force, turned });
          this.own.position.set(k.mul(freedoms).add(j), x);
          this.own.velocity.set(k.mul(freedoms).add(j), v);
          return { x: sums.x.add(x.mul(constants.coupling)), v: sums.v.add(v.mul(constants.coupling)) };
        });
        this.gathered.position.set(place, sums.x);
        this.gathered.velocity.set(place, sums.v);
      });
    });
  }
}

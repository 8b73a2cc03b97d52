/** The weight of PI-ST: the product over links of F_a = x_a . M_a x_(a+1), with a real mapping vector at each bead. */

import { math } from "../../formulas/math.js";
import { dot, sandwich, scaled, transpose, type Vector } from "../../kernel/algebra.js";
import { choose, forEach, repeat } from "../../kernel/control.js";
import { log } from "../../kernel/elementary/exponential.js";
import { LaneArray } from "../../kernel/memory.js";
import type { RandomStream } from "../../kernel/random.js";
import { type Index, type IndexLike, index, type Real, real, select } from "../../kernel/values.js";
import {
  accepts,
  type ElectronicFactor,
  exchanged,
  type Mapping,
  rescaling,
  type Weight,
  weightOf,
} from "./electrons.js";
import type { PathIntegral } from "./problem.js";
import type { Slices } from "./slices.js";

export class Links implements ElectronicFactor, Mapping {
  readonly mapping: Mapping = this;
  private readonly states: number;
  private readonly beads: number;
  /** A copy of the first follows the last. */
  private readonly vectors: LaneArray;

  /** An open chain has no link from its last bead to its first. */
  constructor(
    { model, beads }: PathIntegral,
    private readonly slices: Slices,
    private readonly isOpen: boolean,
  ) {
    [this.states, this.beads] = [model.states, beads];
    this.vectors = new LaneArray((beads + 1) * model.states);
  }

  vectorAt(bead: IndexLike): Vector {
    return Array.from({ length: this.states }, (_, n) => this.vectors.get(index(bead).mul(this.states).add(n)));
  }

  draw(random: RandomStream): void {
    forEach(this.beads, (bead) => this.set(bead, this.proposal(random)));
    this.close();
  }

  redraw(random: RandomStream): Real {
    const { beads, slices, isOpen } = this;
    /** x_a . M_a, which the next bead needs. */
    const onward = (bead: IndexLike): Vector => {
      const vector = this.vectorAt(bead);
      return transpose(slices.matrix(bead)).map((column) => dot(vector, column));
    };
    const first = { taken: real(0), incoming: onward(beads - 1) };
    const { taken } = repeat(beads, first, ({ taken, incoming }, bead) => {
      const [matrix, next] = [slices.matrix(bead), this.vectorAt(bead.add(1))];
      const outgoing = matrix.map((row) => dot(row, next));
      const unlessEnd = (end: number, factor: Real): Real =>
        isOpen ? select(bead.toReal().equals(end), 1, factor) : factor;
      const weight = (x: Vector): Real =>
        beads === 1 && !isOpen
          ? sandwich(x, matrix, x)
          : unlessEnd(0, dot(incoming, x)).mul(unlessEnd(beads - 1, dot(x, outgoing)));
      const [present, trial] = [this.vectorAt(bead), this.proposal(random)];
      const isTaken = accepts(weight(trial), weight(present), random);
      this.set(bead, choose(isTaken, trial, present));
      this.close();
      return { taken: taken.add(isTaken.toReal()), incoming: onward(bead) };
    });
    return taken.div(beads);
  }

  exchange(m: Real, n: Real): void {
    forEach(this.beads, (bead) => this.set(bead, exchanged(this.vectorAt(bead), m, n)));
    this.close();
  }

  weigh(): Weight {
    const links = this.beads - (this.isOpen ? 1 : 0);
    const { product, removed } = repeat(links, { product: real(1), removed: real(0) }, (soFar, link) => {
      const factor = sandwich(this.vectorAt(link), this.slices.matrix(link), this.vectorAt(link.add(1)));
      const scale = rescaling(this.beads, () => factor.abs());
      return { product: soFar.product.mul(factor.div(scale)), removed: soFar.removed.add(log(scale)) };
    });
    return weightOf(product, removed);
  }

  forEachLink(visit: (link: Index, slope: Real[][]) => void): void {
    forEach(this.beads, (link) => {
      const [left, right] = [this.vectorAt(link), this.vectorAt(link.add(1))];
      const inverse = sandwich(left, this.slices.matrix(link), right).reciprocal();
      const slope = scaled(left, inverse).map((x) => math("x * right", { x, right }));
      visit(link, slope);
    });
  }

  /** From exp(-x . x). */
  private proposal(random: RandomStream): Vector {
    const normals = Array.from({ length: Math.ceil(this.states / 2) }, () => random.normalPair()).flat();
    return scaled(normals.slice(0, this.states), Math.SQRT1_2);
  }

  private set(bead: IndexLike, vector: Vector): void {
    this.vectors.setAll(vector, index(bead).mul(this.states));
  }

  private close(): void {
    this.set(this.beads, this.vectorAt(0));
  }
}

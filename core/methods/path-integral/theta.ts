/** The weight of MV-RPMD, Theta, with complex mapping variables at each bead, and that of mean-field RPMD, with none. */

import type { Variables } from "../../dynamics/mapping/representations.js";
import { math } from "../../formulas/math.js";
import type { Matrix, Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { choose, forEach, repeat } from "../../kernel/control.js";
import { LaneArray } from "../../kernel/memory.js";
import type { RandomStream } from "../../kernel/random.js";
import { type Index, type IndexLike, index, type Real, real } from "../../kernel/values.js";
import { accepts, type ElectronicFactor, exchanged, type Mapping, type Weight } from "./electrons.js";
import type { PathIntegral } from "./problem.js";
import { Products } from "./products.js";
import type { Slices } from "./slices.js";

/** z = x + i p for each bead and state. */
export class MappingBeads {
  static lengthOf({ model, beads }: PathIntegral): number {
    return 2 * beads * model.states;
  }

  constructor(
    private readonly problem: PathIntegral,
    private readonly array = new LaneArray(MappingBeads.lengthOf(problem)),
    private readonly start: IndexLike = 0,
  ) {}

  at(bead: IndexLike): Variables {
    const part = (k: number): Real => this.array.get(this.place(bead).add(k));
    return Array.from({ length: this.problem.model.states }, (_, n) => new Complex(part(2 * n), part(2 * n + 1)));
  }

  set(bead: IndexLike, z: Variables): void {
    const parts = z.flatMap(({ re, im }) => [re, im]);
    this.array.setAll(parts, this.place(bead));
  }

  exchange(m: Real, n: Real): void {
    forEach(this.problem.beads, (bead) => {
      const z = this.at(bead);
      const [x, p] = (["re", "im"] as const).map((part) =>
        exchanged(
          z.map((each) => each[part]),
          m,
          n,
        ),
      );
      this.set(
        bead,
        x.map((re, k) => new Complex(re, p[k])),
      );
    });
  }

  /** The mean over the beads of (|z|^2 - 1) / 2, for each state. */
  occupations(): Vector {
    const { model, beads } = this.problem;
    const zeros = Array.from({ length: model.states }, () => real(0));
    const squares = repeat(beads, zeros, (sums, bead) => this.at(bead).map((z, n) => sums[n].add(z.squaredModulus())));
    return math("squares / (2 * beads) - 1/2", { squares, beads });
  }

  private place(bead: IndexLike): Index {
    const stride = 2 * this.problem.model.states;
    return index(bead).mul(stride).add(this.start);
  }
}

/** Draws the mapping variables of one bead from all of their density but |Theta|. */
type Proposal = (random: RandomStream) => Variables;

/** exp(-|z|^2) */
export const thermalProposal =
  (states: number): Proposal =>
  (random) =>
    Array.from({ length: states }, () => new Complex(...random.normalPair()).scale(Math.SQRT1_2));

/** Any phases, at the radii that give every bead these semiclassical populations. An empty state has radius 1. */
export const constrainedProposal =
  (populations: readonly number[]): Proposal =>
  (random) =>
    populations.map((share) => Complex.phase(random.uniform().mul(2 * Math.PI)).scale(Math.sqrt(2 * share + 1)));

export class Theta implements ElectronicFactor {
  readonly mapping: (Mapping & { readonly variables: MappingBeads }) | undefined;
  private readonly products: Products;

  /** Without a `proposal` there are no mapping variables. */
  constructor(
    private readonly problem: PathIntegral,
    slices: Slices,
    proposal: Proposal | undefined,
  ) {
    const variables = proposal && new MappingBeads(problem);
    this.products = new Products(problem, slices, variables);
    this.mapping = proposal &&
      variables && {
        variables,
        draw: (random) => forEach(problem.beads, (bead) => variables.set(bead, proposal(random))),
        redraw: (random) => this.redraw(variables, proposal, random),
        exchange: (m, n) => variables.exchange(m, n),
        occupations: () => variables.occupations(),
      };
  }

  weigh(): Weight {
    return this.products.backward();
  }

  forEachLink(visit: (link: Index, slope: Matrix) => void): void {
    this.products.backward();
    this.products.forward((bead, around, z) => {
      visit(bead, around.slope(z));
      return z;
    });
  }

  private redraw(variables: MappingBeads, proposal: Proposal, random: RandomStream): Real {
    const taken = new LaneArray(1, "scratch");
    taken.set(0, 0);
    this.products.backward();
    this.products.forward((bead, around, present = []) => {
      const trial = proposal(random);
      const isTaken = accepts(around.theta(trial), around.theta(present), random);
      const z = choose(isTaken, trial, present);
      variables.set(bead, z);
      taken.set(0, taken.get(0).add(isTaken.toReal()));
      return z;
    });
    return taken.get(0).div(this.problem.beads);
  }
}

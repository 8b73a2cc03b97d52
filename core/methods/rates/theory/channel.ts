/** One reaction, from the reactant to one product: the theories, and the properties of the model that they rest on. */

import { compileExpansion, surfaceOf } from "../../../dynamics/expansions.js";
import { math } from "../../../formulas/math.js";
import type { Real } from "../../../kernel/values.js";
import { isFiniteAt, type Surface, scalarProduct } from "../../../numerics/stationary.js";
import type { Side } from "../reference/barrier.js";
import { averagedMarcus, classicalAdiabatic, direct, findGate, marcus, zusman } from "./classical-transfer.js";
import { refuse } from "./obstacles.js";
import { type BarrierPassage, barrierRate, growthRate, passageOnAdiabat, passageOnSurface } from "./passage.js";
import { besselGoldenRule, GoldenRule } from "./quantum-transfer.js";
import { classicalGoldenRule } from "./seam.js";
import type { MassWeightedSpace } from "./space.js";
import { goldenFactor, type Transfer, transferOf } from "./transfer.js";

export interface Reaction {
  readonly space: MassWeightedSpace;
  readonly beta: number;
  /** Two states, or the side of the barrier on a single one. */
  readonly route: readonly [reactant: number, product: number] | Side;
  /** Where searches start. */
  readonly start: readonly number[];
  readonly gate: number | undefined;
}

/** Each part is worked out when a theory first asks for it, and throws an Obstacle if the model does not have it. */
export class Channel {
  readonly space: MassWeightedSpace;
  readonly beta: number;
  private readonly known: { transfer?: Transfer; passage?: BarrierPassage; goldenRule?: GoldenRule } = {};

  constructor(readonly reaction: Reaction) {
    this.space = reaction.space;
    this.beta = reaction.beta;
  }

  /** Those of the reactant and the product, and their coupling. */
  readonly energies = (position: Real[]): Real[] => {
    const { route } = this.reaction;
    const [m, n] = typeof route === "string" ? [0, 0] : route;
    return [this.space.element(position, m, m), this.space.element(position, n, n), this.space.element(position, m, n)];
  };

  get transfer(): Transfer {
    if (typeof this.reaction.route === "string") refuse("one-state");
    if (!this.known.transfer) {
      const [reactant, product, coupling] = [0, 1, 2].map((k) => this.compile((energies) => energies[k]));
      this.known.transfer = transferOf({ reactant, product, coupling }, this.finiteStart(reactant), this.beta);
    }
    return this.known.transfer;
  }

  get passage(): BarrierPassage {
    const { route, start, beta } = this.reaction;
    const lower = ([a, b, coupling]: Real[]): Real =>
      math("(a + b - sqrt((a - b)^2 + 4 * coupling^2)) / 2", { a, b, coupling });
    const only = (position: Real[]): Real => this.energies(position)[0];
    this.known.passage ??=
      typeof route === "string"
        ? passageOnSurface(compileExpansion(this.space.size, only), start, route, beta)
        : passageOnAdiabat(this.compile(lower), this.transfer, beta);
    return this.known.passage;
  }

  get goldenRule(): GoldenRule {
    this.known.goldenRule ??= new GoldenRule(this.transfer, this.beta, this.space);
    return this.known.goldenRule;
  }

  /** A wall makes the origin singular in a distance between atoms. The search then starts at the lowest of a few places. */
  private finiteStart(surface: Surface): readonly number[] {
    const { start } = this.reaction;
    if (isFiniteAt(surface(start))) return start;
    const masses = this.space.model.coordinates.map(({ mass }) => mass);
    const trials = [0.1, 1, 3, 10, 30].map((shift) =>
      surface(start.map((x, k) => x + shift * Math.sqrt(masses[k] ?? 0))),
    );
    return trials.filter(isFiniteAt).toSorted((a, b) => a.value - b.value)[0]?.position ?? start;
  }

  private compile(energy: (energies: Real[]) => Real): Surface {
    return surfaceOf(compileExpansion(this.space.size, (position) => energy(this.energies(position))));
  }
}

type Measure = (channel: Channel) => number;

/** Each gives ln k. */
export const TRANSFER_THEORIES = {
  marcus: ({ transfer, beta }) => marcus(transfer, beta),
  "quantum-golden-rule": ({ goldenRule }) => goldenRule.logRate(),
  "classical-golden-rule": ({ transfer, beta, energies }) => classicalGoldenRule(transfer, beta, energies),
  "bessel-golden-rule": ({ transfer, beta, space }) => besselGoldenRule(transfer, beta, space),
  "averaged-marcus": ({ transfer, beta, reaction }) =>
    averagedMarcus(transfer, beta, reaction.gate ?? findGate(transfer, beta)),
  zusman: ({ transfer, beta, space }) => zusman(transfer, beta, space),
  "classical-adiabatic": ({ transfer, beta }) => classicalAdiabatic(transfer, beta),
  direct: ({ transfer, beta }) => direct(transfer, beta),
} satisfies Record<string, Measure>;

export const THEORIES = {
  ...TRANSFER_THEORIES,
  "harmonic-tst": ({ passage, beta, space }) => barrierRate(passage, beta, space, "none"),
  kramers: ({ passage, beta, space }) => barrierRate(passage, beta, space, "static"),
  "grote-hynes": ({ passage, beta, space }) => barrierRate(passage, beta, space, "memory"),
} satisfies Record<string, Measure>;

export type Theory = keyof typeof THEORIES;

export const PROPERTIES: Readonly<Record<string, Measure>> = {
  "reorganisation-energy": ({ transfer }) => transfer.reorganisation,
  "reverse-reorganisation-energy": ({ transfer: { pair, reactant, product } }) =>
    pair.reactant(product.position).value - reactant.value,
  "driving-force": ({ transfer }) => transfer.drivingForce,
  coupling: ({ transfer }) => Math.abs(transfer.coupling.value),
  // The exponent of Landau and Zener at the thermal speed.
  adiabaticity: ({ transfer, beta }) => {
    const { normal } = transfer.crossing ?? refuse("no-crossing");
    return goldenFactor(transfer) * Math.sqrt(beta / scalarProduct(normal, normal));
  },
  "barrier-height": ({ passage }) => passage.height,
  "barrier-frequency": ({ passage, space }) => growthRate(passage, space, "none"),
};

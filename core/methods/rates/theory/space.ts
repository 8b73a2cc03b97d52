/**
 * The variables of the rate theories, all mass-weighted: the named coordinates, and the collective coordinate of each
 * bath that acts on the states. The rest of every bath is relaxed, which is exact for classical statistics.
 */

import { MAX_VARIABLES } from "../../../dynamics/expansions.js";
import { Refusal } from "../../../dynamics/takes.js";
import { math } from "../../../formulas/math.js";
import { squareMatrix, sum } from "../../../kernel/algebra.js";
import type { Real } from "../../../kernel/values.js";
import { type Bath, reorganisationEnergy } from "../../../models/bath.js";
import type { Model } from "../../../models/model.js";
import { potentialAt } from "../../../models/potential/potential.js";
import { total } from "../../../numerics/arrays.js";
import { denseEigensystem } from "../../../numerics/dense-eigen.js";
import { type Expansion, scalarProduct } from "../../../numerics/stationary.js";

/** The sum over the modes of c^2 times a function of the squared frequency. */
const overModes = ({ frequencies, couplings }: Bath, weight: (square: number) => number): number =>
  total(couplings.map((c, j) => c * c * weight(frequencies[j] * frequencies[j])));

/** A bath's collective coordinate, the sum of c R, is this times its mass-weighted form. */
const strengthOf = (bath: Bath): number => Math.sqrt(overModes(bath, () => 1));

/** The curvature of a free bath along its collective coordinate, under a motion that grows as exp(rate t). */
const stiffnessOf = (bath: Bath, rate = 0): number =>
  overModes(bath, () => 1) / overModes(bath, (square) => 1 / (square + rate * rate));

export class MassWeightedSpace {
  readonly size: number;
  readonly named: number;
  readonly stateBaths: readonly Bath[];
  /** A variable times its scale is the plain coordinate. */
  readonly scales: readonly number[];

  /** `langevin` is a friction, as a rate, on every named coordinate. */
  constructor(
    readonly model: Model,
    private readonly langevin: number,
  ) {
    this.stateBaths = model.baths.filter((bath) => "operator" in bath.target && strengthOf(bath) > 0);
    this.scales = [...model.coordinates.map(({ mass }) => 1 / Math.sqrt(mass)), ...this.stateBaths.map(strengthOf)];
    this.named = model.coordinates.length;
    this.size = this.named + this.stateBaths.length;
  }

  checkSize(): void {
    if (this.size >= 1 && this.size <= MAX_VARIABLES) return;
    throw new Refusal(
      `takes from 1 to ${MAX_VARIABLES} coordinates and baths on the states, and this model has ${this.size}.`,
    );
  }

  /** An element of the diabatic matrix. One on the diagonal includes all that the states share. */
  element(position: readonly Real[], m: number, n: number): Real {
    const { model, stateBaths, named } = this;
    const plain = math("position * scales", { position, scales: this.scales });
    const { common, matrix } = potentialAt({ ...model, baths: stateBaths }, plain);
    const free = math("x^2 * (k / 2)", { x: position.slice(named), k: stateBaths.map((bath) => stiffnessOf(bath)) });
    return m === n ? sum([matrix[m][n], common, ...free]) : matrix[m][n];
  }

  /** The static friction on each named coordinate, as a rate. It is NaN where a bath is only a list of modes. */
  frictions(): number[] {
    return this.model.coordinates.map(
      ({ mass }, k) =>
        this.langevin + total(this.bathsOn(k).map(({ density }) => (density?.friction ?? Number.NaN) / mass)),
    );
  }

  /** What inertia and friction add to the curvature along each variable, under a motion that grows as exp(rate t). */
  resistance(rate: number, friction: "none" | "static" | "memory"): number[] {
    const memory = (k: number): number =>
      total(this.bathsOn(k).map((bath) => overModes(bath, (square) => rate / (square * (square + rate * rate)))));
    const frictions =
      friction === "static"
        ? this.frictions()
        : this.model.coordinates.map(({ mass }, k) => (friction === "none" ? 0 : this.langevin + memory(k) / mass));
    return [
      ...frictions.map((gamma) => rate * (rate + gamma)),
      ...this.stateBaths.map((bath) => stiffnessOf(bath, rate) - stiffnessOf(bath)),
    ];
  }

  /** The normal modes of the named coordinates and all bath modes at a minimum, and a displacement along each. */
  normalModes(minimum: Expansion, displacement: readonly number[]): { squares: Float64Array; shifts: number[] } {
    const { named, model, stateBaths } = this;
    const modes = model.baths.flatMap((bath) => {
      const { target } = bath;
      const onCoordinate = "coordinate" in target;
      const variable = onCoordinate ? target.coordinate : named + stateBaths.indexOf(bath);
      if (!onCoordinate && !stateBaths.includes(bath)) return [];
      // A relaxed mode lies at c / w^2 times `pull` times the variable. It makes up `share` of a collective one.
      const strength = strengthOf(bath);
      const pull = onCoordinate ? 1 / Math.sqrt(model.coordinates[variable].mass) : stiffnessOf(bath) / strength;
      return bath.frequencies.map((w, j) => ({
        variable,
        square: w * w,
        force: bath.couplings[j] * pull,
        share: onCoordinate ? 0 : bath.couplings[j] / strength,
      }));
    });
    const unrelaxed = (k: number): number =>
      k < named
        ? (2 * total(this.bathsOn(k).map(reorganisationEnergy))) / model.coordinates[k].mass
        : -stiffnessOf(stateBaths[k - named]);
    const bare = squareMatrix(this.size, (m, n) => minimum.hessian[m][n] + (m === n ? unrelaxed(m) : 0));
    const all = [...model.coordinates.map((_, variable) => ({ variable, square: 0, force: 0, share: 1 })), ...modes];
    const { values, vectors } = denseEigensystem(all.length, (m, n) => {
      const [a, b] = [all[m], all[n]];
      const spring = m === n ? a.square : a.variable === n && n < named ? -a.force : 0;
      return a.share * b.share * bare[a.variable][b.variable] + spring;
    });
    const whole = all.map(
      ({ variable, force, square }, k) => displacement[variable] * (k < named ? 1 : force / square),
    );
    return { squares: values, shifts: vectors.map((vector) => scalarProduct(whole, vector)) };
  }

  private bathsOn(coordinate: number): Bath[] {
    return this.model.baths.filter(({ target }) => "coordinate" in target && target.coordinate === coordinate);
  }
}

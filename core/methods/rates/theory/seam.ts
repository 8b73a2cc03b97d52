/** Quadrature over the seam of two diabatic states and over their wells, and with it the classical golden rule. */
import { math } from "../../../formulas/math.js";
import { compilePointwise, type Pointwise } from "../../../kernel/pointwise.js";
import { log } from "../../../kernel/scalar.js";
import type { Real } from "../../../kernel/values.js";
import { total } from "../../../numerics/arrays.js";
import { denseEigensystem } from "../../../numerics/dense-eigen.js";
import { bisect } from "../../../numerics/quadrature.js";
import { displaced, type Expansion, modesOf, scalarProduct } from "../../../numerics/stationary.js";
import { MOST_AT_REACH, THERMAL_REACH } from "./classical-transfer.js";
import { refuse } from "./obstacles.js";
import type { Transfer } from "./transfer.js";

/** Directions that are each one thermal width of the reactant long, of which the first crosses the seam. */
function thermalAxes({ reactant }: Transfer, normal: readonly number[], beta: number): number[][] {
  const { values, vectors } = modesOf(reactant);
  const widths = vectors.map((mode, k) => [...mode].map((part) => part / Math.sqrt(beta * values[k])));
  const slopes = widths.map((width) => scalarProduct(width, normal));
  const turned = denseEigensystem(slopes.length, (m, n) => slopes[m] * slopes[n]).vectors.toReversed();
  const zero = normal.map(() => 0);
  return turned.map((mixture) => widths.reduce((axis, width, k) => displaced(axis, mixture[k], width), zero));
}

export const MOST_VARIABLES = 3;

/** A point at which the two states cross. */
export interface SeamPoint {
  readonly position: readonly number[];
  /** The size of the gap's slope along `Seam.across`. */
  readonly slope: number;
  /** Whether it lies at the edge of the quadrature. */
  readonly isOuter: boolean;
}

/** Integrals along parallel lines that cross the seam. The measure that all lines share is left out of every one. */
export class Seam {
  readonly across: readonly number[];
  readonly points: readonly SeamPoint[];
  /** The energy of the lowest crossing. */
  readonly floor: number;
  private readonly along: readonly number[][];
  private readonly step: number;
  private readonly offsets: readonly number[];
  private readonly evaluate: Pointwise;

  /** `energies` gives those of the reactant and the product. */
  constructor(
    private readonly transfer: Transfer,
    private readonly beta: number,
    energies: (position: Real[]) => Real[],
  ) {
    if (transfer.reactant.position.length > MOST_VARIABLES) refuse("many-variables");
    const crossing = transfer.crossing ?? refuse("no-crossing");
    [this.across, ...this.along] = thermalAxes(transfer, crossing.normal, beta);
    this.floor = transfer.reactant.value + crossing.height;
    this.step = this.along.length < 2 ? 1 / 4 : 1 / 2;
    this.offsets = Array.from({ length: (2 * THERMAL_REACH) / this.step + 1 }, (_, k) => k * this.step - THERMAL_REACH);
    this.evaluate = compilePointwise(this.across.length, (position) => {
      const [first, second] = energies(position);
      const boltzmann = (energy: Real, { value }: Expansion): Real =>
        math("exp(-beta * (energy - value))", { beta, energy, value });
      return [boltzmann(first, transfer.reactant), boltzmann(second, transfer.product), second.sub(first)];
    });
    // Wells of unequal curvature cross twice, so the lines reach beyond the reactant on its far side too.
    const stretch = 1 + (2 * Math.sqrt(2 * beta * Math.max(0, crossing.height))) / THERMAL_REACH;
    const places = this.offsets.map((u) => (u + this.step / 2) * stretch);
    this.points = this.linesAbout(crossing.position).flatMap(({ start, isOuter }) =>
      this.rootsOn(start, places).map((root) => {
        const gap = this.onLine(start, [root - 1e-3, root + 1e-3])[2];
        return { position: displaced(start, root, this.across), slope: Math.abs(gap[1] - gap[0]) / 2e-3, isOuter };
      }),
    );
  }

  /** ln of the integral of exp(-beta (V - floor)) over a well. */
  logPopulation(well: "reactant" | "product"): number {
    const { position, value } = this.transfer[well];
    const lines = this.linesAbout(position);
    const sums = lines.map(({ start }) => {
      const weights = this.onLine(start, this.offsets)[Number(well === "product")].map((weight) => weight || 0);
      if (Math.max(weights[0], weights[weights.length - 1]) > MOST_AT_REACH) refuse("unconfined");
      return this.step * total(weights);
    });
    return log(confinedSum(sums, lines)) + this.beta * (this.floor - value);
  }

  /** For each of some functions, its integral times delta(gap). */
  integrals(functions: (position: Real[]) => Real[]): number[] {
    const { across, points } = this;
    const columns = across.map((_, k) => points.map(({ position }) => position[k]));
    const integral = (values: Float64Array): number =>
      confinedSum(
        points.map(({ slope }, k) => (values[k] || 0) / slope),
        points,
      );
    return compilePointwise(across.length, functions)(columns).map(integral);
  }

  private linesAbout(centre: readonly number[]): { start: readonly number[]; isOuter: boolean }[] {
    return this.along.reduce<{ start: readonly number[]; isOuter: boolean }[]>(
      (starts, axis) =>
        starts.flatMap(({ start, isOuter }) =>
          this.offsets.map((u) => ({
            start: displaced(start, u, axis),
            isOuter: isOuter || Math.abs(u) === THERMAL_REACH,
          })),
        ),
      [{ start: centre, isOuter: false }],
    );
  }

  private onLine(start: readonly number[], places: readonly number[]): Float64Array[] {
    return this.evaluate(start.map((x, k) => places.map((place) => x + place * this.across[k])));
  }

  private rootsOn(start: readonly number[], places: readonly number[]): number[] {
    const gaps = this.onLine(start, places)[2];
    const brackets = [...places.keys()].filter(
      (k) => gaps[k] < 0 !== gaps[k + 1] < 0 && Number.isFinite(gaps[k] + gaps[k + 1]),
    );
    return brackets.map((k) =>
      bisect(places[k], places[k + 1], (u) => this.onLine(start, [u])[2][0] * gaps[k] > 0, 40),
    );
  }
}

function confinedSum(values: readonly number[], places: readonly { readonly isOuter: boolean }[]): number {
  const size = total(values.map(Math.abs));
  return values.some((value, k) => places[k].isOuter && Math.abs(value) > MOST_AT_REACH * size)
    ? refuse("unconfined")
    : total(values);
}

/** Eq. 19 of Kretchmer and Miller (2016), as ln k. `energies` gives those of the two states, and their coupling. */
export function classicalGoldenRule(transfer: Transfer, beta: number, energies: (position: Real[]) => Real[]): number {
  const seam = new Seam(transfer, beta, energies);
  const [flux] = seam.integrals((position) => {
    const [energy, , coupling] = energies(position);
    return [math("exp(-beta * (energy - floor)) * coupling^2", { beta, energy, floor: seam.floor, coupling })];
  });
  return log(2 * Math.PI * flux) - seam.logPopulation("reactant");
}

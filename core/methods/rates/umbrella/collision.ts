/**
 * A reaction between two molecules, in the variable of RPMDrate. With s0 the separation less the distance R between the
 * reactants' centres of mass, and s1 the largest of the channels, it is s0 / (s0 - s1): 0 far apart, and 1 at the barrier.
 */

import type * as z from "zod";
import type { ThermalSystem } from "../../../dynamics/rings/mechanics.js";
import { jackknife } from "../../../estimators/jackknife.js";
import type { Estimate } from "../../../estimators/moments.js";
import type { Result } from "../../../estimators/result.js";
import { estimatedResult } from "../../../estimators/result.js";
import { math } from "../../../formulas/math.js";
import { CalculationError, JobError } from "../../../job/errors.js";
import { integer, list, quantity, section, text } from "../../../job/fields.js";
import { parseQuantity } from "../../../job/units.js";
import type { Vector } from "../../../kernel/algebra.js";
import { log } from "../../../kernel/scalar.js";
import type { Real } from "../../../kernel/values.js";
import type { Model } from "../../../models/model.js";
import { total } from "../../../numerics/arrays.js";
import { variableOf } from "./one-surface.js";
import { heldSums, type Umbrella } from "./windows.js";

const PATH = ["method", "collision"];

export const collisionDeclaration = section("a key of collision", {
  reactants: list(list(integer(0))).describe("The atoms of each of the two reactants, as [[0, 1], [2]]"),
  separation: quantity("length", "positive").describe(
    "A distance between their centres of mass at which they do not interact",
  ),
  channels: list(text())
    .min(1, { error: "is empty. Give a formula such as distance(0, 1) - distance(1, 2)." })
    .describe("For each equivalent channel, a length that is negative in the reactants and 0 at the barrier"),
});

export type Collision = z.output<typeof collisionDeclaration>;

/** The formulas s0 and s1. */
export function surfacesOf({ reactants, separation, channels }: Collision, model: Model): string[] {
  if (!model.atoms) throw new JobError(PATH, "needs model.atoms.");
  const [count, named] = [model.atoms.symbols.length, reactants.flat().sort((a, b) => a - b)];
  const isPartition = named.length === count && named.every((atom, k) => atom === k);
  if (reactants.length !== 2 || reactants.some(({ length }) => length === 0) || !isPartition)
    throw new JobError([...PATH, "reactants"], `must be two lists that have each of the atoms 0 to ${count - 1} once.`);
  for (const [k, channel] of channels.entries()) variableOf(channel, model, [...PATH, "channels", k]);
  const centre = (atoms: readonly number[], axis: number): string => {
    const coordinates = atoms.map((atom) => model.coordinates[3 * atom + axis]);
    const whole = total(coordinates.map(({ mass }) => mass));
    return coordinates.map(({ name, mass }) => `${mass / whole} * ${name}`).join(" + ");
  };
  const squares = [0, 1, 2].map((axis) => `(${centre(reactants[0], axis)} - (${centre(reactants[1], axis)}))^2`);
  return [`(${separation} - sqrt(${squares.join(" + ")}))`, `(${channels.reduce((a, b) => `max(${a}, ${b})`)})`];
}

export const collisionVariable = ([s0, s1]: readonly string[]): string => `${s0} / (${s0} - ${s1})`;

/** The variable has a pole among the products. This is 0 on the same surface, and stays positive beyond it. */
export const beyondSurface = ([s0, s1]: Vector, surface: Real): Real =>
  math("surface * s1 + (1 - surface) * s0", { s0, s1, surface });

/** For chains at the separation, from a system that observes s0 and s1. There the variable falls by 1 / |s1| per unit of R. */
export function observingSlope(system: ThermalSystem): ThermalSystem {
  return {
    ...system,
    observed: 1,
    build() {
      const mechanics = system.build();
      return { ...mechanics, observe: () => [mechanics.observe()[1].neg().reciprocal()] };
    },
  };
}

/** ln of what turns the density of the variable at 0 into that of pairs of reactants per unit of volume. */
export function logPerVolume({ separation }: Collision, chains: Umbrella, series: Float64Array): Estimate {
  const area = 4 * Math.PI * separation * separation;
  const { mean, stderr } = jackknife(heldSums(chains, series), ([norm, slopes]) => [log(slopes / (norm * area))]);
  if (Number.isFinite(mean[0])) return { mean: mean[0], stderr: stderr[0] };
  throw new CalculationError(
    "The channels are not negative where the reactants are apart, so there is no rate. Check the signs of method.collision.channels.",
  );
}

export function inCubicCentimetres({ mean, stderr }: Result): Result {
  const centimetre = 1e8 * parseQuantity("1 angstrom");
  const unit = (1e15 * parseQuantity("1 fs")) / (centimetre * centimetre * centimetre);
  return estimatedResult([], [{ mean: unit * mean[0], stderr: unit * stderr[0] }]);
}

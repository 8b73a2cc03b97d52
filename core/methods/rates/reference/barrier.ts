/** A barrier on one surface, and the way down from it. Positions are mass-weighted. */
import { JobError, plural } from "../../../job/errors.js";
import { list, quantity } from "../../../job/fields.js";
import type { Coordinate } from "../../../models/model.js";
import { displaced, type Expansion, modesOf } from "../../../numerics/stationary.js";

export const SIDES = ["below", "above"] as const;
export type Side = (typeof SIDES)[number];

export const barrierGuess = list(quantity("length")).optional();

/** Where the search for the barrier starts, given `method.barrier`. Variables beyond the coordinates start at 0. */
export function searchStart(
  guess: readonly number[] | undefined,
  coordinates: readonly Coordinate[],
  variables: number,
): number[] {
  if (guess && guess.length !== coordinates.length) {
    const names = coordinates.map(({ name }) => name).join(", ");
    throw new JobError(["method", "barrier"], `has ${plural(guess.length, "value")}. Give one for each of: ${names}.`);
  }
  return Array.from({ length: variables }, (_, k) =>
    guess && k < guess.length ? guess[k] * Math.sqrt(coordinates[k].mass) : 0,
  );
}

/** A point a little way down from a saddle. The side is that of the first coordinate that moves. */
export function justOff(saddle: Expansion, side: Side, drop: number): number[] {
  const { values, vectors } = modesOf(saddle);
  const lead = vectors[0].find((part) => Math.abs(part) > 1e-6) ?? 1;
  const length = Math.sqrt((-2 * drop) / values[0]);
  return displaced(saddle.position, lead > 0 === (side === "above") ? length : -length, vectors[0]);
}

/** The diabatic state that `method.reactant` names. */
export const reactantState = (reactant: number | Side): number =>
  typeof reactant === "number" ? reactant : SIDES.indexOf(reactant);

export const otherSide = (side: Side): Side => (side === "below" ? "above" : "below");

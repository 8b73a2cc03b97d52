/** A model as the methods see it: coordinates, baths, and a potential of any kind. */

import type { Bath } from "./bath.js";
import type { Dipole } from "./dipole.js";
import type { Potential } from "./potential/potential.js";

/** Code grows with the square of this, and at this size takes seconds to compile. */
export const MAX_STATES = 32;

export interface Coordinate {
  readonly name: string;
  readonly mass: number;
}

/** Rigid water in a periodic cube, around fixed ions and an electron whose position is the three coordinates. */
export interface Solvent {
  readonly molecules: number;
  readonly box: number;
  /** The donor, and then the acceptor. */
  readonly ions: readonly { readonly position: readonly number[]; readonly charge: number }[];
}

export interface Model {
  readonly coordinates: readonly Coordinate[];
  readonly baths: readonly Bath[];
  readonly states: number;
  /** Names of the diabatic states, all different. They are the user's text. */
  readonly labels?: readonly string[];
  readonly dipole?: Dipole;
  readonly parameters: Readonly<Record<string, number>>;
  readonly potential: Potential;
  readonly solvent: Solvent | undefined;
}

export function modeCount(model: Model): number {
  return model.baths.reduce((count, { frequencies }) => count + frequencies.length, 0);
}

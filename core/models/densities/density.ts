/** A continuous spectral density J(w) = (pi/2) sum c^2 / w delta(w - w_j), whose reorganisation energy is the integral of J / (pi w). */

import { integer, quantity, refinable } from "../../job/fields.js";
import type { ComplexNumber } from "../../numerics/complex-number.js";

export const MAX_MODES = 100_000;

export const highestKey = refinable("double", quantity("energy", "positive"));
export const modesKey = refinable("double", integer(1, MAX_MODES))
  .default(100)
  .describe("How many modes stand for the density");

/** Modes in mass-weighted coordinates: each has mass 1, and its coupling is the job's over the root of the mass. */
export interface Modes {
  readonly frequencies: readonly number[];
  readonly couplings: readonly number[];
}

/** J(w) / w at rising frequencies. It is linear between them, and 0 outside. */
export interface Profile {
  readonly frequencies: readonly number[];
  readonly values: readonly number[];
}

/** It lies in the lower half plane, and adds residue (1 / (w - at) + 1 / (w + at)) to J. */
export interface Pole {
  readonly at: ComplexNumber;
  readonly residue: ComplexNumber;
}

export interface SpectralDensity {
  /** Its key in the job. */
  readonly kind: string;
  /** That of the whole density, of which the modes lack what lies above `highest`. */
  readonly reorganisation: number;
  /** J(w) / w at w = 0. */
  readonly friction: number;
  /** Where the job ends the modes, and the frequency around which the density falls off. */
  readonly cut?: { readonly highest: number; readonly scale: number };
  /** Its poles if it is rational, and otherwise its values. */
  shape(): { readonly poles: readonly Pole[] } | Profile;
  /** The job's modes, or others for the same density. */
  modes(changes?: { readonly modes: number; readonly highest?: number }): Modes;
}

/** The sum of c^2 / (2 w^2). */
export function reorganisationEnergy({ frequencies, couplings }: Modes): number {
  return couplings.reduce((total, c, j) => total + (c * c) / (2 * frequencies[j] * frequencies[j]), 0);
}

/** Harmonic baths: their declaration, and the modes that a spectral density stands for. */

import type * as z from "zod";
import { JobError, type Path, plural } from "../job/errors.js";
import { integer, list, quantity, refinable, section, text } from "../job/fields.js";
import { atan, cos, exp, expm1, log, sin } from "../kernel/scalar.js";
import type { BathTarget } from "./bath-target.js";
import { targetOf } from "./bath-target.js";

export const MAX_MODES = 100_000;

const band = {
  cutoff: quantity("energy", "positive"),
  highest: refinable("double", quantity("energy", "positive")),
  modes: refinable("double", integer(1, MAX_MODES)),
};

export const bathDeclaration = section("a key of a bath", {
  operator: list(list(quantity("pure number"))).optional(),
  state: integer(0).optional(),
  coordinate: text().optional(),
  mass: quantity("mass", "positive").default(1),
  frequencies: list(quantity("energy", "positive")).optional(),
  couplings: list(quantity()).optional().describe("c of c R for each mode, or with a unit of energy g of g (a + a+)"),
  "huang-rhys": list(quantity("pure number", "not negative"))
    .optional()
    .describe("S for each mode, in place of couplings. Its reorganisation energy is S times its frequency"),
  ohmic: section("a key of an Ohmic density", { kondo: quantity(undefined, "not negative"), ...band }).optional(),
  debye: section("a key of a Debye density", {
    reorganisation: quantity(undefined, "not negative"),
    ...band,
  }).optional(),
  viscous: section("a key of a viscous bath", {
    friction: quantity(undefined, "not negative"),
    cutoff: band.cutoff,
    modes: band.modes,
  }).optional(),
});

export type BathSpec = z.output<typeof bathDeclaration>;

/** Modes in mass-weighted coordinates: each has mass 1, and its coupling is the job's over the root of the mass. */
export interface Modes {
  readonly frequencies: readonly number[];
  readonly couplings: readonly number[];
}

/** The system feels a bath only through its collective coordinate, the sum of c R over the modes. */
export interface Bath extends Modes {
  readonly target: BathTarget;
  /** J(w) / w at w = 0, if the modes stand for a spectral density. */
  readonly friction?: number;
}

const fractions = (modes: number): number[] => Array.from({ length: modes }, (_, j) => (j + 1) / modes);

/** J(w) = (pi/2) kondo w exp(-w/cutoff), cut into modes of equal reorganisation energy that end at `highest`. */
function ohmicModes({ kondo, cutoff, highest, modes }: NonNullable<BathSpec["ohmic"]>): Modes {
  const tail = exp(-highest / cutoff);
  const spacing = (-cutoff * expm1(-highest / cutoff)) / modes;
  const frequencies = fractions(modes).map((f) => (f === 1 ? highest : -cutoff * log(1 - f + f * tail)));
  return { frequencies, couplings: frequencies.map((w) => w * Math.sqrt(kondo * spacing)) };
}

/** J(w) = 2 reorganisation w cutoff / (w^2 + cutoff^2), cut up in the same way. */
function debyeModes({ reorganisation, cutoff, highest, modes }: NonNullable<BathSpec["debye"]>): Modes {
  const angle = atan(highest / cutoff);
  const frequencies = fractions(modes).map((f) => (cutoff * sin(f * angle)) / cos(f * angle));
  const strength = 2 * Math.sqrt((reorganisation * angle) / (Math.PI * modes));
  return { frequencies, couplings: frequencies.map((w) => w * strength) };
}

/** J(w) = friction w exp(-w/cutoff), with a mode in the middle of each equal share of the whole reorganisation energy. */
function viscousModes({ friction, cutoff, modes }: NonNullable<BathSpec["viscous"]>): Modes {
  const frequencies = Array.from({ length: modes }, (_, j) => -cutoff * log((j + 0.5) / modes));
  return { frequencies, couplings: frequencies.map((w) => w * Math.sqrt((2 * friction * cutoff) / (Math.PI * modes))) };
}

function modesOf(spec: BathSpec, path: Path): Modes {
  const { frequencies, couplings, "huang-rhys": factors, ohmic, debye, viscous, mass } = spec;
  if ([frequencies ?? couplings ?? factors, ohmic, debye, viscous].filter(Boolean).length !== 1) {
    throw new JobError(
      path,
      "needs its modes in exactly one form. Give frequencies with couplings or huang-rhys, or ohmic, debye or viscous.",
    );
  }
  if (ohmic) return ohmicModes(ohmic);
  if (debye) return debyeModes(debye);
  if (viscous) return viscousModes(viscous);
  if (!frequencies?.length)
    throw new JobError([...path, "frequencies"], "lists no modes. Give at least one frequency.");
  if (couplings && factors)
    throw new JobError([...path, "huang-rhys"], "and couplings say the same thing. Keep one of them.");
  const strengths = factors ?? couplings;
  if (strengths?.length !== frequencies.length) {
    const counts = `has ${plural(strengths?.length ?? 0, "value")} for ${plural(frequencies.length, "frequency", "frequencies")}`;
    throw new JobError(
      [...path, factors ? "huang-rhys" : "couplings"],
      `${counts}. Give one ${factors ? "factor" : "coupling"} for each mode.`,
    );
  }
  const weighted = (strength: number, w: number): number =>
    factors ? w * Math.sqrt(2 * strength * w) : strength / Math.sqrt(mass);
  return { frequencies, couplings: strengths.map((strength, j) => weighted(strength, frequencies[j])) };
}

function frictionOf({ ohmic, debye, viscous }: BathSpec): number | undefined {
  if (ohmic) return (Math.PI / 2) * ohmic.kondo;
  return debye ? (2 * debye.reorganisation) / debye.cutoff : viscous?.friction;
}

export function buildBath(spec: BathSpec, states: number, coordinates: readonly string[], path: Path): Bath {
  return { ...modesOf(spec, path), target: targetOf(spec, states, coordinates, path), friction: frictionOf(spec) };
}

/** The sum of c^2 / (2 w^2). */
export function reorganisationEnergy({ frequencies, couplings }: Modes): number {
  return couplings.reduce((total, c, j) => total + (c * c) / (2 * frequencies[j] * frequencies[j]), 0);
}

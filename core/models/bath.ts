/** Harmonic baths: their declaration, and their modes. */

import type * as z from "zod";
import { JobError, type Path, plural } from "../job/errors.js";
import { integer, list, quantity, section, text } from "../job/fields.js";
import { type BathTarget, targetOf } from "./bath-target.js";
import type { Modes, SpectralDensity } from "./densities/density.js";
import { formulaDeclaration, formulaDensity } from "./densities/formula.js";
import {
  brownianDeclaration,
  brownianDensity,
  debyeDeclaration,
  debyeDensity,
  ohmicDeclaration,
  ohmicDensity,
  viscousDeclaration,
  viscousDensity,
} from "./densities/named.js";
import { tabulatedDeclaration, tabulatedDensity } from "./densities/tabulated.js";
import type { Named } from "./scope.js";

export { MAX_MODES, type Modes, reorganisationEnergy } from "./densities/density.js";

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
  ohmic: ohmicDeclaration.optional(),
  debye: debyeDeclaration.optional(),
  viscous: viscousDeclaration.optional(),
  brownian: brownianDeclaration.optional(),
  formula: formulaDeclaration.optional(),
  tabulated: tabulatedDeclaration.optional(),
});

export type BathSpec = z.output<typeof bathDeclaration>;

/** The system feels a bath only through its collective coordinate, the sum of c R over the modes. */
export interface Bath extends Modes {
  readonly target: BathTarget;
  /** What the modes stand for, unless they were listed. */
  readonly density?: SpectralDensity;
}

function listedModes({ frequencies, couplings, "huang-rhys": factors, mass }: BathSpec, path: Path): Modes {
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

function formOf(spec: BathSpec, model: Named, path: Path): SpectralDensity | Modes {
  const { frequencies, couplings, "huang-rhys": factors, ohmic, debye, viscous, brownian, formula, tabulated } = spec;
  const forms = [frequencies ?? couplings ?? factors, ohmic, debye, viscous, brownian, formula, tabulated];
  if (forms.filter(Boolean).length !== 1) {
    throw new JobError(
      path,
      "needs its modes in exactly one form. Give frequencies with couplings or huang-rhys, or ohmic, debye, viscous, brownian, formula or tabulated.",
    );
  }
  if (ohmic) return ohmicDensity(ohmic);
  if (debye) return debyeDensity(debye);
  if (viscous) return viscousDensity(viscous);
  if (brownian) return brownianDensity(brownian);
  if (formula) return formulaDensity(formula, model, [...path, "formula"]);
  return tabulated ? tabulatedDensity(tabulated, [...path, "tabulated"]) : listedModes(spec, path);
}

/** The sites of an aggregate, and the points of a scan, mostly have one bath. They share what is derived from it. */
let latest: { key: string; modes: Omit<Bath, "target"> } | undefined;

function modesOf(spec: BathSpec, model: Named, path: Path): Omit<Bath, "target"> {
  const { operator: _, state: __, coordinate: ___, ...own } = spec;
  const key = JSON.stringify([own, spec.formula && model]);
  if (latest?.key !== key) {
    const form = formOf(spec, model, path);
    latest = { key, modes: "kind" in form ? { ...form.modes(), density: form } : form };
  }
  return latest.modes;
}

export function buildBath(spec: BathSpec, states: number, model: Named, path: Path): Bath {
  const coordinates = model.coordinates.map(({ name }) => name);
  return { ...modesOf(spec, model, path), target: targetOf(spec, states, coordinates, path) };
}

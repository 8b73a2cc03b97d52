/** Models with a state on each site: a chain, a ring, or a matrix of numbers from a file. */

import * as z from "zod";
import { constantValue } from "../formulas/constant.js";
import { namesIn } from "../formulas/formula.js";
import { JobError, plural } from "../job/errors.js";
import { integer, list, mustBe, section } from "../job/fields.js";
import { matrixFile, sizeOfUnit, unitOf } from "../job/files.js";
import type { Element } from "./build.js";
import { MAX_STATES } from "./model.js";
import type { Term } from "./potential/terms.js";
import { formulaDeclaration, type Named, readEnergy } from "./scope.js";

const oneOrEach = z.union([formulaDeclaration, list(formulaDeclaration)], {
  error: mustBe("an energy, a formula, or a list of them"),
});

export const sitesDeclaration = (shape: string, least: number): z.ZodType<SitesSpec> =>
  z.lazy(() =>
    section(`a key of a ${shape}`, {
      sites: integer(least, MAX_STATES).describe("The number of sites, each of which is a diabatic state"),
      energies: oneOrEach.default(0).describe("One for all sites, a list, or a formula for site i"),
      hopping: oneOrEach.describe(
        "The element between sites i and i + 1, with its sign: one for all, a list, or a formula",
      ),
    }),
  );

export interface SitesSpec {
  readonly sites: number;
  readonly energies: z.output<typeof oneOrEach>;
  readonly hopping: z.output<typeof oneOrEach>;
}

/** Constants become terms, and what depends on the coordinates or the time stays a formula. */
export function elementsOfSites(
  spec: SitesSpec,
  shape: "chain" | "ring",
  model: Named,
  names: readonly string[],
): { terms: Term[]; elements: Element[] } {
  const { sites } = spec;
  const [terms, elements]: [Term[], Element[]] = [[], []];
  for (const [key, count, reach] of [
    ["energies", sites, 0],
    ["hopping", shape === "ring" ? sites : sites - 1, 1],
  ] as const) {
    const [given, path] = [spec[key], ["model", shape, key]];
    if (Array.isArray(given) && given.length !== count) {
      const counts = `has ${plural(given.length, "value")}, but this ${shape} has ${plural(count, reach ? "bond" : "site")}`;
      throw new JobError(path, `${counts}. Give one for each, or one number for all.`);
    }
    for (let i = 0; i < count; i++) {
      const [entry, at] = Array.isArray(given) ? [given[i], [...path, i]] : [given, path];
      const formula = readEnergy(entry, names, at, { ...model.vocabulary, counters: { i } });
      const next = (i + reach) % sites;
      const states = [Math.min(i, next), Math.max(i, next)] as const;
      if (namesIn(formula).some((name) => !Object.hasOwn(model.parameters, name))) {
        elements.push({ states, re: formula });
        continue;
      }
      const re = constantValue(formula, model.parameters);
      if (!Number.isFinite(re)) throw new JobError(at, `comes to ${re} at site ${i}. Correct the formula.`);
      if (re !== 0) terms.push({ states, factors: [], re });
    }
  }
  return { terms, elements };
}

export const excitonsDeclaration = z.lazy(() =>
  section("a key of an exciton matrix", {
    file: matrixFile.describe("A symmetric matrix of numbers, or its lower triangle"),
    unit: unitOf("energy").describe("That of its numbers"),
  }),
);

/** Mirror images may differ by the rounding of a program's output, as a share of the largest coupling. */
const ASYMMETRY = 1e-6;

export function termsOfExcitons({ file, unit }: z.output<typeof excitonsDeclaration>): Term[] {
  const [size, path] = [sizeOfUnit(unit), ["model", "excitons", "file"]];
  if (file.length > MAX_STATES)
    throw new JobError(path, `has ${file.length} rows, and the limit is ${MAX_STATES} states. Use fewer sites.`);
  const largest = Math.max(
    ...file.map((row, m) => Math.max(...row.map((value, n) => (m === n ? 0 : Math.abs(value))))),
  );
  return file.flatMap((row, m) =>
    row.slice(0, m + 1).flatMap((value, n): Term[] => {
      const mirror = file[n][m];
      if (Math.abs(value - mirror) > ASYMMETRY * largest)
        throw new JobError(
          [...path, m],
          `has ${value} as its number ${n + 1}, but row ${n + 1} has ${mirror} across the diagonal. Make the matrix symmetric.`,
        );
      return value + mirror === 0 ? [] : [{ states: [n, m], factors: [], re: ((value + mirror) / 2) * size }];
    }),
  );
}

/** Reads the `model` of a job: a built-in one with overrides, or one of formulas and files. */

import * as z from "zod";
import { JobError } from "../job/errors.js";
import { choice, integer, isMap, list, mustBe, namesTo, parse, section, text } from "../job/fields.js";
import { fileOf } from "../job/files.js";
import { formsOf } from "../job/forms.js";
import { atomsFile } from "../job/molecules.js";
import { valueAt } from "../job/paths.js";
import { mapOf, respell } from "../job/spelling.js";
import { ownWord } from "../job/typography.js";
import { coordinatesOfAtoms, massesDeclaration } from "./atoms.js";
import { bathDeclaration } from "./bath.js";
import { checkBathUnits, withPlainCouplings } from "./bath-units.js";
import { buildModel, type JobBath, type Plan } from "./build.js";
import type { Definition } from "./catalogue/define.js";
import { MODELS } from "./catalogue/registry.js";
import { dipoleDeclaration } from "./dipole.js";
import type { Coordinate, Model } from "./model.js";
import { coordinatesDeclaration, type Given, resolveNames } from "./names.js";
import { parametersDeclaration } from "./parameters.js";
import { formulaDeclaration as formula, type Named, namesOf, readFormula } from "./scope.js";
import { selected, selectionDeclaration } from "./selection.js";
import { elementsOfSites, excitonsDeclaration, sitesDeclaration, termsOfExcitons } from "./sites.js";
import { tableDeclaration } from "./tables.js";
import { defineVibronic, elementsOfField, vibronicDeclaration } from "./vibronic.js";

const bathsDeclaration = list(
  bathDeclaration.extend({
    state: z
      .union([integer(0), z.literal("each")], { error: mustBe("the number of a state, counted from 0, or each") })
      .optional()
      .describe("With each, every diabatic state has such a bath of its own"),
  }),
);

const labelsDeclaration = list(z.union([z.string(), z.number()], { error: mustBe("text") }).transform(String))
  .meta({ kind: "[text]" })
  .optional()
  .describe("Names of the diabatic states");

export const builtInDeclaration = section("a key of a built-in model", {
  name: choice(MODELS.map(({ name }) => name)).describe("A built-in model"),
  parameters: z.unknown().optional().describe("Values in place of its defaults"),
  labels: labelsDeclaration,
  dipole: dipoleDeclaration,
  baths: bathsDeclaration.optional().describe("More harmonic baths"),
});

const alongAxis = formula.optional().describe("A formula, in atomic units of the electric field");

export const typedDeclaration = section("a key of a model", {
  name: z.undefined().optional(),
  parameters: parametersDeclaration
    .default({})
    .describe("Names for numbers with any unit, for formulas of other parameters, or for lists"),
  coordinates: coordinatesDeclaration.default({}).describe("In order. They may be absent when there are only baths"),
  atoms: atomsFile
    .optional()
    .describe("An XYZ, Molden or V0.txt file, which gives the coordinates, their masses and the start"),
  masses: massesDeclaration
    .optional()
    .describe("In place of those of the atoms, by element or by the number of an atom"),
  definitions: namesTo(formula, "{ r: x - y }").optional().describe("Names for formulas that other formulas use"),
  tables: namesTo(tableDeclaration, "{ V: { file: v.dat, units: [angstrom, eV] } }")
    .optional()
    .describe("Names for tabulated functions, which formulas call"),
  chain: sitesDeclaration("chain", 2).optional().describe("A row of sites with hopping between neighbours"),
  ring: sitesDeclaration("ring", 3).optional().describe("A chain whose last site is joined to its first"),
  excitons: excitonsDeclaration.optional().describe("A constant matrix from a file"),
  "sharc-lvc": fileOf("sharc-lvc", vibronicDeclaration).optional().describe("An LVC.template of SHARC"),
  mctdh: fileOf("mctdh", vibronicDeclaration).optional().describe("An operator file of MCTDH or Quantics"),
  select: selectionDeclaration.optional().describe("The part of a template or an operator file that is kept"),
  field: section("an axis of the field", { x: alongAxis, y: alongAxis, z: alongAxis })
    .optional()
    .describe("An electric field, which acts on the dipoles of an LVC template"),
  potential: z
    .union([formula, list(z.unknown())], { error: mustBe("a formula or a matrix of them") })
    .optional()
    .describe(
      "One formula, or the symmetric diabatic matrix of formulas. An element may be a constant such as 200 cm^-1. Needed unless a chain, a ring or a file gives the matrix, to which it then adds",
    ),
  imaginary: list(list(formula)).optional().describe("An antisymmetric matrix of formulas, for a complex potential"),
  time: text().optional().describe("A name, such as t, by which formulas refer to the time"),
  common: formula.default(0).describe("A formula added to every diagonal element"),
  labels: labelsDeclaration,
  dipole: dipoleDeclaration,
  baths: bathsDeclaration.default([]).describe("Harmonic baths"),
});

type TypedSpec = z.output<typeof typedDeclaration>;

/** Each of these keys gives the states, and a matrix. */
export const MATRIX_KEYS = ["chain", "ring", "excitons", "sharc-lvc", "mctdh"] as const;

const listOf = (coordinates: Definition["coordinates"] = {}): Coordinate[] =>
  Object.entries(coordinates).map(([name, { mass }]) => ({ name, mass }));

/** Checks the units of the job's own baths, and parses them. */
function readBaths(written: unknown, coordinates: readonly Coordinate[]): JobBath[] {
  const path = ["model", "baths"];
  const baths = respell(formsOf(bathsDeclaration), valueAt(written, ["baths"]) ?? [], path);
  const massWeighted = new Set(coordinates.flatMap(({ name, mass }) => (mass === 1 ? name : [])));
  for (const [b, bath] of Array.isArray(baths) ? baths.entries() : []) {
    checkBathUnits(bath, (name) => massWeighted.has(name), [...path, b]);
  }
  return parse(bathsDeclaration, baths, path).map((bath, b) => withPlainCouplings(bath, valueAt(baths, [b])));
}

const withoutBaths = (written: unknown): unknown =>
  isMap(written) && Array.isArray(written.baths) ? { ...written, baths: [] } : written;

interface Resolved {
  /** The model's part of the job, with the defaults filled in. */
  readonly spec: Record<string, unknown>;
  readonly model: Model;
}

function resolveBuiltIn(written: unknown): Resolved {
  const spec = parse(builtInDeclaration, withoutBaths(written), ["model"]);
  const [builtIn] = MODELS.filter(({ name }) => name === spec.name);
  const parameters = parse(builtIn.parameters, spec.parameters ?? {}, ["model", "parameters"]);
  const definition = builtIn.define(parameters);
  const coordinates = listOf(definition.coordinates);
  const baths = spec.baths && readBaths(written, coordinates);
  const { name, parameters: _, ...own } = spec;
  const plan = { ...definition, ...own, baths: [...(baths ?? []), ...(definition.baths ?? [])] };
  return {
    spec: { name, parameters, ...own, ...(baths && { baths }) },
    model: buildModel(plan, { coordinates, parameters }),
  };
}

function checkAlternatives(spec: TypedSpec): void {
  const has = (key: keyof TypedSpec): boolean => Object.keys(spec[key] ?? {}).length > 0;
  for (const [keys, what] of [
    [MATRIX_KEYS, "states"],
    [["sharc-lvc", "mctdh", "atoms", "coordinates"], "coordinates"],
  ] as const) {
    const [first, second] = keys.filter(has);
    if (second) throw new JobError(["model", second], `and model.${first} both give the ${what}. Keep one of them.`);
  }
  if (spec.potential === undefined && !MATRIX_KEYS.some(has))
    throw new JobError(
      ["model", "potential"],
      `is missing. Give formulas, a built-in model.name, or one of ${MATRIX_KEYS.join(", ")}.`,
    );
  if (spec.masses && !spec.atoms)
    throw new JobError(["model", "masses"], "needs model.atoms. Give other masses under model.coordinates.");
  if (spec.select && !spec["sharc-lvc"] && !spec.mctdh)
    throw new JobError(["model", "select"], "needs model.sharc-lvc or model.mctdh. Remove it.");
  if (spec.field && !spec["sharc-lvc"]?.dipoles)
    throw new JobError(
      ["model", "field"],
      "needs the dipoles of a model.sharc-lvc. Write the coupling to the field in model.potential.",
    );
}

/** What a chain, a ring, an exciton matrix or a field gives. */
function matrixOf(spec: TypedSpec, named: Named, { vibronic }: Partial<Definition>): Partial<Plan> {
  const names = [...namesOf(named), ...(spec.time === undefined ? [] : [spec.time])];
  for (const shape of ["chain", "ring"] as const) {
    const sites = spec[shape];
    if (sites) return { states: sites.sites, ...elementsOfSites(sites, shape, named, names) };
  }
  if (spec.excitons) return { states: spec.excitons.file.length, terms: termsOfExcitons(spec.excitons) };
  const field = (["x", "y", "z"] as const).map((axis) => {
    const strength = spec.field?.[axis];
    return strength ? readFormula(strength, names, ["model", "field", axis], named.vocabulary) : undefined;
  });
  return { elements: elementsOfField(vibronic?.dipoles ?? [], field) };
}

function resolveTyped(written: unknown): Resolved {
  const spec = parse(typedDeclaration, withoutBaths(written), ["model"]);
  checkAlternatives(spec);
  const { atoms, potential = [] } = spec;
  const file = spec["sharc-lvc"] ?? spec.mctdh;
  const fromFile: Partial<Definition> = file ? defineVibronic(spec.select ? selected(file, spec.select) : file) : {};
  const given: Given = atoms
    ? { key: "atoms", atoms, coordinates: coordinatesOfAtoms(atoms, spec.masses) }
    : { key: spec.mctdh ? "mctdh" : "sharc-lvc", coordinates: listOf(fromFile.coordinates) };
  const { named, stored } = resolveNames(spec, given);
  const baths = readBaths(written, named.coordinates);
  const isOneFormula = !Array.isArray(potential);
  const matrix = parse(list(list(formula)), isOneFormula ? [[potential]] : potential, ["model", "potential"]);
  const plan = { ...fromFile, ...spec, ...matrixOf(spec, named, fromFile), potential: matrix, isOneFormula, baths };
  return {
    spec: { ...spec, ...stored, baths },
    model: buildModel({ ...plan, labels: spec.labels ?? fromFile.labels }, named),
  };
}

let latest: { readonly key: string; readonly resolved: Resolved } | undefined;

/** Points of a scan that have one model get one object, on which all that is computed from a model is cached. */
export function resolveModel(typed: unknown): Resolved {
  const key = JSON.stringify(typed);
  if (!latest || latest.key !== key) latest = { key, resolved: resolveAfresh(typed) };
  return latest.resolved;
}

function resolveAfresh(typed: unknown): Resolved {
  const written = isMap(typed)
    ? mapOf(
        Object.entries(typed).map(([key, part]) => [ownWord(key, ["baths"]) ?? key, part]),
        ["model"],
      )
    : typed;
  return isMap(written) && written.name !== undefined ? resolveBuiltIn(written) : resolveTyped(written);
}

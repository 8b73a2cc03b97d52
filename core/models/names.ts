/** All that a typed model names: parameters, coordinates and their families, tables and definitions. */
import type * as z from "zod";
import type { Formula } from "../formulas/formula.js";
import { type FormulaFunction, FUNCTION_NAMES } from "../formulas/functions.js";
import { isName } from "../formulas/tokens.js";
import { JobError, type Path } from "../job/errors.js";
import { integer, namesTo, quantity, section } from "../job/fields.js";
import type { Atoms } from "../job/molecules.js";
import { familiesOfAtoms, functionsOfAtoms } from "./atoms.js";
import { type Coordinate, MAX_COORDINATES } from "./model.js";
import { type Constants, inOrderOfUse, readValue, resolveParameters, valueDeclaration } from "./parameters.js";
import { type Named, namesOf, readFormula } from "./scope.js";
import { type TableSpec, tabulated } from "./tables.js";

export const coordinatesDeclaration = namesTo(
  section("a key of a coordinate", {
    mass: valueDeclaration("mass", "positive").describe(
      "The mass of this coordinate. It may be a formula of parameters, and in a family of the member's number i",
    ),
    count: integer(1, MAX_COORDINATES)
      .optional()
      .describe("Makes it a family: q gives q0, q1 and so on, which formulas also call q[i]"),
  }),
  "{ x: { mass: 2000 } }",
);

type CoordinatesSpec = z.output<typeof coordinatesDeclaration>;

export interface NamesSpec {
  readonly parameters: Readonly<Record<string, unknown>>;
  readonly coordinates: CoordinatesSpec;
  readonly definitions?: Readonly<Record<string, string | number>>;
  readonly tables?: Readonly<Record<string, TableSpec>>;
  readonly time?: string;
}

/** Coordinates that a file has given, and the key of that file. */
export interface Given {
  readonly key: string;
  readonly coordinates: readonly Coordinate[];
  readonly atoms?: Atoms;
}

const membersOf = (family: string, count: number): string[] => Array.from({ length: count }, (_, i) => `${family}${i}`);

function checkNames({ parameters, coordinates, definitions = {}, tables = {}, time }: NamesSpec, given?: Given): void {
  const own = [...(given?.coordinates.map(({ name }) => name) ?? []), ...(given?.atoms ? ["x", "y", "z"] : [])];
  const kinds = new Map(own.map((name) => [name, `coordinate of model.${given?.key}`]));
  const claim = (name: string, kind: string, path: Path): void => {
    if (!isName(name) || name === "pi")
      throw new JobError(
        path,
        "cannot be a name in a formula. Use letters, digits and _, start with a letter, and avoid pi.",
      );
    const subject = name === path.at(-1) || kind === "time" ? "is" : `has the member ${name}, which is`;
    if (kinds.has(name))
      throw new JobError(path, `${subject} also the name of a ${kinds.get(name)}. Rename one of them.`);
    kinds.set(name, kind);
  };
  for (const name of Object.keys(parameters)) claim(name, "parameter", ["model", "parameters", name]);
  for (const [name, { count = 0 }] of Object.entries(coordinates)) {
    for (const each of [name, ...membersOf(name, count)]) claim(each, "coordinate", ["model", "coordinates", name]);
  }
  if (time !== undefined) claim(time, "time", ["model", "time"]);
  for (const name of Object.keys(definitions)) claim(name, "definition", ["model", "definitions", name]);
  for (const name of [...FUNCTION_NAMES, ...(given?.atoms ? ["distance", "angle", "dihedral"] : [])])
    kinds.set(name, "function");
  for (const name of Object.keys(tables)) claim(name, "table", ["model", "tables", name]);
}

function resolveCoordinates(
  written: CoordinatesSpec,
  known: Constants,
): { coordinates: Coordinate[]; stored: CoordinatesSpec } {
  const [coordinates, stored]: [Coordinate[], CoordinatesSpec] = [[], {}];
  for (const [family, { mass, count }] of Object.entries(written)) {
    for (const [i, name] of (count ? membersOf(family, count) : [family]).entries()) {
      const path = ["model", "coordinates", family, "mass"];
      const own = readValue(mass, count ? { ...known, counters: { i } } : known, path, quantity("mass", "positive"));
      coordinates.push({ name, mass: own.value });
      stored[family] = { mass: own.stored, count };
    }
  }
  return { coordinates, stored };
}

/** Also gives the parameters and the coordinates as the stored job has them. */
export function resolveNames(
  spec: NamesSpec,
  given?: Given,
): { named: Named; stored: Pick<NamesSpec, "parameters" | "coordinates"> } {
  const inFamilies = Object.values(spec.coordinates).reduce((sum, { count = 0 }) => sum + count, 0);
  if (inFamilies > MAX_COORDINATES)
    throw new JobError(
      ["model", "coordinates"],
      `has families of ${inFamilies} in all, and the limit is ${MAX_COORDINATES}. Make some of them a bath.`,
    );
  checkNames(spec, given);
  const { constants, families: lists, stored: parameters } = resolveParameters(spec.parameters);
  const { coordinates, stored } = resolveCoordinates(spec.coordinates, { constants, families: lists });
  const atomCount = given?.atoms?.symbols.length;
  const families = new Map([...lists, ...(atomCount ? familiesOfAtoms(atomCount) : [])]);
  for (const [family, { count }] of Object.entries(spec.coordinates)) {
    if (count)
      families.set(
        family,
        membersOf(family, count).map((name) => ({ kind: "name", name })),
      );
  }
  const functions = new Map<string, FormulaFunction>([
    ...(atomCount ? functionsOfAtoms(atomCount) : []),
    ...Object.entries(spec.tables ?? {}).map(
      ([name, table]) => [name, tabulated(name, table, ["model", "tables", name])] as const,
    ),
  ]);
  const definitions = new Map<string, Formula>();
  const named = {
    coordinates: [...(given?.coordinates ?? []), ...coordinates],
    parameters: constants,
    vocabulary: { constants, families, functions, definitions },
  };
  const names = [...namesOf(named), ...(spec.time === undefined ? [] : [spec.time])];
  const texts = new Map(Object.entries(spec.definitions ?? {}).map(([name, text]) => [name, `${text}`]));
  for (const name of inOrderOfUse(texts, ["model", "definitions"]))
    definitions.set(name, readFormula(texts.get(name) ?? "", names, ["model", "definitions", name], named.vocabulary));
  return { named, stored: { parameters, coordinates: stored } };
}

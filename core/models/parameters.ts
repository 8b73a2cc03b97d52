/** The numbers that a typed model names: quantities, formulas of other parameters, and lists. */
import * as z from "zod";
import { constantValue } from "../formulas/constant.js";
import { type Formula, FormulaError } from "../formulas/formula.js";
import { parseFormula, type Vocabulary } from "../formulas/parser.js";
import { namesInText } from "../formulas/tokens.js";
import type { DimensionName } from "../job/dimensions.js";
import { brief, JobError, listed, type Path, plural } from "../job/errors.js";
import { integer, isMap, list, mustBe, namesTo, parse, quantity, section } from "../job/fields.js";
import { columnsFile, sizeOfUnit, unitOf } from "../job/files.js";
import { dimensionIn, splitQuantity } from "../job/units.js";
import { atKey } from "./scope.js";

export const MAX_MEMBERS = 3000;

/** A quantity, or a formula of parameters. `readValue` checks it. */
export const valueDeclaration = (dimension: DimensionName | "any", sign = "any"): z.ZodType<number | string> =>
  z
    .union([z.number(), z.string()], { error: mustBe("a finite number, with or without a unit") })
    .meta({ dimension, sign });

const anyValue = valueDeclaration("any");
const quantities = list(quantity()).min(1, { error: "is an empty list. Give it values." });
const byFormula = z.lazy(() =>
  section("a key of a list that a formula gives", {
    count: integer(1, MAX_MEMBERS).describe("The length of a list that a formula gives"),
    value: anyValue.describe("A formula for its member i"),
  }),
);
const fromFile = z.lazy(() =>
  section("a key of a list in a file", {
    file: columnsFile.describe("Columns of numbers, one of which is the list"),
    column: integer(0).optional().describe("Counted from 0. Needed if there are several"),
    unit: unitOf().describe("That of its numbers"),
  }),
);

export const parametersDeclaration = namesTo(
  // The form that was meant is parsed later, so that a fault gets that form's message.
  z.union([z.unknown(), anyValue, quantities, byFormula, fromFile]).meta({ kind: "number, formula or list" }),
  "{ A: 0.01 }",
);

export interface Constants extends Vocabulary {
  readonly constants: Readonly<Record<string, number>>;
  readonly families: ReadonlyMap<string, readonly Formula[]>;
}

/** The keys, each after those that its formula uses. */
export function inOrderOfUse(formulas: ReadonlyMap<string, string>, path: Path): string[] {
  const needs = new Map<string, Set<string>>();
  const users = new Map<string, string[]>([...formulas.keys()].map((name) => [name, []]));
  for (const [name, text] of formulas) {
    const used = new Set(atKey([...path, name], () => namesInText(text)).filter((other) => formulas.has(other)));
    needs.set(name, used);
    for (const other of used) users.get(other)?.push(name);
  }
  const order = [...needs].flatMap(([name, used]) => (used.size === 0 ? name : []));
  for (const name of order) {
    for (const user of users.get(name) ?? []) {
      if (needs.get(user)?.delete(name) && needs.get(user)?.size === 0) order.push(user);
    }
  }
  if (order.length === formulas.size) return order;
  const trail = new Set<string>();
  let name = [...needs].find(([, used]) => used.size > 0)?.[0] ?? "";
  for (; !trail.has(name); name = [...(needs.get(name) ?? [])][0]) trail.add(name);
  const circle = [...[...trail].slice([...trail].indexOf(name)), name];
  throw new JobError([...path, name], `depends on itself (${listed(circle)}). Give one of them a value of its own.`);
}

/** "300 K" is a quantity whatever names the user has, and "2*K" is a product if K is one of them. */
function isQuantity(written: string, isUsers: (name: string) => boolean): boolean {
  const unit = splitQuantity(written)?.unit;
  if (unit === undefined || !quantity().safeParse(written).success) return false;
  return !/^[*/]/.test(unit) || !namesInText(unit).some(isUsers);
}

/** The value, and what the stored job has for it: a formula stays one, so that it follows a scan of its parameters. */
export function readValue(
  written: number | string,
  known: Constants,
  path: Path,
  declaration: z.ZodType<number> = quantity(),
): { value: number; stored: number | string } {
  const isUsers = (name: string): boolean =>
    Object.hasOwn(known.constants, name) || known.families.has(name) || Object.hasOwn(known.counters ?? {}, name);
  const plain = (): { value: number; stored: number } => {
    const value = parse(declaration, written, path);
    return { value, stored: value };
  };
  if (typeof written === "number" || isQuantity(written, isUsers)) return plain();
  const used = atKey(path, () => namesInText(written)).filter(isUsers);
  try {
    const names = used.filter((name) => Object.hasOwn(known.constants, name));
    const value =
      constantValue(
        parseFormula(written, names.length > 0 ? names : Object.keys(known.constants), known),
        known.constants,
      ) + 0;
    const { error } = declaration.safeParse(value);
    if (!error) return { value, stored: used.length > 0 ? written : value };
    throw new JobError(path, `comes to ${brief(value)}, but ${error.issues[0].message.replace(/^.*, but /, "")}`);
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    // A number with one word after it was meant for a quantity.
    if (used.length === 0 && /^[^-+*/^(]/.test(splitQuantity(written)?.unit ?? "")) return plain();
    throw new JobError(path, error.message.replace(" or model.coordinates", ""));
  }
}

function readList(written: object, known: Constants, path: Path): { members: Formula[]; stored: unknown } {
  const member = (value: number, text: unknown): Formula => ({
    kind: "number",
    value,
    dimension: typeof text === "string" ? dimensionIn(text) : undefined,
  });
  if (Array.isArray(written)) {
    const stored = parse(quantities, written, path);
    return { members: stored.map((value, k) => member(value, written[k])), stored };
  }
  if (!Object.hasOwn(written, "file")) {
    const stored = parse(byFormula, written, path);
    const valueAt = (i: number): number =>
      readValue(stored.value, { ...known, counters: { i } }, [...path, "value"]).value;
    return { members: Array.from({ length: stored.count }, (_, i) => member(valueAt(i), undefined)), stored };
  }
  const stored = parse(fromFile, written, path);
  const { file, unit, column = file[0].length === 1 ? 0 : Number.NaN } = stored;
  if (!(column < file[0].length))
    throw new JobError(
      [...path, "column"],
      `must choose among the ${plural(file[0].length, "column")} of the file. Count them from 0.`,
    );
  const [size, dimension] = [sizeOfUnit(unit), dimensionIn(`1 ${unit}`)];
  return { members: file.map((row) => ({ kind: "number", value: row[column] * size, dimension })), stored };
}

export function resolveParameters(
  written: Readonly<Record<string, unknown>>,
): Constants & { stored: Record<string, unknown> } {
  const path = ["model", "parameters"];
  const formulaIn = (given: unknown): string => {
    const text = isMap(given) ? given.value : given;
    return typeof text === "string" && !isQuantity(text, (name) => Object.hasOwn(written, name)) ? text : "";
  };
  const formulas = new Map(Object.entries(written).map(([name, given]) => [name, formulaIn(given)]));
  const [constants, families] = [Object.create(null) as Record<string, number>, new Map<string, Formula[]>()];
  const stored = { ...written };
  for (const name of inOrderOfUse(formulas, path)) {
    const [given, at] = [written[name], [...path, name]];
    if (typeof given === "object" && given !== null) {
      const own = readList(given, { constants, families }, at);
      families.set(name, own.members);
      stored[name] = own.stored;
    } else
      ({ value: constants[name], stored: stored[name] } = readValue(
        parse(anyValue, given, at),
        { constants, families },
        at,
      ));
  }
  return { constants: { ...constants }, families, stored };
}

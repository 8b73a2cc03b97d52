/** Brings a whole job into our own spelling, so that the paths of scans and overrides meet the keys that they mean. */

import * as z from "zod";
import type { Method } from "../dynamics/method.js";
import { aliasesOf } from "../job/aliases.js";
import type { Path } from "../job/errors.js";
import { choice, isMap } from "../job/fields.js";
import type { NamedFile } from "../job/files.js";
import { filesUnder, formatOf } from "../job/files.js";
import { declarationsAt, formsAt, formsOf } from "../job/forms.js";
import { parsePath, valueAt, withValue } from "../job/paths.js";
import { scanAxes } from "../job/scan.js";
import { jobDeclaration } from "../job/schema.js";
import { mapOf, respell, respellSetting } from "../job/spelling.js";
import { ownWord } from "../job/typography.js";
import { MODELS } from "../models/catalogue/registry.js";
import { builtInDeclaration, MATRIX_KEYS, typedDeclaration } from "../models/declaration.js";
import { valuesInRange } from "./scan-range.js";

/** A change to a job from outside it, as `--set` makes. */
export interface Override {
  readonly path: Path;
  readonly value: unknown;
}

const NONE: unknown[] = [];

/** The values under every key that ends in `word`, such as `name` and a scan's `method.name`. */
function valuesUnder(word: string, value: unknown): unknown[] {
  if (typeof value !== "object" || value === null) return [];
  if (Array.isArray(value)) return value.flatMap((item) => (typeof item === "object" ? valuesUnder(word, item) : NONE));
  return Object.entries(value).flatMap(([key, part]) =>
    ownWord(key.slice(key.lastIndexOf(".") + 1), [word]) ? part : valuesUnder(word, part),
  );
}

const together = (written: unknown, overrides: readonly Override[]): unknown => [
  written,
  overrides.map(({ path, value }) => ({ [path.join(".")]: value })),
];

/** Those of the `known` names that the job gives to a method or a model, anywhere. */
export function namesIn(written: unknown, overrides: readonly Override[], known: readonly string[]): string[] {
  const names = valuesUnder("name", together(written, overrides));
  return [...new Set(names.flatMap((name) => (typeof name === "string" && ownWord(name, known)) || []))];
}

/** The options of a method that have an earlier spelling, in that spelling. */
export function releasedOptions({ name, options }: Method): z.ZodObject {
  const current = [...formsOf(jobDeclaration), z.object({ method: options })];
  const fields = aliasesOf(name).map((alias) => ({
    path: alias.released.slice(1),
    field: z.union(alias.current.reduce<z.core.$ZodType[]>(formsAt, current)),
  }));
  const nest = (inside: typeof fields): z.ZodObject => {
    const entries = inside.map(({ path: [key, ...rest], field }) => {
      const siblings = inside
        .filter(({ path }) => path[0] === key)
        .map((each) => ({ ...each, path: each.path.slice(1) }));
      return [key, (rest.length > 0 ? nest(siblings) : field).optional()];
    });
    return z.looseObject(Object.fromEntries(entries));
  };
  return nest(fields);
}

/** The keys that this job can have, given the methods and models that it names. It validates nothing. */
function outlineOf(written: unknown, overrides: readonly Override[], methods: readonly Method[]): z.core.$ZodType[] {
  const named = <Item extends { readonly name: string }>(items: readonly Item[]): Item[] => {
    const names = namesIn(
      written,
      overrides,
      items.map(({ name }) => name),
    );
    return items.filter(({ name }) => names.includes(name));
  };
  const builtIn = named(MODELS).map(({ parameters }) => z.object({ parameters }));
  const isTyped =
    builtIn.length === 0 ||
    ["potential", ...MATRIX_KEYS].some((key) => valuesUnder(key, together(written, overrides)).length > 0);
  const own = z.object({
    method: z.union([
      z.object({ name: choice(methods.map(({ name }) => name)) }),
      ...named(methods).flatMap((method) => [method.options, releasedOptions(method)]),
    ]),
    model: z.union([builtInDeclaration, ...builtIn, ...(isTyped ? [typedDeclaration] : [])]),
  });
  return [...formsOf(jobDeclaration), own];
}

function respellScan(outline: readonly z.core.$ZodType[], scan: unknown): unknown {
  const spell = (dotted: string, value: unknown): Override => respellSetting(outline, parsePath(dotted), value);
  const respellMap = (map: unknown, at: Path, change: (dotted: string, value: unknown) => unknown): unknown => {
    if (!isMap(map)) return map;
    const entries = Object.entries(map);
    return mapOf(
      entries.map(([dotted, value]) => [spell(dotted, null).path.join("."), change(dotted, value)]),
      at,
    );
  };
  if (Array.isArray(scan))
    return scan.map((point, k) => respellMap(point, ["scan", k], (dotted, value) => spell(dotted, value).value));
  return respellMap(scan, ["scan"], (dotted, values) =>
    Array.isArray(values) ? values.map((value) => spell(dotted, value).value) : values,
  );
}

/** The keys of a scan have dots of their own, as in `--set scan.time.step=[5,10]`. */
function intoScan(job: unknown, path: Path): Path {
  const isDotted = path[0] === "scan" && typeof path[1] === "string" && valueAt(job, path.slice(0, 2)) === undefined;
  return isDotted ? ["scan", path.slice(1).join(".")] : path;
}

const declarationsOf = (outline: readonly z.core.$ZodType[], path: Path): readonly z.core.$ZodType[] =>
  path.reduce((here, key) => declarationsAt(here.flatMap(formsOf), key), outline);

export function isKeyOfFile(job: unknown, methods: readonly Method[], path: Path): boolean {
  return declarationsOf(outlineOf(job, [], methods), path).some(formatOf);
}

/** The files that a job names, in its scan too. It is in our own spelling. */
export function filesIn(job: unknown, methods: readonly Method[]): NamedFile[] {
  const outline = outlineOf(job, [], methods);
  const inScan = scanAxes(valueAt(job, ["scan"]))
    .flatMap(({ places }) => places.flat())
    .flatMap(({ path, value, source }) => filesUnder(declarationsOf(outline, path), value, path, source));
  return [...filesUnder(outline, job, [], []), ...inScan];
}

/** The job with the overrides applied, in our own spelling, and with a list for each range of its scan. */
export function respellJob(written: unknown, overrides: readonly Override[], methods: readonly Method[]): unknown {
  const outline = outlineOf(written, overrides, methods);
  const withScan = (job: unknown): unknown =>
    isMap(job) && job.scan !== undefined ? { ...job, scan: respellScan(outline, job.scan) } : job;
  const respelt = overrides.reduce(
    (job, override) => {
      const { path, value } = respellSetting(outline, override.path, override.value);
      const inner = path[0] === "scan" ? ["scan", ...respellSetting(outline, path.slice(1), null).path] : path;
      return withScan(withValue(job, intoScan(job, inner), value ?? undefined));
    },
    withScan(respell(outline, written, [])),
  );
  if (!isMap(respelt) || !isMap(respelt.scan)) return respelt;
  const lists = Object.entries(respelt.scan).map(([dotted, values]) => [
    dotted,
    isMap(values) ? valuesInRange(values, ["scan", dotted]) : values,
  ]);
  return { ...respelt, scan: Object.fromEntries(lists) };
}

/** What a scan sets at each of its points, as plain columns. It is read from the stored job, and so needs no method. */
import type { Dimension } from "../dynamics/results.js";
import { isMap } from "../job/fields.js";
import { valueAt, withValue } from "../job/paths.js";
import { scanAxes, scanPoints } from "../job/scan.js";
import { dimensionIn, HARTREE_IN_KELVIN, parseQuantity, spellUnit, splitQuantity } from "../job/units.js";
import type { ResultDocument } from "./format.js";
import { baseOf, type Unit } from "./shown-units.js";

const MOST_COLUMNS = 64;

export interface Scanned {
  /** A path such as initial.momentum.0. A temperature is in kelvin, and its name says so. */
  readonly name: string;
  /** For each point: a number in atomic units, or text, or null where the point has neither. */
  readonly values: readonly (number | string | null)[];
  readonly dimension: Dimension | null;
  /** Given if every value was written with this unit. */
  readonly writtenUnit?: Unit | undefined;
}

/** The job of each point, as far as the stored job spells it out. */
export function pointJobsOf({ scan, ...common }: ResultDocument["job"]): unknown[] {
  return scanPoints(scanAxes(scan)).map((settings) =>
    settings.reduce<unknown>((job, { path, value }) => withValue(job, path, value ?? undefined), common),
  );
}

const KNOWN: [RegExp, Dimension][] = [
  [/^time\./, { time: 1 }],
  [/^(initial\.(position|width)\.|divide$)/, { length: 1 }],
  [/^initial\.momentum\./, { momentum: 1 }],
  [/^beta$/, { energy: -1 }],
];

function numberIn(value: unknown): number | undefined {
  if (typeof value !== "string") return typeof value === "number" ? value : undefined;
  const unit = splitQuantity(value)?.unit;
  return unit !== undefined && (dimensionIn(value) || ["", "au"].includes(spellUnit(unit)))
    ? parseQuantity(value)
    : undefined;
}

function columnOf(name: string, written: readonly unknown[]): Scanned {
  const numbers = written.map(numberIn);
  const isText = written.some((value, k) => value !== undefined && numbers[k] === undefined);
  const text = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value));
  if (isText)
    return { name, values: written.map((value) => (value === undefined ? null : text(value))), dimension: null };
  if (name === "temperature") {
    const inKelvin = (value?: number): number | null =>
      value === undefined ? null : Number((value * HARTREE_IN_KELVIN).toPrecision(13));
    return { name: "temperature (K)", values: numbers.map(inKelvin), dimension: null };
  }
  const base = written.map((value) => (typeof value === "string" ? baseOf(value) : undefined)).find(Boolean);
  const dimension = KNOWN.find(([pattern]) => pattern.test(name))?.[1] ?? (base ? { [base]: 1 } : null);
  const [unit, ...others] = new Set(written.map((value) => spellUnit(splitQuantity(String(value))?.unit ?? "")));
  const isShared = others.length === 0 && dimensionIn(`1 ${unit}`);
  const writtenUnit = isShared ? { name: unit, size: parseQuantity(`1 ${unit}`), isAtomic: false } : undefined;
  return { name, values: numbers.map((value) => value ?? null), dimension, writtenUnit };
}

function leavesOf(value: unknown, path: readonly (string | number)[]): (readonly (string | number)[])[] {
  if (!Array.isArray(value) && !isMap(value)) return value === null ? [] : [path];
  const parts = Array.isArray(value) ? [...value.entries()] : Object.entries(value);
  return parts.flatMap(([key, part]) => leavesOf(part, [...path, key]));
}

/** A column for each single value that the scan sets. If there are very many, the first that vary. */
export function scannedOf(job: ResultDocument["job"]): Scanned[] {
  const settings = scanAxes(job.scan).flatMap(({ places }) => places.flat());
  const paths = new Map(settings.flatMap(({ path, value }) => leavesOf(value, path)).map((at) => [at.join("."), at]));
  const jobs = pointJobsOf(job);
  const columns: Scanned[] = [];
  for (const [name, path] of paths) {
    const written = jobs.map((point) => valueAt(point, path));
    if (paths.size <= MOST_COLUMNS || new Set(written).size > 1) columns.push(columnOf(name, written));
    if (columns.length === MOST_COLUMNS) break;
  }
  return columns;
}

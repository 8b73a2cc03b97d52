/** What the axes of a result are to a plot: quantities to draw along, or labels to tell curves and panels apart. */
import type { Axis } from "../core/estimators/result.js";
import { isMap, quantity } from "../core/job/fields.js";
import { spellUnit, splitQuantity } from "../core/job/units.js";
import { labelsOf } from "./wording.js";

export interface Dimension {
  readonly name: string;
  readonly size: number;
  readonly isScan: boolean;
  /** Given if the values are a quantity, along which a curve can be drawn. */
  readonly numbers: readonly number[] | undefined;
  label(place: number): string;
}

/** Numbers that count are labels, as those of states are, unless there are too many of them for that. */
const MOST_COUNTED = 12;
const MEASURED = /time|position|momentum|variable|window/;

function isQuantity(name: string, numbers: readonly number[]): boolean {
  if (numbers.length < 3 || new Set(numbers).size < numbers.length) return false;
  const counts = numbers.every((value, k) => Number.isInteger(value) && value === numbers[0] + k);
  return !counts || MEASURED.test(name) || numbers.length > MOST_COUNTED;
}

export function ownDimension({ name, values }: Axis): Dimension {
  const numbers = values.every((value) => typeof value === "number") && isQuantity(name, values) ? values : undefined;
  return { name, size: values.length, isScan: false, numbers, label: (place) => labelsOf([values[place]])[0] };
}

/** The values of a scan as numbers: in their unit if they share one, and otherwise in atomic units. */
function measure(name: string, values: readonly unknown[]): { name: string; numbers: number[] } | undefined {
  const bare = values.map((value) => (Array.isArray(value) && value.length === 1 ? value[0] : value));
  const split = bare.map((value) => (typeof value === "object" ? undefined : splitQuantity(String(value))));
  if (name === "seed" || !split.every((part) => part !== undefined)) return undefined;
  const [unit, ...others] = new Set(split.map((part) => spellUnit(part.unit)));
  const numbers =
    others.length > 0
      ? bare.map((value) => quantity().safeParse(value).data ?? Number.NaN)
      : split.map(({ value }) => value);
  const isUsable = numbers.length > 2 && numbers.every(Number.isFinite) && new Set(numbers).size === numbers.length;
  return isUsable ? { name: unit && others.length === 0 ? `${name} (${unit})` : name, numbers } : undefined;
}

/** Where the values are maps, as the points of a list are, the first of their parts that can serve as a quantity. */
function measureWithin(name: string, values: readonly unknown[]): ReturnType<typeof measure> {
  if (!values.every(isMap)) return measure(name, values);
  // A curve must not join the results of different methods or models.
  const names = (value: unknown): unknown[] =>
    isMap(value) ? Object.entries(value).flatMap(([key, part]) => (/(^|\.)name$/.test(key) ? part : names(part))) : [];
  if (new Set(values.map((value) => names(value).join())).size > 1) return undefined;
  return Object.keys(values[0])
    .map((key) =>
      measureWithin(
        name ? `${name}.${key}` : key,
        values.map((value) => value[key]),
      ),
    )
    .find((found) => found !== undefined);
}

/** `scan` is that of the job. The axis of a list of points only numbers them, so their settings stand in for it. */
export function scanDimension(axis: Axis, scan: unknown): Dimension {
  const values = Array.isArray(scan) ? scan : axis.values;
  const measured = measureWithin(Array.isArray(scan) ? "" : axis.name.replace(/^scan\./, ""), values);
  const labels = labelsOf(measured?.numbers ?? values);
  const name = measured?.name ?? axis.name;
  return {
    name,
    size: values.length,
    isScan: true,
    numbers: measured?.numbers,
    label: (place) => labels[place] || String(place),
  };
}

/** Such as "state 1", or "fssh2" where the value speaks for itself. */
export function describePlace({ name, isScan, label }: Dimension, place: number): string {
  const text = label(place);
  if (/^\p{L}/u.test(text) && (!isScan || /^(point|(method|model)(\.name)?)$/.test(name))) return text;
  return isScan ? `${name} = ${text}` : `${name} ${text}`;
}

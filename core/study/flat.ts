/**
 * The content of result.json with its numbers lying flat, point by point, as the methods gave them. Nested lists take
 * several times the memory, so they are made only for a program that asks for them.
 */
import { isDeepStrictEqual } from "node:util";
import { type Axis, cellCount } from "../estimators/result.js";
import type { About, DescribedResult, Nested, ResultDocument, StoredResult } from "./format.js";

/** The last axis runs fastest. A number that is not finite is one that the samples do not define. */
export interface Numbers {
  readonly axes: readonly Axis[];
  readonly mean: ArrayLike<number>;
  readonly stderr: ArrayLike<number>;
}

export interface FlatResult extends About {
  readonly scan: readonly Axis[];
  /** One for each point of the scan, or one in all if there is none. Undefined where a point lacks the result. */
  readonly points: readonly (Numbers | undefined)[];
}

export interface FlatDocument extends Omit<ResultDocument, "results"> {
  readonly results: Readonly<Record<string, FlatResult>>;
}

export const PARTS = ["mean", "stderr"] as const;

export const isSameAxis = (a: Axis, b: Axis): boolean =>
  a.name === b.name &&
  (a.values === b.values ||
    (a.values.length === b.values.length &&
      a.values.every((value, k) => Object.is(value, b.values[k]) || isDeepStrictEqual(value, b.values[k]))));

/** The axes of the points, if every point has the result and has the same ones. */
export function sharedAxes({ points }: FlatResult): readonly Axis[] | undefined {
  const axes = points[0]?.axes;
  const isAlike = (point: Numbers | undefined): boolean =>
    point !== undefined &&
    point.axes.length === axes?.length &&
    point.axes.every((axis, k) => isSameAxis(axis, axes[k]));
  return points.every(isAlike) ? axes : undefined;
}

/** The numbers that are stored as one nested list. */
export interface Grid {
  readonly sizes: readonly number[];
  at(cell: number): number | null;
}

/** The result as result.json lays it out, with each of its lists of numbers made by `make`, and the rest passed through `copy`. */
export function layoutOf<List>(
  result: FlatResult,
  make: (grid: Grid) => List,
  copy = (rest: object): object => rest,
): object {
  const { scan, points, ...about } = result;
  const stored = (axes: readonly Axis[], parts: readonly Numbers[]): object => {
    const [sizes, size] = [axes.map(({ values }) => values.length), cellCount(parts[0].axes)];
    const lists = PARTS.map((part) => {
      const rows = parts.map((numbers) => numbers[part]);
      const at = (cell: number): number | null => {
        const value = rows[Math.floor(cell / size)][cell % size];
        return Number.isFinite(value) ? value + 0 : null;
      };
      return [part, make({ sizes, at })];
    });
    return { axes: copy(axes), ...Object.fromEntries(lists) };
  };
  const own = sharedAxes(result);
  return own
    ? { ...stored([...scan, ...own], points as Numbers[]), ...copy(about) }
    : { axes: copy(scan), points: points.map((point) => (point ? stored(point.axes, [point]) : null)), ...copy(about) };
}

function nest({ sizes, at }: Grid): Nested {
  let cell = 0;
  const below = (depth: number): Nested =>
    depth === sizes.length ? at(cell++) : Array.from({ length: sizes[depth] }, () => below(depth + 1));
  return below(0);
}

const copied = <Value>(value: Value): Value => JSON.parse(JSON.stringify(value));

/** What JSON.parse would make of result.json. */
export function nestedDocument(document: FlatDocument): ResultDocument {
  const results = Object.entries(document.results).map(([name, result]) => [name, layoutOf(result, nest, copied)]);
  return { ...copied({ ...document, results: {} }), results: Object.fromEntries(results) };
}

/** How many of the leading axes of every result are those of the job's scan. */
export function scanAxisCount({ scan }: ResultDocument["job"]): number {
  return Array.isArray(scan) ? 1 : Object.keys(scan ?? {}).length;
}

/** A reader may have flattened the lists already. */
function numbersIn(list: Nested | Float64Array, count: number): Float64Array {
  const numbers =
    list instanceof Float64Array
      ? list
      : Float64Array.from(([list] as unknown[]).flat(64) as (number | null)[], (value) => value ?? Number.NaN);
  if (numbers.length !== count) throw new Error(`It has ${numbers.length} numbers where its axes have ${count}.`);
  return numbers;
}

function pointsIn({ axes: all, mean, stderr }: StoredResult, scanAxes: number): Numbers[] {
  const [axes, size] = [all.slice(scanAxes), cellCount(all.slice(scanAxes))];
  const [means, errors] = [mean, stderr].map((list) => numbersIn(list, cellCount(all)));
  return Array.from({ length: cellCount(all.slice(0, scanAxes)) }, (_, k) => ({
    axes,
    mean: means.subarray(k * size, (k + 1) * size),
    stderr: errors.subarray(k * size, (k + 1) * size),
  }));
}

export function flatDocument(document: ResultDocument): FlatDocument {
  const scanAxes = scanAxisCount(document.job);
  const flatten = (result: DescribedResult): FlatResult => {
    if ("points" in result) {
      const { axes, points, ...about } = result;
      return { scan: axes, points: points.map((point) => (point ? pointsIn(point, 0)[0] : undefined)), ...about };
    }
    const { axes, mean: _, stderr: __, ...about } = result;
    return { scan: axes.slice(0, scanAxes), points: pointsIn(result, scanAxes), ...about };
  };
  const results = Object.entries(document.results).map(([name, result]) => [name, flatten(result)]);
  return { ...document, results: Object.fromEntries(results) };
}

/** The place on each axis of a cell. */
export function placesAt(axes: readonly Axis[], cell: number): number[] {
  return axes.map(({ values }, k) => Math.floor(cell / cellCount(axes.slice(k + 1))) % values.length);
}

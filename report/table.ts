/** A result as one table over the axes of the scan and its own, in the units in which it is shown. */
import { type Axis, cellCount } from "../core/estimators/result.js";
import type { Numbers } from "../core/study/flat.js";
import type { Unit, UnitChoice } from "../core/study/shown-units.js";
import { type Dimension, type Owner, ownDimension } from "./dimensions.js";
import { placesOn, unite } from "./union.js";
import type { Value } from "./wording.js";

export interface Table {
  readonly dimensions: readonly Dimension[];
  /** `places` has one for each dimension. Undefined where a point of the scan has no such number. */
  at(places: readonly number[]): Value | undefined;
  /** The places of a quantity that the chosen point of the scan has, in rising order. */
  along(dimension: Dimension, choice: Choice): readonly number[];
}

/** A result as it is at each point of the scan. Without a scan there is one point. */
export interface Points extends Owner {
  readonly scan: readonly Dimension[];
  readonly points: readonly (Numbers | undefined)[];
  readonly unit: Unit;
}

export function valueIn({ mean, stderr }: Numbers, cell: number, { size }: Unit): Value {
  const shown = (value: number): number | null => (Number.isFinite(value) ? value / size + 0 : null);
  return { mean: shown(mean[cell]), stderr: shown(stderr[cell]) };
}

export const isInTime = (point: Numbers): boolean => point.axes[0]?.name === "time" && point.axes[0].values.length > 0;

/** Each point at its own last time. Undefined for a result that does not depend on time. */
export function finalOf(result: Points): Points | undefined {
  if (!result.points.every((point) => !point || isInTime(point))) return undefined;
  const last = ({ axes: [, ...axes], mean, stderr }: Numbers): Numbers => {
    const size = cellCount(axes);
    const tail = (all: ArrayLike<number>): number[] =>
      Array.from({ length: size }, (_, k) => all[all.length - size + k]);
    return { axes, mean: tail(mean), stderr: tail(stderr) };
  };
  return { ...result, points: result.points.map((point) => point && last(point)) };
}

/** Such as "t = 200 fs", if every point that has times ends at the same one. */
export function finalTimeOf(points: Points["points"], units: UnitChoice): string {
  const ends = new Set(points.flatMap((point) => (point && isInTime(point) ? point.axes[0].values.slice(-1) : [])));
  return ends.size === 1
    ? `t = ${ownDimension({ name: "time", values: [...ends] }, { units }).label(0)}`
    : "the final time";
}

interface Union {
  readonly axis: Axis;
  /** From places in the union to places on one of its axes. Undefined if they are the same. */
  placesOn(axis: Axis): ReadonlyMap<number, number> | undefined;
}

function unionOf(axes: readonly Axis[]): Union {
  const union = unite(axes);
  const known = new Map<Axis, Map<number, number>>();
  return {
    axis: union,
    placesOn(axis) {
      if (union === axes[0]) return undefined;
      const map = known.get(axis) ?? new Map(placesOn(axis, union).map((place, k) => [place, k]));
      known.set(axis, map);
      return map;
    },
  };
}

/** The places on own axis `k`, by the largest size that any number there reaches. */
function rankedAlong(points: readonly Numbers[], k: number, union: Union): number[] {
  const peaks = new Map(union.axis.values.map((value) => [value, 0]));
  for (const { axes, mean } of points) {
    const [{ values }, stride] = [axes[k], cellCount(axes.slice(k + 1))];
    const own = new Float64Array(values.length);
    for (let cell = 0; cell < mean.length; cell++) {
      const place = Math.floor(cell / stride) % own.length;
      if (Math.abs(mean[cell]) > own[place]) own[place] = Math.abs(mean[cell]);
    }
    for (const [place, value] of values.entries()) peaks.set(value, Math.max(own[place], peaks.get(value) ?? 0));
  }
  const sizes = union.axis.values.map((value) => peaks.get(value) ?? 0);
  return [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]);
}

function tableOf(result: Points, axisCount: number): Table {
  const { scan, points, unit } = result;
  const present = points.filter((point) => point !== undefined);
  const own = Array.from({ length: axisCount }, (_, k) => unionOf(present.map(({ axes }) => axes[k])));
  const dimensionOf = (union: Union, k: number): Dimension => {
    const dimension = ownDimension(union.axis, result);
    let order: number[] | undefined;
    const ranked = (): number[] => {
      order ??= rankedAlong(present, k, union);
      return order;
    };
    return /state|level|coordinate/.test(dimension.name) && !dimension.numbers ? { ...dimension, ranked } : dimension;
  };
  const dimensions = [...scan, ...own.map(dimensionOf)];
  const orders = new Map<Dimension, readonly number[]>();
  const pointAt = (places: readonly number[]): Numbers | undefined =>
    points[scan.reduce((flat, { size }, k) => flat * size + places[k], 0)];
  return {
    dimensions,
    at(places) {
      const point = pointAt(places);
      if (!point) return undefined;
      let cell = 0;
      for (let k = 0; k < own.length; k++) {
        const map = own[k].placesOn(point.axes[k]);
        const place = map ? map.get(places[scan.length + k]) : places[scan.length + k];
        if (place === undefined) return undefined;
        cell = cell * point.axes[k].values.length + place;
      }
      return valueIn(point, cell, unit);
    },
    along(dimension, choice) {
      const [k, point] = [dimensions.indexOf(dimension) - scan.length, pointAt(placesOf(scan, choice))];
      if (k >= 0 && !point) return [];
      const map = k >= 0 && point ? own[k].placesOn(point.axes[k]) : undefined;
      const { numbers } = dimension;
      const sorted = (places: Iterable<number>): number[] =>
        [...places].sort((a, b) => (numbers ? numbers[a] - numbers[b] : a - b));
      if (map) return sorted(map.keys());
      const all = orders.get(dimension) ?? sorted(Array(dimension.size).keys());
      orders.set(dimension, all);
      return all;
    },
  };
}

/** One table for each set of axes that the points have, which is nearly always one. */
export function tablesOf(result: Points): Table[] {
  const { points } = result;
  const kinds = points.map((point) => point?.axes.map(({ name }) => name).join("\n"));
  return [...new Set(kinds)].flatMap((kind) => {
    const first = points[kinds.indexOf(kind)];
    const own = points.map((point, k) => (kinds[k] === kind ? point : undefined));
    return first ? tableOf({ ...result, points: own }, first.axes.length) : [];
  });
}

/** At most `most` of the places from 0 to `size` - 1, evenly spread and with both ends. */
export function spread(size: number, most: number): number[] {
  const count = Math.min(size, most);
  return Array.from({ length: count }, (_, k) =>
    count === 1 ? Math.floor(size / 2) : Math.round((k * (size - 1)) / (count - 1)),
  );
}

/** A place on each of some dimensions. */
export type Choice = readonly (readonly [Dimension, number])[];

function placesOf(dimensions: readonly Dimension[], choice: Choice): number[] {
  return dimensions.map((dimension) => choice.find(([chosen]) => chosen === dimension)?.[1] ?? 0);
}

/** Of states, the most populated, and otherwise an even spread. */
function fewOf({ size, ranked }: Dimension, count: number): number[] {
  return ranked && count < size
    ? ranked()
        .slice(0, count)
        .sort((a, b) => a - b)
    : spread(size, count);
}

/** Every combination of places, with the longest dimension thinned until there are at most `most`. */
export function combinations(dimensions: readonly Dimension[], most: number): Choice[] {
  const counts = dimensions.map(({ size }) => Math.min(size, most));
  while (counts.reduce((product, count) => product * count, 1) > most) counts[counts.indexOf(Math.max(...counts))]--;
  return dimensions.reduce<Choice[]>(
    (choices, dimension, k) =>
      choices.flatMap((choice) => fewOf(dimension, counts[k]).map((place): Choice => [...choice, [dimension, place]])),
    [[]],
  );
}

export function sizeOf(dimensions: readonly Dimension[]): number {
  return dimensions.reduce((product, { size }) => product * size, 1);
}

/** The table along `free` dimensions, at the chosen places on the others. */
export function sliceOf(
  table: Table,
  choice: Choice,
  ...free: Dimension[]
): (...places: number[]) => Value | undefined {
  const places = placesOf(table.dimensions, choice);
  const slots = free.map((dimension) => table.dimensions.indexOf(dimension));
  return (...along) => {
    for (let k = 0; k < slots.length; k++) places[slots[k]] = along[k];
    return table.at(places);
  };
}

/** A result as one table over the axes of the scan and its own, however result.json has stored it. */
import { type Axis, cellCount } from "../core/estimators/result.js";
import { scanAxisCount } from "../core/study/document.js";
import type { Nested, ResultDocument, StoredResult } from "../core/study/format.js";
import { type Dimension, ownDimension, scanDimension } from "./dimensions.js";
import type { Value } from "./wording.js";

export interface Table {
  readonly dimensions: readonly Dimension[];
  /** `places` has one for each dimension. Undefined where a point of the scan has no such number. */
  at(places: readonly number[]): Value | undefined;
  /** The places of a quantity that the chosen point of the scan has, in rising order. */
  along(dimension: Dimension, choice: Choice): number[];
}

/** A result as it is at each point of the scan. Without a scan there is one point. */
export interface Points {
  readonly scan: readonly Dimension[];
  readonly points: readonly (StoredResult | null)[];
}

const inside = (nested: Nested, place: number): Nested => (Array.isArray(nested) ? nested[place] : nested);

export function pointsOf(result: ResultDocument["results"][string], job: ResultDocument["job"]): Points {
  const scanAxes = result.axes.slice(0, scanAxisCount(job));
  const scan = scanAxes.map((axis) => scanDimension(axis, job.scan));
  if ("points" in result) return { scan, points: result.points };
  const axes = result.axes.slice(scan.length);
  const unpack = (nested: Nested): Nested[] => scanAxes.reduce<Nested[]>((parts) => parts.flat(), [nested]);
  const [mean, stderr] = [unpack(result.mean), unpack(result.stderr)];
  return {
    scan,
    points: Array.from({ length: cellCount(scanAxes) }, (_, k) => ({ axes, mean: mean[k], stderr: stderr[k] })),
  };
}

/** Each point at its own last time. Undefined for a result that does not depend on time. */
export function finalOf({ scan, points }: Points): Points | undefined {
  if (!points.every((point) => !point || (point.axes[0]?.name === "time" && point.axes[0].values.length > 0)))
    return undefined;
  const last = ({ axes: [time, ...axes], mean, stderr }: StoredResult): StoredResult => ({
    axes,
    mean: inside(mean, time.values.length - 1),
    stderr: inside(stderr, time.values.length - 1),
  });
  return { scan, points: points.map((point) => point && last(point)) };
}

interface Union {
  readonly axis: Axis;
  /** From places in the union to places on one of its axes. */
  placesOn(axis: Axis): ReadonlyMap<number, number>;
}

/** The values that any of the axes has. */
function unite(axes: readonly Axis[]): Union {
  const distinct = [...new Set(axes)];
  const values = distinct.length === 1 ? axes[0].values : [...new Set(distinct.flatMap((axis) => axis.values))];
  const places = new Map(values.map((value, k) => [value, k]));
  const known = new Map<Axis, Map<number, number>>();
  return {
    axis: { name: axes[0].name, values },
    placesOn(axis) {
      const map =
        known.get(axis) ??
        new Map(axis.values.map((value, k) => [distinct.length === 1 ? k : (places.get(value) ?? 0), k]));
      known.set(axis, map);
      return map;
    },
  };
}

function tableOf(scan: readonly Dimension[], points: Points["points"], axisCount: number): Table {
  const present = points.filter((point) => point !== null);
  const own = Array.from({ length: axisCount }, (_, k) => unite(present.map(({ axes }) => axes[k])));
  const dimensions = [...scan, ...own.map(({ axis }) => ownDimension(axis))];
  const pointAt = (places: readonly number[]): StoredResult | null =>
    points[scan.reduce((flat, { size }, k) => flat * size + places[k], 0)];
  return {
    dimensions,
    at(places) {
      const point = pointAt(places);
      if (!point) return undefined;
      let { mean, stderr } = point;
      for (let k = 0; k < own.length; k++) {
        const place = own[k].placesOn(point.axes[k]).get(places[scan.length + k]);
        if (place === undefined) return undefined;
        mean = inside(mean, place);
        stderr = inside(stderr, place);
      }
      return { mean, stderr } as Value;
    },
    along(dimension, choice) {
      const [k, point] = [dimensions.indexOf(dimension) - scan.length, pointAt(placesOf(scan, choice))];
      const places = k < 0 ? Array(dimension.size).keys() : point ? own[k].placesOn(point.axes[k]).keys() : [];
      const { numbers = [] } = dimension;
      return [...places].sort((a, b) => numbers[a] - numbers[b]);
    },
  };
}

/** One table for each set of axes that the points have, which is nearly always one. */
export function tablesOf({ scan, points }: Points): Table[] {
  const kinds = points.map((point) => point?.axes.map(({ name }) => name).join("\n"));
  return [...new Set(kinds)].flatMap((kind) => {
    const first = points[kinds.indexOf(kind)];
    return first
      ? tableOf(
          scan,
          points.map((point, k) => (kinds[k] === kind ? point : null)),
          first.axes.length,
        )
      : [];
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

/** Every combination of places, with the longest dimension thinned until there are at most `most`. */
export function combinations(dimensions: readonly Dimension[], most: number): Choice[] {
  const counts = dimensions.map(({ size }) => Math.min(size, most));
  while (counts.reduce((product, count) => product * count, 1) > most) counts[counts.indexOf(Math.max(...counts))]--;
  return dimensions.reduce<Choice[]>(
    (choices, dimension, k) =>
      choices.flatMap((choice) =>
        spread(dimension.size, counts[k]).map((place): Choice => [...choice, [dimension, place]]),
      ),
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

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

/** The values that any of the axes has, and where each axis has them. */
function unite(axes: readonly Axis[]): { axis: Axis; placeOn(axis: Axis, place: number): number | undefined } {
  const distinct = [...new Set(axes)];
  if (distinct.length === 1) return { axis: axes[0], placeOn: (_, place) => place };
  const values = [...new Set(distinct.flatMap((axis) => axis.values))];
  if (values.every((value) => typeof value === "number")) values.sort((a, b) => Number(a) - Number(b));
  const places = new Map(distinct.map((axis) => [axis, new Map(axis.values.map((value, k) => [value, k]))]));
  return { axis: { name: axes[0].name, values }, placeOn: (axis, place) => places.get(axis)?.get(values[place]) };
}

/** One table for each set of axes that the points have, which is nearly always one. */
export function tablesOf({ scan, points }: Points): Table[] {
  const kinds = points.map((point) => point?.axes.map(({ name }) => name).join("\n"));
  return [...new Set(kinds)].flatMap((kind) => {
    const members = points.map((point, k) => (kinds[k] === kind ? point : null));
    const present = members.filter((point) => point !== null);
    if (present.length === 0) return [];
    const own = present[0].axes.map((_, k) => unite(present.map(({ axes }) => axes[k])));
    const at = (places: readonly number[]): Value | undefined => {
      const point = members[scan.reduce((flat, { size }, k) => flat * size + places[k], 0)];
      if (!point) return undefined;
      let { mean, stderr } = point;
      for (let k = 0; k < own.length; k++) {
        const place = own[k].placeOn(point.axes[k], places[scan.length + k]);
        if (place === undefined) return undefined;
        mean = inside(mean, place);
        stderr = inside(stderr, place);
      }
      return { mean, stderr } as Value;
    };
    return [{ dimensions: [...scan, ...own.map(({ axis }) => ownDimension(axis))], at }];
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
  const places = table.dimensions.map((dimension) => choice.find(([chosen]) => chosen === dimension)?.[1] ?? 0);
  const slots = free.map((dimension) => table.dimensions.indexOf(dimension));
  return (...along) => {
    for (let k = 0; k < slots.length; k++) places[slots[k]] = along[k];
    return table.at(places);
  };
}

/** The few numbers that stand for a result in a table: those at the final time, and of many states the most populated. */
import { plural } from "../core/job/errors.js";
import { type Dimension, describePlace } from "./dimensions.js";
import { type Choice, combinations, finalOf, type Points, sizeOf, sliceOf, spread, tablesOf } from "./table.js";
import type { Value } from "./wording.js";

export interface Finals {
  /** A label, which is empty for a lone number, and its value. */
  readonly cells: readonly (readonly [string, Value])[];
  /** What has been left out, if anything. */
  readonly rest: string;
}

const MOST = { ranked: 6, named: 12 };

/** A number alone names a state, unless other labels stand beside it. */
const describe = (choice: Choice): string =>
  choice
    .map(([dimension, place]) => (choice.length === 1 ? dimension.label(place) : describePlace(dimension, place)))
    .join(", ");

/** At one point of the scan. Undefined if that lacks the result. */
export function finalsAt(result: Points, point: number): Finals | undefined {
  const own = { ...result, scan: [], points: [result.points[point]] };
  const [table] = tablesOf(finalOf(own) ?? own);
  if (!table) return undefined;
  const size = sizeOf(table.dimensions);
  if (table.dimensions.some(({ numbers }) => numbers) && size > MOST.ranked)
    return { cells: [], rest: plural(size, "value") };
  // The name of a lone observable says what the number is.
  const telling = table.dimensions.filter(({ size, name }) => size !== 1 || name === "name");
  const most = size > MOST.ranked && telling.some(({ ranked }) => ranked) ? MOST.ranked : MOST.named;
  // The state that was the most populated at any time, as that of the start is, keeps its place.
  const withPeak = (dimension: Dimension): Dimension => {
    const peak = tablesOf(own)[0].dimensions.find(({ name }) => name === dimension.name)?.ranked;
    const { ranked } = dimension;
    return ranked && peak ? { ...dimension, ranked: () => [...new Set([peak()[0], ...ranked()])] } : dimension;
  };
  const choices = combinations(size > most ? telling.map(withPeak) : telling, most);
  const cells = choices.flatMap((choice): [string, Value][] => {
    const value = sliceOf(
      table,
      choice.map(([, place], k) => [telling[k], place]),
    )();
    return value ? [[describe(choice), value]] : [];
  });
  return { cells, rest: cells.length < size ? `${size - cells.length} more` : "" };
}

/** Such as "fssh2, temperature = 77 K". */
export function describePoint(scan: readonly Dimension[], point: number, describeOne = describePlace): string {
  const placeOn = (k: number): number => Math.floor(point / sizeOf(scan.slice(k + 1))) % scan[k].size;
  return scan.map((dimension, k) => describeOne(dimension, placeOn(k))).join(", ");
}

/** About `most` points of a scan, with at least one for each method. */
export function fewPoints(methods: readonly string[], most: number): number[] {
  const names = [...new Set(methods)];
  const each = methods.length <= most ? most : Math.max(1, Math.floor(most / names.length));
  const chosen = names.flatMap((name) => {
    const points = [...methods.keys()].filter((point) => methods[point] === name);
    return spread(points.length, each).map((k) => points[k]);
  });
  return chosen.sort((a, b) => a - b);
}

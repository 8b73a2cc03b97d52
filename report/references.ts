/** Finds the curves of a job's reference data that belong in a plot. */
import { extent } from "d3-array";
import type { ReferenceSpec } from "../core/job/output.js";
import { choiceOf } from "../core/study/presentation.js";
import { unitOf } from "../core/study/shown-units.js";
import type { Colour, Series, Spot } from "./charts/chart.js";
import { countsStates, type Dimension } from "./dimensions.js";
import { type Choice, isInTime, type Table } from "./table.js";
import type { Shown } from "./view.js";

/** More points than this are drawn as a line. */
const MOST_RINGS = 60;

/** A curve of the result, with its places on the dimensions that it is not drawn along. */
export interface Drawn extends Series<Spot> {
  readonly choice: Choice;
}

/** Counted from the first after the horizontal axis; -1 if there is none. */
function columnFor({ columns, file }: ReferenceSpec, places: Choice): number {
  const isAt = ([name, value]: [string, unknown]): boolean =>
    places.some(
      ([dimension, place]) =>
        dimension.name === name &&
        (dimension.label(place) === String(value) || (countsStates(dimension) && value === place)),
    );
  if (columns) return columns.findIndex((column) => column && Object.entries(column).every(isAt));
  const column = places.reduce((flat, [{ size }, place]) => flat * size + place, 0);
  return column < file[0].length - 1 ? column : -1;
}

export function referenceSeries(
  result: Shown,
  table: Table,
  along: Dimension,
  curves: readonly Drawn[],
): Series<Spot>[] {
  const [low = 0, high = 0] = extent(curves.flatMap(({ items }) => items.map(({ x }) => x)));
  const slack = 0.02 * (high - low);
  const own = table.dimensions.filter((dimension) => !dimension.isScan && dimension !== along);
  const isUsual = !along.isScan || !result.points.some((point) => point && isInTime(point));
  return result.references.flatMap((reference, k) => {
    if (reference.against === undefined ? !isUsual : (reference.against === "scan") !== along.isScan) return [];
    const units = choiceOf(reference.units ?? []);
    // A scanned value of no known dimension, as a temperature is, is in the unit of its axis.
    const xFactor = along.powers ? unitOf(along.powers, units).size / (along.unit?.size ?? 1) : 1;
    const yFactor = unitOf(result.dimension, units).size / result.unit.size;
    const rows = reference.file
      .filter(([x]) => x * xFactor >= low - slack && x * xFactor <= high + slack)
      .sort(([a], [b]) => a - b);
    // Data for one curve has its colour, and data that several methods share is black.
    const colours = new Map<number, Colour>();
    for (const { choice, colour } of curves) {
      const places = own.map(
        (dimension) => choice.find(([chosen]) => chosen === dimension) ?? ([dimension, 0] as const),
      );
      const column = columnFor(reference, places);
      if (column >= 0) colours.set(column, colours.has(column) || curves.length === 1 ? "black" : colour);
    }
    if (rows.length === 0 || colours.size === 0) return [];
    const pen = { dashes: 1 + (k % 2), reference: { source: reference, isRings: rows.length <= MOST_RINGS, shape: k } };
    const series = [...colours].map(([column, colour]) => ({
      ...pen,
      label: "",
      colour,
      items: rows.map((row) => ({ x: row[0] * xFactor, mean: row[1 + column] * yFactor, stderr: 0 })),
    }));
    const label = reference.label ?? (result.references.length > 1 ? `reference ${k + 1}` : "reference");
    return [...series, { ...pen, label, colour: series.length > 1 ? "black" : series[0].colour, items: [] }];
  });
}

/** A result as a CSV file, with one row for each number, in pieces. */
import { stringify } from "csv-stringify/sync";
import type { Dimension } from "../../core/dynamics/results.js";
import { type Axis, cellCount } from "../../core/estimators/result.js";
import { type FlatResult, placesAt } from "../../core/study/flat.js";
import type { Scanned } from "../../core/study/scanned.js";
import { axisDimension, placeIn, type Unit, type UnitChoice, unitOf } from "../../core/study/shown-units.js";

/** So many rows make one piece. */
const PIECE = 200;

/** Text that a spreadsheet would take for a formula gets an apostrophe in front. */
export function cellOf(value: unknown): string {
  if (value === null || value === undefined) return "";
  if (typeof value === "number") return `${value}`;
  const text = typeof value === "object" ? JSON.stringify(value) : String(value);
  return stringify([[/^[=+\-@\t\r]/.test(text) ? `'${text}` : text, ""]]).slice(0, -2);
}

export const cellIn = (unit: Unit, value: unknown): string =>
  cellOf(typeof value === "number" ? placeIn(unit, value) : value);

/**
 * The columns are the axes, `mean` and `stderr`, and then what the scan sets and no axis shows as a plain value. With
 * `units` the numbers are in those, and further columns name them.
 */
export function* tableOf(result: FlatResult, scanned: readonly Scanned[] = [], units?: UnitChoice): Iterable<string> {
  const { scan, points } = result;
  const filled = [...points.entries()].flatMap(([k, point]) => (point && point.mean.length > 0 ? { k, point } : []));
  const names = [...new Set(filled.flatMap(({ point }) => [...scan, ...point.axes].map(({ name }) => name)))];
  const added = scanned.filter(({ name }) => !scan.some((axis) => axis.name === name));
  const dimensionOf = (name: string): Dimension | null | undefined =>
    scanned.find((column) => column.name === name)?.dimension ?? axisDimension(name, result.dimension);
  const unitAlong = (name: string): Unit => unitOf(dimensionOf(name), units);
  const unit = unitOf(result.dimension, units);
  const measured = [...names, ...added.map(({ name }) => name)].filter(dimensionOf);
  const named = units
    ? [["unit", unit.name ?? "au"], ...measured.map((name) => [`${name}-unit`, unitAlong(name).name])]
    : [];
  yield `${[...names, "mean", "stderr", ...added.map(({ name }) => name), ...named.map(([name]) => name)].map(cellOf)}\n`;

  const latest = new Map<string, { values: Axis["values"]; cells: string[] }>();
  function cellsAlong({ name, values }: Axis): string[] {
    const known = latest.get(name);
    if (known?.values === values) return known.cells;
    const along = unitAlong(name);
    const cells = values.map((value) => `${cellIn(along, value)},`);
    latest.set(name, { values, cells });
    return cells;
  }
  const number = (value: number): string => (Number.isFinite(value) ? `${value / unit.size}` : "");
  const addedUnits = added.map(({ name }) => unitAlong(name));
  const unitCells = named.map(([, name]) => cellOf(name));
  for (const { k, point } of filled) {
    const { axes, mean, stderr } = point;
    const places = placesAt(scan, k);
    const start = scan.map((axis, j) => cellsAlong(axis)[places[j]]).join("");
    const end = `${["", ...added.map(({ values }, j) => cellIn(addedUnits[j], values[k])), ...unitCells]}\n`;
    const columns = names.slice(scan.length).map((name) => {
      const own = axes.findIndex((axis) => axis.name === name);
      return own < 0
        ? { cells: [","], stride: 1 }
        : { cells: cellsAlong(axes[own]), stride: cellCount(axes.slice(own + 1)) };
    });
    for (let first = 0; first < mean.length; first += PIECE) {
      let rows = "";
      for (let cell = first; cell < Math.min(mean.length, first + PIECE); cell++) {
        let row = start;
        for (const { cells, stride } of columns) row += cells[Math.floor(cell / stride) % cells.length];
        rows += `${row}${number(mean[cell])},${number(stderr[cell])}${end}`;
      }
      yield rows;
    }
  }
}

/** Tabulated curves and surfaces, as functions in formulas. Forces are the slopes of the spline itself. */
import * as z from "zod";
import { calling, type FormulaFunction } from "../formulas/functions.js";
import { floor } from "../formulas/special.js";
import { brief, JobError, type Path, plural } from "../job/errors.js";
import { choice, integer, list, section } from "../job/fields.js";
import { columnsFile, type Rows, sizeOfUnit, unitOf } from "../job/files.js";
import { dimensionIn } from "../job/units.js";
import { anyOf } from "../kernel/algebra.js";
import type { Program } from "../kernel/graph.js";
import { Table } from "../kernel/memory.js";
import { currentProgram } from "../kernel/trace.js";
import { type Mask, type Real, real, select } from "../kernel/values.js";
import { splineOnGrid } from "../numerics/spline.js";

const MAX_POINTS = 100_000;
/** A point this share of the table's span beyond an end is that end, after a change of units. */
const ROUNDING = 1e-12;

export const tableDeclaration = z.lazy(() =>
  section("a key of a table", {
    file: columnsFile.describe("Columns x and value, or x, y and value on a full grid, in any order of rows"),
    units: list(unitOf())
      .refine(({ length }) => length === 2 || length === 3, {
        error: "needs a unit for each argument and one for the value, as in [angstrom, eV] or [bohr, degree, au].",
      })
      .describe("Of each argument, and then of the value"),
    columns: list(integer(0))
      .optional()
      .describe("Which columns those are, counted from 0. Needed if the file has more"),
    outside: choice(["fail", "constant", "linear"])
      .default("fail")
      .describe("Beyond the table a trajectory fails, or the function goes on with its last value or its last slope"),
  }),
);

export type TableSpec = z.output<typeof tableDeclaration>;

function chosenColumns({ file, units, columns }: TableSpec, path: Path): Rows {
  const width = file[0].length;
  const chosen = columns ?? units.map((_, k) => k);
  const fits =
    new Set(chosen).size === units.length && chosen.length === units.length && chosen.every((k) => k < width);
  if (fits && (columns || width === units.length)) return file.map((row) => chosen.map((k) => row[k]));
  const remedy =
    width < units.length
      ? "Check the file, and the units."
      : `Say which are meant, counted from 0, as in columns: [${units.map((_, k) => k).join(", ")}].`;
  throw new JobError(
    [...path, columns ? "columns" : "units"],
    `must name ${units.length} different columns, and the file has ${width}. ${remedy}`,
  );
}

/** The knots of each argument, and the values with the last of them running fastest, in the file's units. */
function gridOf(rows: Rows, path: Path): { axes: number[][]; values: number[] } {
  if (rows.length > MAX_POINTS)
    throw new JobError(path, `has ${rows.length} rows, and the limit is ${MAX_POINTS}. Use a coarser table.`);
  const axes = rows[0].slice(1).map((_, a) => [...new Set(rows.map((row) => row[a]))].sort((x, y) => x - y));
  if (axes.some(({ length }) => length < 2))
    throw new JobError(path, "has only one value of an argument. Give a table of several points.");
  const places = axes.map((knots) => new Map(knots.map((knot, k) => [knot, k])));
  const values = new Map<number, number>();
  for (const [r, row] of rows.entries()) {
    const place = axes.reduce((so, { length }, a) => so * length + Number(places[a].get(row[a])), 0);
    const value = row[axes.length];
    if ((values.get(place) ?? value) !== value)
      throw new JobError([...path, r], `gives a second value at ${row.slice(0, -1).join(", ")}. Keep one.`);
    values.set(place, value);
  }
  let gap = 0;
  while (values.has(gap)) gap++;
  const [xs, ys] = axes;
  if (ys && gap < xs.length * ys.length) {
    const point = `${xs[Math.floor(gap / ys.length)]}, ${ys[gap % ys.length]}`;
    throw new JobError(
      [...path, 0],
      `starts a table that has no value at ${point}. Give one at every point of its ${xs.length} by ${ys.length} grid.`,
    );
  }
  return { axes, values: Array.from({ length: gap }, (_, place) => Number(values.get(place))) };
}

/** The number of the interval that holds x. Where the knots are nearly even, a neighbour's cubic is as good. */
function intervalOf(x: Real, knots: readonly number[], table: Table): Real {
  const last = knots.length - 2;
  const spacing = (knots[last + 1] - knots[0]) / (last + 1);
  if (knots.every((knot, k) => Math.abs(knot - knots[0] - k * spacing) <= 1e-6 * spacing))
    return floor(x.sub(knots[0]).mul(1 / spacing))
      .max(0)
      .min(last);
  let place = real(0);
  for (let stride = 1 << (last.toString(2).length - 1); stride >= 1; stride >>= 1) {
    const trial = place.add(stride).min(last);
    place = select(table.gather(trial).atMost(x), trial, place);
  }
  return place;
}

/** A cubic in t, which goes on along its tangent for the distance `beyond`. */
function cubic([a, b, c, d]: readonly Real[], t: Real, beyond: Real): Real {
  const value = d.mul(t).add(c).mul(t).add(b).mul(t).add(a);
  return beyond.constant === 0 ? value : value.add(d.mul(t).mul(3).add(c.mul(2)).mul(t).add(b).mul(beyond));
}

export interface Tabulated extends FormulaFunction {
  /** What `diabat check` says of it. */
  readonly summary: string;
}

export function tabulated(name: string, spec: TableSpec, path: Path): Tabulated {
  const { units, outside } = spec;
  const grid = gridOf(chosenColumns(spec, path), [...path, "file"]);
  const sizes = units.map(sizeOfUnit);
  const axes = grid.axes.map((knots, a) => knots.map((knot) => knot * sizes[a]));
  const coefficients = splineOnGrid(
    axes,
    grid.values.map((value) => value * sizes[axes.length]),
  );
  if (!coefficients.every((cells) => cells.every(Number.isFinite)))
    throw new JobError([...path, "file"], "has points too close or values too large for a spline. Check its numbers.");
  const inKernels = new WeakMap<Program, Table[][]>();
  const isOutside = (...at: Real[]): Mask =>
    anyOf(
      axes.map((knots, a) => {
        const [from, to] = [knots[0], knots[knots.length - 1]];
        return at[a].lessThan(from - ROUNDING * (to - from)).or(at[a].greaterThan(to + ROUNDING * (to - from)));
      }),
    );
  const apply = (...at: Real[]): Real => {
    const [knotTables, tables] =
      inKernels.get(currentProgram()) ?? [axes, coefficients].map((lists) => lists.map((values) => new Table(values)));
    inKernels.set(currentProgram(), [knotTables, tables]);
    const inside = axes.map((knots, a) =>
      outside === "fail" ? at[a] : at[a].max(knots[0]).min(knots[knots.length - 1]),
    );
    const places = axes.map((knots, a) => intervalOf(inside[a], knots, knotTables[a]));
    const cell = places.reduce((so, place, a) => so.mul(axes[a].length - 1).add(place));
    const [value] = axes.reduceRight(
      (parts, _, a) => {
        const t = inside[a].sub(knotTables[a].gather(places[a]));
        const beyond = outside === "linear" ? at[a].sub(inside[a]) : real(0);
        return Array.from({ length: parts.length / 4 }, (_, k) => cubic(parts.slice(4 * k, 4 * k + 4), t, beyond));
      },
      tables.map((table) => table.gather(cell)),
    );
    // A factor spoils the force too, so a trajectory cannot leave and come back unseen.
    return outside === "fail" ? value.mul(select(isOutside(...at), Number.NaN, 1)) : value;
  };
  const dimensions = units.map((unit) => dimensionIn(`1 ${unit}`));
  const callee = {
    name,
    apply,
    gives: dimensions.at(-1),
    takes: dimensions.slice(0, -1),
    ...(outside === "fail" && { isOutside }),
  };
  const span = (values: readonly number[], a: number): string =>
    `${[Math.min, Math.max]
      .map((pick) =>
        brief(
          values.reduce((x, y) => pick(x, y)),
          6,
        ),
      )
      .join(" to ")} ${units[a]}`;
  const summary = `${plural(grid.values.length, "point")} over ${grid.axes.map(span).join(" and ")}, with values from ${span(grid.values, axes.length)}`;
  return { ...calling(callee, axes.length), summary };
}

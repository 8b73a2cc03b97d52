/** How far a refinement moves each answer. */

import type { Description } from "../../dynamics/results.js";
import { log } from "../../kernel/scalar.js";
import { total } from "../../numerics/arrays.js";
import { type Cell, cellsOf, descriptionOf } from "../document.js";
import type { Nested, ResultDocument } from "../format.js";

/** A shift below this share of the largest number in its result is never significant, whatever the error bar. */
export const RESOLUTION = 1e-3;

/** What is 0 but for rounding may move by this much. A rate may itself be smaller. */
const ROUNDING = 1e-12;

/** A pure number that is small throughout, such as a faint reflection, may move by this much, or by half of itself. */
const FAINT = 1e-6;

function floorOf(
  cells: readonly Cell[],
  { plot, dimension }: Partial<Pick<Description, "plot" | "dimension">>,
): number {
  const largest = cells.reduce((most, { mean }) => Math.max(most, Math.abs(mean ?? 0)), 0);
  const isPure = Boolean(dimension) && Object.keys(dimension ?? {}).length === 0;
  return Math.max(RESOLUTION * largest, isPure ? Math.min(FAINT, largest / 2) : 0) + (plot === "rate" ? 0 : ROUNDING);
}

export interface Shift {
  readonly result: string;
  /** Of the number that moves furthest, measured in `error`. */
  readonly place: Cell["place"];
  readonly from: number;
  readonly to: number;
  /** The standard error of the difference; 0 where that is below the resolution. */
  readonly error: number;
  /** Whether it is more than the largest of so many random differences is likely to be, and more than the resolution. */
  readonly isSignificant: boolean;
  /** In units of the error, or else on a like scale from the resolution. */
  readonly size: number;
}

const keyOf = ({ place }: Cell): string =>
  JSON.stringify([...place], (_, value) => (typeof value === "number" ? Number(value.toFixed(9)) : value));

/** Between two points of a scan that is a list, the largest first. */
export function shiftsBetween({ results }: ResultDocument, coarse: number, fine: number): Shift[] {
  const answers = Object.entries(results).filter(([name, stored]) => descriptionOf(name, stored).role === "answer");
  const shifts = answers.flatMap(([result, stored]): Shift[] => {
    const [before, after] = [coarse, fine].map((point) => {
      const own =
        "points" in stored
          ? stored.points[point]
          : { axes: stored.axes.slice(1), mean: partOf(stored.mean, point), stderr: partOf(stored.stderr, point) };
      return own ? cellsOf(own) : [];
    });
    const refined = new Map(after.map((cell) => [keyOf(cell), cell]));
    const floor = floorOf(before, stored);
    const limit = 2 + Math.sqrt(2 * log(Math.max(2, before.length)));
    const all = before.flatMap((cell): Shift[] => {
      const other = refined.get(keyOf(cell));
      if (cell.mean === null || typeof other?.mean !== "number") return [];
      const error = Math.sqrt(total([cell, other].map(({ stderr }) => (stderr ?? 0) * (stderr ?? 0))));
      const size = Math.abs(other.mean - cell.mean) / Math.max(error, floor / limit) || 0;
      return [
        {
          result,
          place: cell.place,
          from: cell.mean,
          to: other.mean,
          error: error > floor / limit ? error : 0,
          size,
          isSignificant: Math.abs(other.mean - cell.mean) > Math.max(limit * error, floor),
        },
      ];
    });
    return all.length > 0 ? [all.reduce((a, b) => (b.size > a.size ? b : a))] : [];
  });
  return shifts.sort((a, b) => b.size - a.size);
}

const partOf = (nested: Nested, point: number): Nested => (Array.isArray(nested) ? nested[point] : nested);

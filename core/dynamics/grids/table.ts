/** Results from a table that has a row for each output time, and in it the values of each observable in turn. */

import type { Estimate } from "../../estimators/moments.js";
import { type Axis, cellCount, type Result } from "../../estimators/result.js";
import type { TimeGrid } from "../../job/schema.js";
import { timeAxis } from "../axes.js";
import { type Declared, rowWidth } from "../trajectories/record.js";

/** A `split` adds an axis after the time, and `cell` is told the place along it. */
export function tabulate(
  observables: readonly Declared[],
  time: TimeGrid,
  cell: (output: number, column: number, place: number) => Estimate,
  split?: Axis,
): Record<string, Result> {
  const results: Record<string, Result> = {};
  const times = timeAxis(time);
  for (const [k, { name, axes, final }] of observables.entries()) {
    const [first, size] = [rowWidth(observables.slice(0, k)), cellCount(axes)];
    if (size === 0) continue;
    const cells = (final ? [time.intervals] : [...times.values.keys()]).flatMap((output) =>
      (split?.values ?? [0]).flatMap((_, place) =>
        Array.from({ length: size }, (_, column) => cell(output, first + column, place)),
      ),
    );
    results[name] = {
      axes: [...(final ? [] : [times]), ...(split ? [split] : []), ...axes],
      mean: cells.map(({ mean }) => mean),
      stderr: cells.map(({ stderr }) => stderr),
    };
  }
  return results;
}

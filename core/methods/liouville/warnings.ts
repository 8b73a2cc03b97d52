import { brief } from "../../job/errors.js";
import type { TimeGrid } from "../../job/schema.js";

/** `values` has one for each output time. The warning, if there is one, is of the first that is out of bounds. */
export function warnOfFirst(
  values: readonly number[],
  { every }: TimeGrid,
  isOut: (value: number) => boolean,
  warning: (t: string, value: number) => string,
): string[] {
  const first = values.findIndex(isOut);
  return first < 0 ? [] : [warning(brief(first * every), values[first])];
}

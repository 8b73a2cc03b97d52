/** The axes that results share, and the limit on their size. */
import type { Axis } from "../estimators/result.js";
import { JobError } from "../job/errors.js";
import type { TimeGrid } from "../job/schema.js";
import type { Model } from "../models/model.js";

/** Every trajectory in flight holds this many numbers at most. */
const MAX_OUTPUT_VALUES = 500_000;

export function checkOutputSize({ intervals }: TimeGrid, valuesPerTime: number): void {
  if ((intervals + 1) * valuesPerTime <= MAX_OUTPUT_VALUES) return;
  const most = Math.floor(MAX_OUTPUT_VALUES / valuesPerTime);
  throw new JobError(
    ["time", "every"],
    `gives ${intervals + 1} output times, and this job allows ${most}. Use a longer interval.`,
  );
}

export function timeAxis({ intervals, every }: TimeGrid): Axis {
  // Fifteen digits turn 3 * 0.1 back into 0.3.
  return { name: "time", values: Array.from({ length: intervals + 1 }, (_, k) => Number((k * every).toPrecision(15))) };
}

export function countedAxis(name: string, count: number): Axis {
  return { name, values: Array.from({ length: count }, (_, n) => n) };
}

export function stateAxis({ states }: Model): Axis {
  return countedAxis("state", states);
}

export const PART_AXIS: Axis = { name: "part", values: ["re", "im"] };

/** The pairs of states m < n, and the axes of a complex number for each. */
export function coherenceLayout({ states }: Model): { pairs: number[][]; axes: Axis[] } {
  const numbers = [...Array(states).keys()];
  const pairs = numbers.flatMap((m) => numbers.slice(m + 1).map((n) => [m, n]));
  return { pairs, axes: [{ name: "states", values: pairs.map((pair) => pair.join(" ")) }, PART_AXIS] };
}

export function coordinateAxis({ coordinates }: Model): Axis {
  return { name: "coordinate", values: coordinates.map(({ name }) => name) };
}

/** The axes that results share, and the limit on their size. */

import type { Axis } from "../estimators/result.js";
import { JobError } from "../job/errors.js";
import type { TimeGrid } from "../job/schema.js";
import { upperTriangle } from "../kernel/hermitian.js";
import type { Model } from "../models/model.js";

/** Every trajectory in flight holds this many numbers at most. */
const MAX_OUTPUT_VALUES = 500_000;

export const fitsOutput = ({ intervals }: TimeGrid, valuesPerTime: number): boolean =>
  (intervals + 1) * valuesPerTime <= MAX_OUTPUT_VALUES;

export function checkOutputSize(time: TimeGrid, valuesPerTime: number): void {
  if (fitsOutput(time, valuesPerTime)) return;
  const most = Math.floor(MAX_OUTPUT_VALUES / valuesPerTime);
  throw new JobError(
    ["time", "every"],
    `gives ${time.intervals + 1} output times, and this job allows ${most}. Use a longer interval.`,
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

/** The pairs of states m < n, in the order of `coherenceAxes`. */
export const coherencePairs = ({ states }: Pick<Model, "states">): number[][] =>
  upperTriangle(states).filter(([m, n]) => m < n);

export function coherenceAxes(model: Pick<Model, "states">): Axis[] {
  return [{ name: "states", values: coherencePairs(model).map((pair) => pair.join(" ")) }, PART_AXIS];
}

export function coordinateAxis({ coordinates }: Model): Axis {
  return { name: "coordinate", values: coordinates.map(({ name }) => name) };
}

export function populationCorrelationAxes(model: Model, time: TimeGrid): Axis[] {
  return [timeAxis(time), countedAxis("initial-state", model.states), stateAxis(model), PART_AXIS];
}

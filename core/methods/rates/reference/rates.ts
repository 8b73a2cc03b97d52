/** What the rate methods share: their results, and stages whose units return one row each. */

import type { Runner, Stage } from "../../../dynamics/method.js";
import { answer } from "../../../dynamics/results.js";
import { type Axis, exactResult, type Result } from "../../../estimators/result.js";
import { splitRows } from "../../../estimators/signed-sums.js";
import type { Tally } from "../../../estimators/tally.js";
import { CalculationError } from "../../../job/errors.js";
import { parseQuantity } from "../../../job/units.js";
import { exp, log } from "../../../kernel/scalar.js";

/** From the natural logarithm of a rate in atomic units. A rate of 0 has none. */
export function log10PerSecond(logRate: number): number {
  return Number.isFinite(logRate) ? (logRate + log(1e15 * parseQuantity("1 fs"))) / Math.LN10 : Number.NaN;
}

export function exactRates(axes: readonly Axis[], logRates: readonly number[]): Record<string, Result> {
  const rates = logRates.map((value) => exp(value));
  return { rate: exactResult(axes, rates), "log10-rate-per-second": exactResult(axes, logRates.map(log10PerSecond)) };
}

export const LOG_RATE = { "log10-rate-per-second": answer("Decimal logarithm of the rate per second") };
export const FLUX_CORRELATION = { "flux-correlation": answer("Flux correlation", { time: -2 }, "linear") };

export interface Rows extends Pick<Stage, "name" | "unitName" | "units" | "input"> {
  readonly columns: number;
  readonly operations: number;
}

export function rowStage({ columns, operations, ...stage }: Rows): Stage {
  const shape = { row: { kind: "rows", columns } } as const;
  return { ...stage, blockSize: 1, stepsPerUnit: 1, operationsPerStep: operations, shape };
}

/** Runs such a stage within a plan, and returns the row of each unit. */
export function* rowsOf(stage: Stage): Generator<Stage, number[][], Tally> {
  const { row } = yield stage;
  const { columns } = stage.shape.row;
  if (row.length < stage.units * columns) throw new CalculationError(`Some ${stage.unitName} are not finished.`);
  return splitRows(row, columns).map((values) => [...values]);
}

/** A row that is too short is filled with NaN. */
export function rowTally({ shape }: Stage, values: readonly number[]): Tally {
  const row = new Float64Array(shape.row.columns).fill(Number.NaN);
  row.set(values);
  return { row };
}

/** For units that are over before a pause is worth its while. */
export function rowRunner(stage: Stage, rowOf: (unit: number) => readonly number[]): Runner {
  return ({ first }) => ({ tally: rowTally(stage, rowOf(first)) });
}

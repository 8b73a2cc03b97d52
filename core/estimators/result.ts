/** What a calculation reports. */
import type { Estimate } from "./moments.js";

export interface Axis {
  readonly name: string;
  readonly values: readonly unknown[];
}

/** The numbers lie flat, with the last axis running fastest. NaN marks one that the samples do not define. */
export interface Result {
  readonly axes: readonly Axis[];
  readonly mean: readonly number[];
  readonly stderr: readonly number[];
}

export interface Outcome {
  readonly results: Readonly<Record<string, Result>>;
  readonly warnings: readonly string[];
}

export function cellCount(axes: readonly Axis[]): number {
  return axes.reduce((count, { values }) => count * values.length, 1);
}

/** A result with no statistical error. */
export function exactResult(axes: readonly Axis[], values: Iterable<number>): Result {
  const mean = [...values];
  return { axes, mean, stderr: mean.map(() => 0) };
}

export function estimatedResult(axes: readonly Axis[], values: readonly Estimate[]): Result {
  return { axes, mean: values.map(({ mean }) => mean), stderr: values.map(({ stderr }) => stderr) };
}

export function withWarnings(outcome: Outcome, more: readonly string[]): Outcome {
  return { ...outcome, warnings: [...outcome.warnings, ...more] };
}

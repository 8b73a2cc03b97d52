/** The scales of plots, with their ticks. */
import { extent, range } from "d3-array";
import { type ScaleContinuousNumeric, scaleLinear, scaleLog } from "d3-scale";
import type { Value } from "../wording.js";
import type { Scaling } from "./chart.js";
import { inScience } from "./text.js";

const TICKS = 5;
/** Anything smaller counts as 0, so that the arithmetic of a scale neither overflows nor underflows. */
const TINY = 1e-200;

export interface Scale {
  readonly place: ScaleContinuousNumeric<number, number>;
  readonly ticks: readonly { readonly value: number; readonly label: string }[];
  readonly isNamed?: boolean;
}

function linearScale(low: number, high: number): Scale {
  // A constant, or one that differs by rounding alone, is drawn as a level line.
  const isLevel = high - low <= 1e-10 * Math.max(Math.abs(low), Math.abs(high)) + TINY;
  const room = isLevel ? (Math.abs(high) > TINY ? 0.1 * Math.abs(high) : 1) : 0;
  const place = scaleLinear().domain([low - room, high + room]);
  const values = place.ticks(TICKS);
  const largest = Math.max(...values.map(Math.abs));
  const format = place.tickFormat(TICKS, largest < 1e-3 || largest >= 1e6 ? "~e" : "f");
  return { place, ticks: values.map((value) => ({ value, label: value === 0 ? "0" : inScience(format(value)) })) };
}

function logScale(low: number, high: number): Scale {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const margin = 1.05 * (high / low) ** 0.03;
  const place = scaleLog().domain([low / margin, high * margin]);
  const powers = range(first, last + 1).filter((power) => power % Math.ceil((last - first) / (TICKS + 2)) === 0);
  const ticks = powers.flatMap((power) =>
    (high < 300 * low ? [1, 2, 5] : [1]).map((digit) => {
      const value = Number(`${digit}e${power}`);
      return { value, label: first >= -3 && last <= 5 ? String(value) : inScience(value.toExponential(0)) };
    }),
  );
  return { place, ticks: ticks.filter(({ value }) => value >= low / margin && value <= high * margin) };
}

export function scaleOver(values: Iterable<number>, isLogarithmic = false): Scale {
  const [low = 0, high = 0] = extent(values);
  return isLogarithmic ? logScale(low, high) : linearScale(low, high);
}

export function spansDecades(values: readonly number[], ratio: number): boolean {
  const [low = 0, high = 0] = extent(values);
  return low > 0 && high > ratio * low;
}

/** A vertical scale with room for the error bars. On a logarithmic one, whatever reaches 0 runs off the plot. */
export function valueScale(
  values: readonly Value[],
  { logarithmicFrom = Number.POSITIVE_INFINITY, including, ceiling = Number.POSITIVE_INFINITY }: Scaling,
): Scale {
  const means = values.flatMap(({ mean }) => mean ?? []);
  const ends = values.flatMap(({ mean, stderr }) =>
    mean === null ? [] : [mean - (stderr ?? 0), mean + (stderr ?? 0)],
  );
  const positive = (numbers: number[]): number[] => numbers.filter((number) => number > TINY);
  if (positive(means).length >= logarithmicFrom * means.length && spansDecades(positive(means), 200))
    return scaleOver(positive([...means, ...ends]), true);
  const [low = 0, high = 0] = extent([...ends.map((end) => Math.min(ceiling, end)), ...including]);
  // Bars stand on the edge of the plot, and curves keep clear of it.
  const margin = (end: number): number => (including.includes(end) ? 0 : 0.05 * (high - low));
  return scaleOver([low - margin(low), high + margin(high)]);
}

/** Names at 0, 1, 2 and so on. */
export function categoryScale(names: readonly string[], isReversed = false): Scale {
  const ends = [-0.6, names.length - 0.4];
  const place = scaleLinear().domain(isReversed ? ends.reverse() : ends);
  return { place, ticks: names.map((label, value) => ({ value, label })), isNamed: true };
}

/** Where a value is drawn. Whatever lies far off the plot, or has no logarithm, is brought near it. */
export function placeOn({ place }: Scale, value: number): number {
  const [low, high] = place.range();
  const at = place(value);
  return Number.isFinite(at) ? Math.max(-2000, Math.min(2000, at)) : 2000 * Math.sign(low - high);
}

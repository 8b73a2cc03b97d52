/**
 * Lifetimes and rates, fitted to any result that decays. The same trajectories make all the points of a curve, so their errors
 * are correlated. A jackknife over the trajectories respects that; where there is none, the error is the largest that any correlation could give.
 */
import { cellsAt, namedAmong } from "../estimators/places.js";
import type { Axis, Outcome, Result } from "../estimators/result.js";
import { brief, JobError } from "../job/errors.js";
import type { LifetimeSpec } from "../job/measurements.js";
import type { TimeGrid } from "../job/schema.js";
import { exp } from "../kernel/scalar.js";
import { total } from "../numerics/arrays.js";
import { fitDecay } from "../numerics/decay.js";
import { timeAxis } from "./axes.js";
import type { Job } from "./method.js";
import type { Derived } from "./trajectories/dynamics.js";
import type { Declared } from "./trajectories/record.js";

export const [LIFETIME, DECAY_RATE] = ["lifetime-", "decay-rate-"];

/** A curve that misses its fit by more than this share of its decay, beyond its errors, earns a warning. */
const NOTICEABLE_MISFIT = 0.1;

interface Curve {
  readonly cells: readonly number[];
  readonly every: number;
  readonly limit: number | undefined;
  rateOf(values: readonly number[]): number;
}

function curveOf(name: string, { result, at, from, to, limit: written }: LifetimeSpec, axes: readonly Axis[]): Curve {
  const path = ["lifetimes", name];
  if (axes[0]?.name !== "time")
    throw new JobError([...path, "result"], `is ${result}, which does not follow the time. Name one that does.`);
  const open = axes.slice(1).find((axis) => !(axis.name in at) && axis.values.length > 1);
  if (open)
    throw new JobError(
      [...path, "at"],
      `must choose one curve of ${result}. Give its ${open.name}, as in { ${open.name}: ${open.values[0]} }.`,
    );
  const times = axes[0].values as readonly number[];
  const [every, limit] = [times[1] - times[0], written === "fitted" ? undefined : written];
  const isFitted = (t: number): boolean => t > from - 1e-6 * every && t < (to ?? t) + 1e-6 * every;
  const cells = cellsAt(result, axes, at, [...path, "at"]).filter((_, k) => isFitted(times[k]));
  if (cells.length < (limit === undefined ? 4 : 3)) {
    throw new JobError(path, `has only ${cells.length} output times to fit. Shorten time.every, or widen from and to.`);
  }
  return { cells, every, limit, rateOf: (values) => fitDecay(values, limit).rate / every };
}

/** For the lifetimes whose results are means over trajectories. */
export function derivedLifetimes({ spec }: Job, observables: readonly Declared[], time: TimeGrid): Derived[] {
  return Object.entries(spec.lifetimes ?? {}).flatMap(([name, lifetime]) => {
    const source = observables.find(
      (each) => each.name === lifetime.result && !each.final && !each.conditional && !each.largest,
    );
    if (!source) return [];
    const { cells, rateOf } = curveOf(name, lifetime, [timeAxis(time), ...source.axes]);
    return { name: DECAY_RATE + name, axes: [], from: [source.name], cells, compute: (values) => [rateOf(values)] };
  });
}

function boundedRate({ rateOf }: Curve, values: readonly number[], errors: readonly number[]): Result {
  const rate = rateOf(values);
  const shifts = errors.map((error, k) =>
    error === 0 ? 0 : 100 * Math.abs(rateOf(values.with(k, values[k] + error / 100)) - rate),
  );
  return { axes: [], mean: [rate], stderr: [total(shifts)] };
}

function fitWarnings(name: string, { limit }: Curve, values: readonly number[], errors: readonly number[]): string[] {
  const fit = fitDecay(values, limit);
  if (Number.isNaN(fit.rate))
    return [
      `lifetimes.${name} finds no decay that the output times resolve. Check its limit, time.end and time.every.`,
    ];
  const misses = values.map(
    (value, k) => Math.abs(value - fit.limit - fit.amplitude * exp(-fit.rate * k)) - 3 * errors[k],
  );
  const share =
    misses.reduce((a, b) => Math.max(a, b)) / Math.abs(fit.amplitude * (1 - exp(-fit.rate * (values.length - 1))));
  if (!(share > NOTICEABLE_MISFIT)) return [];
  return [
    `The curve of lifetimes.${name} is no single exponential: the fit misses it by ${brief(100 * share, 2)}% of its decay. Change from, to or limit there.`,
  ];
}

export function withLifetimes({ spec }: Job, outcome: Outcome): Outcome {
  const [results, warnings] = [{ ...outcome.results }, [...outcome.warnings]];
  for (const [name, lifetime] of Object.entries(spec.lifetimes ?? {})) {
    const { axes, mean, stderr } =
      results[namedAmong(lifetime.result, Object.keys(results), ["lifetimes", name, "result"])];
    const curve = curveOf(name, lifetime, axes);
    const [values, errors] = [mean, stderr].map((numbers) => curve.cells.map((cell) => numbers[cell]));
    const rate = results[DECAY_RATE + name] ?? boundedRate(curve, values, errors);
    const [[k], [error]] = [rate.mean, rate.stderr];
    results[LIFETIME + name] = { axes: [], mean: [1 / k], stderr: [error / (k * k)] };
    results[DECAY_RATE + name] = rate;
    warnings.push(...fitWarnings(name, curve, values, errors));
  }
  return { results, warnings };
}

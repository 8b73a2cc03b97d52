/** The results of the series from the tallies of its orders. Those have samples of their own, so their variances add. */

import { timeAxis } from "../../../dynamics/axes.js";
import { tabulate } from "../../../dynamics/grids/table.js";
import { diagnostic, type Quantities, SHARED_RESULTS } from "../../../dynamics/results.js";
import { crossingsResult, crossingWarnings } from "../../../dynamics/trajectories/crossings.js";
import { failureWarnings } from "../../../dynamics/trajectories/failures.js";
import { noiseWarnings } from "../../../dynamics/trajectories/signed-weights.js";
import { type Estimate, estimate, sampleCount } from "../../../estimators/moments.js";
import { estimateRatio } from "../../../estimators/ratios.js";
import { exactResult, type Outcome } from "../../../estimators/result.js";
import type { Tally } from "../../../estimators/tally.js";
import { brief } from "../../../job/errors.js";
import { total } from "../../../numerics/arrays.js";
import { PROBE_RESULTS } from "../probe.js";
import type { SeriesForm } from "./forms.js";
import type { DysonTerm } from "./term.js";

/** The last order earns a warning when it is clearly more than this share of the total. */
const NOTICEABLE_SHARE = 0.02;

/** Any result may be split by order, which shows whether the series has converged. */
export const SERIES_RESULTS: Quantities = {
  ...PROBE_RESULTS,
  ...Object.fromEntries(
    Object.entries({ ...SHARED_RESULTS, ...PROBE_RESULTS }).map(([name, { label, dimension, plot }]) => [
      `${name}-by-order`,
      diagnostic(`${label}, by number of transitions`, dimension, plot),
    ]),
  ),
};

export interface Computed {
  readonly term: DysonTerm;
  readonly tally: Tally;
}

const counted = ({ tally }: Computed): number => sampleCount(tally.weights, 0);
const settled = ({ term }: Computed, { mean, stderr }: Estimate): Estimate => ({
  mean,
  stderr: term.deterministic ? 0 : stderr,
});

function cellOf(order: Computed, output: number, column: number): Estimate {
  return settled(order, estimateRatio(order.tally.values, output * order.term.width + column));
}

function added(parts: readonly Estimate[]): Estimate {
  return {
    mean: total(parts.map(({ mean }) => mean)),
    stderr: Math.sqrt(total(parts.map(({ stderr }) => stderr * stderr))),
  };
}

function failureWarningsOf(order: Computed): string[] {
  const { failures } = order.tally;
  return failureWarnings(failures, failures[0] + counted(order), {
    unitName: `samples of order ${order.term.order}`,
    wording: {
      "not-finite":
        "stopped being finite. Check that the formulas are defined wherever the branches go, or shorten time.step.",
    },
  });
}

function truncationWarnings(form: SeriesForm, last: Computed, signals: readonly number[]): string[] {
  const { order, time } = last.term;
  const size = (output: number, key: keyof Estimate): number =>
    form.size((column) => cellOf(last, output, column)[key]);
  const first = signals.findIndex((signal, k) => size(k, "mean") > NOTICEABLE_SHARE * signal + 3 * size(k, "stderr"));
  if (order === 0 || first < 0) return [];
  const share = brief((100 * size(first, "mean")) / signals[first], 2);
  return [
    `At t = ${brief(first * time.every)} order ${order} is still ${share}% of the total, so from there the series may not have converged. Raise method.order.`,
  ];
}

/** `orders` run from 0. */
export function totalsOf(form: SeriesForm, orders: readonly Computed[]): Outcome {
  const failures = orders.flatMap(failureWarningsOf);
  const { time } = orders[0].term;
  const times = timeAxis(time);
  const sumOf = (output: number, column: number): Estimate =>
    added(orders.map((order) => cellOf(order, output, column)));
  const byOrder = tabulate(
    form.observables.map((observable) => ({ ...observable, name: `${observable.name}-by-order` })),
    time,
    (output, column, order) => cellOf(orders[order], output, column),
    { name: "order", values: [...orders.keys()] },
  );
  const weights = tabulate([{ name: "mean-abs-weight", axes: [] }], time, (output) =>
    added(orders.map((order) => settled(order, estimate(order.tally.weights, output)))),
  );
  const largest = times.values.map((_, output) => Math.max(...orders.map(({ tally }) => tally.largest[output])));

  const samples = total(orders.map(counted));
  const sizes = (key: keyof Estimate): number[] =>
    times.values.map((_, output) => form.size((column) => sumOf(output, column)[key]));
  const [signals, noises] = [sizes("mean"), sizes("stderr")];
  // Samples are sums over trees, and may agree closely however large they are. So their spread counts, not their size.
  const effective = signals.map((signal, k) =>
    noises[k] === 0 ? samples : Math.min(samples, (signal * signal) / (noises[k] * noises[k])),
  );
  const isAlone = orders.some((order) => !order.term.deterministic && counted(order) === 1);
  const crossings = crossingsResult(orders[0].tally.crossings, counted(orders[0]));
  return {
    results: {
      ...crossings,
      ...tabulate(form.observables, time, sumOf),
      ...byOrder,
      ...weights,
      "largest-weight": exactResult([times], largest),
      "effective-samples": { axes: [times], mean: effective, stderr: effective.map(() => Number.NaN) },
    },
    warnings: [
      ...failures,
      ...crossingWarnings({ results: crossings }, "Shorten time.step, and raise method.time-points to match."),
      ...(isAlone ? ["One sample gives no error bars. Raise samples."] : []),
      ...noiseWarnings(time, effective, samples, "Raise samples or method.time-points, or stop sooner."),
      ...truncationWarnings(form, orders[orders.length - 1], signals),
    ],
  };
}

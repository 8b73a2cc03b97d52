/** The curve that a lifetime was fitted to, with the fit, so that one sees how well it holds. */

import { LIFETIME } from "../core/dynamics/lifetimes.js";
import { cellsAt } from "../core/estimators/places.js";
import type { LifetimeSpec } from "../core/job/measurements.js";
import { valueAt } from "../core/job/paths.js";
import { fitDecay } from "../core/numerics/decay.js";
import { placesAt } from "../core/study/flat.js";
import { placeIn, unitOf } from "../core/study/shown-units.js";
import type { Curves, Series, Spot } from "./charts/chart.js";
import { thinned } from "./choose.js";
import { describePlace, ownDimension } from "./dimensions.js";
import type { Shown, View } from "./view.js";
import { labelWith } from "./wording.js";

/** For a job with no scan. A scan compares the lifetimes themselves. */
export function fitCharts({ name, label, scan }: Shown, { jobs, results, units }: View): Curves[] {
  if (!name.startsWith(LIFETIME) || scan.length > 0) return [];
  const spec = valueAt(jobs[0], ["lifetimes", name.slice(LIFETIME.length)]) as LifetimeSpec | undefined;
  const source = results.find((result) => result.name.toLowerCase() === spec?.result);
  const numbers = source?.points[0];
  if (!spec || !source || !numbers) return [];
  const [times, time] = [numbers.axes[0].values as readonly number[], unitOf({ time: 1 }, units)];
  const cells = cellsAt(source.name, numbers.axes, spec.at, []);
  const curve = cells.map((cell, k) => ({
    x: placeIn(time, times[k]),
    mean: numbers.mean[cell] / source.unit.size,
    stderr: numbers.stderr[cell] / source.unit.size || 0,
  }));
  const slack = 1e-6 * (times[1] - times[0]);
  const fitted = curve.filter((_, k) => times[k] > spec.from - slack && times[k] < (spec.to ?? times[k]) + slack);
  const { rate, amplitude, limit } = fitDecay(
    fitted.map(({ mean }) => mean),
    spec.limit === "fitted" ? undefined : spec.limit / source.unit.size,
  );
  if (Number.isNaN(rate)) return [];
  const fit = fitted.map(({ x }, k) => ({ x, mean: limit + amplitude * Math.exp(-rate * k), stderr: 0 }));
  const places = placesAt(numbers.axes, cells[0]);
  const own = numbers.axes.flatMap((axis, k) => (k > 0 ? describePlace(ownDimension(axis, source), places[k]) : []));
  const series: Series<Spot>[] = [
    { label: own.join(", ") || "computed", colour: 0, dashes: 0, items: thinned(curve) },
    { label: "exponential fit", colour: "black", dashes: 1, items: thinned(fit) },
  ];
  const valueLabel = source.dimension ? labelWith(source.label, source.unit) : source.label;
  const axes = { valueLabel, xLabel: labelWith("Time", time), including: [] };
  return [{ kind: "curves", title: label, subtitle: "", ...axes, style: "band", series, isOrdered: false }];
}

/** A distribution is measured as one observable for each of its bins, so every method that takes observables gives it. */
import type { Outcome, Result } from "../estimators/result.js";
import type { JobSpec } from "../job/schema.js";
import type { Model } from "../models/model.js";
import { Operator } from "../models/operators.js";
import { centresOf, edgesOf } from "./ranges.js";

export const DISTRIBUTION = "distribution-";

/** The job's observables, and then the bins. No name in a job holds a line break. */
export function operatorsOf(
  { observables = {}, distributions = {} }: Pick<JobSpec, "observables" | "distributions">,
  model: Model,
): Map<string, Operator> {
  const bins = Object.entries(distributions).flatMap(([name, bins]) => {
    const [operator, edges] = [new Operator(bins.of, model, ["distributions", name, "of"]), edgesOf(bins)];
    return edges.slice(1).map((to, k) => [`${name}\n${k}`, operator.inBin({ from: edges[k], to })] as const);
  });
  return new Map([
    ...Object.entries(observables).map(
      ([name, entry]) => [name, new Operator(entry, model, ["observables", name])] as const,
    ),
    ...bins,
  ]);
}

/** The part of a result that has these places on its last axis. */
function partOf({ axes, mean, stderr }: Result, from: number, axis: Result["axes"][number]): Result {
  const whole = axes[axes.length - 1].values.length;
  const isInside = (_: number, cell: number): boolean =>
    cell % whole >= from && cell % whole < from + axis.values.length;
  return { axes: [...axes.slice(0, -1), axis], mean: mean.filter(isInside), stderr: stderr.filter(isInside) };
}

/** Takes the bins out of `observable`, and out of any result that splits it further. */
export function withDistributions(
  { observables = {}, distributions }: JobSpec,
  results: Outcome["results"],
): Outcome["results"] {
  if (!distributions) return results;
  const names = Object.keys(observables);
  const parts = Object.entries(results).flatMap(([name, result]): [string, Result][] => {
    if (!name.startsWith("observable")) return [[name, result]];
    const own: [string, Result][] =
      names.length > 0 ? [[name, partOf(result, 0, { name: "name", values: names })]] : [];
    let next = names.length;
    const densities = Object.entries(name === "observable" ? distributions : {}).map(
      ([key, bins]): [string, Result] => {
        next += bins.bins;
        return [DISTRIBUTION + key, partOf(result, next - bins.bins, { name: "bin", values: centresOf(bins) })];
      },
    );
    return [...own, ...densities];
  });
  return Object.fromEntries(parts);
}

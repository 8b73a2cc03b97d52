/** Ranks the methods of a scan by their largest error against an exact one among them. */
import { canonicalJson } from "../coordinator/store/checkpoints.js";
import { valueAt } from "../core/job/paths.js";
import { total } from "../core/numerics/arrays.js";
import type { Numbers } from "../core/study/flat.js";
import { methodOf } from "./dimensions.js";
import { isInTime, type Points } from "./table.js";
import { placesOn, spreadOver } from "./union.js";
import { labelsOf, type Value } from "./wording.js";

export interface Entrant {
  readonly label: string;
  /** Undefined for the reference, and for a method that has no number in common with it. */
  readonly error: Value | undefined;
  readonly isReference: boolean;
  readonly seconds: number | undefined;
}

export interface Ranking<Result> {
  readonly result: Result;
  readonly reference: string;
  /** The reference, and then the others from the best to the worst. */
  readonly entrants: readonly Entrant[];
}

/** Points are compared if they pose one problem. How a bath is cut into modes and sampled belongs to the method. */
function problemOf(job: unknown): string {
  const parts = ["model", "initial", "temperature", "beta", "divide", "observables"].map((key) => valueAt(job, [key]));
  const isOfMethod = (key: string, value: unknown): boolean =>
    key === "bath" || (key === "modes" && typeof value === "number");
  return canonicalJson(JSON.parse(JSON.stringify(parts, (key, value) => (isOfMethod(key, value) ? undefined : value))));
}

/** Over the places that both have, with the standard error of that difference. */
function largestDifference(own: Numbers, exact: Numbers): { size: number; stderr: number } | undefined {
  if (own.axes.map(({ name }) => name).join() !== exact.axes.map(({ name }) => name).join()) return undefined;
  // All methods agree at the start, so that alone is no comparison.
  const times = isInTime(own) ? placesOn(own.axes[0], exact.axes[0]) : [];
  if (times.length > 1 && times.slice(1).every(Number.isNaN)) return undefined;
  const cellOf = spreadOver(own.axes, exact.axes);
  let largest: { size: number; stderr: number } | undefined;
  for (let cell = 0; cell < own.mean.length; cell++) {
    const other = cellOf(cell);
    const size = Math.abs(own.mean[cell] - exact.mean[other]);
    if (Number.isFinite(size) && size > (largest?.size ?? -1))
      largest = { size, stderr: Math.hypot(own.stderr[cell], exact.stderr[other]) };
  }
  return largest;
}

/** The points of each method. Where one method is run in several ways on one problem, each way stands alone. */
function entrantsOf(jobs: readonly unknown[], problems: readonly string[]): Map<string, number[]> {
  const entrants = new Map<string, number[]>();
  for (const method of new Set(jobs.map(methodOf))) {
    const points = [...jobs.keys()].filter((k) => methodOf(jobs[k]) === method);
    const isRepeated = new Set(points.map((k) => problems[k])).size < points.length;
    const ways = points.map((k) => {
      const { method: options, time, samples, seed } = jobs[k] as Record<string, object | undefined>;
      return isRepeated ? { ...options, ...time, samples, seed } : {};
    });
    const distinct = [...new Map(ways.map((way) => [JSON.stringify(way), way]))];
    const labels = new Map(labelsOf(distinct.map(([, way]) => way)).map((label, k) => [distinct[k][0], label]));
    for (const [j, point] of points.entries()) {
      const label = [method, distinct.length > 1 && labels.get(JSON.stringify(ways[j]))].filter(Boolean).join(", ");
      entrants.set(label, [...(entrants.get(label) ?? []), point]);
    }
  }
  return entrants;
}

/** On the first of `answers` that the exact method and another one both give. Of several `exactMethods`, the first is the reference. `costs` is asked only if there is a ranking. */
export function rankingOf<Result extends Points>(
  answers: readonly Result[],
  jobs: readonly unknown[],
  [exact]: readonly string[],
  costs: () => ReadonlyMap<number, number> | undefined,
): Ranking<Result> | undefined {
  const methods = new Set(jobs.map(methodOf));
  if (!exact || methods.size < 2) return undefined;
  const problems = jobs.map(problemOf);
  const all = [...entrantsOf(jobs, problems)];
  // Of several runs of the exact method, the last is taken for the most refined.
  const [reference, exactPoints] = all.findLast(([, [point]]) => methodOf(jobs[point]) === exact) ?? all[0];
  const truths = new Map(exactPoints.map((point) => [problems[point], point]));
  for (const result of answers) {
    const errorOf = (points: readonly number[]): Value | undefined => {
      const differences = points.flatMap((point) => {
        const [own, truth] = [result.points[point], result.points[truths.get(problems[point]) ?? -1]];
        return (own && truth && largestDifference(own, truth)) ?? [];
      });
      const [worst] = differences.sort((a, b) => b.size - a.size);
      return worst && { mean: worst.size / result.unit.size, stderr: worst.stderr / result.unit.size || null };
    };
    const errors = all.map(([label, points]) => (label === reference ? undefined : errorOf(points)));
    if (errors.every((error) => !error)) continue;
    const seconds = costs();
    const entrants = all.map(([label, points], k) => ({
      label,
      error: errors[k],
      isReference: label === reference,
      seconds: seconds && total(points.map((point) => seconds.get(point) ?? 0)),
    }));
    const rank = ({ error, isReference }: Entrant): number => (isReference ? -1 : (error?.mean ?? Number.MAX_VALUE));
    return { result, reference, entrants: entrants.sort((a, b) => rank(a) - rank(b)) };
  }
  return undefined;
}

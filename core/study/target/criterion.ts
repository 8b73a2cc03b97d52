/** How far the results of a calculation are from the error that the job asks for. */
import { cellsAt, namedAmong } from "../../estimators/places.js";
import type { Outcome } from "../../estimators/result.js";
import type { TargetSpec } from "../../job/schema.js";

/** The numbers that a target is about. Throws a JobError if the results have no such thing. */
export function aimedAt(target: TargetSpec, results: Outcome["results"]): { mean: number; stderr: number }[] {
  const name = namedAmong(target.result, Object.keys(results), ["target", "result"]);
  const { axes, mean, stderr } = results[name];
  return cellsAt(name, axes, target.at ?? {}, ["target", "at"]).map((cell) => ({
    mean: mean[cell],
    stderr: stderr[cell],
  }));
}

/**
 * The largest error, or relative error, among those numbers; NaN if one is unknown. A number that the samples do not
 * define is passed over, and so is one with no spread, such as a population at time 0. So the answer is 0 if no sample
 * has yet differed from another, which proves nothing.
 */
export function largestError(target: TargetSpec, results: Outcome["results"]): number {
  const defined = aimedAt(target, results).filter(({ mean }) => Number.isFinite(mean));
  if (defined.length === 0) return Number.NaN;
  // Equal samples may differ by rounding, as populations that add up to 1 do.
  return defined
    .filter(({ mean, stderr }) => !(stderr <= 1e-13 * Math.abs(mean)))
    .reduce((most, { mean, stderr }) => Math.max(most, target.relative ? stderr / Math.abs(mean) : stderr), 0);
}

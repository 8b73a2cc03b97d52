/** Errors of any function of sums, by leaving out one independent group of samples at a time. */
import { total } from "../numerics/arrays.js";

/**
 * Each group is a row of sums, and `compute` takes the row of their totals. The groups should be of about equal size.
 * With fewer than two the errors are NaN.
 */
export function jackknife(
  groups: readonly Float64Array[],
  compute: (sums: Float64Array) => readonly number[],
): { mean: number[]; stderr: number[] } {
  const all = groups[0].map((_, column) => total(groups.map((group) => group[column])));
  const mean = [...compute(all)];
  if (groups.length < 2) return { mean, stderr: mean.map(() => Number.NaN) };
  const replicates = groups.map((group) => compute(all.map((sum, column) => sum - group[column])));
  return { mean, stderr: jackknifeErrors(mean, replicates) };
}

/** Each replicate is the estimate `whole` made again with one group left out. */
export function jackknifeErrors(whole: readonly number[], replicates: readonly ArrayLike<number>[]): number[] {
  const count = replicates.length;
  return whole.map((value, k) => {
    const shifts = replicates.map((replicate) => replicate[k] - value);
    const centre = total(shifts) / count;
    return Math.sqrt((total(shifts.map((shift) => (shift - centre) * (shift - centre))) * (count - 1)) / count);
  });
}

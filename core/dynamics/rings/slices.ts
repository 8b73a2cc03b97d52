/** Averages over imaginary time, for rings whose numbers of beads may differ. */
import type { Vector } from "../../kernel/algebra.js";
import { repeat } from "../../kernel/control.js";
import { type Index, index, type Real, real } from "../../kernel/values.js";
import type { Group, Site } from "./group.js";

export type Store = (group: number, site: Site, derivative: Real) => void;

/**
 * The mean of a function over the slices. Each group is one ring, and each count of beads divides the next larger one:
 * a bead of a short ring stays in place for several slices (Steele et al. 2011), and a classical one for all of them.
 * `evaluate` gives the value and then a derivative for each group, and `store` gets the mean of that over a bead's slices.
 */
export function meanOverSlices(groups: readonly Group[], evaluate: (position: Vector) => Vector, store?: Store): Real {
  const counts = [...new Set([1, ...groups.map(({ beads }) => beads)])].sort((a, b) => a - b);
  const meansUnder = (level: number, bead: Index, outer: Vector): Vector => {
    const isHere = groups.map(({ beads }) => beads === counts[level]);
    const position = groups.map((group, k) => (isHere[k] ? group.position.get(group.site(bead).at) : outer[k]));
    const means = level + 1 < counts.length ? meansOfNext(level, bead, position) : evaluate(position);
    for (const [k, group] of groups.entries()) if (isHere[k]) store?.(k, group.site(bead), means[k + 1]);
    return means;
  };
  const meansOfNext = (level: number, bead: Index, position: Vector): Vector => {
    const ratio = counts[level + 1] / counts[level];
    const zeros = [real(0), ...groups.map(() => real(0))];
    const sums = repeat(ratio, zeros, (so, k) => {
      const means = meansUnder(level + 1, level === 0 ? k : bead.mul(ratio).add(k), position);
      return so.map((sum, n) => sum.add(means[n]));
    });
    return sums.map((sum) => sum.mul(1 / ratio));
  };
  return meansUnder(0, index(0), [])[0];
}

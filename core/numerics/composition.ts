/** Step lengths that raise a symmetric second-order integrator to any even order (Choi and Vaníček 2021, Sec. II D). */
import { pow } from "../kernel/scalar.js";

export const COMPOSITIONS = ["optimal", "suzuki", "triple-jump"] as const;
export type Composition = (typeof COMPOSITIONS)[number];

/** The first half of each palindrome, ending with its centre: Kahan and Li 1997; Sofroniou and Spaletta 2005. */
const OPTIMAL_HALVES: Readonly<Record<number, string>> = {
  6: `0.39216144400731413928 0.33259913678935943860 -0.70624617255763935981 0.08221359629355080023
      0.79854399093482996340`,
  8: `0.13020248308889008088 0.56116298177510838456 -0.38947496264484728641 0.15884190655515560090
      -0.39590389413323757734 0.18453964097831570709 0.25837438768632204729 0.29501172360931029887
      -0.60550853383003451170`,
  10: `0.07879572252168641926 0.31309610341510852776 0.02791838323507806611 -0.22959284159390709415
      0.13096206107716486317 -0.26973340565451071434 0.07497334315589143567 0.11199342399981020489
      0.36613344954622675119 -0.39910563013603589788 0.10308739852747107732 0.41143087395589023782
      -0.00486636058313526176 -0.39203335370863990645 0.05194250296244964704 0.05066509075992449634
      0.04967437063972987905 0.04931773575959453792`,
};

/** Fractions of the step, which add up to 1. Where no optimal scheme is known, Suzuki's builds on the one below. */
export function compositionWeights(order: number, composition: Composition): number[] {
  if (order === 2) return [1];
  if (composition === "optimal" && order in OPTIMAL_HALVES) {
    const half = OPTIMAL_HALVES[order].split(/\s+/).map(Number);
    return [...half, ...half.toReversed().slice(1)];
  }
  const outer = composition === "triple-jump" ? 2 : 4;
  const z = 1 / (outer - pow(outer, 1 / (order - 1)));
  const side = Array.from({ length: outer / 2 }, () => z);
  const lower = compositionWeights(order - 2, composition);
  return [...side, 1 - outer * z, ...side].flatMap((factor) => lower.map((weight) => factor * weight));
}

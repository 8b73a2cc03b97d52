/** Random choices among a few outcomes. */
import { sum } from "../../kernel/algebra.js";
import { round } from "../../kernel/elementary/series.js";
import type { RandomStream } from "../../kernel/random.js";
import { type Real, real } from "../../kernel/values.js";

/** A whole number from 0 to `count` - 1, all equally likely. */
export function drawBelow(count: number, random: RandomStream): Real {
  return round(random.uniform().mul(count).sub(0.5)).min(count - 1);
}

/** The place of one of `chances`, which add up to 1. */
export function drawBy(chances: readonly Real[], random: RandomStream): Real {
  const threshold = random.uniform();
  let running = real(0);
  const passed = chances.slice(0, -1).map((chance) => {
    running = running.add(chance);
    return running.atMost(threshold).toReal();
  });
  return sum(passed);
}

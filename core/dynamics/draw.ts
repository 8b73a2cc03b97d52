import { round } from "../kernel/elementary/series.js";
import type { RandomStream } from "../kernel/random.js";
import type { Real } from "../kernel/values.js";

/** A whole number from 0 to `count` - 1, all equally likely. */
export function drawBelow(count: number, random: RandomStream): Real {
  return round(random.uniform().mul(count).sub(0.5)).min(count - 1);
}

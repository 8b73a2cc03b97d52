/** Coupling vectors miss a crossing that is narrower than a step. A method that follows them counts such steps, and warns. */

import type { Outcome } from "../../estimators/result.js";
import { brief } from "../../job/errors.js";
import type { Real } from "../../kernel/values.js";
import type { Observable } from "../observables.js";

/** Whether a state has lost most of its character in a step, given its overlap with its earlier self. */
export const isUnresolved = (overlap: Real): Real => overlap.square().lessThan(0.5).toReal();

export const UNRESOLVED = "unresolved-crossings";

export function unresolvedCrossings<Seen>(count: (seen: Seen) => Real, supplementary = true): Observable<Seen> {
  return { name: UNRESOLVED, axes: [], final: true, supplementary, measure: (seen) => [count(seen)] };
}

export function crossingWarnings({ results }: Pick<Outcome, "results">, remedy: string): string[] {
  const [count = 0] = results[UNRESOLVED]?.mean ?? [];
  const warning = `Trajectories pass ${brief(count, 2)} crossings each, on average, within a single step, which coupling vectors cannot follow.`;
  return count < 0.01 ? [] : [`${warning} ${remedy}`];
}

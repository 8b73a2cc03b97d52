/** Coupling vectors miss a crossing that is narrower than a step. A method that follows them counts such steps, and warns. */

import { exactResult, type Outcome } from "../../estimators/result.js";
import { type Field, isWhole } from "../../estimators/tally.js";
import { brief } from "../../job/errors.js";
import type { Real } from "../../kernel/values.js";
import type { Observable } from "../observables.js";

/** Whether a state has lost most of its character in a step, given its overlap with its earlier self. */
export const isUnresolved = (overlap: Real): Real => overlap.square().lessThan(0.5).toReal();

export const UNRESOLVED = "unresolved-crossings";

export function unresolvedCrossings<Seen>(count: (seen: Seen) => Real, supplementary = true): Observable<Seen> {
  return { name: UNRESOLVED, axes: [], final: true, supplementary, measure: (seen) => [count(seen)] };
}

/** The sum of the counts, for a method that keeps a tally of its own. */
export const CROSSINGS: Field = { kind: "sum", columns: 1, supplementary: true };

export function crossingsResult(sum: Float64Array, trajectories: number): Outcome["results"] {
  return isWhole(CROSSINGS, sum) ? { [UNRESOLVED]: exactResult([], [sum[0] / trajectories]) } : {};
}

export function crossingWarnings({ results }: Pick<Outcome, "results">, remedy: string): string[] {
  const [count = 0] = results[UNRESOLVED]?.mean ?? [];
  const warning = `Trajectories pass ${brief(count, 2)} crossings each, on average, within a single step, which coupling vectors cannot follow.`;
  return count < 0.01 ? [] : [`${warning} ${remedy}`];
}

/** Means over trajectories that each count as much as the trace of their density matrix. */

import type { Outcome } from "../../estimators/result.js";
import { scaled } from "../../kernel/algebra.js";
import { APPROACHING, ENERGY, type Observable, type PhaseSpaceView, traceOf } from "../observables.js";

export const MEAN_WEIGHT = "mean-weight";

/** These are linear in the density matrix of a term. */
const LINEAR =
  /^((a?diabatic|multiplet|spin-free)-(population|coherence)|position|momentum|observable|transmission|reflection)$/;

/** The weight of a trajectory whose trace is constant in time. */
export const meanWeight: Observable<PhaseSpaceView> = {
  name: MEAN_WEIGHT,
  axes: [],
  final: true,
  measure: ({ density }) => [traceOf(density)],
};

/** Divides each of the `trajectoryObservables` by the mean trace, which the result `over` holds. Any other stays a plain mean. */
export function overTrace<Seen extends PhaseSpaceView>(each: Observable<Seen>, over = MEAN_WEIGHT): Observable<Seen> {
  if (LINEAR.test(each.name)) return { ...each, over, measure: (seen) => each.measure({ ...seen, isTerm: true }) };
  if (each.name !== ENERGY.name && each.name !== APPROACHING) return each;
  return { ...each, over, measure: (seen) => scaled(each.measure(seen), traceOf(seen.density)) };
}

/** Ratios and their errors mean little unless the mean weight is well away from 0. */
export function weightWarnings({ results }: Outcome, name = MEAN_WEIGHT): string[] {
  const { mean, stderr } = results[name] ?? { mean: [1], stderr: [0] };
  if (!(stderr[0] > 0.2 * Math.abs(mean[0]))) return [];
  return [
    `${name} is within five standard errors of 0, so the weighted means and their errors are unreliable. Raise samples.`,
  ];
}

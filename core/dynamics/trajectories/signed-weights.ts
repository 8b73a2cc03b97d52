/** Diagnostics of estimators whose weights carry a sign or a phase: how large they grow, and what is left of the samples. */

import type { Outcome } from "../../estimators/result.js";
import { brief } from "../../job/errors.js";
import type { TimeGrid } from "../../job/schema.js";
import type { Real } from "../../kernel/values.js";
import { timeAxis } from "../axes.js";
import type { Observable } from "../observables.js";
import type { Dynamics, View } from "./dynamics.js";

/** Below this many effective samples, the error of a population is about a tenth or more. */
const FEWEST_EFFECTIVE = 100;

export interface SignedView {
  /** What the trajectory adds to the norm. */
  readonly signedWeight: Real;
  /** The squared modulus of its whole weight, which sets the noise of every result. */
  readonly squaredWeight: Real;
  /** The modulus that is reported. A method may leave out the factor that it starts with. */
  readonly absWeight: Real;
}

export const meanAbsWeight: Observable<SignedView> = {
  name: "mean-abs-weight",
  axes: [],
  measure: ({ absWeight }) => [absWeight],
};

/** `effective` has a value for each output time. A small run that loses little to its signs is not warned of. */
export function noiseWarnings(time: TimeGrid, effective: readonly number[], samples: number, remedy: string): string[] {
  const first = effective.findIndex((count) => count < Math.min(FEWEST_EFFECTIVE, samples / 2));
  if (first < 0) return [];
  const loss = `the weights cancel so far that ${samples} samples count as ${brief(effective[first], 2)}`;
  return [`From t = ${brief(first * time.every)} noise swamps the signal: ${loss}. ${remedy}`];
}

/**
 * Adds `mean-abs-weight`, `largest-weight` and `effective-samples`, and a warning that ends in `remedy`. The effective
 * sample size is (sum of w)^2 / (sum of |w|^2) with the signs kept, so it falls when weights cancel as well as when a
 * few of them dominate.
 */
export function withSignedWeights<State, Seen extends View & SignedView>(
  dynamics: Dynamics<State, Seen>,
  time: TimeGrid,
  remedy: string,
): Dynamics<State, Seen> {
  return {
    ...dynamics,
    observables: [
      ...dynamics.observables,
      meanAbsWeight,
      { ...meanAbsWeight, name: "largest-weight", largest: true },
      { name: "signed-weight", axes: [], measure: ({ signedWeight }) => [signedWeight] },
      { name: "squared-weight", axes: [], measure: ({ squaredWeight }) => [squaredWeight] },
    ],
    derived: [
      ...(dynamics.derived ?? []),
      {
        name: "effective-share",
        axes: [timeAxis(time)],
        from: ["signed-weight", "squared-weight"],
        compute: (signed, squared) => signed.map((mean, k) => (squared[k] > 0 ? (mean * mean) / squared[k] : 0)),
      },
    ],
    finish({ results, warnings }, counted): Outcome {
      const { "signed-weight": _signed, "squared-weight": _squared, "effective-share": share, ...kept } = results;
      const [mean, stderr] = [share.mean, share.stderr].map((values) => values.map((value) => value * counted));
      const outcome = {
        results: { ...kept, "effective-samples": { axes: share.axes, mean, stderr } },
        warnings: [...warnings, ...noiseWarnings(time, mean, counted, remedy)],
      };
      return dynamics.finish?.(outcome, counted) ?? outcome;
    },
  };
}

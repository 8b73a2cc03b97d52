/** What the results of umbrella sampling and of recrossing are. */

import type { Job } from "../../../dynamics/method.js";
import {
  answer,
  type Dimension,
  diagnostic,
  type Quantities,
  type Quantity,
  SHARED_RESULTS,
} from "../../../dynamics/results.js";
import type { Axis } from "../../../estimators/result.js";
import { LOG_RATE } from "../reference/rates.js";

/** The dimension of some variables is known where each is a coordinate. */
export function dimensionOf({ model }: Job, variables: readonly (string | undefined)[]): Dimension | null {
  const names = model.coordinates.map(({ name }) => name);
  return variables.every((formula) => names.includes(formula?.trim() ?? "")) ? { length: 1 } : null;
}

function windowDimension(_: readonly Axis[], job: Job): Dimension | null {
  const { variable, "second-variable": second = variable } = job.options as Record<string, string | undefined>;
  return dimensionOf(job, [variable, second]);
}

export const WINDOW_RESULTS: Quantities = {
  "free-energy": answer("Free energy", { energy: 1 }, "linear"),
  "window-centre": diagnostic("Centre of a window", windowDimension),
  "window-spring": diagnostic("Spring of a window", null),
  "window-mean": diagnostic("Mean of the variable in a window", windowDimension),
  "window-spread": diagnostic("Standard deviation of the variable in a window", windowDimension),
  "statistical-inefficiency": diagnostic("Statistical inefficiency"),
  "independent-samples": diagnostic("Independent samples"),
  "least-overlap": diagnostic("Least overlap of neighbouring windows"),
  "duration-factor": diagnostic("Factor by which the target lengthened the chains"),
  overlap: diagnostic("Overlap of two windows"),
};

export const recrossingResults = (rateDimension: Quantity["dimension"]): Quantities => ({
  ...WINDOW_RESULTS,
  ...LOG_RATE,
  rate: { ...SHARED_RESULTS.rate, dimension: rateDimension },
  "rate-tst": answer("Transition-state rate", rateDimension, "rate"),
  "transmission-coefficient": answer("Transmission coefficient", {}, "linear"),
  "log-surface-density": answer("Logarithm of the density on the dividing surface", {}, "linear"),
});

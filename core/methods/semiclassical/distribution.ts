/** The results that every estimator gives. */
import type { Axis } from "../../estimators/result.js";
import type { IvrProblem } from "./problem.js";

export const [DISTRIBUTION, NORM, RESCALED] = ["momentum-distribution", "norm", "rescaled-momentum-distribution"];

interface Reported {
  readonly name: string;
  readonly axes: readonly Axis[];
  of(distribution: readonly number[], norm: number): readonly number[];
}

/** Each as a function of the raw distribution and its norm. */
export function reported({ momenta, options }: IvrProblem): Reported[] {
  const rescaled: Reported = {
    name: RESCALED,
    axes: [momenta],
    of: (values, norm) => values.map((value) => value / norm),
  };
  return [
    { name: DISTRIBUTION, axes: [momenta], of: (values) => values },
    { name: NORM, axes: [], of: (_, norm) => [norm] },
    ...(options.normalise ? [rescaled] : []),
  ];
}

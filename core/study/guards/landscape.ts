/** The potential near the start of a job, in plain numbers. The baths rest at their origin. */

import type { Job } from "../../dynamics/method.js";
import { hermitianEigensystem } from "../../kernel/eigen.js";
import { compilePointwise } from "../../kernel/pointwise.js";
import { real } from "../../kernel/values.js";
import type { Model } from "../../models/model.js";
import { hermitianOf } from "../../models/potential/potential.js";

export const centreOf = ({ spec, model }: Job): readonly number[] =>
  spec.initial?.position ?? model.coordinates.map(() => 0);

/** Each adiabatic energy, where one coordinate takes these `values` and the others stay at `position`. */
export function levelsAlong(
  model: Model,
  position: readonly number[],
  coordinate: number,
  values: readonly number[],
): Float64Array[] {
  return compilePointwise(1, ([x]) => {
    const potential = model.potential.at(
      position.map((fixed, k) => (k === coordinate ? x : real(fixed))),
      real(0),
    );
    return hermitianEigensystem(hermitianOf(potential)).values.map((value) => value.add(potential.common));
  })([values]);
}

/** The potential near the start of a job, in plain numbers. The baths rest at their origin. */

import type { Job } from "../../dynamics/method.js";
import { largestOf } from "../../kernel/algebra.js";
import { hermitianEigensystem } from "../../kernel/eigen.js";
import { compilePointwise, type Pointwise } from "../../kernel/pointwise.js";
import { real } from "../../kernel/values.js";
import type { Model } from "../../models/model.js";
import { hermitianOf } from "../../models/potential/potential.js";

export const centreOf = ({ spec, model }: Job): readonly number[] =>
  spec.initial?.position ?? model.coordinates.map(() => 0);

/** Compiles again only when the model changes, which it does not between most points of a scan. */
export function perModel(compile: (model: Model) => Pointwise): (job: Job) => Pointwise {
  let last: { key: string; compiled: Pointwise } | undefined;
  return ({ spec, model }) => {
    const key = JSON.stringify(spec.model);
    if (last?.key !== key) last = { key, compiled: compile(model) };
    return last.compiled;
  };
}

const statesOf = perModel(({ coordinates, potential }) =>
  compilePointwise(coordinates.length, (position) => {
    const diabatic = potential.at(position, real(0));
    const { values, vectors } = hermitianEigensystem(hermitianOf(diabatic));
    return [
      ...values.map((value) => value.add(diabatic.common)),
      ...vectors.map((vector) => real(1).sub(largestOf(vector.map((part) => part.squaredModulus())))),
    ];
  }),
);

/**
 * The adiabatic states where one coordinate takes these `values` and the others stay at `position`. The `mixing` of a state
 * is 1 less its largest diabatic share.
 */
export function statesAlong(
  job: Job,
  position: readonly number[],
  coordinate: number,
  values: readonly number[],
): { energies: Float64Array[]; mixing: Float64Array[] } {
  const columns = statesOf(job)(position.map((fixed, k) => (k === coordinate ? values : values.map(() => fixed))));
  return { energies: columns.slice(0, job.model.states), mixing: columns.slice(job.model.states) };
}

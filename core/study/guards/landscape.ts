/** The potential near the start of a job, in plain numbers. The baths rest at their origin. */

import type { Job } from "../../dynamics/method.js";
import { largestOf } from "../../kernel/algebra.js";
import type { Complex } from "../../kernel/complex.js";
import { type Eigensystem, hermitianEigensystem } from "../../kernel/eigen.js";
import { compilePointwise, type Pointwise } from "../../kernel/pointwise.js";
import { type Real, real } from "../../kernel/values.js";
import type { Model } from "../../models/model.js";
import { hermitianOf } from "../../models/potential/potential.js";

export const centreOf = ({ spec, model }: Job): readonly number[] =>
  spec.initial?.position ?? model.coordinates.map(() => 0);

function along(
  model: Model,
  position: readonly number[],
  coordinate: number,
  read: (states: Eigensystem<Complex>, common: Real) => Real[],
): Pointwise {
  return compilePointwise(1, ([x]) => {
    const potential = model.potential.at(
      position.map((fixed, k) => (k === coordinate ? x : real(fixed))),
      real(0),
    );
    return read(hermitianEigensystem(hermitianOf(potential)), potential.common);
  });
}

/** Each adiabatic energy, where one coordinate takes these `values` and the others stay at `position`. */
export function levelsAlong(
  model: Model,
  position: readonly number[],
  coordinate: number,
  values: readonly number[],
): Float64Array[] {
  return along(model, position, coordinate, (states, common) => states.values.map((value) => value.add(common)))([
    values,
  ]);
}

/** In the same way along the first coordinate, how far each adiabatic state is from pure: 1 less its largest diabatic share. */
export function mixingAlong(model: Model, position: readonly number[], values: readonly number[]): Float64Array[] {
  return along(model, position, 0, ({ vectors }) =>
    vectors.map((vector) => real(1).sub(largestOf(vector.map((part) => part.squaredModulus())))),
  )([values]);
}

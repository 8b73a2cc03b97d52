/** The potential near the start of a job, in plain numbers. The baths rest at their origin. */

import type { Job } from "../../dynamics/method.js";
import { math } from "../../formulas/math.js";
import { largestOf, type Matrix, type Vector } from "../../kernel/algebra.js";
import type { Complex } from "../../kernel/complex.js";
import { hermitianEigensystem } from "../../kernel/eigen.js";
import { sized, zip } from "../../kernel/lists.js";
import { compilePointwise } from "../../kernel/pointwise.js";
import { real } from "../../kernel/values.js";
import { squaredModuli } from "../../models/electronic/basis.js";
import { TabledSurfaces } from "../../models/electronic/tabled-surfaces.js";
import { hasManyVariables, type Model, perModel, variableCount } from "../../models/model.js";
import { isLarge } from "../../models/nuclear/tabled-system.js";
import { hermitianOf } from "../../models/potential/potential.js";

export const centreOf = ({ spec, model }: Job): readonly number[] =>
  spec.initial?.position ?? model.coordinates.map(() => 0);

/** At a position of the named coordinates. */
export function adiabaticStatesAt(model: Model, named: Vector): { energies: Vector; vectors: Matrix<Complex> } {
  if (isLarge(model)) {
    const { adiabats, potential } = new TabledSurfaces(model, restingAt(model, named));
    return {
      energies: math("E + common", { E: adiabats.energies, common: potential.common }),
      vectors: adiabats.basis.rows,
    };
  }
  const diabatic = model.potential.at(named, real(0));
  const { values, vectors } = hermitianEigensystem(hermitianOf(diabatic));
  return { energies: math("values + common", { values, common: diabatic.common }), vectors };
}

/** With the baths and the time at 0. */
export const restingAt = (model: Model, named: Vector): Vector =>
  sized(
    Array.from({ length: variableCount(model) }, (_, k) => named[k] ?? real(0)),
    hasManyVariables(model),
  );

const statesOf = perModel((model) =>
  compilePointwise(model.coordinates.length, (position) => {
    const { energies, vectors } = adiabaticStatesAt(model, position);
    return [...energies, ...zip([vectors], (vector) => real(1).sub(largestOf(squaredModuli(vector))))];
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
  const columns = statesOf(job.model)(
    position.map((fixed, k) => (k === coordinate ? values : values.map(() => fixed))),
  );
  return { energies: columns.slice(0, job.model.states), mixing: columns.slice(job.model.states) };
}

/** Where the nuclei settle in each electronic state. Thermal sampling must reach all of these wells, however far apart. */

import { sandwich, squareMatrix } from "../kernel/algebra.js";
import { compilePointwise } from "../kernel/pointwise.js";
import { reorganisationEnergy } from "../models/bath.js";
import type { Model } from "../models/model.js";
import { total } from "../numerics/arrays.js";
import { type Surface, scalarProduct, walk } from "../numerics/stationary.js";
import { withGradient } from "./expansions.js";

/** The step of the differences that give curvatures, in thermal wavelengths. */
const DIFFERENCE = 1e-4;

export interface Well {
  /** Of the named coordinates. */
  readonly position: readonly number[];
  /** On the collective coordinate of each bath. It is 0 for a bath on a coordinate, which follows that coordinate. */
  readonly forces: readonly number[];
  /** The energy of this well's state with the nuclei in another well, above that in its own. */
  reorganisationTo(other: Well): number;
}

export const diabatsOf = ({ states }: Model): number[][] => squareMatrix(states, (m, n) => (m === n ? 1 : 0));

/** For each state, a real unit vector, the minimum downhill from `centre`; or `centre` itself if there is none. */
export function wellsOf(
  model: Model,
  states: readonly (readonly number[])[],
  centre: readonly number[],
  beta: number,
): Well[] {
  const named = centre.length;
  const evaluate = compilePointwise(named + model.states, (inputs) => {
    const state = inputs.slice(named);
    return withGradient(
      (position) => {
        const { common, matrix } = model.potential.at(position);
        return common.add(sandwich(state, matrix, state));
      },
      inputs.slice(0, named),
    );
  });
  const steps = model.coordinates.map(({ mass }) => DIFFERENCE * Math.sqrt(beta / mass));
  return states.map((state) => {
    const surface: Surface = (position) => {
      const points = position.map((x, k) => [x, ...steps.map((step, j) => (j === k ? x + step : x))]);
      const [[value], ...slopes] = evaluate([...points, ...state.map((c) => Array<number>(named + 1).fill(c))]);
      const bend = (m: number, n: number): number => (slopes[m][1 + n] - slopes[m][0]) / steps[n];
      const hessian = squareMatrix(named, (m, n) => (bend(m, n) + bend(n, m)) / 2);
      return { position, value, gradient: slopes.map(([slope]) => slope), hessian };
    };
    const search = named > 0 ? walk(surface, centre, { scale: 1 / beta }) : undefined;
    const bottom = (search?.hasArrived && search.trail.at(-1)) || surface(centre);
    const forces = model.baths.map(({ target }) =>
      "operator" in target
        ? -scalarProduct(
            state,
            target.operator.map((row) => scalarProduct(row, state)),
          )
        : 0,
    );
    const ofBaths = (other: Well): number[] =>
      other.forces.map((force, b) => reorganisationEnergy(model.baths[b]) * (force - forces[b]) * (force - forces[b]));
    return {
      position: bottom.position,
      forces,
      reorganisationTo: (other) => surface(other.position).value - bottom.value + total(ofBaths(other)),
    };
  });
}

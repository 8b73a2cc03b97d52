/** The limit of no filter, where the double integral is the squared modulus of one Herman-Kluk wave function. */

import { PART_AXIS, stateAxis } from "../../dynamics/axes.js";
import type { BundleView } from "../../dynamics/mapping/bundle.js";
import { squaredHermanKluk } from "../../dynamics/mapping/herman-kluk.js";
import type { Observable } from "../../dynamics/observables.js";
import { JobError, plural } from "../../job/errors.js";
import { Complex } from "../../kernel/complex.js";
import { total } from "../../numerics/arrays.js";
import { initialOverlap, momentumOverlap, overMomenta, stateOverlaps } from "./coherent-states.js";
import { reported } from "./distribution.js";
import { type BundleDynamics, type BundleSampling, bundleDynamics } from "./dynamics.js";
import type { IvrProblem } from "./problem.js";
import { drawAmplitude } from "./samplers.js";

export const HERMAN_KLUK: BundleSampling = { size: 1, draw: drawAmplitude, squaredPrefactor: squaredHermanKluk };

/** The wave function is the mean of this times the trajectory's coherent state. */
export function coefficientOf(
  problem: IvrProblem,
  { paths: [{ start, action }], prefactor, density }: BundleView,
): Complex {
  return initialOverlap(problem, start).mul(prefactor).mul(Complex.phase(action)).scale(density.reciprocal());
}

export function doubleHermanKluk(problem: IvrProblem): BundleDynamics {
  const { model, momenta } = problem;
  if (model.coordinates.length > 1) {
    const fault = `is double-herman-kluk, which holds the wave function on one axis, and this model has ${plural(model.coordinates.length, "coordinate")}. Use all-pairs with filter: 0, which is the same limit.`;
    throw new JobError(["method", "estimator"], fault);
  }
  const perMomentum = 2 * model.states;
  const wave: Observable<BundleView> = {
    name: "momentum-amplitude",
    axes: [momenta, stateAxis(model), PART_AXIS],
    final: true,
    measure(seen) {
      const [{ end }] = seen.paths;
      const onStates = stateOverlaps(problem, end).map((overlap) => overlap.mul(coefficientOf(problem, seen)));
      return overMomenta(problem, perMomentum, (momentum) => {
        const nuclear = momentumOverlap(problem, momentum, end);
        return onStates.map((c) => c.mul(nuclear)).flatMap(({ re, im }) => [re, im]);
      });
    },
  };
  /** The distribution, and its area by the trapezoidal rule. */
  const fromSquares = (squares: readonly number[]): [number[], number] => {
    const { values } = momenta;
    const density = values.map((_, k) => total(squares.slice(k * perMomentum, (k + 1) * perMomentum)));
    return [density, total(values.slice(1).map((p, k) => ((p - values[k]) * (density[k] + density[k + 1])) / 2))];
  };
  const dynamics = bundleDynamics(problem, HERMAN_KLUK, [wave], (results) => {
    // Taking off the squared error leaves exactly the products of different trajectories, which have no bias.
    const { mean, stderr } = results[wave.name];
    const unbiased = fromSquares(mean.map((value, k) => value * value - stderr[k] * stderr[k]));
    const corrected = reported(problem).map(({ name, of }) => [name, { ...results[name], mean: of(...unbiased) }]);
    return { ...results, ...Object.fromEntries(corrected) };
  });
  const derived = reported(problem).map(({ name, axes, of }) => ({
    name,
    axes,
    from: [wave.name],
    compute: (parts: number[]) => of(...fromSquares(parts.map((part) => part * part))),
  }));
  return { ...dynamics, derived };
}

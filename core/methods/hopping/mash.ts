/** The mapping approach to surface hopping, for two states. Its dynamics is in most-populated.ts. */

import { diagnostic } from "../../dynamics/results.js";
import { ensembleMethod } from "../../dynamics/trajectories/ensemble.js";
import { withProjectors } from "../../dynamics/trajectories/view.js";
import { MEAN_WEIGHT, meanWeight, overTrace, weightWarnings } from "../../dynamics/trajectories/weights.js";
import type { Outcome } from "../../estimators/result.js";
import { withWarnings } from "../../estimators/result.js";
import { math } from "../../formulas/math.js";
import { section } from "../../job/fields.js";
import { mapEntries, pick, scaled } from "../../kernel/algebra.js";
import type { Real } from "../../kernel/values.js";
import type { Amplitudes } from "../../models/electronic/adiabats.js";
import { densityOf, squaredModuli } from "../../models/electronic/basis.js";
import { HOPPING_RESULTS, HOPPING_TAKES } from "./family.js";
import type { MashEstimator } from "./most-populated.js";
import { capAmplitudes, mashDynamics, mashOptions, placeOfLargest, uniformAmplitudes } from "./most-populated.js";

/** wP, of the populations of the adiabatic states, and wC, of their coherence. */
interface Weights {
  readonly ofPopulations: Real;
  readonly ofCoherence: Real;
}

/**
 * For adiabatic amplitudes c, and a start in the state psi. The paper has 2S between two populations, 2 between a
 * population and a coherence, and 3 between coherences.
 */
export function mashWeights(c: Amplitudes, psi: Amplitudes, share = 1): Weights {
  const populations = squaredModuli(c);
  const S = populations[1].sub(populations[0]).abs();
  const X = c[0].conjugate().mul(psi[0]).mul(psi[1].conjugate()).mul(c[1]).re.mul(2);
  const own = pick(squaredModuli(psi), placeOfLargest(populations));
  return {
    ofPopulations: math("4 * (S * own + X) * share", { S, own, X, share }),
    ofCoherence: math("2 * (2 * own + 3 * X) * share", { own, X, share }),
  };
}

const estimator: MashEstimator<Weights> = {
  draw({
    walk: { random },
    initial: { state },
    surfaces: {
      adiabats: { basis },
    },
    pure,
  }) {
    // From an adiabatic state the other half of the sphere has no weight.
    const cap = (first: number): Amplitudes =>
      first === 0 ? capAmplitudes(pure, random) : capAmplitudes(pure, random).toReversed();
    const c = "adiabatic" in state ? cap(state.adiabatic) : uniformAmplitudes(pure, random);
    return {
      amplitudes: basis.combine(c),
      weights: mashWeights(c, basis.project(pure), "adiabatic" in state ? 0.5 : 1),
    };
  },

  estimate({ ofPopulations, ofCoherence }, amplitudes, surfaces, active) {
    const adiabatic = scaled(surfaces.allOn(active), ofPopulations);
    const coherent = mapEntries(densityOf(amplitudes), (element) => element.scale(ofCoherence));
    const squares = surfaces.adiabats.populations(amplitudes);
    const shares = math("adiabatic - ofCoherence * squares", { adiabatic, ofCoherence, squares });
    return { adiabatic, density: withProjectors(coherent, surfaces.adiabats.basis, shares) };
  },
};

export const mash = ensembleMethod(
  {
    name: "mash",
    summary:
      "The mapping approach to surface hopping: deterministic hops between two states, which reach the right equilibrium",
    citation: "J. R. Mannouch and J. O. Richardson, J. Chem. Phys. 158, 104111 (2023)",
    options: section("an option of mash", mashOptions),
    takes: { ...HOPPING_TAKES, states: [2] },
    results: { ...HOPPING_RESULTS, [MEAN_WEIGHT]: diagnostic("Mean weight") },
  },
  (job) => {
    const dynamics = mashDynamics(job, estimator);
    return {
      ...dynamics,
      observables: [...dynamics.observables.map((each) => overTrace(each)), meanWeight],
      finish: (outcome: Outcome) => withWarnings(outcome, weightWarnings(outcome)),
    };
  },
);

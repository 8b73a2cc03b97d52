/** Standard fewest-switches surface hopping: adiabatic amplitudes, driven by the coupling vectors. */

import { crossingWarnings, isUnresolved, unresolvedCrossings } from "../../dynamics/trajectories/crossings.js";
import { ensembleMethod } from "../../dynamics/trajectories/ensemble.js";
import { followSigns } from "../../dynamics/trajectories/frames.js";
import { type Outcome, withWarnings } from "../../estimators/result.js";
import { math } from "../../formulas/math.js";
import { section } from "../../job/fields.js";
import { type Matrix, multiply, squareMatrix, transform, transpose, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { when } from "../../kernel/control.js";
import { pick, type Real, real } from "../../kernel/values.js";
import type { Amplitudes } from "../../models/electronic/adiabats.js";
import { evolveUnder, type Surfaces } from "../../models/electronic/surfaces.js";
import { type Decoherence, decohered, decoherenceOptions, decoherenceWarnings } from "./corrections.js";
import { couplingsFrom, currentsFrom, pickAmplitude } from "./couplings.js";
import {
  FSSH2_PAPER,
  HOPPING_RESULTS,
  type HoppingScheme,
  type HoppingView,
  hoppingDynamics,
  hoppingOptions,
} from "./family.js";
import type { Walk, Walker } from "./walker.js";

interface State {
  readonly walker: Walker;
  /** In the basis of `vectors`, whose signs are continuous along the trajectory. */
  readonly amplitudes: Amplitudes;
  readonly vectors: Matrix;
  readonly energies: Vector;
  /** d_kn . v */
  readonly couplings: Matrix;
  /** Steps in which the active state lost most of its character, so that the couplings missed a crossing. */
  readonly unresolved: Real;
}

/** Eq. 4, along the velocity. */
function couplingsAt(walk: Walk, { nuclei }: Walker, surfaces: Surfaces, vectors: Matrix): Matrix {
  const rate = multiply(multiply(vectors, surfaces.rateOfChange(walk.system.velocity(nuclei))), transpose(vectors));
  return couplingsFrom(rate, surfaces.adiabats.energies);
}

/** The mean of H = E - i d . v over the two ends of a step (Eq. 5). */
function meanHamiltonian(before: State, energies: Vector, couplings: Matrix): Matrix<Complex> {
  const mean = (a: Real, b: Real): Real => a.add(b).mul(0.5);
  const above = (k: number, n: number): Complex => new Complex(0, mean(before.couplings[k][n], couplings[k][n]).neg());
  return squareMatrix(energies.length, (k, n) =>
    k === n ? new Complex(mean(before.energies[k], energies[k])) : k < n ? above(k, n) : above(n, k).conjugate(),
  );
}

export const fsshScheme = (decoherence: Decoherence): HoppingScheme<State> => ({
  start(walk, initial) {
    const { walker, surfaces, amplitudes } = walk.start(initial);
    const { vectors, energies } = surfaces.adiabats;
    const couplings = couplingsAt(walk, walker, surfaces, vectors);
    return { walker, amplitudes: transform(vectors, amplitudes), vectors, energies, couplings, unresolved: real(0) };
  },

  step(walk, state) {
    const { walker: arrived, surfaces } = walk.move(state.walker, () => state.walker);
    const { active } = arrived;
    const { energies } = surfaces.adiabats;
    const { vectors, overlaps } = followSigns(surfaces.adiabats.vectors, state.vectors);
    const couplings = couplingsAt(walk, arrived, surfaces, vectors);
    const amplitudes = evolveUnder(meanHamiltonian(state, energies, couplings), state.amplitudes, walk.dt);

    const flux = math("max(currents * dt, 0)", { currents: currentsFrom(active, amplitudes, couplings), dt: walk.dt });
    const population = pickAmplitude(state.amplitudes, active).squaredModulus();
    const { walker, attempted } = walk.maybeHop(arrived, surfaces, flux, population);
    const populations = amplitudes.map((c) => c.squaredModulus());
    const decided = { before: arrived, after: walker, energies, populations, level: surfaces.allOn(walker.active) };
    return {
      walker,
      amplitudes: decohered(walk, decoherence, decided, amplitudes, (factors) =>
        amplitudes.map((c, n) => c.scale(factors[n])),
      ),
      vectors,
      energies,
      couplings: when(attempted, couplings, () => couplingsAt(walk, walker, surfaces, vectors)),
      unresolved: state.unresolved.add(isUnresolved(pick(overlaps, active))),
    };
  },

  diabaticAmplitudes: ({ vectors, amplitudes }) => transform(transpose(vectors), amplitudes),
});

export const fssh = ensembleMethod(
  {
    name: "fssh",
    summary: "Tully's fewest-switches surface hopping, with nonadiabatic coupling vectors",
    citation: `J. C. Tully (1990), in the form given by ${FSSH2_PAPER}`,
    options: section("an option of fssh", { ...hoppingOptions, ...decoherenceOptions }),
    results: HOPPING_RESULTS,
  },
  (job) => {
    const dynamics = hoppingDynamics(job, fsshScheme(job.options));
    return {
      ...dynamics,
      observables: [
        ...dynamics.observables,
        unresolvedCrossings(({ state }: HoppingView<State>) => state.unresolved, false),
      ],
      finish: (outcome: Outcome) =>
        withWarnings(outcome, [
          ...crossingWarnings(outcome, "Use fssh2, or shorten time.step."),
          ...decoherenceWarnings(job.options),
        ]),
    };
  },
);

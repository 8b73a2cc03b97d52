/** Standard fewest-switches surface hopping: adiabatic amplitudes, driven by the coupling vectors. */

import { crossingWarnings, isUnresolved, unresolvedCrossings } from "../../dynamics/trajectories/crossings.js";
import { ensembleMethod } from "../../dynamics/trajectories/ensemble.js";
import { followPhases } from "../../dynamics/trajectories/frames.js";
import { startOf } from "../../dynamics/trajectories/start.js";
import { type Outcome, withWarnings } from "../../estimators/result.js";
import { math } from "../../formulas/math.js";
import { section } from "../../job/fields.js";
import { entryOf, type Matrix, matrixView, pick, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { choose, when } from "../../kernel/control.js";
import { computed } from "../../kernel/holder.js";
import { elementOf, isLong } from "../../kernel/long-list.js";
import type { IndexLike } from "../../kernel/values.js";
import { index, type Real, real } from "../../kernel/values.js";
import type { Amplitudes } from "../../models/electronic/adiabats.js";
import { type Basis, squaredModuli, weighted } from "../../models/electronic/basis.js";
import { evolveUnder, type Surfaces } from "../../models/electronic/surfaces.js";
import { type Decoherence, decohered, decoherenceOptions, decoherenceWarnings } from "./corrections.js";
import { couplingsFrom, currentsFrom, pickAmplitude } from "./couplings.js";
import {
  FSSH2_PAPER,
  HOPPING_RESULTS,
  HOPPING_TAKES,
  type HoppingScheme,
  type HoppingView,
  hoppingDynamics,
  hoppingOptions,
} from "./family.js";
import type { Walk, Walker } from "./walker.js";
import { complexCoupling } from "./walker.js";

interface State {
  readonly walker: Walker;
  /** In the `basis`, whose signs or phases are continuous along the trajectory. */
  readonly amplitudes: Amplitudes;
  readonly basis: Basis;
  readonly energies: Vector;
  /** d_kn . v */
  readonly couplings: Matrix<Complex>;
  /** Steps in which the active state lost most of its character, so that the couplings missed a crossing. */
  readonly unresolved: Real;
}

/** Eq. 4, along the velocity. */
function couplingsAt(walk: Walk, { nuclei }: Walker, surfaces: Surfaces, basis: Basis): Matrix<Complex> {
  return couplingsFrom(surfaces.rateOfChange(walk.system.velocity(nuclei), basis), surfaces.adiabats.energies);
}

/** The mean of H = E - i d . v over the two ends of a step (Eq. 5). */
function meanHamiltonian(before: State, energies: Vector, couplings: Matrix<Complex>): Matrix<Complex> {
  const element = (k: IndexLike, n: IndexLike): Complex => {
    const { re, im } = entryOf(before.couplings, k, n)
      .add(entryOf(couplings, k, n))
      .scale(0.5);
    const energy = new Complex(elementOf(before.energies, k).add(elementOf(energies, k)).mul(0.5));
    return choose(index(k).toReal().equals(index(n).toReal()), energy, new Complex(before.basis.im ? im : 0, re.neg()));
  };
  return computed(matrixView(energies.length, isLong(energies), element));
}

export const fsshScheme = (decoherence: Decoherence): HoppingScheme<State> => ({
  start(walk, initial) {
    const { walker, surfaces, amplitudes } = walk.start(initial);
    const { basis, energies } = surfaces.adiabats;
    const couplings = couplingsAt(walk, walker, surfaces, basis);
    return { walker, amplitudes: basis.project(amplitudes), basis, energies, couplings, unresolved: real(0) };
  },

  step(walk, state) {
    const { walker: arrived, surfaces } = walk.move(state.walker, () => state.walker, { near: state.basis });
    const { active } = arrived;
    const { energies } = surfaces.adiabats;
    const { basis, overlaps } = followPhases(surfaces.adiabats.basis, state.basis);
    const couplings = couplingsAt(walk, arrived, surfaces, basis);
    const amplitudes = evolveUnder(meanHamiltonian(state, energies, couplings), state.amplitudes, walk.dt);

    const flux = math("max(currents * dt, 0)", { currents: currentsFrom(active, amplitudes, couplings), dt: walk.dt });
    const population = pickAmplitude(state.amplitudes, active).squaredModulus();
    const context = complexCoupling(surfaces, active, () => basis.combine(amplitudes));
    const { walker, attempted } = walk.maybeHop(arrived, surfaces, flux, population, context);
    const decided = {
      before: arrived,
      after: walker,
      energies,
      populations: squaredModuli(amplitudes),
      level: surfaces.allOn(walker.active),
    };
    return {
      walker,
      amplitudes: decohered(walk, decoherence, decided, amplitudes, (factors) => weighted(amplitudes, factors)),
      basis,
      energies,
      couplings: when(attempted, couplings, () => couplingsAt(walk, walker, surfaces, basis)),
      unresolved: state.unresolved.add(isUnresolved(pick(overlaps, active))),
    };
  },

  diabaticAmplitudes: ({ basis, amplitudes }) => basis.combine(amplitudes),
  frame: ({ basis }) => basis,
});

export const fssh = ensembleMethod(
  {
    name: "fssh",
    summary: "Tully's fewest-switches surface hopping, with nonadiabatic coupling vectors",
    citation: `J. C. Tully (1990), in the form given by ${FSSH2_PAPER}`,
    options: section("an option of fssh", { ...hoppingOptions, ...decoherenceOptions }),
    takes: HOPPING_TAKES,
    results: HOPPING_RESULTS,
  },
  (job) => {
    const dynamics = hoppingDynamics(job, fsshScheme(job.options));
    return {
      ...dynamics,
      // With more states, the kernel depends on whether they are degenerate at the start.
      packet: job.model.states > 2 ? undefined : startOf(job).initial,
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

/** Standard fewest-switches surface hopping: adiabatic amplitudes, driven by the coupling vectors. */

import { crossingWarnings, isUnresolved, unresolvedCrossings } from "../../dynamics/trajectories/crossings.js";
import { ensembleMethod } from "../../dynamics/trajectories/ensemble.js";
import { followPhases } from "../../dynamics/trajectories/frames.js";
import { startOf } from "../../dynamics/trajectories/start.js";
import { type Outcome, withWarnings } from "../../estimators/result.js";
import { math } from "../../formulas/math.js";
import { section } from "../../job/fields.js";
import { pick } from "../../kernel/algebra.js";
import { when } from "../../kernel/control.js";
import { real } from "../../kernel/values.js";
import { type Basis, squaredModuli, weighted } from "../../models/electronic/basis.js";
import { evolveUnder, type Surfaces } from "../../models/electronic/surfaces.js";
import { type Decoherence, decohered, decoherenceOptions, decoherenceWarnings } from "./corrections.js";
import { currentsFrom, type Drive, driveAt, type FsshState, meanHamiltonian, pickAmplitude } from "./couplings.js";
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

/** Eq. 4, along the velocity. */
const driveOf = (walk: Walk, { nuclei }: Walker, surfaces: Surfaces, basis: Basis): Drive =>
  driveAt(surfaces, basis, walk.system.velocity(nuclei));

export const fsshScheme = (decoherence: Decoherence): HoppingScheme<FsshState> => ({
  start(walk, initial) {
    const { walker, surfaces, amplitudes } = walk.start(initial);
    const { basis } = surfaces.adiabats;
    const drive = driveOf(walk, walker, surfaces, basis);
    return { walker, amplitudes: basis.project(amplitudes), basis, ...drive, unresolved: real(0) };
  },

  step(walk, state) {
    const { walker: arrived, surfaces } = walk.move(state.walker, () => state.walker, { near: state.basis });
    const { active } = arrived;
    const { basis, overlaps } = followPhases(surfaces.adiabats.basis, state.basis);
    const { energies, couplings } = driveOf(walk, arrived, surfaces, basis);
    const amplitudes = evolveUnder(meanHamiltonian(state, { energies, couplings }), state.amplitudes, walk.dt);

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
      couplings: when(attempted, couplings, () => driveOf(walk, walker, surfaces, basis).couplings),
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
        unresolvedCrossings(({ state }: HoppingView<FsshState>) => state.unresolved, false),
      ],
      finish: (outcome: Outcome) =>
        withWarnings(outcome, [
          ...crossingWarnings(outcome, "Use fssh2, or shorten time.step."),
          ...decoherenceWarnings(job.options),
        ]),
    };
  },
);

/** FSSH-2: surface hopping by local diabatisation, with hop probabilities from the change of the populations. */
import { section } from "../../job/fields.js";
import type { Vector } from "../../kernel/algebra.js";
import { pick } from "../../kernel/values.js";
import type { Amplitudes, Frame } from "../../models/electronic/adiabats.js";
import { ensembleMethod } from "../trajectories/ensemble.js";
import { FSSH2_PAPER, type HoppingScheme, hoppingDynamics, hoppingOptions } from "./family.js";
import { followTrivialCrossings } from "./trivial-crossing.js";
import type { Walker } from "./walker.js";

interface State {
  readonly walker: Walker;
  readonly amplitudes: Amplitudes;
  /** The adiabatic populations and states at the walker's position. */
  readonly populations: Vector;
  readonly frame: Frame;
}

export const fssh2Scheme: HoppingScheme<State> = {
  start(walk, initial) {
    const { walker, surfaces, amplitudes } = walk.start(initial);
    return {
      walker,
      amplitudes,
      populations: surfaces.adiabats.populations(amplitudes),
      frame: surfaces.adiabats.frame,
    };
  },

  step(walk, state) {
    const { walker: moved, surfaces } = walk.depart(state.walker);
    const { adiabats } = surfaces;
    const { active, populations: before } = followTrivialCrossings(adiabats, state.frame, {
      active: moved.active,
      populations: state.populations,
    });
    const arrived = walk.arrive({ ...moved, active }, surfaces);

    // Eq. 13, kept in the diabatic basis: there the overlaps cancel, and the signs of the eigenvectors with them.
    const amplitudes = adiabats.evolve(state.amplitudes, walk.dt);
    const populations = adiabats.populations(amplitudes);

    // Eq. 15. For the active state the gain is minus the loss, so its own flux is 0.
    const gains = populations.map((now, n) => now.sub(before[n]));
    const loss = pick(gains, active).neg();
    const flux = gains.map((gain) => gain.min(loss).max(0));
    const { walker } = walk.maybeHop(arrived, surfaces, flux, pick(before, active));
    return { walker, amplitudes, populations, frame: adiabats.frame };
  },

  diabaticAmplitudes: ({ amplitudes }) => amplitudes,
};

export const fssh2 = ensembleMethod(
  {
    name: "fssh2",
    summary: "Fewest-switches surface hopping that stays accurate at long steps and sharp crossings",
    citation: FSSH2_PAPER,
    options: section("an option of fssh2", hoppingOptions),
  },
  (job) => hoppingDynamics(job, fssh2Scheme),
);

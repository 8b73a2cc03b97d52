/** FSSH-2: surface hopping by local diabatisation, with hop probabilities from the change of the populations. */

import { ensembleMethod } from "../../dynamics/trajectories/ensemble.js";
import { math } from "../../formulas/math.js";
import { section } from "../../job/fields.js";
import type { Vector } from "../../kernel/algebra.js";
import { pick } from "../../kernel/values.js";
import type { Amplitudes, Frame } from "../../models/electronic/adiabats.js";
import { FSSH2_PAPER, HOPPING_RESULTS, type HoppingScheme, hoppingDynamics, hoppingOptions } from "./family.js";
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
    let before = state.populations;
    const { walker: arrived, surfaces } = walk.move(state.walker, {
      activeAt({ adiabats }) {
        const followed = followTrivialCrossings(adiabats, state.frame, {
          active: state.walker.active,
          populations: before,
        });
        before = followed.populations;
        return followed.active;
      },
    });
    const [{ adiabats }, { active }] = [surfaces, arrived];

    // Eq. 13, kept in the diabatic basis: there the overlaps cancel, and the signs of the eigenvectors with them.
    const amplitudes = adiabats.evolve(state.amplitudes, walk.dt);
    const populations = adiabats.populations(amplitudes);

    // Eq. 15. For the active state the gain is minus the loss, so its own flux is 0.
    const gains = math("populations - before", { populations, before });
    const loss = pick(gains, active).neg();
    const flux = math("max(min(gains, loss), 0)", { gains, loss });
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
    results: HOPPING_RESULTS,
  },
  (job) => hoppingDynamics(job, fssh2Scheme),
);

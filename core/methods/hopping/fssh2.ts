/** FSSH-2: surface hopping by local diabatisation, with hop probabilities from the change of the populations. */

import type * as z from "zod";
import type { Job } from "../../dynamics/method.js";
import type { Dynamics } from "../../dynamics/trajectories/dynamics.js";
import { ensembleMethod } from "../../dynamics/trajectories/ensemble.js";
import { startOf } from "../../dynamics/trajectories/start.js";
import type { TrajectoryView } from "../../dynamics/trajectories/view.js";
import { withWarnings } from "../../estimators/result.js";
import { math } from "../../formulas/math.js";
import { addedLater, choice, section } from "../../job/fields.js";
import { pick, type Vector } from "../../kernel/algebra.js";
import type { Amplitudes, Frame } from "../../models/electronic/adiabats.js";
import { weighted } from "../../models/electronic/basis.js";
import { type Decoherence, decohered, decoherenceOptions, decoherenceWarnings } from "./corrections.js";
import {
  FSSH2_PAPER,
  HOPPING_RESULTS,
  HOPPING_TAKES,
  type HoppingScheme,
  hoppingDynamics,
  hoppingOptions,
} from "./family.js";
import { netFluxScheme } from "./net-flux.js";
import { followTrivialCrossings, overlapsOf, renumberedState, renumberedValues } from "./trivial-crossing.js";
import type { Walker } from "./walker.js";
import { complexCoupling } from "./walker.js";

const options = section("an option of fssh2", {
  ...hoppingOptions,
  ...decoherenceOptions,
  probability: addedLater(
    choice(["net-flux", "populations"])
      .default("net-flux")
      .describe(
        "Of a hop. They agree for two states. With more, the paper's populations is sound only while one pair mixes at a time",
      ),
  ),
});

interface State {
  readonly walker: Walker;
  readonly amplitudes: Amplitudes;
  /** The adiabatic populations and states at the walker's position. */
  readonly populations: Vector;
  readonly frame: Frame;
}

/** The paper's algorithm. For two states its probability is the net flux, at less cost than net-flux.ts has. */
export const populationsScheme = (decoherence: Decoherence): HoppingScheme<State> => ({
  start(walk, initial) {
    const {
      walker,
      surfaces: { adiabats },
      amplitudes,
    } = walk.start(initial);
    return { walker, amplitudes, populations: adiabats.populations(amplitudes), frame: adiabats.frame };
  },

  step(walk, state) {
    const numbered = { active: state.walker.active, before: state.populations };
    const {
      walker: arrived,
      surfaces,
      seen,
    } = walk.move(
      state.walker,
      ({ adiabats }) =>
        followTrivialCrossings(overlapsOf(adiabats, state.frame), numbered, (becomes) => ({
          active: renumberedState(becomes, numbered.active),
          before: renumberedValues(becomes, numbered.before),
        })),
      { near: state.frame },
    );
    const [{ adiabats }, { active, before }] = [surfaces, seen];

    // Eq. 13, kept in the diabatic basis: there the overlaps cancel, and the signs of the eigenvectors with them.
    const amplitudes = adiabats.evolve(state.amplitudes, walk.dt);
    const populations = adiabats.populations(amplitudes);

    // Eq. 15. For the active state the gain is minus the loss, so its own flux is 0.
    const gains = math("populations - before", { populations, before });
    const flux = math("max(min(gains, loss), 0)", { gains, loss: pick(gains, active).neg() });
    const { walker } = walk.maybeHop(arrived, surfaces, flux, pick(before, active), {
      from: state.walker.nuclei.position,
      ...complexCoupling(surfaces, active, () => amplitudes),
    });

    const decided = {
      before: arrived,
      after: walker,
      energies: adiabats.energies,
      populations,
      level: surfaces.allOn(walker.active),
    };
    const electrons = decohered(walk, decoherence, decided, { amplitudes, populations }, (factors) => ({
      amplitudes: adiabats.basis.combine(weighted(adiabats.basis.project(amplitudes), factors)),
      populations: math("populations * factors^2", { populations, factors }),
    }));
    return { walker, ...electrons, frame: adiabats.frame };
  },

  diabaticAmplitudes: ({ amplitudes }) => amplitudes,
  frame: ({ frame }) => frame,
});

const UNSOUND =
  "With more than two states, method.probability: populations lets trajectories hop between states that nothing couples, unless only one pair mixes at a time. Use net-flux.";

function dynamics(job: Job<z.output<typeof options>>): Dynamics<unknown, TrajectoryView> {
  const { options, model } = job;
  const [isMany, isPapers] = [model.states > 2, options.probability === "populations"];
  const warnings = [...(isMany && isPapers ? [UNSOUND] : []), ...decoherenceWarnings(options)];
  const scheme: HoppingScheme<{ readonly walker: Walker }> = (isMany && !isPapers ? netFluxScheme : populationsScheme)(
    options,
  );
  return {
    ...hoppingDynamics(job, scheme),
    packet: startOf(job).initial,
    finish: (outcome) => withWarnings(outcome, warnings),
  };
}

export const fssh2 = ensembleMethod(
  {
    name: "fssh2",
    summary: "Fewest-switches surface hopping that stays accurate at long steps and sharp crossings",
    citation: FSSH2_PAPER,
    options,
    takes: HOPPING_TAKES,
    results: HOPPING_RESULTS,
  },
  dynamics,
);

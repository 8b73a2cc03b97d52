/** MASH for any number of states, with one estimator in every basis and no weights. Its dynamics is in most-populated.ts. */

import { inDiabats, randomPhase } from "../../dynamics/mapping/sampling.js";
import { ensembleMethod } from "../../dynamics/trajectories/ensemble.js";
import { math } from "../../formulas/math.js";
import { choice, section } from "../../job/fields.js";
import { entryOf, matrixView } from "../../kernel/algebra.js";
import { numbersOf, zip } from "../../kernel/lists.js";
import { isLong } from "../../kernel/long-list.js";
import type { RandomStream } from "../../kernel/random.js";
import type { Amplitudes } from "../../models/electronic/adiabats.js";
import { Basis, densityOf } from "../../models/electronic/basis.js";
import { MOST_DIAGONALISED } from "../../models/model.js";
import { total } from "../../numerics/arrays.js";
import { HOPPING_RESULTS, HOPPING_TAKES } from "./family.js";
import type { MashEstimator } from "./most-populated.js";
import { capAmplitudes, mashDynamics, mashOptions } from "./most-populated.js";

const options = section("an option of multi-state-mash", {
  sampling: choice(["cap", "focused"])
    .default("cap")
    .describe(
      "Any amplitudes in which the initial state is the largest, or those whose estimated populations are exactly its own",
    ),
  ...mashOptions,
});

/** The density matrix is alpha c c^+ + (1 - alpha)/N. This alpha gives the right populations in equilibrium with classical nuclei. */
const alphaOf = (N: number): number => (N - 1) / total(Array.from({ length: N - 1 }, (_, k) => 1 / (k + 2)));

function focusedAmplitudes(like: Amplitudes, random: RandomStream): Amplitudes {
  const N = like.length;
  return zip([numbersOf(like)], (n) =>
    randomPhase(random).scale(math("sqrt(1 / N + (if(n < 1, 1, 0) - 1 / N) / alpha)", { n, N, alpha: alphaOf(N) })),
  );
}

export const multiStateEstimator = (N: number, sampling: "cap" | "focused"): MashEstimator<undefined> => ({
  // In a basis that begins with the initial state.
  draw({ walk: { system, random }, initial, nuclei, pure }) {
    const local = { cap: capAmplitudes, focused: focusedAmplitudes }[sampling](pure, random);
    return { amplitudes: inDiabats(system, initial, nuclei, local), weights: undefined };
  },

  estimate(_, c, { adiabats }) {
    const [alpha, pure] = [alphaOf(N), densityOf(c)];
    const rest = (1 - alpha) / N;
    const identity = Basis.diabatic(N, isLong(c)).rows;
    return {
      adiabatic: math("alpha * squares + rest", { alpha, squares: adiabats.populations(c), rest }),
      density: matrixView(N, isLong(c), (m, n) =>
        entryOf(pure, m, n)
          .scale(alpha)
          .add(entryOf(identity, m, n).scale(rest)),
      ),
    };
  },
});

export const multiStateMash = ensembleMethod(
  {
    name: "multi-state-mash",
    summary: "Deterministic hops to the most populated of any number of states, which reach the right equilibrium",
    citation: "J. E. Runeson and D. E. Manolopoulos, J. Chem. Phys. 159, 094115 (2023)",
    options,
    takes: { ...HOPPING_TAKES, states: { least: 2, most: MOST_DIAGONALISED } },
    results: HOPPING_RESULTS,
  },
  (job) => mashDynamics(job, multiStateEstimator(job.model.states, job.options.sampling)),
);

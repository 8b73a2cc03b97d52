/** Spin-PLDM: the forward and the backward vector lie on the W sphere of spin mapping. */

import { randomPhase } from "../../dynamics/mapping/sampling.js";
import { ensembleMethod, ensembleOptions } from "../../dynamics/trajectories/ensemble.js";
import { math } from "../../formulas/math.js";
import { choice, section } from "../../job/fields.js";
import { pick, placeOfSum, sum } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { numbersOf, zip } from "../../kernel/lists.js";
import { real, select } from "../../kernel/values.js";
import { squaredModuli } from "../../models/electronic/basis.js";
import type { Sampling } from "./partly-linearised.js";
import { PARTLY_LINEARISED, partlyLinearised, spectrumOption } from "./partly-linearised.js";

const options = section("an option of spin-pldm", {
  sampling: choice(["focused", "full"])
    .default("focused")
    .describe("Each vector has the populations of one state, drawn at random; or it lies anywhere on the sphere"),
  spectrum: spectrumOption,
  ...ensembleOptions,
});

function full(N: number, gamma: number): Sampling["draw"] {
  return (isStart, random) => {
    const normal = zip([isStart], () => new Complex(...random.normalPair()));
    const factor = math("sqrt((2 + N * gamma) / norm)", { N, gamma, norm: sum(squaredModuli(normal)) });
    return { z: zip([normal], (c) => c.scale(factor)), weight: real(N) };
  };
}

/**
 * Every state must have its turn as the focus, though only the initial one adds anything at first. Any odds give the same
 * mean, and those in proportion to the length of y give little noise.
 */
function focused(N: number, gamma: number): Sampling["draw"] {
  const ofStart = Math.sqrt(4 + (N - 1) * gamma * (2 + gamma));
  const ofOther = Math.sqrt(gamma * (2 + gamma) + (N - 2) * gamma * gamma);
  return (isStart, random) => {
    const odds = math("if(isStart > 0, ofStart, ofOther) / (ofStart + (N - 1) * ofOther)", {
      isStart,
      ofStart,
      ofOther,
      N,
    });
    const focus = placeOfSum(odds, random.uniform());
    const z = zip([numbersOf(isStart)], (n) =>
      randomPhase(random).scale(select(focus.equals(n), Math.sqrt(gamma + 2), Math.sqrt(gamma))),
    );
    return { z, weight: pick(odds, focus).reciprocal() };
  };
}

export const spinPldm = ensembleMethod(
  {
    name: "spin-pldm",
    summary: "Partially linearised spin mapping, for populations and absorption spectra",
    citation: "J. R. Mannouch and J. O. Richardson, J. Chem. Phys. 153, 194109 and 194110 (2020)",
    options,
    ...PARTLY_LINEARISED,
  },
  (job) => {
    const N = job.model.states;
    const gamma = (2 * (Math.sqrt(N + 1) - 1)) / N;
    return partlyLinearised(job, { gamma, draw: { focused, full }[job.options.sampling](N, gamma) });
  },
);

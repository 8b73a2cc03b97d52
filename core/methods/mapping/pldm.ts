/** Partially linearised density matrix dynamics: the nuclei are linearised, and the electrons have a forward and a backward path. */

import { ensembleMethod, ensembleOptions } from "../../dynamics/trajectories/ensemble.js";
import { choice, section } from "../../job/fields.js";
import { Complex } from "../../kernel/complex.js";
import { zip } from "../../kernel/lists.js";
import { real } from "../../kernel/values.js";
import type { Sampling } from "./partly-linearised.js";
import { PARTLY_LINEARISED, partlyLinearised, spectrumOption } from "./partly-linearised.js";

const options = section("an option of pldm", {
  sampling: choice(["full", "focused"])
    .optional()
    .describe(
      "Gaussian variables, which is the default, or all on the initial state, which is the default for a spectrum",
    ),
  spectrum: spectrumOption,
  ...ensembleOptions,
}).overwrite((given) => ({ ...given, sampling: given.sampling ?? (given.spectrum ? "focused" : "full") }));

const SAMPLINGS: Record<"full" | "focused", Sampling["draw"]> = {
  full: (isStart, random) => ({ z: zip([isStart], () => new Complex(...random.normalPair())), weight: real(1) }),
  // From a population this is Ehrenfest dynamics.
  focused: (isStart) => ({ z: zip([isStart], (share) => new Complex(share.mul(Math.SQRT2))), weight: real(1) }),
};

export const pldm = ensembleMethod(
  {
    name: "pldm",
    summary: "Partially linearised density matrix dynamics, for populations and absorption spectra",
    citation: "P. Huo and D. F. Coker, J. Chem. Phys. 135, 201101 (2011)",
    options,
    ...PARTLY_LINEARISED,
  },
  (job) => {
    const { sampling = "full" } = job.options;
    return partlyLinearised(job, { gamma: 0, draw: SAMPLINGS[sampling] });
  },
);

/** The mixed quantum-classical initial value representation, on the Meyer-Miller-Stock-Thoss Hamiltonian. */

import { answer, densityDimension } from "../../dynamics/results.js";
import { ensembleMethod } from "../../dynamics/trajectories/ensemble.js";
import { JobError } from "../../job/errors.js";
import { allPairs } from "./all-pairs.js";
import { DISTRIBUTION, RESCALED } from "./distribution.js";
import type { BundleDynamics } from "./dynamics.js";
import { doubleHermanKluk } from "./herman-kluk.js";
import { husimi, independentPairs } from "./pairs.js";
import { type IvrJob, options, problemOf } from "./problem.js";

const ESTIMATORS = { pairs: independentPairs, "all-pairs": allPairs, "double-herman-kluk": doubleHermanKluk, husimi };

function dynamics(job: IvrJob): BundleDynamics {
  const { estimator } = job.options;
  const multiplies = estimator === "all-pairs" || estimator === "double-herman-kluk";
  if (multiplies && job.observables.size > 0) {
    const problem = `is ${estimator}, which gives the final momenta alone. Use pairs or husimi for observables and distributions.`;
    throw new JobError(["method", "estimator"], problem);
  }
  if (multiplies && job.spec.samples < 2) {
    throw new JobError(["samples"], `is 1, but ${estimator} multiplies different trajectories. Give at least 2.`);
  }
  return ESTIMATORS[estimator](problemOf(job), job);
}

export const mqcIvr = ensembleMethod(
  {
    name: "mqc-ivr",
    summary: "Semiclassical populations and momentum distributions, with a dial from classical to double Herman-Kluk",
    citation: "M. S. Church, T. J. H. Hele, G. S. Ezra and N. Ananth, J. Chem. Phys. 148, 102326 (2018)",
    samples: "pairs of trajectories for the estimator pairs, and trajectories for the others",
    options,
    takes: { coordinates: { least: 1 }, baths: false, derivatives: 2 },
    results: {
      [DISTRIBUTION]: answer("Final momentum distribution", densityDimension, "linear"),
      [RESCALED]: answer("Final momentum distribution over its norm", densityDimension, "linear"),
      "momentum-amplitude": answer("Final wave function in momentum", { momentum: -0.5 }),
    },
  },
  dynamics,
);

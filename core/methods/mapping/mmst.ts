/** Classical dynamics of the Meyer-Miller-Stock-Thoss Hamiltonian, in Cartesian mapping variables. */

import type * as z from "zod";
import { stateAxis } from "../../dynamics/axes.js";
import { degenerateEigenvalue, momentumIntegral, splitLiouvillian } from "../../dynamics/mapping/integrators.js";
import { SPLITS } from "../../dynamics/mapping/potential.js";
import { cartesian, type Variables } from "../../dynamics/mapping/representations.js";
import { SPLITTINGS } from "../../dynamics/mapping/splitting.js";
import type { Job } from "../../dynamics/method.js";
import type { Observable } from "../../dynamics/observables.js";
import type { Dynamics } from "../../dynamics/trajectories/dynamics.js";
import { ensembleMethod } from "../../dynamics/trajectories/ensemble.js";
import { JobError } from "../../job/errors.js";
import { choice, quantity, section } from "../../job/fields.js";
import type { MappingState, MappingView } from "./dynamics.js";
import { linearisedDynamics, linearisedOptions } from "./linearised.js";
import { MAPPING_RESULTS } from "./results.js";

const INTEGRATORS = {
  mint: momentumIntegral,
  "split-liouvillian": splitLiouvillian,
  "degenerate-eigenvalue": degenerateEigenvalue,
};

const options = section("an option of mmst", {
  integrator: choice(["mint", "split-liouvillian", "degenerate-eigenvalue"])
    .default("mint")
    .describe("Only mint is symplectic, and degenerate-eigenvalue does not converge to the right dynamics"),
  splitting: choice(SPLITTINGS).default("kick-drift-kick").describe("The order of the parts of a step"),
  "zero-point": quantity("pure number", "not negative")
    .default(1)
    .describe("gamma in the population (X^2 + P^2 - gamma)/2"),
  split: choice(SPLITS)
    .default("as-written")
    .describe("Map model.potential as it is, or move the mean of its diagonal into the state-independent potential"),
  ...linearisedOptions,
});

function dynamics(job: Job<z.output<typeof options>>): Dynamics<MappingState<Variables>, MappingView> {
  const { integrator, splitting, split, "zero-point": zeroPoint, sampling } = job.options;
  if (sampling === "thermal" && zeroPoint !== 1) {
    throw new JobError(["method", "zero-point"], `is ${zeroPoint}, but thermal sampling holds only for 1. Remove it.`);
  }
  const variables: Observable<MappingView> = {
    name: "mapping-variables",
    axes: [stateAxis(job.model), { name: "part", values: ["X", "P"] }],
    measure: ({ electrons: { q, p } }) => q.flatMap((x, n) => [x, p[n]]),
  };
  const scheme = { representation: cartesian(zeroPoint), integrator: INTEGRATORS[integrator], split, splitting };
  return linearisedDynamics<Variables>(job, scheme, zeroPoint, job.options["mapping-variables"] ? [variables] : []);
}

export const mmst = ensembleMethod(
  {
    name: "mmst",
    summary: "Classical Meyer-Miller-Stock-Thoss mapping dynamics, and thermal correlation functions",
    citation: "L. E. Cook, J. E. Runeson, J. O. Richardson and T. J. H. Hele, J. Chem. Theory Comput. 19, 6109 (2023)",
    options,
    takes: { complex: true },
    results: MAPPING_RESULTS,
  },
  dynamics,
);

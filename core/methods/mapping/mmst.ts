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
import { withWarnings } from "../../estimators/result.js";
import { JobError } from "../../job/errors.js";
import { choice, flag, ofWarnings, quantity, section } from "../../job/fields.js";
import { largestOf, sum } from "../../kernel/algebra.js";
import { flattened, viewOf } from "../../kernel/lists.js";
import { compilePointwise } from "../../kernel/pointwise.js";
import { LocalPotential } from "../../models/potential/potential.js";
import { total } from "../../numerics/arrays.js";
import { probePoints } from "../../numerics/probes.js";
import type { MappingState, MappingView } from "./dynamics.js";
import { LINEARISED_TAKES, linearisedDynamics, linearisedOptions } from "./linearised.js";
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
    .optional()
    .describe(
      "Map model.potential as it is, which is the default, or move the mean of its diagonal into the state-independent potential",
    ),
  "warn-of-split": ofWarnings(
    flag().optional().describe("Warn if the results depend on split; by default only if the job does not give that"),
  ),
  ...linearisedOptions,
}).overwrite((given) => {
  // Other samplings give populations that add up to 1, for which the two splits are the same.
  const isOpen = !given.split && (given.sampling === "thermal" || given["mapping-variables"]);
  return { ...(isOpen && { "warn-of-split": true }), ...given, split: given.split ?? "as-written" };
});

type MmstJob = Job<z.output<typeof options>>;

function traceVaries({ model, spec }: MmstJob): boolean {
  const centre = [...(spec.initial?.position ?? model.coordinates.map(() => 0)), ...model.baths.map(() => 0)];
  const [varies] = compilePointwise(centre.length, (at) => {
    const slopes = new LocalPotential(model, at).gradient(({ matrix }) => matrix.map((row, n) => row[n]));
    return [sum(slopes.map((diagonal) => sum(diagonal).abs().greaterThan(largestOf(diagonal).mul(1e-10)).toReal()))];
  })(probePoints(centre));
  return varies.some((count) => count > 0);
}

/** The split changes the forces only on a trajectory whose populations do not add up to 1. */
function splitWarnings(job: MmstJob): string[] {
  const { "warn-of-split": isWanted, sampling, "zero-point": zeroPoint, "mapping-variables": given } = job.options;
  const populations = given?.map(([x, p]) => (x * x + p * p - zeroPoint) / 2) ?? [1];
  const matters = sampling === "thermal" || Math.abs(total(populations) - 1) > 1e-6;
  if (!isWanted || !matters || !traceVaries(job)) return [];
  return [
    "The trace of the potential matrix depends on the coordinates, and the populations of these trajectories do not add up to 1, so the results depend on method.split. Set it to traceless, as Cook et al. do, or to as-written, the default.",
  ];
}

function dynamics(job: MmstJob): Dynamics<MappingState, MappingView> {
  const { integrator, splitting, split = "as-written", "zero-point": zeroPoint, sampling } = job.options;
  if (sampling === "thermal" && zeroPoint !== 1) {
    throw new JobError(["method", "zero-point"], `is ${zeroPoint}, but thermal sampling holds only for 1. Remove it.`);
  }
  const variables: Observable<MappingView> = {
    name: "mapping-variables",
    axes: [stateAxis(job.model), { name: "part", values: ["X", "P"] }],
    measure: ({ electrons: { q, p } }) =>
      flattened(
        viewOf([q, p], (x, y) => [x, y]),
        2,
      ),
  };
  const scheme = { representation: cartesian(zeroPoint), integrator: INTEGRATORS[integrator], split, splitting };
  const linearised = linearisedDynamics<Variables>(
    job,
    scheme,
    zeroPoint,
    job.options["mapping-variables"] ? [variables] : [],
  );
  return {
    ...linearised,
    finish: (outcome, counted) => withWarnings(linearised.finish?.(outcome, counted) ?? outcome, splitWarnings(job)),
  };
}

export const mmst = ensembleMethod(
  {
    name: "mmst",
    summary: "Classical Meyer-Miller-Stock-Thoss mapping dynamics, and thermal correlation functions",
    citation: "L. E. Cook, J. E. Runeson, J. O. Richardson and T. J. H. Hele, J. Chem. Theory Comput. 19, 6109 (2023)",
    options,
    takes: LINEARISED_TAKES,
    results: MAPPING_RESULTS,
  },
  dynamics,
);

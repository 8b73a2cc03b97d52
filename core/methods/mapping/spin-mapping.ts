/** Linearised spin mapping, propagated in the spin vector itself. */

import type * as z from "zod";
import { countedAxis } from "../../dynamics/axes.js";
import { angleVerlet, momentumIntegral, splitLiouvillian } from "../../dynamics/mapping/integrators.js";
import { spinVector } from "../../dynamics/mapping/representations.js";
import { SPLITTINGS } from "../../dynamics/mapping/splitting.js";
import type { Job } from "../../dynamics/method.js";
import type { Observable } from "../../dynamics/observables.js";
import { isLeftOut } from "../../dynamics/results.js";
import type { Dynamics } from "../../dynamics/trajectories/dynamics.js";
import { ensembleMethod } from "../../dynamics/trajectories/ensemble.js";
import { JobError, plural } from "../../job/errors.js";
import { choice, section } from "../../job/fields.js";
import type { Spin } from "../../models/electronic/spin.js";
import type { MappingState, MappingView } from "./dynamics.js";
import { LINEARISED_TAKES, linearisedDynamics, linearisedOptions } from "./linearised.js";
import { MAPPING_RESULTS } from "./results.js";

const INTEGRATORS = { "spin-mint": momentumIntegral, "split-liouvillian": splitLiouvillian, angle: angleVerlet };

const options = section("an option of spin-mapping", {
  sphere: choice(["Q", "W", "P"])
    .default("W")
    .describe("The radius of the spin. Focused sampling on Q is Ehrenfest dynamics"),
  integrator: choice(["spin-mint", "split-liouvillian", "angle"])
    .default("spin-mint")
    .describe("Only spin-mint is symplectic. angle is of first order, for two states, and fails at the poles"),
  splitting: choice(SPLITTINGS).default("drift-kick-drift").describe("The order of the parts of a step"),
  ...linearisedOptions,
});

type SpinJob = Job<z.output<typeof options>>;

function check({ model, options }: SpinJob): void {
  const { integrator, splitting, sphere, sampling, diagnostics } = options;
  if (integrator === "angle" && model.states !== 2) {
    const problem = `is angle, which treats two states, and this model has ${plural(model.states, "state")}. Use spin-mint.`;
    throw new JobError(["method", "integrator"], problem);
  }
  if (integrator === "angle" && splitting !== "drift-kick-drift") {
    throw new JobError(["method", "splitting"], "must be drift-kick-drift for the angle integrator. Remove it.");
  }
  if (
    sphere === "Q" &&
    sampling === "focused" &&
    !options["mapping-variables"] &&
    (diagnostics || integrator === "angle")
  ) {
    const user = diagnostics ? "the monodromy matrix" : "the angle integrator";
    const problem = `is Q, where focused sampling starts on a pole, and ${user} needs an azimuth. Use W, or give method.mapping-variables.`;
    throw new JobError(["method", "sphere"], problem);
  }
}

function dynamics(job: SpinJob): Dynamics<MappingState, MappingView> {
  check(job);
  const { states } = job.model;
  const { sphere, integrator, splitting, sampling } = job.options;
  const squaredRadius = { Q: 2, W: 2 * Math.sqrt(states + 1), P: 2 * (states + 1) }[sphere];
  const spin: Observable<MappingView> = {
    name: "spin-vector",
    axes: isLeftOut(job, "spin-vector") ? [] : [countedAxis("component", states * states - 1)],
    optional: "costly",
    measure: (seen) => seen.spin(),
  };
  // A thermal trajectory has a radius of its own, and the populations of the Cartesian mapping (eq. 68).
  const representation = spinVector(sampling === "thermal" ? 1 : undefined);
  const scheme = { representation, integrator: INTEGRATORS[integrator], split: "traceless", splitting } as const;
  return linearisedDynamics<Spin>(job, scheme, (squaredRadius - 2) / states, [spin]);
}

export const spinMapping = ensembleMethod(
  {
    name: "spin-mapping",
    summary: "Linearised spin mapping for any number of states, with the symplectic Spin-MInt step",
    citation: 'L. E. Cook, J. R. Rampton and T. J. H. Hele, "The Spin-MInt Algorithm" (2025)',
    options,
    takes: LINEARISED_TAKES,
    results: MAPPING_RESULTS,
  },
  dynamics,
);

/** What `mmst` and `spin-mapping` have in common, which is all but the variables that they propagate. */

import type * as z from "zod";
import { coordinateAxis, stateAxis } from "../../dynamics/axes.js";
import { checkMonodromy, symplecticError, volumeRatio } from "../../dynamics/mapping/monodromy.js";
import { worksOnTables } from "../../dynamics/mapping/motion.js";
import type { Scheme } from "../../dynamics/mapping/propagator.js";
import { focusedSampler, fullSampler, givenSampler, type Sampler } from "../../dynamics/mapping/sampling.js";
import type { Job } from "../../dynamics/method.js";
import { followedObservables, type Observable, trajectoryObservables } from "../../dynamics/observables.js";
import type { Dynamics } from "../../dynamics/trajectories/dynamics.js";
import { ensembleOptions } from "../../dynamics/trajectories/ensemble.js";
import { SAMPLED_STARTS, startOf } from "../../dynamics/trajectories/start.js";
import { weightWarnings } from "../../dynamics/trajectories/weights.js";
import { JobError } from "../../job/errors.js";
import { choice, flag, list, quantity } from "../../job/fields.js";
import type { InitialConditions } from "../../models/initial.js";
import type { Model } from "../../models/model.js";
import { MAX_STATES, MOST_WRITTEN_OUT } from "../../models/model.js";
import { isLarge } from "../../models/nuclear/tabled-system.js";
import { boundsOption, escapeTest } from "./bounds.js";
import { type MappingState, type MappingView, mappingDynamics, weightedBy } from "./dynamics.js";
import { thermalSampler } from "./thermal.js";

export const LINEARISED_TAKES = { states: { most: MAX_STATES }, complex: true, driven: true, starts: SAMPLED_STARTS };

const WEIGHT = "mean-weight";

export const linearisedOptions = {
  sampling: choice(["focused", "full", "thermal"])
    .default("focused")
    .describe(
      "Populations fixed at those of initial.state; the whole sphere, weighted; or thermal correlation functions",
    ),
  "mapping-variables": list(list(quantity("pure number")).length(2, { error: "must be a pair [X, P]." }))
    .optional()
    .describe("[X, P] for each state: every trajectory starts from these, in place of initial.state"),
  diagnostics: flag()
    .default(false)
    .describe("Follow the monodromy matrix, and report symplectic and Liouville errors"),
  "stop-outside": boundsOption,
  ...ensembleOptions,
};

type LinearisedJob = Job<z.output<z.ZodObject<typeof linearisedOptions>>>;

function samplerOf(
  job: LinearisedJob,
  zeroPoint: number,
): { sampler: Sampler; dt: number; packet?: InitialConditions } {
  const { spec, model } = job;
  const { sampling, "mapping-variables": given } = job.options;
  if (given && sampling !== "focused") {
    throw new JobError(
      ["method", "mapping-variables"],
      `leaves nothing for ${sampling} sampling to draw. Remove one of them.`,
    );
  }
  const unneeded = {
    ...((given || sampling === "thermal") && { state: { diabatic: 0 } }),
    ...(sampling === "thermal" && { position: model.coordinates.map(() => 0) }),
  };
  const { initial, dt } = startOf({ ...job, spec: { ...spec, initial: { ...unneeded, ...spec.initial } } });
  if (given) return { sampler: givenSampler(model, initial, given), dt, packet: initial };
  if (sampling === "thermal" && (initial.modes || initial.points)) {
    throw new JobError(
      ["method", "sampling"],
      "is thermal, which draws the nuclei itself. Remove initial.distribution and initial.points.",
    );
  }
  if (sampling === "thermal" && model.potential.isDriven) {
    throw new JobError(
      ["method", "sampling"],
      "is thermal, and a potential that depends on the time has no equilibrium. Remove it.",
    );
  }
  if (sampling === "thermal") return { sampler: thermalSampler(model, initial), dt };
  return {
    sampler: (sampling === "full" ? fullSampler : focusedSampler)(model, initial, zeroPoint),
    dt,
    packet: initial,
  };
}

/** These hold their weights already. */
function thermalObservables(model: Model): Observable<MappingView>[] {
  return [
    {
      name: "position-correlation",
      axes: [coordinateAxis(model)],
      over: WEIGHT,
      measure: ({ origin, position }) =>
        model.coordinates.map((_, k) => origin.position[k].mul(position[k]).mul(origin.weight)),
    },
    {
      name: "population-correlation",
      axes: [stateAxis(model)],
      over: WEIGHT,
      measure: ({ origin, density }) => origin.shares.map((share, n) => share.mul(density[n][n].re)),
    },
    {
      name: "equilibrium-population",
      axes: [stateAxis(model)],
      final: true,
      over: WEIGHT,
      measure: ({ origin }) => origin.shares,
    },
  ];
}

function monodromyObservable({ coordinates }: Model, { q, p }: { q: string[]; p: string[] }): Observable<MappingView> {
  const names = coordinates.map(({ name }) => name);
  const values = [...names, ...q, ...names.map((name) => `p[${name}]`), ...p];
  return {
    name: "monodromy",
    axes: ["row", "column"].map((name) => ({ name, values })),
    measure: ({ monodromy }) => monodromy.flat(),
  };
}

const ENERGY_ERROR: Observable<MappingView> = {
  name: "squared-energy-error",
  axes: [],
  measure: ({ energy, origin }) => [energy.sub(origin.energy).square()],
};

const DIAGNOSTICS: readonly Observable<MappingView>[] = [
  { name: "symplectic-error", axes: [], measure: ({ monodromy }) => [symplecticError(monodromy)] },
  { name: "liouville-error", axes: [], measure: ({ monodromy }) => [volumeRatio(monodromy).sub(1).square()] },
];

/** `own` are the method's further observables for a start in a pure state. */
export function linearisedDynamics<Electrons>(
  job: LinearisedJob,
  scheme: Omit<Scheme<Electrons>, "dt">,
  zeroPoint: number,
  own: readonly Observable<MappingView>[],
): Dynamics<MappingState, MappingView> {
  const { model, options } = job;
  const { diagnostics } = options;
  const { sampler, dt, packet } = samplerOf(job, zeroPoint);
  if (diagnostics && model.potential.isDriven) {
    throw new JobError(
      ["method", "diagnostics"],
      "is true, and needs a potential that does not depend on the time. Remove it.",
    );
  }
  if (diagnostics) checkMonodromy(model, ["method", "diagnostics"], "is true");
  const isThermal = options.sampling === "thermal";
  if (isThermal && job.observables.size > 0) {
    throw new JobError(
      ["observables"],
      "follow an initial state, and thermal sampling has none. Remove them, or change method.sampling.",
    );
  }
  const obstacles = { integrator: !worksOnTables(scheme), sampling: isThermal, diagnostics };
  const [obstacle] = Object.entries(obstacles).find(([, isObstacle]) => isObstacle) ?? [];
  if (obstacle && model.states > MOST_WRITTEN_OUT) {
    throw new JobError(
      ["method", obstacle],
      `is for up to ${MOST_WRITTEN_OUT} states, and this model has ${model.states}. Remove it.`,
    );
  }
  const isTabled = isLarge(model) && !obstacle;
  const means = [
    ...(isThermal ? [] : [...trajectoryObservables(job), ...own]),
    ENERGY_ERROR,
    ...(diagnostics ? DIAGNOSTICS : []),
    ...(diagnostics && sampler.deterministic
      ? [monodromyObservable(model, scheme.representation.names(model.states))]
      : []),
  ];
  const observables = [
    ...(isThermal ? thermalObservables(model) : []),
    ...(sampler.weighted ? weightedBy(WEIGHT, means) : means),
  ];
  const escapes = escapeTest(model, options["stop-outside"]);
  const ensemble = { scheme: { ...scheme, dt }, sampler, escapes, monodromy: diagnostics, isTabled };
  const dynamics = mappingDynamics(model, ensemble, observables, (outcome, { counted, stopped }) => {
    const note = `${stopped} of ${counted} trajectories left method.stop-outside. Their last values stay in every mean.`;
    return {
      ...outcome,
      warnings: [...outcome.warnings, ...(stopped > 0 ? [note] : []), ...weightWarnings(outcome, WEIGHT)],
    };
  });
  return { ...dynamics, packet, followed: followedObservables(job) };
}

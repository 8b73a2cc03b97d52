/** Augmented fewest-switches surface hopping: decoherence with no parameter, at long steps and through sharp crossings. */

import type * as z from "zod";
import type { Job } from "../../../dynamics/method.js";
import type { Observable } from "../../../dynamics/observables.js";
import { answer, diagnostic } from "../../../dynamics/results.js";
import { crossingWarnings, unresolvedCrossings } from "../../../dynamics/trajectories/crossings.js";
import { systemWithDistinctStates } from "../../../dynamics/trajectories/degeneracy.js";
import type { Dynamics } from "../../../dynamics/trajectories/dynamics.js";
import { ensembleMethod } from "../../../dynamics/trajectories/ensemble.js";
import { frictionOption } from "../../../dynamics/trajectories/langevin.js";
import { operationsPerForce, startOf } from "../../../dynamics/trajectories/start.js";
import { withWarnings } from "../../../estimators/result.js";
import { JobError, plural } from "../../../job/errors.js";
import { choice, flag, integer, onlyWith, quantity, section } from "../../../job/fields.js";
import { betaOf } from "../../../job/schema.js";
import type { Real } from "../../../kernel/values.js";
import { MOST_WRITTEN_OUT } from "../../../models/model.js";
import type { Sampled } from "../../../models/nuclear/system.js";
import { isLarge } from "../../../models/nuclear/tabled-system.js";
import {
  frustratedOption,
  HOPPING_RESULTS,
  HOPPING_TAKES,
  type HoppingView,
  hoppingDynamics,
  hoppingOptions,
} from "../family.js";
import type { Walk } from "../walker.js";
import { diabaticAmplitudes } from "./basis.js";
import type { MomentRule } from "./decoherence.js";
import { diagonalMoments, noMoments } from "./diagonal-moments.js";
import { fullMoments } from "./full-moments.js";
import { type AugmentedState, Protocol, type Settings } from "./protocol.js";
import { rateDeclaration, withRate } from "./rate.js";

/** The code for full moments grows as the number of coordinates times the cube of the number of states. */
const LARGEST_FULL_MOMENTS = 700;

/** A kernel that is written out holds several copies of the kept states' vectors and forces. This many of their elements still compile. */
const LARGEST_BASIS = 2048;

const options = section("an option of afssh", {
  ...hoppingOptions,
  frustrated: frustratedOption("jasper-truhlar"),
  protocol: choice(["efficient", "original"])
    .default("efficient")
    .describe("The original one has full matrices of moments, coupling vectors and no check of the energy"),
  couplings: choice(["logarithm", "finite-difference", "vectors"])
    .optional()
    .describe(
      "Time-derivative couplings from the logarithm of the overlap (Eq. 29), its finite difference (Eq. 4) or coupling vectors (Eq. 3); by default as the protocol has it",
    ),
  decoherence: flag().default(true).describe("Whether amplitudes collapse"),
  "energy-threshold": onlyWith(
    "the efficient protocol with no friction",
    ({ protocol, friction }) => protocol === "efficient" && !friction,
    quantity("energy", "positive")
      .prefault("1 cm^-1")
      .describe("A step of the efficient protocol that changes the energy by more is refined. Not used with friction"),
  ),
  states: integer(2)
    .optional()
    .describe("Keep only this many of the lowest adiabatic states. The start must be one of them"),
  friction: frictionOption(),
  momenta: choice(["wigner", "thermal", "fixed"])
    .default("wigner")
    .describe("How momenta spread about initial.momentum; thermal is Maxwell's. Positions follow initial.width"),
  rate: rateDeclaration
    .optional()
    .describe(
      "Fit a rate constant to the population of a diabatic state, or of the side below a value of a coordinate",
    ),
});

type AugmentedJob = Job<z.output<typeof options>>;
type View = HoppingView<AugmentedState>;

function betaFor({ spec }: AugmentedJob, user: string): number {
  const beta = betaOf(spec);
  if (beta === undefined)
    throw new JobError(["temperature"], `is missing, and ${user} needs it. Add temperature or beta.`);
  return beta;
}

function sampledBy(job: AugmentedJob): Sampled {
  const { momenta } = job.options;
  const spread = (mass: number): number =>
    momenta === "fixed" ? 0 : Math.sqrt(mass / betaFor(job, "momenta: thermal"));
  const { initial } = startOf(job);
  if (momenta !== "wigner" && (initial.modes || initial.points))
    throw new JobError(["method", "momenta"], `is ${momenta}, but this start has momenta of its own. Remove it.`);
  return {
    ...initial,
    momentumSpread: momenta === "wigner" ? undefined : job.model.coordinates.map(({ mass }) => spread(mass)),
  };
}

/** Other models get loops over their tables. */
function isWrittenOut({ model, options: { states = model.states } }: AugmentedJob): boolean {
  const elements = states * (model.states + model.coordinates.length + model.baths.length);
  return !model.potential.isComplex && model.states <= MOST_WRITTEN_OUT && elements <= LARGEST_BASIS;
}

function checkModel(job: AugmentedJob, { state }: Sampled): void {
  const { model, options } = job;
  const { states = model.states } = options;
  const dimensions = model.coordinates.length + model.baths.length;
  if (states > model.states) {
    throw new JobError(
      ["method", "states"],
      `is ${states}, but the model has ${plural(model.states, "state")}. Keep no more than that.`,
    );
  }
  if (settingsOf(job).needsTransitionForces && !isWrittenOut(job) && isLarge(model)) {
    const key = options.protocol === "original" ? "protocol" : "couplings";
    throw new JobError(
      ["method", key],
      `is ${options[key]}, whose coupling vectors are too many for a model of this size. Remove it.`,
    );
  }
  if (states < model.states && !("adiabatic" in state && state.adiabatic < states)) {
    throw new JobError(["initial", "state"], `must be one of the ${states} adiabatic states that method.states keeps.`);
  }
  if (
    options.protocol === "original" &&
    options.decoherence &&
    dimensions * states * states * states > LARGEST_FULL_MOMENTS
  ) {
    const size = `${plural(states, "state")} in ${plural(dimensions, "coordinate")}`;
    throw new JobError(
      ["method", "protocol"],
      `is original, whose matrices of moments are too large for ${size}. Use efficient.`,
    );
  }
}

function settingsOf(job: AugmentedJob): Settings {
  const { protocol, decoherence, states = job.model.states } = job.options;
  const isOriginal = protocol === "original";
  const couplings = job.options.couplings ?? (isOriginal ? "vectors" : "logarithm");
  return {
    states,
    couplings,
    needsTransitionForces: couplings === "vectors" || (isOriginal && decoherence),
    threshold: isOriginal ? undefined : job.options["energy-threshold"],
  };
}

const counted = (name: string, count: (state: AugmentedState) => Real): Observable<View> => ({
  name,
  axes: [],
  final: true,
  measure: ({ state }) => [count(state)],
});

function dynamics(job: AugmentedJob): Dynamics<AugmentedState, View> {
  const initial = sampledBy(job);
  checkModel(job, initial);
  const settings = settingsOf(job);
  const { states } = settings;
  const rule: (walk: Walk, states: number) => MomentRule<unknown> = !job.options.decoherence
    ? noMoments
    : job.options.protocol === "original"
      ? fullMoments
      : diagonalMoments;
  const protocolOf = (walk: Walk): Protocol<unknown> => new Protocol(walk, settings, rule(walk, states));
  const hopping = hoppingDynamics<AugmentedState>(
    job,
    {
      start: (walk) => protocolOf(walk).start(initial),
      step: (walk, state) => protocolOf(walk).step(state),
      diabaticAmplitudes: ({ basis, amplitudes }) => diabaticAmplitudes(basis, amplitudes),
      ...(states === job.model.states && { frame: ({ basis }) => basis.vectors }),
    },
    isWrittenOut(job) ? (model) => systemWithDistinctStates(model, initial) : undefined,
  );
  // With some ten substeps in a step.
  const ofSubsteps = 500 * states * states;
  return {
    ...hopping,
    operationsPerStep: hopping.operationsPerStep + ofSubsteps,
    operationsForBlocks: operationsPerForce(job.model) + ofSubsteps,
    observables: [
      ...hopping.observables,
      counted("collapses", ({ collapses }) => collapses),
      counted("refined-steps", ({ refinedSteps }) => refinedSteps),
      ...(settings.couplings === "logarithm" ? [] : [unresolvedCrossings(({ state }: View) => state.unresolved)]),
    ],
    finish: (outcome) =>
      withWarnings(outcome, crossingWarnings(outcome, "Use method.couplings: logarithm, or shorten time.step.")),
    build(random, unit) {
      const propagator = hopping.build(random, unit);
      const inspect = (state: AugmentedState): View => ({ ...propagator.inspect(state), capped: state.capped });
      return { ...propagator, inspect };
    },
  };
}

export const afssh = ensembleMethod(
  {
    name: "afssh",
    summary: "Surface hopping with parameter-free decoherence, Langevin friction and fitted rates",
    citation:
      'A. Jain, E. Alguire and J. E. Subotnik, "An Efficient, Augmented Surface Hopping Algorithm That Includes Decoherence for Use in Large-Scale Simulations" (2016)',
    options,
    takes: { ...HOPPING_TAKES, states: { ...HOPPING_TAKES.states, least: 2 } },
    results: {
      ...HOPPING_RESULTS,
      "reactant-population": answer("Reactant population", {}, "linear"),
      "counted-share": diagnostic("Share of trajectories in the fit"),
      collapses: diagnostic("Collapses of a trajectory"),
      "refined-steps": diagnostic("Refined steps of a trajectory"),
    },
  },
  (job): Dynamics<unknown, View> => (job.options.rate ? withRate(dynamics(job), job, job.options.rate) : dynamics(job)),
);

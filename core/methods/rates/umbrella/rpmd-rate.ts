/**
 * Thermal rates by ring-polymer molecular dynamics (Craig and Manolopoulos 2005), as the product of a probability from
 * windows and a transmission coefficient from released trajectories (Menzeleev, Ananth and Miller 2011, eqs. 3 to 11).
 */

import type * as z from "zod";
import type { Job, Method, Plan } from "../../../dynamics/method.js";
import { answer, type Dimension, diagnostic } from "../../../dynamics/results.js";
import { checkStep } from "../../../dynamics/rings/checks.js";
import { dependenciesOf } from "../../../dynamics/rings/variable-formulas.js";
import { type Axis, cellCount, estimatedResult, exactResult } from "../../../estimators/result.js";
import { Densities } from "../../../estimators/umbrella/density.js";
import { brief, CalculationError, JobError } from "../../../job/errors.js";
import { integer, namesTo, onlyWith, parse, quantity, section } from "../../../job/fields.js";
import { log } from "../../../kernel/scalar.js";
import { inner } from "../../../numerics/fields.js";
import { WATER_TERMS } from "../water/box.js";
import { type Analysis, sampleAndUnbias, UNBIASING, unbiasingRunner, unbiasingStage } from "./analysis.js";
import { ASYMPTOTE, asymptoteChains, asymptoteStage, logSlopeOf, observingFreedom } from "./asymptote.js";
import { windowsOf, withAutoWindows } from "./auto-windows.js";
import {
  beyondSurface,
  collisionDeclaration,
  collisionVariable,
  inCubicCentimetres,
  logPerVolume,
  observingSlope,
  surfacesOf,
} from "./collision.js";
import { windowsGrowth } from "./growth.js";
import { oneSurface, oneSurfaceKeys, variableOf } from "./one-surface.js";
import { oneOrMany, samplingKeys, samplingOf, umbrellaOf } from "./options.js";
import { barrierOf, profileAxes, profileReader, profileResult } from "./profile.js";
import { RELEASES, type Recrossing, releasesRunner, releasesStage } from "./releases.js";
import { dimensionOf, recrossingResults } from "./results.js";
import { routeKeys, routeOf, spanOf } from "./route.js";
import { rateOutcome, recrossingOf, releaseKeys } from "./transmission.js";
import type { Umbrella } from "./windows.js";
import { type TimedWindow, windowsRunner, windowsStage } from "./windows.js";

/** The share of the reactant that may lie over two spreads beyond the outermost window. */
const LARGEST_FRINGE = 0.1;
const CUT_SHORT =
  "The windows end before the reactant's well does, so the rate is too large. Extend them, or give method.asymptote for a barrier in free space.";

const IN_OWN_UNITS =
  "No single coordinate carries the reactants apart at the asymptote, so the rate is a velocity of the variable, in its units. Check that the variable changes there as their distance does.";

const NO_SLOPE = { mean: 0, stderr: 0 };

const friction = quantity("energy", "not negative");

const declaration = section("an option of rpmd-rate", {
  ...oneSurfaceKeys,
  variable: oneSurfaceKeys.variable
    .optional()
    .describe(`${oneSurfaceKeys.variable.description}. Needed unless there is collision`),
  collision: collisionDeclaration
    .optional()
    .describe("For a bimolecular rate of a model with atoms. It sets the variable, the reactant and the asymptote"),
  ...routeKeys,
  friction: oneOrMany(friction, namesTo(friction, "{ x: 0.004 }"))
    .default(0)
    .describe("A Langevin rate on every bead of released trajectories: one for all coordinates, or a map"),
  substeps: onlyWith(
    "explicit water",
    (_, { model }) => model.solvent,
    integer(1, 1000)
      .default(10)
      .describe("In explicit water, the steps of the electron among the ions to each step of a released trajectory"),
  ),
  sampling: section("a key of sampling", { ...samplingKeys, ...releaseKeys })
    .prefault({})
    .describe("How each chain runs, in a window or on the surface"),
});

type Given = z.output<typeof declaration>;
type Options = Given & { readonly variable: string };

/** With what a collision stands for. */
function completed(job: Job<Given>): Job<Options> {
  const { collision, variable, asymptote, reactant, surface = 1 } = job.options;
  const withOptions = (more: Partial<Given> & { variable: string }): Job<Options> =>
    ({ ...job, options: { ...job.options, ...more } }) as Job<Options>;
  if (!collision) return withOptions({ variable: parse(oneSurfaceKeys.variable, variable, ["method", "variable"]) });
  const set = Object.entries({ variable, asymptote, reactant: reactant === "below" ? undefined : reactant });
  const [key] = set.find(([, value]) => value !== undefined) ?? [];
  if (key) throw new JobError(["method", key], "is set by method.collision. Remove it.");
  return withOptions({ variable: collisionVariable(surfacesOf(collision, job.model)), asymptote: 0, surface });
}

/** The readings are the surface, ln p*, the share of the reactant at the fringe of the windows, and then the profile. */
function readerOf(options: Options, axes: Axis[], forward: number): Analysis["reader"] {
  const [{ surface: wanted }, { asymptote }] = [routeOf(options), options];
  return (multistate) => {
    const { samples, whole } = multistate;
    const profile = profileReader(multistate, axes);
    const surface = wanted === "maximum" ? barrierOf(axes[0], profile(whole, multistate.weights(whole))) : wanted;
    const densities = new Densities(multistate, Number.isNaN(surface) ? [] : [[surface], [asymptote ?? surface]]);
    const fringe = Math.min(...samples.extents.map(({ mean, spread }) => forward * mean[0] - 2 * spread[0]));
    const [isReactant, isFringe] = [forward * surface, fringe].map((limit) =>
      samples.column(0).map((value) => Number(forward * value < limit)),
    );
    return (solution, weights) => {
      const [onSurface, farAway] = densities.at(solution);
      const reactant = inner(weights, isReactant);
      return [
        surface,
        log(onSurface / (asymptote === undefined ? reactant : farAway)),
        inner(weights, isFringe) / reactant,
        ...profile(solution, weights),
      ];
    };
  };
}

function checkSurface({ model, options }: Job<Options>, windows: readonly TimedWindow[]): void {
  const names = dependenciesOf(variableOf(options.variable, model, []), model);
  if (model.solvent && names.some((name) => WATER_TERMS.includes(name))) {
    throw new JobError(
      ["method", "variable"],
      "depends on the water, which cannot be held on a surface. Use it as second-variable.",
    );
  }
  const { surface, side: reactant } = routeOf(options);
  if (surface === "maximum") return;
  if (!windows.some(({ centre: [centre] }) => (reactant === "below" ? centre < surface : centre > surface))) {
    throw new JobError(
      ["method", "surface"],
      `has no window ${reactant} it, where the reactant lies. Check method.reactant and method.windows.`,
    );
  }
}

/** The places of the coordinates on which the variable depends. */
function coordinatesOf({ model, options }: Job<Options>): number[] {
  const names = dependenciesOf(variableOf(options.variable, model, []), model);
  return model.coordinates.flatMap(({ name }, k) => (names.includes(name) ? k : []));
}

interface SetUp {
  readonly analysis: Analysis;
  readonly recrossing: Recrossing;
  readonly axes: Axis[];
  /** The chains at the asymptote. A variable that is a coordinate needs none. */
  readonly far: Umbrella | undefined;
}

function setUp(given: Job<Given>): SetUp {
  const job = completed(given);
  const { spec, model, options } = job;
  const sampling = samplingOf(options.sampling, { step: spec.time?.step });
  const system = oneSurface(job, sampling.step);
  const forward = routeOf(options).side === "below" ? 1 : -1;
  const surfaces = options.collision && surfacesOf(options.collision, model).map((text) => variableOf(text, model, []));
  const released = surfaces ? oneSurface(job, sampling.step, surfaces) : system;
  const recrossing = {
    ...recrossingOf(spec, options.sampling, released, sampling, forward),
    ...(surfaces && { beyond: beyondSurface }),
    substeps: model.solvent ? options.substeps : 1,
  };
  checkStep(system, model, "dynamics", recrossing.time.step);
  const windows = windowsOf(job, options.windows, () => spanOf(options));
  const umbrella = umbrellaOf({ ...options, windows }, system, sampling, system.variables);
  checkSurface(job, umbrella.windows);
  const axes = profileAxes(umbrella.windows, options.profile, 1);
  const reader = readerOf(options, axes, forward);
  return {
    analysis: {
      ...umbrella,
      goal: "rate",
      readings: 3 + axes[0].values.length,
      decisive: 1,
      profile: { first: 3, count: cellCount(axes) },
      reader,
    },
    recrossing,
    axes,
    far:
      options.asymptote === undefined || dimensionOf(job, [options.variable])
        ? undefined
        : asymptoteChains(
            surfaces ? observingSlope(released) : observingFreedom(system, coordinatesOf(job)),
            sampling,
            options.asymptote,
          ),
  };
}

const firstDimension = (_: readonly Axis[], job: Job): Dimension | null =>
  dimensionOf(job, [(job.options as Options).variable]);

/** With an asymptote the rate is a velocity, which for several coordinates may be one of the variable. */
function rateDimension(_: readonly Axis[], job: Job): Dimension | null {
  if ((job.options as Given).collision) return { length: 3, time: -1 };
  if ((job.options as Options).asymptote === undefined) return { time: -1 };
  return coordinatesOf(job as Job<Options>).length === 1 ? { length: 1, time: -1 } : null;
}

const withListedWindows: Method<Given> = {
  name: "rpmd-rate",
  summary: "Thermal rates by umbrella sampling and recrossing, classical or by ring-polymer molecular dynamics",
  citation: "Menzeleev, Ananth and Miller, J. Chem. Phys. 135, 074106 (2011)",
  samples: "released pairs of trajectories with opposite velocities",
  options: declaration,
  takes: { problem: "rate", solvent: true },
  results: {
    ...recrossingResults(rateDimension),
    "rate-in-cm3-per-second": answer("Bimolecular rate in cm³ per second", {}, "rate"),
    surface: answer("Dividing surface", firstDimension),
    "mean-gradient": diagnostic("Mean mass-weighted gradient of the variable", null),
  },
  *plan(given): Plan {
    const { analysis, recrossing, axes, far } = setUp(given);
    const job = completed(given);
    const { collision } = job.options;
    const { mean, stderr, windows } = yield* sampleAndUnbias(analysis);
    const [surface, density, fringe, ...depths] = mean;
    if (Number.isNaN(surface)) {
      throw new CalculationError(
        "The free energy has no maximum between two wells, so there is no rate. Extend the windows past the barrier, or give method.surface a value.",
      );
    }
    if (!Number.isFinite(density + stderr[1])) {
      const where = job.options.asymptote === undefined ? "" : ", or the asymptote";
      throw new CalculationError(
        `Too few samples lie near the surface at ${brief(surface, 4)}${where}, so there is no rate. Add a window there.`,
      );
    }
    const measure = collision ? logPerVolume.bind(undefined, collision) : logSlopeOf;
    const slope = far ? measure(far, (yield asymptoteStage(far)).series) : NO_SLOPE;
    const { mean: logSlope, stderr: slopeError } = slope ?? NO_SLOPE;
    const error = slopeError > 0 ? Math.sqrt(stderr[1] * stderr[1] + slopeError * slopeError) : stderr[1];
    const tally = yield releasesStage(recrossing, job.spec.samples, Float64Array.of(surface));
    const { results, warnings } = rateOutcome(recrossing, tally, { mean: density - logSlope, stderr: error });
    // With an asymptote the rate is a velocity, which is not a number per second.
    const { "log10-rate-per-second": _, ...velocities } = results;
    const isCutShort = job.options.asymptote === undefined && fringe > LARGEST_FRINGE;
    return {
      results: {
        ...(job.options.asymptote === undefined ? results : velocities),
        ...(collision && { "rate-in-cm3-per-second": inCubicCentimetres(results.rate) }),
        "log-surface-density": estimatedResult([], [{ mean: density, stderr: stderr[1] }]),
        surface: exactResult([], [surface]),
        "free-energy": profileResult(axes, depths, stderr.slice(3), analysis.system.beta),
        ...windows.results,
      },
      warnings: [
        ...windows.warnings,
        ...(isCutShort ? [CUT_SHORT] : []),
        ...(slope ? [] : [IN_OWN_UNITS]),
        ...warnings,
      ],
    };
  },
  growth: windowsGrowth((job) => setUp(job).analysis),
  forecast(job) {
    const { analysis, recrossing, far } = setUp(job);
    return [
      windowsStage(analysis),
      unbiasingStage(analysis),
      ...(far ? [asymptoteStage(far)] : []),
      releasesStage(recrossing, job.spec.samples, Float64Array.of(0)),
    ];
  },
  prepare(job, stage, backend) {
    const { analysis, recrossing, far } = setUp(job);
    if (far && stage.name === ASYMPTOTE) return windowsRunner(far, job.spec.seed, stage, backend);
    if (stage.name === UNBIASING) return unbiasingRunner(analysis, stage);
    return stage.name === RELEASES
      ? releasesRunner(recrossing, job.spec.seed, stage, backend)
      : windowsRunner(analysis, job.spec.seed, stage, backend);
  },
};

export const rpmdRate = withAutoWindows(
  withListedWindows,
  (job) => setUp(job).analysis,
  (job) => spanOf(completed(job).options),
);

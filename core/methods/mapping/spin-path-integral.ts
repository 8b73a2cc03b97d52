/** Spin mapping with the centroid of a path of spins, whose signed weights let a wave packet branch. */

import type * as z from "zod";
import { momentumIntegral } from "../../dynamics/mapping/integrators.js";
import { MappingPotential } from "../../dynamics/mapping/potential.js";
import { spinVector, type Variables } from "../../dynamics/mapping/representations.js";
import { type Draw, fromInitialBasis, randomPhase, type Sampler } from "../../dynamics/mapping/sampling.js";
import type { Job } from "../../dynamics/method.js";
import type { Observable } from "../../dynamics/observables.js";
import { followedObservables, trajectoryObservables } from "../../dynamics/observables.js";
import type { Dynamics } from "../../dynamics/trajectories/dynamics.js";
import { ensembleMethod, ensembleOptions } from "../../dynamics/trajectories/ensemble.js";
import { hasFixedNuclei, SAMPLED_STARTS, startOf } from "../../dynamics/trajectories/start.js";
import { weightWarnings } from "../../dynamics/trajectories/weights.js";
import { exactResult, type Result } from "../../estimators/result.js";
import { math } from "../../formulas/math.js";
import { JobError } from "../../job/errors.js";
import { choice, flag, integer, refinable, section } from "../../job/fields.js";
import { Complex } from "../../kernel/complex.js";
import { compilePointwise } from "../../kernel/pointwise.js";
import { real, select } from "../../kernel/values.js";
import type { Spin } from "../../models/electronic/spin.js";
import type { InitialConditions } from "../../models/initial.js";
import type { System } from "../../models/nuclear/system.js";
import { boundsOption, escapeTest } from "./bounds.js";
import { ADIABATIC_COHERENCE, entanglement, histogramOption, momentumHistograms } from "./branching.js";
import { centroidWeight, drawCentroid, MOST_BEADS, SPIN_LENGTH } from "./centroid.js";
import { type MappingState, type MappingView, mappingDynamics, weightedBy } from "./dynamics.js";
import { MAPPING_RESULTS } from "./results.js";

const SIGN = "mean-sign";
const TOO_SLOW =
  "were rejected, since they have too little kinetic energy for method.energy-correction. Set that to false for a slow packet, or one at rest.";
const WEIGHT: Observable<MappingView> = { name: "weight", axes: [], measure: ({ origin }) => [origin.weight] };
const CENTROID = spinVector();

const options = section("an option of spin-path-integral", {
  beads: refinable("double", integer(1, MOST_BEADS))
    .default(4)
    .describe("Spins in the path. 1 is linearised spin mapping; more branch better and are noisier"),
  sampling: choice(["signed", "ehrenfest"])
    .default("signed")
    .describe("ehrenfest starts every spin on the initial state with length 1/2, for comparison"),
  "energy-correction": flag()
    .default(true)
    .describe("Scale the initial momenta so that each trajectory has the energy of the initial state"),
  "momentum-distribution": histogramOption,
  "stop-outside": boundsOption,
  ...ensembleOptions,
});

type PathJob = Job<z.output<typeof options>>;

/** Gives the trajectory the energy that it would have in the `pure` state, and rejects it if no momentum does. */
function correctEnergy(system: System, draw: Draw, pure: Variables): Draw {
  const potential = new MappingPotential(system.model, draw.nuclei.position);
  const [wanted, found] = [pure, draw.variables].map((variables) => potential.energy(CENTROID.from(variables)));
  const ratio = math("(wanted - found) / kinetic + 1", {
    wanted,
    found,
    kinetic: system.energies(draw.nuclei).kinetic,
  });
  const rejected = ratio.lessThan(0);
  return { ...draw, nuclei: system.scaleMomenta(draw.nuclei, select(rejected, 0, ratio).sqrt()), rejected };
}

function centroidSampler({ model, options }: PathJob, initial: InitialConditions): Sampler {
  const isSigned = options.sampling === "signed";
  const corrects = isSigned && options["energy-correction"] && model.coordinates.length + model.baths.length > 0;
  if (corrects && hasFixedNuclei(model, initial) && initial.momentum.every((p) => p === 0)) {
    const problem =
      "is true, but the nuclei start at rest and have no momentum to scale. Give initial.momentum, or set it to false.";
    throw new JobError(["method", "energy-correction"], problem);
  }
  return {
    weighted: true,
    deterministic: !isSigned && hasFixedNuclei(model, initial),
    draw(system, random) {
      const nuclei = system.sample(initial, random);
      const toDiabatic = fromInitialBasis(model, initial, nuclei);
      const pure = toDiabatic([new Complex(Math.SQRT2), new Complex(0)]);
      if (!isSigned) return { nuclei, variables: pure, weight: real(1) };
      const { length, height, sign } = drawCentroid(options.beads, random);
      const [along, against] = math("sqrt(2 * (length + side * height))", { length, height, side: [1, -1] });
      const draw = {
        nuclei,
        variables: toDiabatic([new Complex(along), randomPhase(random).scale(against)]),
        weight: sign,
      };
      return corrects ? correctEnergy(system, draw, pure) : draw;
    },
  };
}

function weightCurve(beads: number): Result {
  const lengths = Array.from({ length: 101 }, (_, k) => (k * SPIN_LENGTH) / 100);
  const [weights] = compilePointwise(1, ([s]) => [centroidWeight(beads, s)])([lengths]);
  return exactResult([{ name: "length", values: lengths }], weights);
}

function dynamics(job: PathJob): Dynamics<MappingState, MappingView> {
  const { model, options } = job;
  const { initial, dt } = startOf(job);
  const scheme = {
    representation: CENTROID,
    integrator: momentumIntegral,
    split: "traceless",
    splitting: "drift-kick-drift",
    dt,
  } as const;
  const escapes = escapeTest(model, options["stop-outside"]);
  const ensemble = { scheme, sampler: centroidSampler(job, initial), escapes, monodromy: false };
  // Between complex states its mean would depend on the phase that they are given at each position.
  const hasCoherence = !model.potential.isComplex;
  const observables = weightedBy(SIGN, [
    ...trajectoryObservables(job),
    ...(hasCoherence ? [ADIABATIC_COHERENCE] : []),
    ...momentumHistograms(model, options["momentum-distribution"]),
  ]);
  const trajectories = mappingDynamics<Spin>(model, ensemble, observables, (outcome, { counted, stopped }) => {
    const unfinished = escapes ? counted - stopped : 0;
    const note = `${unfinished} of ${counted} trajectories had not left method.stop-outside at time.end. They count where they then were.`;
    return {
      results: {
        ...outcome.results,
        ...(escapes && { "unfinished-trajectories": exactResult([], [unfinished]) }),
        ...(options.sampling === "signed" && options.beads > 1 && { "centroid-weight": weightCurve(options.beads) }),
      },
      warnings: [...outcome.warnings, ...(unfinished > 0 ? [note] : []), ...weightWarnings(outcome, SIGN)],
    };
  });
  return {
    ...trajectories,
    derived: hasCoherence ? entanglement(job) : [],
    followed: [...followedObservables(job), WEIGHT],
    failureWording: { rejected: TOO_SLOW },
  };
}

export const spinPathIntegral = ensembleMethod(
  {
    name: "spin-path-integral",
    summary: "Branching and decoherence of two states, from independent trajectories with signed weights",
    citation: 'J. E. Runeson and J. O. Richardson, "Quantum entanglement from classical trajectories" (2021)',
    options,
    takes: { states: [2], complex: true, driven: true, starts: SAMPLED_STARTS },
    results: MAPPING_RESULTS,
  },
  dynamics,
);

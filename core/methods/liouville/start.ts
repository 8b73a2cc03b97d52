/** The initial density: drawn from by the methods that run forward, and evaluated by those on a grid or that run back. */

import type * as z from "zod";
import type { Job } from "../../dynamics/method.js";
import { startOffIntersection } from "../../dynamics/trajectories/intersection.js";
import { startOf } from "../../dynamics/trajectories/start.js";
import { math } from "../../formulas/math.js";
import { JobError, plural } from "../../job/errors.js";
import { list, quantity } from "../../job/fields.js";
import { operatorDeclaration } from "../../job/measurements.js";
import { timeGridOf } from "../../job/schema.js";
import { sum, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { exp } from "../../kernel/elementary/exponential.js";
import { complexVector, dyad, type Hermitian } from "../../kernel/hermitian.js";
import type { RandomStream } from "../../kernel/random.js";
import { SmallSurfaces, type Surfaces } from "../../models/electronic/surfaces.js";
import type { InitialConditions } from "../../models/initial.js";
import type { Model } from "../../models/model.js";
import type { Nuclei, System } from "../../models/nuclear/system.js";
import { Operator } from "../../models/operators.js";

export const startOptions = {
  "momentum-width": list(quantity("momentum", "positive"))
    .optional()
    .describe("Standard deviations of momentum, in place of the packet's 1 / (2 initial.width)"),
};

export const densityOptions = {
  ...startOptions,
  "initial-density": operatorDeclaration
    .optional()
    .describe("In place of initial: a diabatic matrix of formulas, with p_x the momentum of x"),
};

export interface PhaseSpaceStart extends InitialConditions {
  /** Given if `width` is. */
  readonly momentumWidth: readonly number[] | undefined;
}

/** Normal modes that are the coordinates themselves make a Gaussian with a width for each position and momentum. */
function asWidths({ modes, ...initial }: InitialConditions): PhaseSpaceStart | undefined {
  if (modes?.length !== initial.position.length || modes.some(({ coordinates }) => coordinates.length > 1))
    return undefined;
  const ordered = modes.toSorted((a, b) => a.coordinates[0] - b.coordinates[0]);
  const [width, momentumWidth] = (["position", "momentum"] as const).map((key) =>
    ordered.map((mode) => Math.abs(mode[key][0])),
  );
  return [...width, ...momentumWidth].every((deviation) => deviation > 0)
    ? { ...initial, width, momentumWidth }
    : undefined;
}

export function phaseSpaceStart(job: Job<z.output<z.ZodObject<typeof startOptions>>>): PhaseSpaceStart {
  const { initial } = startOf(job);
  const given = job.options["momentum-width"];
  if (given && (initial.modes || initial.points))
    throw new JobError(["method", "momentum-width"], "is given, but this start has momenta of its own. Remove it.");
  if (given && given.length !== initial.width?.length) {
    const problem = initial.width
      ? `has ${plural(given.length, "value")} for ${plural(initial.width.length, "coordinate")}. Give one for each.`
      : "needs initial.width. Give both, or neither for one fixed point.";
    throw new JobError(["method", "momentum-width"], problem);
  }
  return asWidths(initial) ?? { ...initial, momentumWidth: given ?? initial.width?.map((width) => 1 / (2 * width)) };
}

/** For the methods that follow pairs of adiabatic states, whatever the initial state. */
export function adiabaticStart(job: Job<z.output<z.ZodObject<typeof startOptions>>>): PhaseSpaceStart {
  return startOffIntersection(job.model, phaseSpaceStart(job), timeGridOf(job.spec).step);
}

/** It stretches the packet's momenta. Drawing them with `momentumSpread` would round otherwise than in stored runs. */
export function samplePoint(system: System, start: PhaseSpaceStart, random: RandomStream): Nuclei {
  const nuclei = system.sample(start, random);
  const { width, momentumWidth, momentum: centre } = start;
  if (!width || !momentumWidth) return nuclei;
  const stretch = width.map((deviation, k) => 2 * deviation * momentumWidth[k]);
  return { ...nuclei, momentum: math("(p - centre) * stretch + centre", { p: nuclei.momentum, centre, stretch }) };
}

/** The diabatic density matrix of the initial state, with trace 1. */
export function initialMatrix(
  model: Model,
  { state }: PhaseSpaceStart,
  position: Vector,
  surfaces: Surfaces = new SmallSurfaces(model, position),
): Hermitian {
  const amplitudes = surfaces.initialAmplitudes(state);
  return dyad(new Complex(1), amplitudes, amplitudes);
}

export type DensityFunction = (position: Vector, momentum: Vector) => Hermitian;

/** For a model with no bath. */
export function packetDensity(model: Model, start: PhaseSpaceStart): DensityFunction {
  const { width, momentumWidth } = start;
  if (start.modes || start.points)
    throw new JobError(
      ["initial", start.points ? "points" : "distribution"],
      "can be sampled, but here the density must be evaluated at a point. Give initial.width in its place.",
    );
  if (!width || !momentumWidth) {
    throw new JobError(["initial", "width"], "is missing. This method needs a density with a width, not one point.");
  }
  const [centre, deviations] = [
    [...start.position, ...start.momentum],
    [...width, ...momentumWidth],
  ];
  const peak = deviations.reduce((height, deviation) => height / (Math.sqrt(2 * Math.PI) * deviation), 1);
  return (position, momentum) => {
    const squares = math("((z - centre) / deviations)^2", { z: [...position, ...momentum], centre, deviations });
    const height = exp(sum(squares).mul(-0.5)).mul(peak);
    return initialMatrix(model, start, position).map((row) => row.map((value) => value.scale(height)));
  };
}

export function initialDensity(job: Job<z.output<z.ZodObject<typeof densityOptions>>>): DensityFunction {
  const { model, options, spec } = job;
  const written = options["initial-density"];
  if (written === undefined) return packetDensity(model, phaseSpaceStart(job));
  const path = ["method", "initial-density"];
  if (spec.initial || options["momentum-width"]) {
    throw new JobError(path, `and ${spec.initial ? "initial" : "momentum-width"} both describe the start. Keep one.`);
  }
  const density = new Operator(written, model, path);
  return (position, momentum) => density.at(position, momentum).map(complexVector);
}

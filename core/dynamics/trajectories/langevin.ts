/** Friction and noise on the named coordinates: the middle part of the BAOAB step (Leimkuhler and Matthews 2013). */

import type * as z from "zod";
import { math } from "../../formulas/math.js";
import { JobError } from "../../job/errors.js";
import { quantity } from "../../job/fields.js";
import { betaOf } from "../../job/schema.js";
import { dot } from "../../kernel/algebra.js";
import { computed } from "../../kernel/holder.js";
import { flattened, listOf, sliceOf } from "../../kernel/lists.js";
import { isLong } from "../../kernel/long-list.js";
import type { RandomStream } from "../../kernel/random.js";
import { exp, expm1 } from "../../kernel/scalar.js";
import { type RealLike, real } from "../../kernel/values.js";
import type { Nuclei, System } from "../../models/nuclear/system.js";
import type { Job } from "../method.js";

export interface Langevin {
  /** The rate at which momenta decay. */
  readonly friction: number;
  readonly beta: number;
}

export interface Thermostat extends Langevin {
  readonly random: RandomStream;
}

export const frictionOption = (): z.ZodType<number> =>
  quantity("energy", "not negative")
    .default(0)
    .describe("The rate at which the momenta of named coordinates decay, with the noise of the job's temperature");

/** Undefined if the job has no friction. */
export function langevinOf({
  spec,
  model,
  options: { friction },
}: Job<{ readonly friction: number }>): Langevin | undefined {
  if (friction === 0) return undefined;
  if (model.coordinates.length === 0) {
    throw new JobError(["method", "friction"], "acts on named coordinates, and the model has none. Remove it.");
  }
  const beta = betaOf(spec);
  if (beta !== undefined) return { friction, beta };
  throw new JobError(["temperature"], "is missing, and method.friction needs it. Add temperature or beta.");
}

/** Nuclei that keep count of the heat. */
export const withWork = (nuclei: Nuclei): Nuclei => ({ ...nuclei, work: nuclei.work ?? real(0) });

/** The exact Ornstein-Uhlenbeck flow of the momenta for a time t. The heat adds to their `work`. */
export function thermalised(
  { model, inverseMasses }: System,
  nuclei: Nuclei,
  { friction, beta, random }: Thermostat,
  t: number,
): Nuclei {
  const before = nuclei.momentum;
  const pairs = computed(listOf(Math.ceil(before.length / 2), isLong(before), () => random.normalPair()));
  const noise = sliceOf(flattened(pairs, 2), 0, before.length);
  const forgotten = -expm1(-2 * friction * t);
  const spread = model.coordinates.map(({ mass }) => Math.sqrt((mass * forgotten) / beta));
  const momentum = math("before * memory + noise * spread", { before, memory: exp(-friction * t), noise, spread });
  const heat = dot(math("momentum^2 - before^2", { momentum, before }), inverseMasses).mul(0.5);
  return { ...nuclei, momentum, work: heat.add(nuclei.work ?? 0) };
}

/** Drifts for a time t, with that flow half way. */
export function driftWithFriction(system: System, nuclei: Nuclei, thermostat: Thermostat, duration: RealLike): Nuclei {
  const t = real(duration).constant;
  if (t === undefined) throw new Error("A step with friction must have one length in every lane.");
  return system.drift(thermalised(system, system.drift(nuclei, t / 2), thermostat, t), t / 2);
}

/** Friction and noise on the named coordinates: the middle part of the BAOAB step (Leimkuhler and Matthews 2013). */

import { math } from "../../formulas/math.js";
import { dot } from "../../kernel/algebra.js";
import type { RandomStream } from "../../kernel/random.js";
import { exp, expm1 } from "../../kernel/scalar.js";
import { type Real, type RealLike, real } from "../../kernel/values.js";
import type { Nuclei, System } from "../../models/nuclear/system.js";

export interface Langevin {
  /** The rate at which momenta decay. */
  readonly friction: number;
  readonly beta: number;
}

export interface Thermostat extends Langevin {
  readonly random: RandomStream;
}

/** Drifts for a time t, with the exact Ornstein-Uhlenbeck flow half way. `heat` is the kinetic energy that this adds. */
export function driftWithFriction(
  system: System,
  nuclei: Nuclei,
  { friction, beta, random }: Thermostat,
  duration: RealLike,
): { nuclei: Nuclei; heat: Real } {
  const t = real(duration).constant;
  if (t === undefined) throw new Error("A step with friction must have one length in every lane.");
  const midway = system.drift(nuclei, t / 2);
  const before = midway.momentum;
  const noise = before.flatMap((_, k) => (k % 2 === 0 ? random.normalPair() : [])).slice(0, before.length);
  const spread = system.model.coordinates.map(({ mass }) => Math.sqrt((-mass * expm1(-2 * friction * t)) / beta));
  const momentum = math("before * memory + noise * spread", { before, memory: exp(-friction * t), noise, spread });
  const heat = dot(math("momentum^2 - before^2", { momentum, before }), system.inverseMasses).mul(0.5);
  return { nuclei: system.drift({ ...midway, momentum }, t / 2), heat };
}

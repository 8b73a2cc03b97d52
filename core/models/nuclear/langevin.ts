/** Friction and noise on the named coordinates: the middle part of the BAOAB step (Leimkuhler and Matthews 2013). */
import { dot } from "../../kernel/algebra.js";
import type { RandomStream } from "../../kernel/random.js";
import { exp, expm1 } from "../../kernel/scalar.js";
import type { Real } from "../../kernel/values.js";
import type { Nuclei, System } from "./system.js";

export interface Langevin {
  /** The rate at which momenta decay. */
  readonly friction: number;
  readonly beta: number;
}

/** Drifts for a time t, with the exact Ornstein-Uhlenbeck flow half way. `heat` is the kinetic energy that this adds. */
export function driftWithFriction(
  system: System,
  nuclei: Nuclei,
  { friction, beta }: Langevin,
  t: number,
  random: RandomStream,
): { nuclei: Nuclei; heat: Real } {
  const midway = system.drift(nuclei, t / 2);
  const noise = midway.momentum.flatMap((_, k) => (k % 2 === 0 ? random.normalPair() : []));
  const momentum = system.model.coordinates.map(({ mass }, k) =>
    midway.momentum[k].mul(exp(-friction * t)).add(noise[k].mul(Math.sqrt((-mass * expm1(-2 * friction * t)) / beta))),
  );
  const gains = momentum.map((p, k) => p.square().sub(midway.momentum[k].square()));
  return { nuclei: system.drift({ ...midway, momentum }, t / 2), heat: dot(gains, system.inverseMasses).mul(0.5) };
}

/** What averages over the seam say about the auxiliary variable y (Kretchmer and Miller 2016, eqs. 16, 20 and 22). */
import { brief, CalculationError } from "../../../job/errors.js";
import { dot, type Vector } from "../../../kernel/algebra.js";
import * as symbolic from "../../../kernel/elementary/exponential.js";
import { log } from "../../../kernel/scalar.js";
import type { Real } from "../../../kernel/values.js";
import type { KineticOptions } from "./options.js";

/** K is the coupling, and F the size of the difference between the forces of the two states. */
export const SEAM_AVERAGES = ["|K|", "K^2", "|K|^3", "F", "F K^2", "ln |K|"];
/** The spread of the gap among kinked paths, in units of kT. */
const GAP_SPREAD = { usual: 0.2, widest: 0.7 };

export function seamIntegrands(coupling: Real, forceDifference: Vector): Real[] {
  const [size, force] = [coupling.abs(), dot(forceDifference, forceDifference).sqrt()];
  return [size, size.square(), size.square().mul(size), force, force.mul(size.square()), symbolic.log(size)];
}

/** The coupling where the kinked paths lie, which is where it is large. */
const typicalCoupling = ([, squared, cubed]: readonly number[]): number => cubed / squared;

export function penaltyOf({ penalty }: KineticOptions, averages: readonly number[], beta: number): number {
  const ratio = (beta * typicalCoupling(averages)) / GAP_SPREAD.usual;
  return penalty ?? (ratio * ratio) / 2;
}

export interface Auxiliary {
  /** a and eta. */
  readonly penalty: number;
  readonly prefactor: number;
  /** With the true mass, transition-state theory gives the golden rule. */
  readonly trueMass: number;
  /** Those of the dynamics. */
  readonly mass: number;
  readonly friction: number;
}

export function auxiliaryOf(options: KineticOptions, averages: readonly number[], beta: number): Auxiliary {
  const { width } = options;
  const [size, squared, cubed, force, weightedForce, logarithm] = averages;
  const penalty = penaltyOf(options, averages, beta);
  const prefactor = (2 * Math.PI * size * weightedForce) / (force * cubed);
  const coupling = (size * weightedForce) / (force * squared);
  const trueMass = (beta * beta * beta * coupling * coupling) / (2 * Math.PI * width * width);
  const mass = options["auxiliary-mass"] ?? trueMass;
  const radicand =
    1 - 2 * log(((2 - width) / width) * Math.sqrt(penalty / Math.PI) * prefactor * beta * beta) - 4 * logarithm;
  const friction = options["auxiliary-friction"] ?? Math.sqrt(radicand / (beta * mass)) / (2 * (2 - width));
  return { penalty, prefactor, trueMass, mass, friction };
}

/** Throws if the auxiliary variable cannot be run with this step, and returns any warning. */
export function checkAuxiliary(
  { penalty, mass, friction }: Auxiliary,
  { width }: KineticOptions,
  averages: readonly number[],
  beta: number,
  step: number,
): string[] {
  if (Number.isNaN(friction)) {
    throw new CalculationError(
      "The friction on the auxiliary variable is the root of a negative number, as the coupling or the penalty is too large for it. Lower method.penalty, or give method.auxiliary-friction.",
    );
  }
  const longest = (width / 10) * Math.sqrt(beta * mass);
  if (step > longest) {
    throw new CalculationError(
      `The auxiliary variable has the mass ${brief(mass)}, and would jump over its middle well. Raise method.auxiliary-mass, which leaves rate-tst as it is, or bring time.step below ${brief(longest, 2)}.`,
    );
  }
  const spread = (beta * typicalCoupling(averages)) / Math.sqrt(2 * penalty);
  return spread > GAP_SPREAD.widest
    ? [`Kinks form at gaps of ${brief(spread, 2)} kT, so the rate has not converged in method.penalty. Raise it.`]
    : [];
}

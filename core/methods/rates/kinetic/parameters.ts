/** What averages over the seam say about the auxiliary variable y (Kretchmer and Miller 2016, eqs. 16, 20 and 22). */
import { brief, CalculationError } from "../../../job/errors.js";
import { dot, type Vector } from "../../../kernel/algebra.js";
import * as symbolic from "../../../kernel/elementary/exponential.js";
import { exp, log } from "../../../kernel/scalar.js";
import type { Real } from "../../../kernel/values.js";
import type { KineticOptions } from "./options.js";

/** K is the coupling, and F the size of the difference between the forces of the two states. */
export const SEAM_AVERAGES = ["|K|", "K^2", "|K|^3", "F", "F K^2", "ln |K|"];
/** The spread of the gap among kinked paths, in units of kT. */
const GAP_SPREAD = { usual: 0.2, widest: 0.7 };
/** Where the usual penalty is too large, the default lies this far up the range of those that serve. */
const SHARE_OF_RANGE = 0.75;

export function seamIntegrands(coupling: Real, forceDifference: Vector): Real[] {
  const [size, force] = [coupling.abs(), dot(forceDifference, forceDifference).sqrt()];
  return [size, size.square(), size.square().mul(size), force, force.mul(size.square()), symbolic.log(size)];
}

/** The coupling where the kinked paths lie, which is where it is large. */
const typicalCoupling = ([, squared, cubed]: readonly number[]): number => cubed / squared;

/** The penalty with which kinks form at gaps of this many kT. */
function penaltyFor(spread: number, averages: readonly number[], beta: number): number {
  const ratio = (beta * typicalCoupling(averages)) / spread;
  return (ratio * ratio) / 2;
}

const prefactorOf = ([size, , cubed, force, weightedForce]: readonly number[]): number =>
  (2 * Math.PI * size * weightedForce) / (force * cubed);

/** What eq. 22 takes the root of. It falls as ln of the penalty rises. */
function radicandOf(penalty: number, width: number, averages: readonly number[], beta: number): number {
  const odds = ((2 - width) / width) * Math.sqrt(penalty / Math.PI) * prefactorOf(averages) * beta * beta;
  return 1 - 2 * log(odds) - 4 * averages[SEAM_AVERAGES.indexOf("ln |K|")];
}

/** Below the least penalty kinks form at too wide a gap, and above the most eq. 22 has no friction to give. */
function penaltyRange(width: number, averages: readonly number[], beta: number): { least: number; most: number } {
  return { least: penaltyFor(GAP_SPREAD.widest, averages, beta), most: exp(radicandOf(1, width, averages, beta)) };
}

export function penaltyOf(options: KineticOptions, averages: readonly number[], beta: number): number {
  if (options.penalty !== undefined) return options.penalty;
  const usual = penaltyFor(GAP_SPREAD.usual, averages, beta);
  const { least, most } = penaltyRange(options.width, averages, beta);
  const mustYield = options["auxiliary-friction"] === undefined && usual > most && most > least;
  return mustYield ? least + SHARE_OF_RANGE * (most - least) : usual;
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
  const [size, squared, , force, weightedForce] = averages;
  const penalty = penaltyOf(options, averages, beta);
  const prefactor = prefactorOf(averages);
  const coupling = (size * weightedForce) / (force * squared);
  const trueMass = (beta * beta * beta * coupling * coupling) / (2 * Math.PI * width * width);
  const mass = options["auxiliary-mass"] ?? trueMass;
  const radicand = radicandOf(penalty, width, averages, beta);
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
    const { least, most } = penaltyRange(width, averages, beta);
    const remedy =
      most > least
        ? `The penalty is too large: bring method.penalty between ${brief(least, 2)} and ${brief(most, 2)}, or leave it out.`
        : `No penalty serves, as the coupling of ${brief(beta * typicalCoupling(averages), 2)} kT is too strong: one small enough lets kinks form far from the seam. Give method.auxiliary-friction, or treat the reaction as adiabatic.`;
    throw new CalculationError(`The friction on the auxiliary variable is the root of a negative number. ${remedy}`);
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

/** The electronic factor of the weight of a path, which each method of the family builds from the slice matrices. */

import type { Matrix, Vector } from "../../kernel/algebra.js";
import { pick } from "../../kernel/algebra.js";
import { log } from "../../kernel/elementary/exponential.js";
import type { RandomStream } from "../../kernel/random.js";
import { type Index, type Mask, type Real, real, select } from "../../kernel/values.js";

/** Up to this many factors of moderate size cannot leave the range of doubles. */
const LONGEST_UNSCALED = 32;

export interface Weight {
  /** Of the modulus. */
  readonly logarithm: Real;
  readonly sign: Real;
}

/** The mapping variables of a chain. */
export interface Mapping {
  /** Gives every bead new ones, whatever their weight. */
  draw(random: RandomStream): void;
  /** Offers each bead new ones in turn, and returns the share that take them. */
  redraw(random: RandomStream): Real;
  /** Exchanges those of two states at every bead. */
  exchange(m: Real, n: Real): void;
  /** The semiclassical estimator of the populations, if the variables have momenta. */
  occupations?(): Vector;
}

/** The slices must be up to date for all that depends on the weight. */
export interface ElectronicFactor {
  readonly mapping: Mapping | undefined;
  weigh(): Weight;
  /** `slope` is the derivative of the logarithm of the weight by the elements of the link's slice matrix. */
  forEachLink(visit: (link: Index, slope: Matrix) => void): void;
}

/** With elements m and n exchanged. */
export function exchanged(values: Vector, m: Real, n: Real): Vector {
  const [first, second] = [pick(values, m), pick(values, n)];
  return values.map((value, k) => select(m.equals(k), second, select(n.equals(k), first, value)));
}

/** What a running product of one factor for each bead is divided by, to keep it in range. */
export const rescaling = (beads: number, size: () => Real): Real => (beads > LONGEST_UNSCALED ? size() : real(1));

/** `removed` is the logarithm of all that `value` has been divided by. */
export function weightOf(value: Real, removed: Real): Weight {
  return { logarithm: removed.add(log(value.abs())), sign: real(1).withSignOf(value) };
}

/** The Metropolis rule on the modulus of a weight, for a proposal that is drawn from the rest of the density. */
export function accepts(trial: Real, present: Real, random: RandomStream): Mask {
  return random.uniform().mul(present.abs()).lessThan(trial.abs());
}

/** The weight of a configuration in kinetically constrained RPMD (Kretchmer and Miller 2016, eqs. 5 to 14). */
import { math } from "../../../formulas/math.js";
import { type Matrix, squareMatrix, sum, type Vector } from "../../../kernel/algebra.js";
import { independent, withDerivative } from "../../../kernel/derivative.js";
import { type Real, real, select } from "../../../kernel/values.js";

/** A sum over the electronic paths along some beads. Those with kinks are kept apart, as subtraction would lose them. */
export interface PathSums {
  /** Those that stay in each state. */
  readonly straight: Vector;
  /** The others, by their first and last state. */
  readonly kinked: Matrix;
}

export const NO_BEADS: PathSums = { straight: [real(1), real(1)], kinked: squareMatrix(2, () => real(0)) };

/** A scale that is taken out in one place and put back in another has no part in the forces. */
const frozen = (value: Real): Real => withDerivative(independent(value));

/** Eq. 7 for one bead, divided by exp(-step floor), where `step` is beta over the number of beads. */
export function slice([[first, coupling], [, second]]: Matrix, step: number): { paths: PathSums; floor: Real } {
  const floor = frozen(first.min(second));
  // One of the two factors is 1, so one exponential serves both.
  const smaller = math("exp(-step * abs(first - second))", { step, first, second });
  const straight = [first, second].map((energy) => {
    const factor = independent(select(energy.greaterThan(floor), smaller, 1));
    return withDerivative(factor, [energy, () => factor.mul(-step)]);
  });
  const kinked = squareMatrix(2, (m, n) => (m === n ? real(0) : coupling.mul(-step).mul(straight[m])));
  return { paths: { straight, kinked }, floor };
}

export function join(a: PathSums, b: PathSums): PathSums {
  const kinked = squareMatrix(2, (m, n) =>
    sum([
      a.straight[m].mul(b.kinked[m][n]),
      a.kinked[m][n].mul(b.straight[n]),
      ...[0, 1].map((k) => a.kinked[m][k].mul(b.kinked[k][n])),
    ]),
  );
  return { straight: math("a * b", { a: a.straight, b: b.straight }), kinked };
}

export function power(paths: PathSums, beads: number): PathSums {
  if (beads === 1) return paths;
  const half = power(paths, Math.floor(beads / 2));
  return beads % 2 === 0 ? join(half, half) : join(join(half, half), paths);
}

export const closedWithKinks = ({ kinked }: PathSums): Real => kinked[0][0].add(kinked[1][1]);

/** All that the weight needs of the nuclei, less any potential that the states share. */
export interface Electronic {
  /** Of the two states, averaged over the beads. */
  readonly energies: Vector;
  /** The kinked paths weigh `kinked` exp(-beta floor). */
  readonly kinked: Real;
  readonly floor: Real;
  /** w: the gap over the coupling, at the centroid. */
  readonly scaledGap: Real;
}

export const scaledGapOf = ([[first, coupling], [, second]]: Matrix): Real => first.sub(second).div(coupling);

/** With all beads in one place. */
export function classicalElectronic(matrix: Matrix, beads: number, beta: number): Electronic {
  const { paths, floor } = slice(matrix, beta / beads);
  return {
    energies: [matrix[0][0], matrix[1][1]],
    kinked: closedWithKinks(power(paths, beads)),
    floor,
    scaledGap: scaledGapOf(matrix),
  };
}

export interface Wells {
  /** L and b of eqs. 10 and 11. */
  readonly width: number;
  readonly stiffness: number;
  /**
   * Whether the outer wells end at y = 0. Eq. 10 is a limit of infinite stiffness, and at any finite one their tails
   * would outweigh the kinked paths there. The soft wells of the windows keep their tails, which make them smooth.
   */
  readonly isCut: boolean;
}

export interface Constraint extends Wells {
  readonly beta: number;
  /** a and eta of eq. 14. */
  readonly penalty: number;
  readonly prefactor: number;
}

/** factor exp(exponent), for weights that no double could hold. */
export interface Scaled {
  readonly factor: Real;
  readonly exponent: Real;
}

/** Eq. 10 for the wells at y = -1, 0 and 1. */
export function wellsAt(y: Real, { width, stiffness, isCut }: Wells): Scaled[] {
  return [-1, 0, 1].map((centre) => {
    const length = centre === 0 ? width : 2 - width;
    const outside = math("2 * stiffness * (abs(y - centre) - length / 2)", { y, centre, length, stiffness });
    const exponent = outside.max(0).neg();
    const isBeyond = isCut && centre !== 0 && y.mul(centre).atMost(0);
    return {
      factor: math("1 / (length * (exp(inward) + 1))", {
        length,
        inward: select(outside.greaterThan(0), outside.neg(), outside),
      }),
      exponent: isBeyond ? select(isBeyond, Number.NEGATIVE_INFINITY, exponent) : exponent,
    };
  });
}

/** The paths in state 0, those with kinks times their penalty, and those in state 1. */
export function pathWeights(
  { energies, kinked, floor, scaledGap }: Electronic,
  { beta, penalty, prefactor }: Omit<Constraint, keyof Wells>,
): Scaled[] {
  const [first, second] = energies.map((energy) => ({ factor: real(1), exponent: energy.mul(-beta) }));
  const penalised = {
    factor: kinked.mul(prefactor * Math.sqrt(penalty / Math.PI)),
    exponent: math("-beta * floor - penalty * scaledGap^2", { beta, floor, penalty, scaledGap }),
  };
  return [first, penalised, second];
}

/** The three terms of eq. 13, which are `terms` times exp(top). */
export function weightTerms(electronic: Electronic, y: Real, constraint: Constraint): { terms: Real[]; top: Real } {
  const wells = wellsAt(y, constraint);
  const parts = pathWeights(electronic, constraint).map(({ factor, exponent }, k) => ({
    factor: factor.mul(wells[k].factor),
    exponent: exponent.add(wells[k].exponent),
  }));
  const top = frozen(parts.map(({ exponent }) => exponent).reduce((a, b) => a.max(b)));
  return { terms: parts.map((part) => math("factor * exp(exponent - top)", { ...part, top })), top };
}

export function effectivePotential(electronic: Electronic, y: Real, constraint: Constraint): Real {
  const { terms, top } = weightTerms(electronic, y, constraint);
  return math("(log(weight) + top) / (-beta)", { weight: sum(terms), top, beta: constraint.beta });
}

/**
 * The centroid of N spins of length sqrt(3)/2. Its weight W_N(s) = 4 pi s^2 G_N(s) is eq. 7 of Runeson and Richardson,
 * integrated exactly: the Fourier transform of G_N is the trace of the N-th power of a matrix for one spin.
 */
import { math } from "../../formulas/math.js";
import { sum } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { choose, repeat, repeatWhile } from "../../kernel/control.js";
import { factorial, polynomial } from "../../kernel/elementary/series.js";
import { Table } from "../../kernel/memory.js";
import { compilePointwise } from "../../kernel/pointwise.js";
import type { RandomStream } from "../../kernel/random.js";
import { cos, sin } from "../../kernel/scalar.js";
import { mask, type Real, real, select } from "../../kernel/values.js";
import { total } from "../../numerics/arrays.js";

export const SPIN_LENGTH = Math.sqrt(3) / 2;
export const MOST_BEADS = 32;

/** The closed form cancels badly for many beads, and the series converges slowly for few. */
const MOST_IN_CLOSED_FORM = 8;
const TERMS = 256;

/** The envelope for rejection sampling is constant on each cell, a little above the largest of its probes. */
const [CELLS, PROBES, MARGIN] = [64, 16, 1.05];
/** Over half of all attempts succeed. */
const MOST_ATTEMPTS = 200;

/** The coefficients, by rising power of z, of the product of factors a + b z. */
function expand(factors: readonly (readonly number[])[]): number[] {
  const one = Array.from({ length: factors.length + 1 }, (_, m): number => (m === 0 ? 1 : 0));
  return factors.reduce<number[]>((terms, [a, b]) => terms.map((term, m) => a * term + b * (terms[m - 1] ?? 0)), one);
}

/** A polynomial spline, with a knot wherever j spins point against all the others. */
export function closedForm(beads: number, s: Real): Real {
  const segments = Array.from({ length: Math.ceil(beads / 2) }, (_, j) => {
    const [plus, minus] = [SPIN_LENGTH, -SPIN_LENGTH].map((b) =>
      expand(Array.from({ length: beads }, (_, k) => (k < j ? [b - 0.5, b] : [b + 0.5, -b]))),
    );
    const ways = factorial(beads) / (factorial(j) * factorial(beads - j));
    const coefficients = plus.map((a, m) => (ways * (a + minus[m])) / factorial(beads + m - 2));
    const distance = real(beads - 2 * j).sub(s.mul(beads / SPIN_LENGTH));
    const segment = polynomial(distance, [...Array<number>(beads - 2).fill(0), ...coefficients]);
    return j === 0 ? segment : select(distance.greaterThan(0), segment, 0);
  });
  return sum(segments)
    .mul(s)
    .mul((2 * beads * beads) / (SPIN_LENGTH * SPIN_LENGTH));
}

export function sineSeries(beads: number, s: Real): Real {
  const coefficient = (n: number): number => {
    const q = (n * Math.PI) / beads;
    const [j0, j1] = [sin(q) / q, (sin(q) / q - cos(q)) / q];
    let [re, im] = [1, 0];
    for (let k = 0; k < beads; k++) [re, im] = [re * j0 - im * Math.sqrt(3) * j1, im * j0 + re * Math.sqrt(3) * j1];
    return (2 * re * n * Math.PI) / SPIN_LENGTH;
  };
  const coefficients = new Table(Array.from({ length: TERMS }, (_, k) => coefficient(k + 1)));
  const turn = Complex.phase(s.mul(Math.PI / SPIN_LENGTH));
  const { series } = repeat(TERMS, { series: real(0), wave: turn }, (soFar, k) => ({
    series: soFar.series.add(soFar.wave.im.mul(coefficients.get(k))),
    wave: soFar.wave.mul(turn),
  }));
  return series.mul(s).mul(2 / SPIN_LENGTH);
}

/** W_N for two or more beads, from 0 to `SPIN_LENGTH`. Its integral is 2. */
export function centroidWeight(beads: number, s: Real): Real {
  return (beads <= MOST_IN_CLOSED_FORM ? closedForm : sineSeries)(beads, s);
}

/** The mean of |1/2 + s cos(theta)| over directions. */
function meanPopulationSize(s: Real): Real {
  return math("if(s > 1/2, (s^2 + 1/4) / (2 * s), 1/2)", { s });
}

function drawLength(beads: number, random: RandomStream): { length: Real; weight: Real } {
  const cell = SPIN_LENGTH / CELLS;
  const probes = Array.from({ length: CELLS * PROBES + 1 }, (_, k) => (k * cell) / PROBES);
  const [sizes] = compilePointwise(1, ([s]) => [centroidWeight(beads, s).abs().mul(meanPopulationSize(s))])([probes]);
  const envelope = Array.from(
    { length: CELLS },
    (_, k) => MARGIN * Math.max(...sizes.subarray(k * PROBES, (k + 1) * PROBES + 1)),
  );
  const [heights, earlier] = [envelope, envelope.map((_, k) => total(envelope.slice(0, k)))].map(
    (values) => new Table(values),
  );
  return repeatWhile(
    MOST_ATTEMPTS,
    { length: real(0), weight: real(0), accepted: mask(false) },
    ({ accepted }) => accepted.not(),
    () => {
      const target = random.uniform().mul(total(envelope));
      const { number, height } = repeat(CELLS, { number: real(0), height: real(0) }, (found, k) =>
        choose(target.atLeast(earlier.get(k)), { number: k.toReal(), height: heights.get(k) }, found),
      );
      const length = number.add(random.uniform()).mul(cell);
      const weight = centroidWeight(beads, length);
      return {
        length,
        weight,
        accepted: random
          .uniform()
          .mul(height)
          .lessThan(weight.abs().mul(meanPopulationSize(length))),
      };
    },
  );
}

export interface Centroid {
  readonly length: Real;
  /** The component along the initial state. */
  readonly height: Real;
  readonly sign: Real;
}

/** Draws from |W_N(s) (1/2 + s_z)|, and keeps the sign. */
export function drawCentroid(beads: number, random: RandomStream): Centroid {
  const { length, weight } = beads === 1 ? { length: real(SPIN_LENGTH), weight: real(1) } : drawLength(beads, random);
  // The population y = 1/2 + s_z has the density |y|, so y |y| is uniform.
  const [lowest, highest] = math("(end + 1/2) * abs(end + 1/2)", { end: [length.neg(), length] });
  const drawn = math("lowest + u * (highest - lowest)", { lowest, highest, u: random.uniform() });
  const population = drawn.abs().sqrt().withSignOf(drawn);
  return {
    length,
    height: math("max(min(population - 1/2, length), -length)", { population, length }),
    sign: real(1).withSignOf(weight.mul(drawn)),
  };
}

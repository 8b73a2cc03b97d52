/** Polynomials and exact floating-point tricks that the elementary functions share. */
import { type Real, real, select } from "../values.js";

/** Adding this to a double of magnitude below 2^51 rounds it to an integer, which then stands in the low bits. */
export const ROUNDER = 6755399441055744;
export const TWO_TO_52 = 4503599627370496;

export function factorial(n: number): number {
  return n <= 1 ? 1 : n * factorial(n - 1);
}

/**
 * A near-minimax polynomial on [from, to] with `length` coefficients. It starts from a longer Taylor series and cancels
 * each top term with a multiple of the Chebyshev polynomial of that degree (Lanczos economisation).
 */
export function economise(term: (power: number) => number, length: number, from: number, to: number): number[] {
  const coefficients = Array.from({ length: length + 8 }, (_, power) => term(power));
  const [slope, shift] = [2 / (to - from), (from + to) / (from - to)];
  const chebyshev = [[1], [shift, slope]];
  for (let degree = 2; degree < coefficients.length; degree++) {
    const [older, old] = chebyshev.slice(-2);
    const at = (k: number): number => 2 * (shift * (old[k] ?? 0) + slope * (old[k - 1] ?? 0)) - (older[k] ?? 0);
    chebyshev.push(Array.from({ length: degree + 1 }, (_, k) => at(k)));
  }
  for (let degree = coefficients.length - 1; degree >= length; degree--) {
    const multiple = coefficients[degree] / chebyshev[degree][degree];
    for (let k = 0; k <= degree; k++) coefficients[k] -= multiple * chebyshev[degree][k];
  }
  return coefficients.slice(0, length);
}

/** Coefficients by rising power. Even and odd powers form two chains, which halves the latency of Horner's rule. */
export function polynomial(x: Real, coefficients: readonly number[]): Real {
  const squared = x.square();
  const chain = (parity: number): Real =>
    coefficients.filter((_, k) => k % 2 === parity).reduceRight((sum, c) => sum.mul(squared).add(c), real(0));
  return chain(0).add(chain(1).mul(x));
}

/** The nearest integer, ties to even. */
export function round(x: Real): Real {
  return select(x.abs().lessThan(TWO_TO_52), x.abs().add(TWO_TO_52).sub(TWO_TO_52).withSignOf(x), x);
}

/** A rounded result and what the rounding lost. */
export interface Extended {
  readonly high: Real;
  readonly low: Real;
}

export function exactSum(a: Real, b: Real): Extended {
  const high = a.add(b);
  const fromB = high.sub(a);
  return { high, low: a.sub(high.sub(fromB)).add(b.sub(fromB)) };
}

/** Parts of 26 and 27 significant bits, whose products with other short numbers are exact. */
export function split(x: Real): Extended {
  const high = x
    .toBits()
    .and(-1n << 27n)
    .toReal();
  return { high, low: x.sub(high) };
}

/** Dekker's product, good to about 2^-104. */
export function exactProduct(a: Real, b: Real): Extended {
  const [x, y] = [split(a), split(b)];
  const high = a.mul(b);
  const low = x.high.mul(y.high).sub(high).add(x.high.mul(y.low)).add(x.low.mul(y.high)).add(x.low.mul(y.low));
  return { high, low };
}

/** Logarithms of quantities that a double may be too small to hold. */
import { exp, log } from "../kernel/scalar.js";
import { total } from "./arrays.js";

/** ln of the sum of exp(term). */
export function logSum(terms: readonly number[]): number {
  const largest = terms.reduce((a, b) => Math.max(a, b), Number.NEGATIVE_INFINITY);
  return Number.isFinite(largest) ? largest + log(total(terms.map((term) => exp(term - largest)))) : largest;
}

/** For x > 0. The recurrence lifts the argument to where five terms of Stirling's series are exact. */
export function logGamma(x: number): number {
  let [lifted, product] = [x, 1];
  while (lifted < 16) product *= lifted++;
  const r = 1 / (lifted * lifted);
  const series = (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r * (1 / 1680 - r / 1188)))) / lifted;
  return (lifted - 0.5) * log(lifted) - lifted + log(2 * Math.PI) / 2 + series - log(product);
}

/**
 * ln I(x), the modified Bessel function of any order of 0 or more, from ln x. Its power series has positive terms
 * only, and is summed outward from the largest.
 */
export function logBesselI(order: number, logX: number): number {
  const x = exp(logX);
  const peak = Math.floor((Math.sqrt(order * order + x * x) - order) / 2);
  const ratioAt = (k: number): number => (x * x) / (4 * k * (k + order));
  let sum = 1;
  for (let k = peak + 1, term = 1; term > 1e-18; k++) {
    term *= ratioAt(k);
    sum += term;
  }
  for (let k = peak, term = 1; k > 0 && term > 1e-18; k--) {
    term /= ratioAt(k);
    sum += term;
  }
  return (2 * peak + order) * (logX - Math.LN2) - logGamma(peak + 1) - logGamma(peak + order + 1) + log(sum);
}

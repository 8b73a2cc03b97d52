/**
 * exp, log, powers and the hyperbolic functions, from IEEE operations alone so that every machine gives the same bits.
 * They are good to a few units in the last place, and treat overflow, underflow, infinities and NaN as the C library does.
 */
import { withDerivative } from "../derivative.js";
import { type Real, type RealLike, real, select } from "../values.js";
import { LOG_2_PIECES } from "./constants.js";
import { economise, exactProduct, exactSum, factorial, polynomial, ROUNDER, round, TWO_TO_52 } from "./series.js";

const [LOG_2_HIGH, LOG_2_LOW] = LOG_2_PIECES;
const INFINITY = Number.POSITIVE_INFINITY;
const SMALLEST_NORMAL = 2.2250738585072014e-308;

/** (exp(r) - 1 - r) / r^2 for |r| up to log(2)/2. */
const EXP_SERIES = economise((k) => 1 / factorial(k + 2), 10, -0.347, 0.347);
/** (2 atanh(s) - 2 s) / s^3 as a function of s^2, for |s| up to 3 - sqrt(8). */
const LOG_SERIES = economise((k) => 2 / (2 * k + 3), 7, 0, 0.0295);

/** exp(x) = exp(r) * 2^twos. The low bits of `shifted` hold twos plus twice the bias of an exponent. */
export function reduceExponent(x: Real): { r: Real; twos: Real; shifted: Real } {
  const offset = ROUNDER + 2 * 1023;
  const shifted = x.mul(Math.LOG2E).add(offset);
  const twos = shifted.sub(offset);
  const r = x.sub(twos.mul(LOG_2_HIGH)).sub(twos.mul(LOG_2_LOW));
  return { r, twos, shifted };
}

/** exp(r) - 1, for the r of `reduceExponent`. */
export const excessOf = (r: Real): Real => r.add(r.square().mul(polynomial(r, EXP_SERIES)));

/** exp(x) = (1 + excess) * scales[0] * scales[1]. Two powers of two reach subnormal results and overflow correctly. */
function exponentialParts(x: Real): { excess: Real; scales: [Real, Real] } {
  const { r, shifted } = reduceExponent(x.max(-760).min(760));
  const half = shifted.toBits().shiftRight(1);
  return {
    excess: excessOf(r),
    scales: [half.shiftLeft(52).toReal(), shifted.toBits().sub(half).shiftLeft(52).toReal()],
  };
}

export function exp(x: Real): Real {
  const { excess, scales } = exponentialParts(x);
  const value = excess.add(1).mul(scales[0]).mul(scales[1]);
  return withDerivative(value, [x, () => value]);
}

/** exp(x) - 1, without cancellation near 0. */
export function expm1(x: Real): Real {
  const { excess, scales } = exponentialParts(x);
  const scale = scales[0].mul(scales[1]);
  const value = select(x.greaterThan(40), exp(x), excess.mul(scale).add(scale.sub(1)));
  return withDerivative(value, [x, () => exp(x)]);
}

/** log(x) = twos * log(2) + rest with |rest| below log(2)/2, for finite positive x. */
function logarithmParts(x: Real): { twos: Real; rest: Real } {
  const subnormal = x.lessThan(SMALLEST_NORMAL);
  const bits = select(subnormal, x.mul(TWO_TO_52), x).toBits();
  const one = real(1).toBits();
  const exponent = bits.add(one.sub(real(Math.SQRT1_2).toBits())).shiftRight(52);
  const f = bits.sub(exponent.shiftLeft(52)).add(one).toReal().sub(1);
  const s = f.div(f.add(2));
  // log(1 + f) = 2 atanh(s), and 2 s = f - s f keeps the leading term exact.
  const rest = f.sub(s.mul(f.sub(s.square().mul(polynomial(s.square(), LOG_SERIES)))));
  const biased = exponent.or(real(TWO_TO_52).toBits()).toReal().sub(TWO_TO_52);
  return { twos: biased.sub(select(subnormal, 1023 + 52, 1023)), rest };
}

export function log(x: Real): Real {
  const { twos, rest } = logarithmParts(x);
  const regular = twos.mul(LOG_2_HIGH).add(rest.add(twos.mul(LOG_2_LOW)));
  const edge = select(x.equals(0), -INFINITY, select(x.equals(INFINITY), INFINITY, Number.NaN));
  const value = select(x.greaterThan(0).and(x.lessThan(INFINITY)), regular, edge);
  return withDerivative(value, [x, () => x.reciprocal()]);
}

function integerPower(x: Real, n: number): Real {
  if (n <= 1) return n === 0 ? real(1) : x;
  const root = integerPower(x, Math.floor(n / 2));
  return n % 2 ? root.square().mul(x) : root.square();
}

/** x^y. The error grows by about half a unit in the last place for each unit of |y|. */
export function pow(x: Real, exponent: RealLike): Real {
  const y = real(exponent);
  const n = y.constant;
  if (n === undefined || !Number.isInteger(2 * n) || Math.abs(n) > 64) return generalPower(x, y);
  if (n < 0) return pow(x, -n).reciprocal();
  return Number.isInteger(n) ? integerPower(x, n) : integerPower(x, n - 0.5).mul(x.sqrt());
}

function generalPower(x: Real, y: Real): Real {
  const { twos, rest } = logarithmParts(x.abs());
  const logarithm = exactSum(twos.mul(LOG_2_HIGH), rest.add(twos.mul(LOG_2_LOW)));
  const product = exactProduct(logarithm.high, y);
  const rough = log(x.abs()).mul(y);
  const inRange = rough.abs().lessThan(760);
  const correction = select(inRange, product.low.add(logarithm.low.mul(y)), 0);
  const magnitude = exp(select(inRange, product.high, rough)).mul(correction.add(1));
  const isEven = round(y.mul(0.5)).mul(2).equals(y);
  const signed = select(isEven, magnitude, select(round(y).equals(y), magnitude.neg(), Number.NaN));
  const value = select(y.equals(0).or(x.equals(1)), 1, select(x.lessThan(0), signed, magnitude));
  return withDerivative(value, [x, () => y.mul(pow(x, y.sub(1)))], [y, () => value.mul(log(x))]);
}

/** exp(|x|) / 2, which stays finite a little beyond exp itself. */
function halfExponential(x: Real): Real {
  const { excess, scales } = exponentialParts(x.abs());
  return excess.add(1).mul(scales[0].mul(0.5)).mul(scales[1]);
}

export function cosh(x: Real): Real {
  const half = halfExponential(x);
  return withDerivative(half.add(real(0.25).div(half)), [x, () => sinh(x)]);
}

export function sinh(x: Real): Real {
  const rise = expm1(x.abs());
  const moderate = rise.add(rise.div(rise.add(1))).mul(0.5);
  const value = select(x.abs().greaterThan(40), halfExponential(x), moderate).withSignOf(x);
  return withDerivative(value, [x, () => cosh(x)]);
}

export function tanh(x: Real): Real {
  const { excess, scales } = exponentialParts(x.abs().mul(-2));
  const scale = scales[0].mul(scales[1]);
  const fall = real(1).sub(scale).sub(excess.mul(scale));
  const sum = real(2).sub(fall);
  // The slope comes from exp(-2|x|), because 1 - tanh^2 cancels to nothing in the tails.
  const slope = (): Real => {
    const squaredSech = excess.add(1).mul(scale).mul(4).div(sum.square());
    return withDerivative(squaredSech, [x, () => squaredSech.mul(value).mul(-2)]);
  };
  const value = fall.div(sum).withSignOf(x);
  return withDerivative(value, [x, slope]);
}

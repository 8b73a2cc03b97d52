/** The functions that formulas have beyond the kernel's own, from its operations, good to a few units in the last place. */
import { sum } from "../kernel/algebra.js";
import { withDerivative } from "../kernel/derivative.js";
import { exp, log } from "../kernel/elementary/exponential.js";
import { economise, exactProduct, factorial, polynomial, round } from "../kernel/elementary/series.js";
import { atan, sincos } from "../kernel/elementary/trigonometric.js";
import * as scalar from "../kernel/scalar.js";
import { type Real, real, select } from "../kernel/values.js";

/** Beyond this, 1 is lost beside a square, which may overflow. */
const LARGE = 1e9;
const TWO_OVER_ROOT_PI = 2 / Math.sqrt(Math.PI);

export function tan(x: Real): Real {
  const { sin, cos } = sincos(x);
  return sin.div(cos);
}

/** From -pi to pi. At the origin it is 0, and has no slope. */
export function atan2(y: Real, x: Real): Real {
  const isSteep = y.abs().greaterThan(x.abs());
  const isOrigin = x.equals(0).and(y.equals(0));
  const small = atan(select(isSteep, x, y).div(select(isSteep, y, select(isOrigin, 1, x))));
  const halfTurn = real(Math.PI).withSignOf(y);
  const value = select(isSteep, halfTurn.mul(0.5).sub(small), select(x.lessThan(0), halfTurn.add(small), small));
  const over = (part: Real): Real => part.div(select(isOrigin, 1, x.square().add(y.square())));
  return withDerivative(value, [y, () => over(x)], [x, () => over(y.neg())]);
}

/** 1 - x^2, without cancellation. */
const complement = (x: Real): Real => real(1).sub(x).mul(x.add(1));

export const asin = (x: Real): Real => atan2(x, complement(x).sqrt());
export const acos = (x: Real): Real => atan2(complement(x).sqrt(), x);

/** log(1 + x). The quotient makes up for the rounding of 1 + x. */
export function log1p(x: Real): Real {
  const u = x.add(1);
  const value = select(u.equals(1), x, log(u).mul(select(u.isFinite(), x.div(u.sub(1)), 1)));
  return withDerivative(value, [x, () => u.reciprocal()]);
}

export function asinh(x: Real): Real {
  const [size, root] = [x.abs(), x.square().add(1).sqrt()];
  const value = select(size.greaterThan(LARGE), log(size).add(Math.LN2), log1p(size.add(x.square().div(root.add(1)))));
  return withDerivative(value.withSignOf(x), [x, () => root.reciprocal()]);
}

export function acosh(x: Real): Real {
  const root = x.sub(1).sqrt().mul(x.add(1).sqrt());
  const value = select(x.greaterThan(LARGE), log(x).add(Math.LN2), log1p(x.sub(1).add(root)));
  return withDerivative(value, [x, () => root.reciprocal()]);
}

export function atanh(x: Real): Real {
  const value = log1p(x.abs().mul(2).div(real(1).sub(x.abs()))).mul(0.5);
  return withDerivative(value.withSignOf(x), [x, () => complement(x).reciprocal()]);
}

/** exp(-x^2), with the rounding of the square made up for. */
function gaussian(x: Real): Real {
  const size = x.abs().min(30);
  const { high, low } = exactProduct(size, size);
  const value = exp(high.neg()).mul(real(1).sub(low));
  return withDerivative(value, [x, () => value.mul(x).mul(-2)]);
}

/**
 * erfc(x) = (2 x / pi) exp(-x^2) times the integral over t > 0 of exp(-t^2) / (t^2 + x^2), for x >= 0. With the term of the
 * poles, the midpoint rule with the step h errs by exp(-pi^2 / h^2), which is 7e-18 for h = 1/2.
 */
function upperTail(x: Real): Real {
  const squares = Array.from({ length: 13 }, (_, k) => ((12.5 - k) * (12.5 - k)) / 4);
  const integral = sum(squares.map((t2) => real(scalar.exp(-t2) / Math.PI).div(x.square().add(t2))));
  const poles = real(2).div(exp(x.mul(4 * Math.PI)).add(1));
  return gaussian(x)
    .mul(integral.mul(x))
    .add(select(x.lessThan(2 * Math.PI), poles, 0));
}

export function erf(x: Real): Real {
  const series = economise(
    (k) => (k % 2 ? -TWO_OVER_ROOT_PI : TWO_OVER_ROOT_PI) / (factorial(k) * (2 * k + 1)),
    13,
    0,
    1,
  );
  const far = real(1).sub(upperTail(x.abs().min(30)));
  const value = select(x.abs().lessThan(1), x.mul(polynomial(x.square(), series)), far.withSignOf(x));
  return withDerivative(value, [x, () => gaussian(x).mul(TWO_OVER_ROOT_PI)]);
}

export function erfc(x: Real): Real {
  const tail = upperTail(x.abs().min(30));
  const value = select(x.lessThan(0), real(2).sub(tail), tail);
  return withDerivative(value, [x, () => gaussian(x).mul(-TWO_OVER_ROOT_PI)]);
}

export function floor(x: Real): Real {
  const nearest = round(x);
  const value = nearest.sub(nearest.greaterThan(x).toReal());
  return value.constant === undefined ? withDerivative(value) : value;
}

/** With the sign of `period`. */
export const mod = (x: Real, period: Real): Real => x.sub(floor(x.div(period)).mul(period));

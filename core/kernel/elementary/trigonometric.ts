/** sin, cos and atan from IEEE operations alone, good to a few units in the last place for every double. */
import { repeat, when } from "../control.js";
import { withDerivative } from "../derivative.js";
import { Table } from "../memory.js";
import { BlockCache } from "../trace.js";
import { type Real, real, select } from "../values.js";
import { DIGIT_BASE, HALF_PI_PIECES, TURNS_PER_RADIAN_DIGITS } from "./constants.js";
import { type Extended, economise, exactSum, factorial, polynomial, ROUNDER, round, split } from "./series.js";

const alternating = (k: number): number => (k % 2 ? 1 : -1);

/** As functions of r^2: (sin r - r) / r^3 and (cos r - 1) / r^2 up to pi/4, and (atan r - r) / r^3 up to tan(pi/8). */
const SINE_SERIES = economise((k) => alternating(k) / factorial(2 * k + 3), 6, 0, 0.617);
const COSINE_SERIES = economise((k) => alternating(k) / factorial(2 * k + 2), 7, 0, 0.617);
const ATAN_SERIES = economise((k) => alternating(k) / (2 * k + 3), 12, 0, 0.1716);

/** Up to here, three pieces of pi/2 leave the remainder with full precision. */
const MODERATE_ANGLE = 65_536;

/** An angle as quarters * pi/2 + remainder, with |remainder| up to pi/4. */
interface Reduced {
  readonly quarters: Real;
  readonly remainder: Real;
}

function reduce(x: Real): Reduced {
  const quarters = x
    .mul(2 / Math.PI)
    .add(ROUNDER)
    .sub(ROUNDER);
  const remainder = HALF_PI_PIECES.reduce((rest, piece) => rest.sub(quarters.mul(piece)), x);
  return when(x.abs().greaterThan(MODERATE_ANGLE), { quarters, remainder }, () => reduceLarge(x));
}

/** Payne and Hanek's reduction: multiply by 1/(2 pi) a digit at a time, exactly, and drop whole turns as they appear. */
function reduceLarge(x: Real): Reduced {
  const digits = new Table(TURNS_PER_RADIAN_DIGITS);
  const fraction = (value: Real): Real => value.sub(round(value));
  const addTurns = (total: Extended, turns: Real): Extended => {
    const sum = exactSum(total.high, fraction(turns));
    return exactSum(fraction(sum.high), sum.low.add(total.low));
  };
  const { high, low } = split(x);
  const start = { parts: [high, low], total: { high: real(0), low: real(0) } };
  const { total } = repeat(digits.length, start, (state, k) => ({
    parts: state.parts.map((part) => part.mul(1 / DIGIT_BASE)),
    total: state.parts.map((part) => part.mul(digits.get(k))).reduce(addTurns, state.total),
  }));
  const quarters = round(total.high.mul(4));
  return {
    quarters,
    remainder: total.high
      .sub(quarters.mul(0.25))
      .add(total.low)
      .mul(2 * Math.PI),
  };
}

export interface SinCos {
  readonly sin: Real;
  readonly cos: Real;
}

function turnByQuarters({ sin, cos }: SinCos, quarters: Real): SinCos {
  const count = quarters.add(ROUNDER).toBits();
  const odd = count.shiftLeft(63).or(real(1).toBits()).toReal().lessThan(0);
  const flip = (value: Real, by: typeof count): Real => value.toBits().xor(by.shiftRight(1).shiftLeft(63)).toReal();
  return { sin: flip(select(odd, cos, sin), count), cos: flip(select(odd, sin, cos), count.add(1n)) };
}

const known = new BlockCache<SinCos>();

/** Phases per time step are mostly small, and those skip the reduction. */
export function sincos(x: Real): SinCos {
  return known.get(x.node, () => {
    const large = x.abs().greaterThan(Math.PI / 4);
    const { quarters, remainder: r } = when(large, { quarters: real(0), remainder: x }, () => reduce(x));
    const squared = r.square();
    const near = {
      sin: r.add(r.mul(squared).mul(polynomial(squared, SINE_SERIES))),
      cos: squared.mul(polynomial(squared, COSINE_SERIES)).add(1),
    };
    const { sin, cos } = when(large, near, () => turnByQuarters(near, quarters));
    return { sin: withDerivative(sin, [x, () => cos]), cos: withDerivative(cos, [x, () => sin.neg()]) };
  });
}

export const sin = (x: Real): Real => sincos(x).sin;
export const cos = (x: Real): Real => sincos(x).cos;

export function atan(x: Real): Real {
  const size = x.abs();
  const [steep, middle] = [size.greaterThan(Math.SQRT2 + 1), size.greaterThan(Math.SQRT2 - 1)];
  const numerator = select(steep, -1, select(middle, size.sub(1), size));
  const r = numerator.div(select(steep, size, select(middle, size.add(1), 1)));
  const quarters = select(steep, 1, select(middle, 0.5, 0));
  const small = r.mul(r.square()).mul(polynomial(r.square(), ATAN_SERIES));
  const value = quarters.mul(HALF_PI_PIECES[0]).add(r.add(small.add(quarters.mul(HALF_PI_PIECES[1]))));
  return withDerivative(value.withSignOf(x), [x, () => x.square().add(1).reciprocal()]);
}

/**
 * Numbers with an exponent of their own, for formulas whose parts overflow while the whole does not. Scaling by a power of
 * two is exact, so a value and its derivatives have the bits of ordinary arithmetic wherever that stays in range.
 */
import { withDerivative } from "../derivative.js";
import { type Mask, type Real, real, select } from "../values.js";
import { excessOf, log, pow, reduceExponent } from "./exponential.js";
import { ROUNDER, round } from "./series.js";

/** Up to this argument, the reduction of an exponential keeps some digits. */
const LARGEST_ARGUMENT = 1e12;
/** Powers of two that leave room for a slope, and for a square and its slope. */
const [ROOMY, HALF_ROOMY] = [960, 480];

/** A step function of the position, which therefore has no slope. */
const stepwise = (value: Real): Real => (value.constant === undefined ? withDerivative(value) : value);
const within = (twos: Real, limit: number): Real => twos.max(-limit).min(limit);

/** 2^n for a whole number up to 1023. It is 0 below the normal numbers. */
function twoTo(n: Real): Real {
  const biased = n.max(-1023).add(ROUNDER + 1023);
  return stepwise(biased.toBits().shiftLeft(52).toReal());
}

/** `mantissa` times 2^`twos`, where `twos` is a whole number that counts as a constant in derivatives. */
export class Wide {
  readonly twos: Real;

  constructor(
    readonly mantissa: Real,
    twos = real(0),
  ) {
    this.twos = mantissa.constant === 0 ? real(0) : twos;
  }

  static select(condition: Mask, a: Wide, b: Wide): Wide {
    return new Wide(select(condition, a.mantissa, b.mantissa), select(condition, a.twos, b.twos));
  }

  static exp(x: Real): Wide {
    const { r, twos } = reduceExponent(within(x, LARGEST_ARGUMENT));
    const mantissa = excessOf(r).add(1);
    return new Wide(withDerivative(mantissa, [x, () => mantissa]), twos);
  }

  /** The operations are those of `cosh` and `sinh`, which keeps their bits. */
  static hyperbolic(x: Real): { cosh: Wide; sinh: Wide } {
    const { r, twos } = reduceExponent(x.abs().min(LARGEST_ARGUMENT));
    const excess = excessOf(r);
    const half = excess.add(1).mul(0.5);
    const even = half.add(
      real(0.25)
        .div(half)
        .mul(twoTo(twos.mul(-2))),
    );
    const scale = twoTo(twos.min(64));
    const rise = excess.mul(scale).add(scale.sub(1));
    const moderate = rise.add(rise.div(rise.add(1))).mul(twoTo(real(-1).sub(twos)));
    const odd = select(x.abs().greaterThan(40), half, moderate).withSignOf(x);
    return {
      cosh: new Wide(withDerivative(even, [x, () => odd]), twos),
      sinh: new Wide(withDerivative(odd, [x, () => even]), twos),
    };
  }

  /** Infinite or 0 if it is out of range. */
  toReal(): Real {
    if (this.twos.constant === 0) return this.mantissa;
    const first = within(this.twos, 1000);
    return this.mantissa.mul(twoTo(first)).mul(twoTo(within(this.twos.sub(first), 1000)));
  }

  /** For a function that has long reached its limit at 1e144, and whose slope an infinite argument would spoil. */
  saturated(): Real {
    return new Wide(this.mantissa, this.twos.min(HALF_ROOMY)).toReal();
  }

  neg(): Wide {
    return new Wide(this.mantissa.neg(), this.twos);
  }
  abs(): Wide {
    return new Wide(this.mantissa.abs(), this.twos);
  }
  add(other: Wide): Wide {
    if (this.mantissa.constant === 0) return other;
    if (other.mantissa.constant === 0) return this;
    const twos = this.twos.max(other.twos);
    return new Wide(this.inUnitsOf(twos).add(other.inUnitsOf(twos)), twos);
  }
  sub(other: Wide): Wide {
    return this.add(other.neg());
  }
  mul(other: Wide): Wide {
    return new Wide(this.mantissa.mul(other.mantissa), this.twos.add(other.twos));
  }
  div(other: Wide): Wide {
    return new Wide(this.mantissa.div(other.mantissa), this.twos.sub(other.twos));
  }
  lessThan(other: Wide): Mask {
    return this.sub(other).mantissa.lessThan(0);
  }

  log(): Real {
    const kept = within(this.twos, ROOMY);
    return log(this.mantissa.mul(twoTo(kept))).add(stepwise(this.twos.sub(kept).mul(Math.LN2)));
  }

  pow(exponent: Real): Wide {
    const n = exponent.constant;
    if (n !== undefined && Number.isInteger(2 * n) && Math.abs(n) <= 64) {
      const twos = Number.isInteger(n) ? this.twos : round(this.twos.mul(0.5)).mul(2);
      return new Wide(pow(this.inUnitsOf(twos), n), twos.mul(n));
    }
    const far = Wide.exp(this.log().mul(exponent));
    const isFar = far.twos.abs().greaterThan(HALF_ROOMY).or(this.twos.abs().greaterThan(ROOMY));
    return Wide.select(isFar.and(this.mantissa.greaterThan(0)), far, new Wide(pow(this.toReal(), exponent)));
  }

  private inUnitsOf(twos: Real): Real {
    return this.mantissa.mul(twoTo(this.twos.sub(twos)));
  }
}

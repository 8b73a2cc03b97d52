import { sincos } from "./elementary/trigonometric.js";
import { type Real, type RealLike, real } from "./values.js";

/** A symbolic complex number. A part that is known to be zero costs nothing. */
export class Complex {
  readonly re: Real;
  readonly im: Real;

  constructor(re: RealLike, im: RealLike = 0) {
    this.re = real(re);
    this.im = real(im);
  }

  /** exp(i angle) */
  static phase(angle: Real): Complex {
    const { sin, cos } = sincos(angle);
    return new Complex(cos, sin);
  }

  add(other: Complex): Complex {
    return new Complex(this.re.add(other.re), this.im.add(other.im));
  }
  sub(other: Complex): Complex {
    return new Complex(this.re.sub(other.re), this.im.sub(other.im));
  }
  mul({ re, im }: Complex): Complex {
    return new Complex(this.re.mul(re).sub(this.im.mul(im)), this.re.mul(im).add(this.im.mul(re)));
  }
  scale(factor: RealLike): Complex {
    return new Complex(this.re.mul(factor), this.im.mul(factor));
  }
  conjugate(): Complex {
    return new Complex(this.re, this.im.neg());
  }
  squaredModulus(): Real {
    return this.re.square().add(this.im.square());
  }
}

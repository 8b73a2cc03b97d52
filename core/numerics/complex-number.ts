import { atan, cos, exp, log, sin } from "../kernel/scalar.js";

/** A plain complex number, for setting a calculation up. Kernels use the symbolic `Complex`. */
export class ComplexNumber {
  constructor(
    readonly re: number,
    readonly im = 0,
  ) {}

  add(other: ComplexNumber | number): ComplexNumber {
    const { re, im } = lifted(other);
    return new ComplexNumber(this.re + re, this.im + im);
  }
  sub(other: ComplexNumber | number): ComplexNumber {
    return this.add(lifted(other).mul(-1));
  }
  mul(other: ComplexNumber | number): ComplexNumber {
    const { re, im } = lifted(other);
    return new ComplexNumber(this.re * re - this.im * im, this.re * im + this.im * re);
  }
  div(other: ComplexNumber | number): ComplexNumber {
    const { re, im } = lifted(other);
    const square = re * re + im * im;
    return this.mul(new ComplexNumber(re / square, -im / square));
  }
  conjugate(): ComplexNumber {
    return new ComplexNumber(this.re, -this.im);
  }
  modulus(): number {
    return Math.sqrt(this.re * this.re + this.im * this.im);
  }
  exp(): ComplexNumber {
    return (this.im === 0 ? new ComplexNumber(1) : new ComplexNumber(cos(this.im), sin(this.im))).mul(exp(this.re));
  }
  /** The principal value, off the negative real axis. */
  log(): ComplexNumber {
    const modulus = this.modulus();
    return new ComplexNumber(log(modulus), 2 * atan(this.im / (modulus + this.re)));
  }
}

const lifted = (value: ComplexNumber | number): ComplexNumber =>
  typeof value === "number" ? new ComplexNumber(value) : value;

export const I = new ComplexNumber(0, 1);

export const complexTotal = (values: readonly ComplexNumber[]): ComplexNumber =>
  values.reduce((sum, value) => sum.add(value), new ComplexNumber(0));

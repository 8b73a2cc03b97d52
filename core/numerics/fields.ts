/** Real and complex numbers at the points of a grid. */
import { sincos } from "../kernel/elementary/trigonometric.js";
import { compilePointwise, type Pointwise } from "../kernel/pointwise.js";

/** Real and imaginary parts apart. In a grid the last axis runs fastest. */
export interface ComplexField {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export function complexField(length: number): ComplexField {
  return { re: new Float64Array(length), im: new Float64Array(length) };
}

let sinesAndCosines: Pointwise | undefined;

/** exp(i angle) for each angle. */
export function phases(angles: ArrayLike<number>): ComplexField {
  sinesAndCosines ??= compilePointwise(1, ([angle]) => [sincos(angle).sin, sincos(angle).cos]);
  const [im, re] = sinesAndCosines([angles]);
  return { re, im };
}

/** exp(-2 pi i k / length) for each k. */
export function rootsOfUnity(length: number): ComplexField {
  return phases(new Float64Array(length).map((_, k) => (-2 * Math.PI * (2 * k > length ? k - length : k)) / length));
}

/** In place. */
export function multiplyBy({ re, im }: ComplexField, { re: factorRe, im: factorIm }: ComplexField): void {
  for (let k = 0; k < re.length; k++) {
    const a = re[k];
    const b = im[k];
    re[k] = a * factorRe[k] - b * factorIm[k];
    im[k] = a * factorIm[k] + b * factorRe[k];
  }
}

/** Multiplies by exp(i angle), in place. */
export function rotate({ re, im }: ComplexField, angle: number): void {
  const turn = phases([angle]);
  const [cos, sin] = [turn.re[0], turn.im[0]];
  for (let k = 0; k < re.length; k++) {
    const a = re[k];
    re[k] = a * cos - im[k] * sin;
    im[k] = a * sin + im[k] * cos;
  }
}

export function squaredModulus(
  { re, im }: ComplexField,
  into: Float64Array = new Float64Array(re.length),
): Float64Array {
  for (let k = 0; k < re.length; k++) into[k] = re[k] * re[k] + im[k] * im[k];
  return into;
}

export function inner(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

export const squaredNorm = ({ re, im }: ComplexField): number => inner(re, re) + inner(im, im);

export function addMultiple(target: Float64Array, factor: number, source: Float64Array): void {
  for (let k = 0; k < target.length; k++) target[k] += factor * source[k];
}

export function distance(a: Float64Array, b: Float64Array): number {
  const difference = a.map((value, k) => value - b[k]);
  return Math.sqrt(inner(difference, difference));
}

/** Takes from `vector` its parts along an orthonormal basis, and returns them. A second pass removes what rounding left. */
export function orthogonalise(vector: Float64Array, basis: readonly Float64Array[]): number[] {
  const parts = basis.map(() => 0);
  for (let pass = 0; pass < 2; pass++) {
    for (const [k, direction] of basis.entries()) {
      const part = inner(vector, direction);
      addMultiple(vector, -part, direction);
      parts[k] += part;
    }
  }
  return parts;
}

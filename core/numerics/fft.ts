/** Fast Fourier transforms of any length on complex grids. */
import { type ComplexField, rootsOfUnity } from "./fields.js";
import { type PairedTransform, pairedTransform } from "./stockham.js";

export { type ComplexField, complexField, phases } from "./fields.js";
export { radices } from "./stockham.js";

/**
 * The even and the odd points of the last axis fill the two lanes of a vector, and are transformed side by side. The
 * pass that joins them also copies the result out. Where that axis has an odd length, one lane stays empty.
 */
export class Fourier {
  private readonly halves: PairedTransform;
  /** Of the last axis, if its length is even. */
  private readonly roots: ComplexField | undefined;

  constructor(shape: readonly number[]) {
    const last = shape.at(-1) ?? 1;
    this.roots = last % 2 === 0 ? rootsOfUnity(last) : undefined;
    this.halves = pairedTransform(this.roots ? shape.with(-1, last / 2) : shape);
  }

  /** In place: the sum of f(j) exp(-2 pi i j k / n) along every axis. */
  forward(field: ComplexField): void {
    const { input, output } = this.halves;
    if (this.roots) {
      input.re.set(field.re);
      input.im.set(field.im);
      this.halves.run();
      join(output, this.roots, field);
      return;
    }
    spread(field.re, input.re);
    spread(field.im, input.im);
    this.halves.run();
    gather(output.re, field.re);
    gather(output.im, field.im);
  }

  /** The same with the opposite sign. After `forward` it gives back the field times the number of points. */
  backward({ re, im }: ComplexField): void {
    this.forward({ re: im, im: re });
  }
}

function spread(values: Float64Array, pairs: Float64Array): void {
  for (let k = 0; k < values.length; k++) pairs[2 * k] = values[k];
}

function gather(pairs: Float64Array, values: Float64Array): void {
  for (let k = 0; k < values.length; k++) values[k] = pairs[2 * k];
}

function join({ re: xr, im: xi }: ComplexField, { re: wr, im: wi }: ComplexField, { re, im }: ComplexField): void {
  const half = wr.length >> 1;
  for (let start = 0; start < re.length; start += 2 * half) {
    for (let k = 0, at = start; k < half; k++, at += 2) {
      const evenRe = xr[at];
      const evenIm = xi[at];
      const oddRe = xr[at + 1] * wr[k] - xi[at + 1] * wi[k];
      const oddIm = xr[at + 1] * wi[k] + xi[at + 1] * wr[k];
      re[start + k] = evenRe + oddRe;
      im[start + k] = evenIm + oddIm;
      re[start + half + k] = evenRe - oddRe;
      im[start + half + k] = evenIm - oddIm;
    }
  }
}

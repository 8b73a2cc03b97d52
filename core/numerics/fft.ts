/** Fast Fourier transforms of any length on complex grids, by Stockham's self-sorting algorithm with mixed radices. */
import { sincos } from "../kernel/elementary/trigonometric.js";
import { compilePointwise } from "../kernel/pointwise.js";

/** Real and imaginary parts apart. In a grid the last axis runs fastest. */
export interface ComplexField {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export function complexField(length: number): ComplexField {
  return { re: new Float64Array(length), im: new Float64Array(length) };
}

/** exp(i angle) for each angle. */
export function phases(angles: ArrayLike<number>): ComplexField {
  const [im, re] = compilePointwise(1, ([angle]) => [sincos(angle).sin, sincos(angle).cos])([angles]);
  return { re, im };
}

/** One pass splits each of `lines` transforms of length `radix * count`, whose elements are runs of `run` numbers. */
interface Pass {
  readonly radix: number;
  readonly count: number;
  readonly run: number;
  readonly lines: number;
  /** exp(-2 pi i k / (radix * count)) is at k * `rootStep`. */
  readonly roots: ComplexField;
  readonly rootStep: number;
}

function radix4({ count, run, lines, roots, rootStep }: Pass, from: ComplexField, to: ComplexField): void {
  const [{ re: xr, im: xi }, { re: yr, im: yi }] = [from, to];
  const gap = count * run;
  for (let start = 0; start < 4 * gap * lines; start += 4 * gap) {
    for (let p = 0, k = 0; p < count; p++, k += rootStep) {
      const w1r = roots.re[k];
      const w1i = roots.im[k];
      const w2r = roots.re[2 * k];
      const w2i = roots.im[2 * k];
      const w3r = roots.re[3 * k];
      const w3i = roots.im[3 * k];
      for (let a = start + p * run, out = start + 4 * p * run, end = a + run; a < end; a++, out++) {
        const b = a + gap;
        const c = b + gap;
        const d = c + gap;
        const evenSumR = xr[a] + xr[c];
        const evenSumI = xi[a] + xi[c];
        const evenGapR = xr[a] - xr[c];
        const evenGapI = xi[a] - xi[c];
        const oddSumR = xr[b] + xr[d];
        const oddSumI = xi[b] + xi[d];
        const turnedR = xi[b] - xi[d];
        const turnedI = xr[d] - xr[b];
        yr[out] = evenSumR + oddSumR;
        yi[out] = evenSumI + oddSumI;
        yr[out + run] = (evenGapR + turnedR) * w1r - (evenGapI + turnedI) * w1i;
        yi[out + run] = (evenGapR + turnedR) * w1i + (evenGapI + turnedI) * w1r;
        yr[out + 2 * run] = (evenSumR - oddSumR) * w2r - (evenSumI - oddSumI) * w2i;
        yi[out + 2 * run] = (evenSumR - oddSumR) * w2i + (evenSumI - oddSumI) * w2r;
        yr[out + 3 * run] = (evenGapR - turnedR) * w3r - (evenGapI - turnedI) * w3i;
        yi[out + 3 * run] = (evenGapR - turnedR) * w3i + (evenGapI - turnedI) * w3r;
      }
    }
  }
}

/** Any radix, by its definition. The cost per point grows with the radix, so large prime factors are slow. */
function anyRadix({ radix, count, run, lines, roots, rootStep }: Pass, from: ComplexField, to: ComplexField): void {
  const [{ re: xr, im: xi }, { re: yr, im: yi }] = [from, to];
  const gap = count * run;
  const length = radix * count;
  for (let start = 0; start < radix * gap * lines; start += radix * gap) {
    for (let p = 0; p < count; p++) {
      for (let j = 0; j < radix; j++) {
        const first = start + (radix * p + j) * run;
        for (let k = 0, root = p * j; k < radix; k++, root += j * count) {
          if (root >= length) root -= length;
          const wr = roots.re[root * rootStep];
          const wi = roots.im[root * rootStep];
          for (let out = first, a = start + p * run + k * gap; out < first + run; out++, a++) {
            yr[out] = (k === 0 ? 0 : yr[out]) + xr[a] * wr - xi[a] * wi;
            yi[out] = (k === 0 ? 0 : yi[out]) + xr[a] * wi + xi[a] * wr;
          }
        }
      }
    }
  }
}

/** Fours first: the other radices then get long runs, which hide their overhead. */
export function radices(length: number): number[] {
  if (length === 1) return [];
  let radix = length % 4 === 0 ? 4 : 2;
  while (length % radix !== 0) radix++;
  return [radix, ...radices(length / radix)];
}

export class Fourier {
  private readonly passes: Pass[] = [];
  private readonly scratch: ComplexField;

  constructor(shape: readonly number[]) {
    const size = shape.reduce((a, b) => a * b, 1);
    this.scratch = complexField(size);
    let lines = 1;
    for (const length of shape) {
      const roots = phases(
        Float64Array.from({ length }, (_, k) => (-2 * Math.PI * (2 * k > length ? k - length : k)) / length),
      );
      let done = 1;
      for (const radix of radices(length)) {
        this.passes.push({
          radix,
          count: length / done / radix,
          run: (done * size) / lines / length,
          lines,
          roots,
          rootStep: done,
        });
        done *= radix;
      }
      lines *= length;
    }
  }

  /** In place: the sum of f(j) exp(-2 pi i j k / n) along every axis. */
  forward(field: ComplexField): void {
    let [from, to] = [field, this.scratch];
    for (const pass of this.passes) {
      (pass.radix === 4 ? radix4 : anyRadix)(pass, from, to);
      [from, to] = [to, from];
    }
    if (from === field) return;
    field.re.set(from.re);
    field.im.set(from.im);
  }

  /** The same with the opposite sign. After `forward` it gives back the field times the number of points. */
  backward({ re, im }: ComplexField): void {
    this.forward({ re: im, im: re });
  }
}

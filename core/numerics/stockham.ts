/** The passes of Stockham's self-sorting Fourier transform, on two sets of data that lie interleaved in memory. */
import { Complex } from "../kernel/complex.js";
import { entry, forEach } from "../kernel/control.js";
import { LaneArray, Table } from "../kernel/memory.js";
import { compilePaired } from "../kernel/paired.js";
import { type Index, index } from "../kernel/values.js";
import { butterfly } from "./butterfly.js";
import { type ComplexField, rootsOfUnity } from "./fields.js";

/** A larger prime is not written out, and costs in proportion to its size at every point. */
const LARGEST_BUTTERFLY = 13;
/** Keeps the four arrays from falling on the same lines of the cache when their length is a power of two. */
const STAGGER = 20;

/** One pass splits each of `lines` transforms of length `radix * count`, whose elements are runs of `run` pairs. */
interface Pass {
  readonly radix: number;
  readonly count: number;
  readonly run: number;
  readonly lines: number;
  /** exp(-2 pi i k / (radix * count)) is at k * `rootStep`. */
  readonly roots: ComplexField;
  readonly rootStep: number;
}

/** The factors of a length, one for each pass. Fours come first; eights are no faster. */
export function radices(length: number): number[] {
  if (length === 1) return [];
  let radix = length % 4 === 0 ? 4 : 2;
  while (length % radix !== 0) radix++;
  return [radix, ...radices(length / radix)];
}

function passesOf(shape: readonly number[], size: number): Pass[] {
  let lines = 1;
  return shape.flatMap((length) => {
    const roots = rootsOfUnity(length);
    let done = 1;
    const passes = radices(length).map((radix) => {
      const [count, run] = [length / done / radix, (done * size) / lines / length];
      const pass = { radix, count, run, lines, roots, rootStep: done };
      done *= radix;
      return pass;
    });
    lines *= length;
    return passes;
  });
}

type Arrays = Readonly<Record<keyof ComplexField, LaneArray>>;

function loop(count: number, body: (k: Index) => void): void {
  if (count === 1) body(index(0));
  else forEach(count, body);
}

function tracePass({ radix, count, run, lines, roots, rootStep }: Pass, from: Arrays, to: Arrays): void {
  const places = [...Array(radix).keys()];
  const [cosines, sines] = [roots.re, roots.im].map(
    (part) =>
      new Table(Array.from({ length: count * radix }, (_, k) => part[Math.floor(k / radix) * (k % radix) * rootStep])),
  );
  loop(lines, (line) => {
    const start = line.mul(radix * count * run);
    loop(count, (p) => {
      const twiddles = places.map((j) =>
        j === 0 || count === 1
          ? new Complex(1)
          : new Complex(cosines.get(p.mul(radix).add(j)), sines.get(p.mul(radix).add(j))),
      );
      loop(run, (r) => {
        const [source, target] = [run, radix * run].map((stride) => start.add(p.mul(stride)).add(r));
        const inputs = places
          .map((k) => source.add(k * count * run))
          .map((at) => new Complex(from.re.get(at), from.im.get(at)));
        for (const [j, value] of butterfly(inputs).entries()) {
          const { re, im } = value.mul(twiddles[j]);
          to.re.set(target.add(j * run), re);
          to.im.set(target.add(j * run), im);
        }
      });
    });
  });
}

/** Any radix, by its definition. */
function plainPass(
  { radix, count, run: pairs, lines, roots, rootStep }: Pass,
  from: ComplexField,
  to: ComplexField,
): void {
  const [{ re: xr, im: xi }, { re: yr, im: yi }] = [from, to];
  const run = 2 * pairs;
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

export interface PairedTransform {
  readonly input: ComplexField;
  readonly output: ComplexField;
  /** Overwrites the input. */
  run(): void;
}

/** Transforms two grids of this shape at once: one at the even places of `input`, and one at the odd. */
export function pairedTransform(shape: readonly number[]): PairedTransform {
  const size = shape.reduce((a, b) => a * b, 1);
  const passes = passesOf(shape, size);
  const { kernel, handles } = compilePaired(() => {
    const sides = [0, 1].map(() => ({ re: new LaneArray(size + STAGGER), im: new LaneArray(size + STAGGER) }));
    for (const [k, pass] of passes.entries()) {
      if (pass.radix <= LARGEST_BUTTERFLY) entry(`${k}`, () => tracePass(pass, sides[k % 2], sides[1 - (k % 2)]));
    }
    return sides;
  });
  const sides = handles.map(({ re, im }) => ({ re: kernel.view(re), im: kernel.view(im) }));
  const steps = passes.map((pass, k): (() => void) => {
    const name = `${k}`;
    return pass.radix <= LARGEST_BUTTERFLY
      ? () => kernel.run(name)
      : () => plainPass(pass, sides[k % 2], sides[1 - (k % 2)]);
  });
  return {
    input: sides[0],
    output: sides[passes.length % 2],
    run() {
      for (const step of steps) step();
    },
  };
}

/**
 * Electronic motion at fixed nuclei without eigenvectors: the Taylor series of exp(-i H t), to rounding. Each lane takes the
 * degree that the bound on its own matrix calls for, and several substeps if the highest is not enough.
 */

import { dot, matrixView, pick, sum, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { innerProduct } from "../../kernel/complex-algebra.js";
import { onlyWhere, repeatWhile } from "../../kernel/control.js";
import { TWO_TO_52 } from "../../kernel/elementary/series.js";
import type { Hermitian } from "../../kernel/hermitian.js";
import { Holder } from "../../kernel/holder.js";
import { sized, zip } from "../../kernel/lists.js";
import { forEachElement, forEachPlace, isLong, longList } from "../../kernel/long-list.js";
import { LaneArray } from "../../kernel/memory.js";
import { type IndexLike, index, type Real, type RealLike, real, select } from "../../kernel/values.js";
import type { Hamiltonian } from "../potential/hamiltonian.js";
import type { Amplitudes } from "./adiabats.js";

/** Each with the largest angle, |H| t, at which the first term left out is below 1e-14. */
const DEGREES = [
  { degree: 8, reach: 0.115 },
  { degree: 12, reach: 0.47 },
  { degree: 18, reach: 1.45 },
];
const [HIGHEST] = DEGREES.toReversed();
/** A share of the density's integral that is smaller than this at the full reach is left out. */
const NEGLIGIBLE = 1e-12;
const MOST_SUBSTEPS = 1e7;

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
const power = (x: number, n: number): number => (n === 0 ? 1 : x * power(x, n - 1));

/** The scalar product over 0 < s < 1 of s^k / k! with the orthonormal Legendre polynomial l. */
const overlap = (l: number, k: number): number =>
  (Math.sqrt(2 * l + 1) * factorial(k)) / (factorial(k - l) * factorial(k + l + 1));

/** For each Legendre polynomial that counts, the powers that count in it. */
function powersIn({ degree, reach }: (typeof DEGREES)[number]): number[][] {
  const size = (l: number, k: number): number => overlap(l, k) * power(reach, k);
  const all = [...Array(degree + 1).keys()];
  return all
    .map((l) => all.filter((k) => k >= l && size(l, l) * size(l, k) > NEGLIGIBLE))
    .filter(({ length }) => length > 0);
}

/** (-i)^k z */
const turned = ({ re, im }: Complex, k: number): Complex =>
  [new Complex(re, im), new Complex(im, re.neg()), new Complex(re.neg(), im.neg()), new Complex(im.neg(), re)][k % 4];

/** Roughly the operations of one lane. */
export const polynomialCost = ({ size, entries }: Hamiltonian, angle: Real): Real =>
  angle.mul((HIGHEST.degree * 4 * entries + 600 * size + 20 * entries) / HIGHEST.reach);

export interface Evolved {
  /** They lack the factor exp(-i `shift` t). */
  readonly amplitudes: Amplitudes;
  readonly shift: Real;
  /** Of the density matrix, integrated over the time. */
  readonly weights: readonly Vector[];
}

/** `weightsOf` gives the parts of a density matrix that are wanted, of which the first is its diagonal. */
export function evolveByPolynomial(
  hamiltonian: Hamiltonian,
  { centre, radius }: { centre: Real; radius: Real },
  start: Amplitudes,
  t: RealLike,
  weightsOf: (density: Hermitian) => Vector[],
): Evolved {
  const { size } = hamiltonian;
  const long = isLong(start);
  const centred = hamiltonian.withDiagonal(zip([hamiltonian.diagonal], (energy) => energy.sub(centre)));
  const angle = radius.mul(real(t).abs());
  // Adding 2^52 rounds to a whole number.
  const substeps = angle
    .mul(1 / HIGHEST.reach)
    .add(0.5)
    .add(TWO_TO_52)
    .sub(TWO_TO_52)
    .max(1);
  const tau = select(substeps.atMost(MOST_SUBSTEPS), real(t).div(substeps), Number.NaN);
  const substepAngle = angle.div(substeps);

  // Row k is H^k times the amplitudes.
  const powers = [0, 1].map(() => new LaneArray((HIGHEST.degree + 1) * size, "temporary"));
  const place = (k: IndexLike, n: IndexLike): IndexLike => index(k).mul(size).add(n);
  const powerAt = (k: IndexLike, n: IndexLike): Complex =>
    new Complex(powers[0].get(place(k, n)), powers[1].get(place(k, n)));
  forEachElement(start, ({ re, im }, n) => {
    powers[0].set(n, re);
    powers[1].set(n, im);
  });
  const sums = weightsOf(matrixView(size, long, () => new Complex(0))).map((zeros) => {
    const holder = new Holder<Real>(zeros.length);
    forEachElement(zeros, (zero, k) => holder.set(k, zero));
    return { holder, length: zeros.length };
  });

  /** The amplitudes are a sum over Legendre polynomials in the time, so the integral of the density is a sum of squares. */
  const sumUp = (choice: (typeof DEGREES)[number], duration: Real): void => {
    const scales = [real(1)];
    for (let k = 1; k <= choice.degree; k++) scales.push(scales[k - 1].mul(duration));
    const wanted = powersIn(choice);
    const components = [0, 1].map(() => new Holder<Real[]>(size));
    forEachPlace(size, true, (n) => {
      // The real and imaginary parts take turns, since together they would not fit in the registers.
      for (const [side, part] of (["re", "im"] as const).entries()) {
        const terms = scales.map((_, k) => turned(powerAt(k, n), k)[part]);
        const combined = (ks: readonly number[], factor: (k: number) => number): Real =>
          sum(ks.toReversed().map((k) => terms[k].mul(scales[k].mul(factor(k)))));
        powers[side].set(
          n,
          combined([...scales.keys()], (k) => 1 / factorial(k)),
        );
        const parts = wanted.map((ks, l) => combined(ks, (k) => overlap(l, k)));
        components[side].set(n, parts);
        sums[0].holder.set(n, sums[0].holder.get(n).add(dot(parts.toReversed(), parts.toReversed()).mul(duration)));
      }
    });
    const componentsAt = (n: IndexLike): Complex[] => {
      const [re, im] = components.map((holder) => holder.get(n));
      return re.map((x, l) => new Complex(x, im[l]));
    };
    const density = matrixView(size, long, (m, n) => innerProduct(componentsAt(n), componentsAt(m)));
    for (const [w, weights] of [...weightsOf(density).entries()].slice(1)) {
      forEachElement(weights, (weight, k) => sums[w].holder.set(k, sums[w].holder.get(k).add(weight.mul(duration))));
    }
  };

  const choice = sum(DEGREES.slice(0, -1).map(({ reach }) => substepAngle.greaterThan(reach).toReal()));
  const degree = pick(
    DEGREES.map(({ degree }) => degree),
    choice,
  );
  repeatWhile(
    MOST_SUBSTEPS,
    select(tau.isFinite(), substeps, 1),
    (left) => left.greaterThan(0),
    (left) => {
      repeatWhile(
        HIGHEST.degree,
        real(0),
        (k) => k.lessThan(degree),
        (count, k) => {
          const last = longList(size, (n) => powerAt(k, n));
          centred.forEachOfProduct(last, (n, part, value) => powers[part].set(place(k.add(1), n), value));
          return count.add(1);
        },
      );
      // In a lane that has another degree, or has finished, a substep of no length changes nothing.
      for (const [n, each] of DEGREES.entries()) {
        const isChosen = choice.equals(n).and(left.greaterThan(0));
        onlyWhere(isChosen, () => sumUp(each, select(isChosen, tau, 0)));
      }
      return left.sub(1);
    },
  );
  return {
    amplitudes: sized(
      longList(size, (n) => powerAt(0, n), true),
      long,
    ),
    shift: centre,
    weights: sums.map(({ holder }) => sized(holder.toList(), long)),
  };
}

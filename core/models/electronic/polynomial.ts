/**
 * Electronic motion at fixed nuclei without eigenvectors: the Taylor series of exp(-i H t), to rounding. Each lane takes the
 * degree that the bound on its own matrix calls for, and several substeps if the highest is not enough.
 */

import { complexSum, matrixView, pick, sum, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { onlyWhere, repeatWhile } from "../../kernel/control.js";
import { TWO_TO_52 } from "../../kernel/elementary/series.js";
import type { Hermitian } from "../../kernel/hermitian.js";
import { Holder } from "../../kernel/holder.js";
import { sized, zip } from "../../kernel/lists.js";
import { forEachElement, forEachPlace, isLong, longList } from "../../kernel/long-list.js";
import { type IndexLike, index, type Real, type RealLike, real, select } from "../../kernel/values.js";
import type { Hamiltonian } from "../potential/hamiltonian.js";
import type { Amplitudes } from "./adiabats.js";

/** Each with the largest angle, |H| t, at which the first term left out is below 1e-15. */
const DEGREES = [
  { degree: 6, reach: 0.024 },
  { degree: 9, reach: 0.143 },
  { degree: 13, reach: 0.51 },
  { degree: 18, reach: 1.28 },
];
const [HIGHEST] = DEGREES.toReversed();
/** A share of the density's integral that is smaller than this at the full reach is left out. */
const NEGLIGIBLE = 1e-14;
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
  const powers = new Holder<Complex>((HIGHEST.degree + 1) * size);
  const place = (k: IndexLike, n: IndexLike): IndexLike =>
    typeof k === "number" ? index(n).add(k * size) : k.mul(size).add(n);
  forEachElement(start, (c, n) => powers.set(n, c));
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
    const components = new Holder<Complex[]>(size);
    forEachPlace(size, true, (n) => {
      const terms = scales.map((_, k) => turned(powers.get(place(k, n)), k));
      const combined = (ks: readonly number[], factor: (k: number) => Real): Complex =>
        ks.toReversed().reduce((total, k) => total.add(terms[k].scale(factor(k))), new Complex(0));
      powers.set(
        n,
        combined([...scales.keys()], (k) => scales[k].mul(1 / factorial(k))),
      );
      const parts = wanted.map((ks, l) => combined(ks, (k) => scales[k].mul(overlap(l, k))));
      components.set(n, parts);
      sums[0].holder.set(
        n,
        sums[0].holder.get(n).add(sum(parts.toReversed().map((b) => b.squaredModulus())).mul(duration)),
      );
    });
    const density = matrixView(size, long, (m, n) => {
      const [left, right] = [components.get(m), components.get(n)];
      return complexSum(left.map((b, l) => b.mul(right[l].conjugate())));
    });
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
          const last = longList(size, (n) => powers.get(place(k, n)));
          centred.forEachOfProduct(last, (n, element) => powers.set(index(place(k, n)).add(size), element));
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
      longList(size, (n) => powers.get(n), true),
      long,
    ),
    shift: centre,
    weights: sums.map(({ holder }) => sized(holder.toList(), long)),
  };
}

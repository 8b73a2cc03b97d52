/** The correlation function of a bath as a sum of exponentials, which is all that the hierarchy knows of it. */
import { ComplexNumber, complexTotal } from "../../../numerics/complex-number.js";

export interface Exponential {
  readonly rate: ComplexNumber;
  readonly amplitude: ComplexNumber;
  /** A thermal term that decays far faster than the density itself. */
  readonly isFast?: boolean;
}

/** C(t) = sum of amplitude exp(-rate t), and a delta function. A complex rate comes with its conjugate. */
export interface Expansion {
  readonly exponentials: readonly Exponential[];
  /** The integral of the delta function over t > 0. */
  readonly terminator: number;
}

/** Ever better expansions of one bath, by their number of terms. */
export interface Series {
  /** Fewer terms are so poor that two such runs might agree by chance. */
  readonly first: number;
  at(terms: number): Expansion;
  /** The next number with a clearly smaller error: `terms` itself if it has none, and undefined if there is no better one. */
  after(terms: number): number | undefined;
  /** Follows "The correlation function of the bath". */
  readonly doubt?: string;
}

/**
 * One index of the hierarchy. The exponentials are recast as C(t) = up exp(-G t) down, with a real matrix G and a real
 * vector `up`, which keeps every matrix of the hierarchy Hermitian. G has `rate` on its diagonal, and blocks of two.
 */
export interface Term {
  readonly rate: number;
  /** The modulus of the rates that it stands for. */
  readonly speed: number;
  readonly isFast: boolean;
  readonly up: number;
  readonly down: ComplexNumber;
  /** On the first of a block: the elements of G above and below the diagonal. */
  readonly mixing?: readonly [number, number];
}

/** Real rates this close form a block too, since their amplitudes may be huge and opposite. */
const CLOSE = 0.05;

/** In the functions exp(-mean t) cosh(half t) and exp(-mean t) sinh(half t) / half, which stay apart as the rates meet. */
function blockOf(a: Exponential, b: Exponential): Term[] {
  const [mean, half] = [a.rate.add(b.rate).re / 2, a.rate.sub(b.rate).div(2)];
  const scale = Math.max(Math.abs(mean), half.modulus()) || 1;
  const [even, odd] = [a.amplitude.add(b.amplitude), b.amplitude.sub(a.amplitude).mul(half).div(scale)];
  const up = Math.sqrt(even.modulus() + odd.modulus()) || 1;
  const shared = { rate: mean, speed: Math.max(a.rate.modulus(), b.rate.modulus()), isFast: false };
  return [
    { ...shared, up, down: even.div(up), mixing: [-scale, -half.mul(half).re / scale] },
    { ...shared, up: 0, down: odd.div(up) },
  ];
}

export function termsOf({ exponentials }: Expansion): Term[] {
  const left = [...exponentials];
  const terms: Term[] = [];
  for (let one = left.shift(); one; one = left.shift()) {
    const { rate, amplitude, isFast = false } = one;
    const distances = left.map((other) =>
      other.rate.im === -rate.im ? Math.abs(other.rate.re - rate.re) : Number.POSITIVE_INFINITY,
    );
    const nearest = Math.min(...distances);
    const up = Math.sqrt(amplitude.modulus()) || 1;
    if (nearest <= CLOSE * Math.abs(rate.re))
      terms.push(...blockOf(one, left.splice(distances.indexOf(nearest), 1)[0]));
    else terms.push({ rate: rate.re, speed: Math.abs(rate.re), isFast, up, down: amplitude.div(up) });
  }
  return terms;
}

/** The integral of C from 0 to `time`, without the delta function. */
export function integralOf({ exponentials }: Expansion, time: number): ComplexNumber {
  return complexTotal(
    exponentials.map(({ rate, amplitude }) =>
      rate.modulus() * time < 1e-8
        ? amplitude.mul(time)
        : amplitude.mul(new ComplexNumber(1).sub(rate.mul(-time).exp())).div(rate),
    ),
  );
}

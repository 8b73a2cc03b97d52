/** The two forms in which a trajectory carries its electrons: Cartesian mapping variables, or a spin vector. */
import { sum, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { withDerivative } from "../../kernel/derivative.js";
import { atan } from "../../kernel/elementary/trigonometric.js";
import { type Real, real } from "../../kernel/values.js";
import type { Precession } from "../../models/electronic/precession.js";
import { matrixOf, type Spin, spinOf } from "../../models/electronic/spin.js";

/** z = X + iP for each diabatic state. */
export type Variables = readonly Complex[];

/** Canonical coordinates and their momenta. */
export interface PhasePoint {
  readonly q: Vector;
  readonly p: Vector;
}

export interface Representation<Electrons> {
  /** Gamma in the population (X^2 + P^2 - gamma)/2. Without one, the populations add up to 1. */
  readonly zeroPoint: number | undefined;
  from(variables: Variables): Electrons;
  spin(electrons: Electrons): Spin;
  /** The exact motion at fixed nuclei. `mean` is that of the diagonal of the mapping matrix. */
  rotate(electrons: Electrons, precession: Precession, mean: Real, t: number): Electrons;

  /** The canonical variables in which the monodromy matrix is taken. Only their derivatives count. */
  canonical(electrons: Electrons): PhasePoint;
  /** Shifts those by a small amount, to first order. */
  displace(variables: Variables, by: PhasePoint): Variables;
  names(states: number): { q: string[]; p: string[] };
}

const numbered = (name: string, from: number, to: number): string[] =>
  Array.from({ length: to - from }, (_, k) => `${name}[${from + k}]`);

/** The argument up to a multiple of pi, with derivatives that hold on the imaginary axis too. */
function azimuth(z: Complex): Real {
  const { re, im } = z.scale(z.squaredModulus().reciprocal());
  return withDerivative(atan(z.im.div(z.re)), [z.re, () => im.neg()], [z.im, () => re]);
}

export function cartesian(zeroPoint: number): Representation<Variables> {
  return {
    zeroPoint,
    from: (variables) => variables,
    spin: (variables) => spinOf(variables, zeroPoint),
    rotate: (variables, precession, mean, t) => precession.evolve(variables, mean, t),
    canonical: (variables) => ({ q: variables.map(({ re }) => re), p: variables.map(({ im }) => im) }),
    displace: (variables, { q, p }) => variables.map((z, n) => z.add(new Complex(q[n], p[n]))),
    names: (states) => ({ q: numbered("X", 0, states), p: numbered("P", 0, states) }),
  };
}

/**
 * The populations add up to 1 at any radius, unless a `zeroPoint` is given. The canonical variables are, for each state
 * but the first, its phase relative to the first and minus its population. For two states these are the azimuth and,
 * up to a constant, half of u_z.
 */
export function spinVector(zeroPoint?: number): Representation<Spin> {
  return {
    zeroPoint,
    from: (variables) => ({ ...spinOf(variables, zeroPoint ?? 0), ...(zeroPoint === undefined && { trace: real(1) }) }),
    spin: (spin) => spin,
    rotate: ({ vector, trace }, precession, _, t) => ({ vector: precession.turn(vector, t), trace }),
    canonical({ vector }) {
      const rows = matrixOf(vector).slice(1);
      return { q: rows.map(([coherence]) => azimuth(coherence)), p: rows.map((row, k) => row[k + 1].re.neg()) };
    },
    displace: ([first, ...others], { q, p }) => [
      first.scale(sum(p).div(first.squaredModulus()).add(1)),
      ...others.map((z, k) => z.mul(new Complex(p[k].div(z.squaredModulus()).neg().add(1), q[k]))),
    ],
    names: (states) => ({ q: numbered("phi", 1, states), p: numbered("w", 1, states) }),
  };
}

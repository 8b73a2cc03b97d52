/** What the integrators do at fixed nuclei. They differ in the integral of the spin vector that they let the nuclei feel. */
import { math } from "../../formulas/math.js";
import { dot, scaled, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import type { Real } from "../../kernel/values.js";
import type { Precession } from "../../models/electronic/precession.js";
import type { Spin } from "../../models/electronic/spin.js";
import type { Part } from "./splitting.js";

/** The electrons at fixed nuclei for a time t. */
export interface Interval<Electrons> {
  readonly t: number;
  readonly part: Part;
  readonly field: Vector;
  readonly precession: Precession;
  readonly before: Spin;
  /** Where the exact motion ends. */
  readonly electrons: Electrons;
  readonly after: Spin;
}

export type Integrator<Electrons> = (interval: Interval<Electrons>) => { electrons: Electrons; integral: Vector };
type Universal = <Electrons>(interval: Interval<Electrons>) => { electrons: Electrons; integral: Vector };

/** MInt and Spin-MInt: the exact flow of the potential, which makes the step symplectic. */
export const momentumIntegral: Universal = ({ t, precession, before, electrons }) => ({
  electrons,
  integral: precession.integral(before.vector, t),
});

export const endsOf = <Value>(part: Part, before: Value, after: Value): Value[] =>
  ({ opening: [after, after], whole: [before, after], closing: [before, before] })[part];

/** The force is frozen at whichever end of the interval touches a drift. */
export const splitLiouvillian: Universal = ({ t, part, before, electrons, after }) => {
  const ends = endsOf(part, before, after);
  return { electrons, integral: math("(first + last) * (t / 2)", { first: ends[0].vector, last: ends[1].vector, t }) };
};

/** Leaves out the force of the coherences, and so stays wrong however short the step. */
export const degenerateEigenvalue: Universal = ({ t, precession, before, electrons }) => ({
  electrons,
  integral: scaled(precession.stationary(before.vector), t),
});

/**
 * Verlet-like steps in the azimuth and in u_z, for two states (Appendix D of Cook, Rampton and Hele, whose eq. D.2 lacks
 * a factor t). The azimuth is held as a unit complex number. A step over a pole gives NaN, and the trajectory fails.
 */
export const angleVerlet: Integrator<Spin> = ({ t, field, before: { vector, trace } }) => {
  const [ux, uy, uz] = vector;
  const across = (height: Real): Real =>
    math("sqrt(squaredLength - height^2)", { squaredLength: dot(vector, vector), height });
  /** H_x cos + H_y sin, and H_x sin - H_y cos. */
  const torque = (azimuth: Complex): Complex => azimuth.mul(new Complex(field[0], field[1].neg()));
  const azimuth = new Complex(ux, uy).scale(across(uz).reciprocal());
  const halfKick = (z: Real, at: Complex): Real =>
    math("z + torque * across * (t / 2)", { z, torque: torque(at).im, across: across(z), t });
  const midway = halfKick(uz, azimuth);
  const rate = math("Hz - along * midway / across", {
    Hz: field[2],
    along: torque(azimuth).re,
    midway,
    across: across(midway),
  });
  const turned = azimuth.mul(Complex.phase(rate.mul(t)));
  const height = halfKick(midway, turned);
  const end = [turned.re.mul(across(height)), turned.im.mul(across(height)), height];
  return { electrons: { vector: end, trace }, integral: scaled(end, t) };
};

/** Two states in closed form. With V = mean + radius (axis . sigma), the projectors are (1 -+ axis . sigma)/2. */

import { math } from "../../formulas/math.js";
import { dot, type Matrix } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { sincos } from "../../kernel/elementary/trigonometric.js";
import type { Hermitian } from "../../kernel/hermitian.js";
import { complexVector } from "../../kernel/hermitian.js";
import { type Real, type RealLike, select } from "../../kernel/values.js";
import type { Adiabats, Amplitudes, Frame } from "./adiabats.js";
import { Basis } from "./basis.js";

/** Lowers the first diagonal element, which gives a degenerate matrix an axis. It is lost in rounding anywhere else. */
const TIE_BREAK = 1e-140;

/** The components of a symmetric matrix along 1, sigma_x and sigma_z. */
function pauli([[first, x], [, second]]: Matrix): { mean: Real; x: Real; z: Real } {
  return { mean: first.add(second).mul(0.5), x, z: first.sub(second).mul(0.5) };
}

/** A Hermitian matrix less its trace: `radius` times a unit vector, whose x - i y is `across`. */
export interface Field {
  readonly radius: Real;
  readonly inverseRadius: Real;
  readonly across: Complex;
  readonly z: Real;
}

export function fieldOf(halfDifference: Real, offDiagonal: Complex): Field {
  const z = halfDifference.sub(TIE_BREAK);
  const radius = math("sqrt(z^2 + (re^2 + im^2))", { z, ...offDiagonal });
  const inverseRadius = radius.reciprocal();
  return { radius, inverseRadius, across: offDiagonal.scale(inverseRadius), z: z.mul(inverseRadius) };
}

/** exp(-i t field . sigma) amplitudes */
export function precess({ radius, across, z }: Field, [a, b]: Amplitudes, t: RealLike): Amplitudes {
  const { sin, cos } = sincos(radius.mul(t));
  const diagonal = new Complex(cos, sin.mul(z).neg());
  const turn = new Complex(0, sin.neg());
  return [
    a.mul(diagonal).add(b.mul(across.mul(turn))),
    b.mul(diagonal.conjugate()).add(a.mul(across.conjugate().mul(turn))),
  ];
}

/** The norm and the expectation values of the Pauli matrices. */
function bloch([a, b]: Amplitudes): { norm: Real; x: Real; y: Real; z: Real } {
  const { re, im } = a.conjugate().mul(b).scale(2);
  return {
    norm: a.squaredModulus().add(b.squaredModulus()),
    x: re,
    y: im,
    z: a.squaredModulus().sub(b.squaredModulus()),
  };
}

export class TwoLevelAdiabats implements Adiabats {
  readonly energies: readonly Real[];
  readonly frame: Frame;
  readonly shift: Real;
  private readonly field: Field;
  private readonly x: Real;
  private readonly z: Real;

  constructor(potential: Matrix) {
    const { mean, x, z } = pauli(potential);
    this.field = fieldOf(z, new Complex(x));
    this.x = this.field.across.re;
    this.z = this.field.z;
    this.energies = [mean.sub(this.field.radius), mean.add(this.field.radius)];
    this.shift = mean;
    // The axis stands for both states.
    this.frame = new Basis([[this.x, this.z]]);
  }

  get basis(): Basis {
    return new Basis(this.vectors);
  }

  get vectors(): Matrix {
    // Of the two half-angle formulas, take the one that does not cancel.
    const large = math("sqrt((abs(z) + 1) / 2)", { z: this.z });
    const small = this.x.div(large.mul(2));
    const firstIsLower = this.z.lessThan(0);
    const [cos, sin] = [select(firstIsLower, small, large), select(firstIsLower, large, small)];
    return [
      [sin, cos.neg()],
      [cos, sin],
    ];
  }

  expectation(operator: Matrix, n: Real): Real {
    const { mean, x, z } = pauli(operator);
    return math("mean + along * (2 * n - 1)", { mean, along: this.along(x, z), n });
  }

  between(operator: Matrix): Real {
    const { x, z } = pauli(operator);
    return math("nx * z - nz * x", { nx: this.x, nz: this.z, x, z });
  }

  populations(amplitudes: Amplitudes): Real[] {
    const { norm, x, z } = bloch(amplitudes);
    const upper = norm.add(this.along(x, z)).mul(0.5);
    return [norm.sub(upper), upper];
  }

  evolve(amplitudes: Amplitudes, t: RealLike): Amplitudes {
    return precess(this.field, amplitudes, t);
  }

  densityIntegral(amplitudes: Amplitudes, t: RealLike): Hermitian {
    // The Bloch vector keeps its part along the axis, and the rest turns through the angle 2 radius t.
    const { norm, x, y, z } = bloch(amplitudes);
    const { sin, cos } = sincos(this.field.radius.mul(t));
    const chord = sin.mul(this.field.inverseRadius);
    const [inPhase, outOfPhase] = [chord.mul(cos), chord.mul(sin).mul(y)];
    const kept = math("along * (t - inPhase)", { along: this.along(x, z), t, inPhase });
    const parts = { kept, inPhase, outOfPhase, x, z, nx: this.x, nz: this.z };
    const halfX = math("(kept * nx + inPhase * x - outOfPhase * nz) / 2", parts);
    const halfZ = math("(kept * nz + inPhase * z + outOfPhase * nx) / 2", parts);
    const halfNorm = norm.mul(t).mul(0.5);
    return [
      [halfNorm.add(halfZ), halfX],
      [halfX, halfNorm.sub(halfZ)],
    ].map(complexVector);
  }

  overlaps(there: Frame): Matrix {
    const [same] = this.persistence(there);
    const other = same.neg().add(1);
    return [
      [same, other],
      [other, same],
    ];
  }

  persistence({ re: [axis] }: Frame): Real[] {
    const same = dot(this.frame.re[0], axis).add(1).mul(0.5);
    return [same, same];
  }

  private along(x: Real, z: Real): Real {
    return math("nx * x + nz * z", { nx: this.x, nz: this.z, x, z });
  }
}

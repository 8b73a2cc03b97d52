/**
 * Two levels as the Landau-Zener methods see them. The potential is `mean` plus [[v1, v2 + i v3], [v2 - i v3, -v1]], so
 * the levels are mean -+ |v|, and the gap is at an extremum along a path where v . dv/dt is 0.
 */

import { math } from "../../formulas/math.js";
import { dot, scaled, sum, transpose, type Vector } from "../../kernel/algebra.js";
import { choose } from "../../kernel/control.js";
import { type Mask, type Real, type RealLike, real, select } from "../../kernel/values.js";
import type { Model } from "../../models/model.js";
import { type Diabatic, LocalPotential } from "../../models/potential/potential.js";

/** Keeps a direction finite at the tip of the cone. */
const TINY = 1e-150;

/** Rounding can make this share of |v| |dv/dt|, and this share of the like products with the mean level. */
const [ROUNDING, MEAN_ROUNDING] = [1e-10, 1e-14];

export const lengthOf = (vector: Vector): Real => dot(vector, vector).sqrt();

export function directionOf(vector: Vector): Vector {
  return scaled(vector, lengthOf(vector).max(TINY).reciprocal());
}

/** The same, but along the first diabatic state at the very tip, where any two states serve as the levels. */
export function axisOf(v: Vector): Vector {
  return choose(lengthOf(v).lessThan(TINY), [1, 0, 0].map(real), [...directionOf(v)]);
}

/** From |v|^2 at the closest approach, and |dv/dt| there. */
export const landauZenerChance = (least: Real, speed: Real): Real =>
  math("exp(-pi * (least / speed))", { least, speed });

/** Of the first two states of a model with no bath, at one position. Level 0 is the lower one. */
export class Cone {
  readonly v: Vector;
  /** For each coordinate, the derivative of v. */
  readonly slopes: readonly Vector[];
  private readonly mean: Real;
  private readonly meanSlopes: Vector;

  constructor(
    private readonly model: Model,
    position: Vector,
  ) {
    const potential = new LocalPotential(model, position);
    const meanOf = ({ common, matrix }: Diabatic): Real =>
      math("common + (first + second) / 2", { common, first: matrix[0][0], second: matrix[1][1] });
    const fieldOf = ({ matrix, imaginary }: Diabatic): Vector => [
      matrix[0][0].sub(matrix[1][1]).mul(0.5),
      matrix[0][1],
      imaginary[0][1],
    ];
    [this.mean, this.meanSlopes] = [meanOf(potential), potential.gradient(meanOf)];
    [this.v, this.slopes] = [fieldOf(potential), potential.gradient(fieldOf)];
  }

  energy(level: RealLike): Real {
    return this.mean.add(lengthOf(this.v).mul(signOf(level)));
  }

  force(level: RealLike): Vector {
    const outward = directionOf(this.v);
    const radial = this.slopes.map((slope) => dot(outward, slope));
    return math("-(mean + side * radial)", { mean: this.meanSlopes, side: signOf(level), radial });
  }

  /** dv/dt for nuclei with this momentum. */
  rate(momentum: Vector): Vector {
    const velocity = this.velocity(momentum);
    return transpose(this.slopes).map((gradient) => dot(gradient, velocity));
  }

  /** v . dv/dt, which is negative while the gap closes. */
  opening(momentum: Vector): Real {
    return dot(this.v, this.rate(momentum));
  }

  /** Whether the gap is closing by more than rounding could make of a constant one. */
  isClosing(momentum: Vector): Mask {
    const noise = math("abs(velocity) * (own * radius * slope + shared * (radius * abs(tilt) + abs(mean) * slope))", {
      velocity: this.velocity(momentum),
      radius: lengthOf(this.v),
      slope: this.slopes.map(lengthOf),
      mean: this.mean,
      tilt: this.meanSlopes,
      own: ROUNDING,
      shared: MEAN_ROUNDING,
    });
    return this.opening(momentum).lessThan(sum(noise).neg());
  }

  /**
   * The chance of changing level where the gap is least. In a passage v is across dv/dt there. At a turning point it is
   * not: the gap is least because dv/dt vanishes, and so does the chance.
   */
  chanceAtMinimum(momentum: Vector): Real {
    const [squared, speed] = [dot(this.v, this.v), lengthOf(this.rate(momentum))];
    const isPassage = this.opening(momentum).abs().atMost(lengthOf(this.v).mul(speed).mul(1e-6));
    return select(isPassage, this.landauZener(momentum), landauZenerChance(squared, speed.max(TINY)));
  }

  /** The chance of changing level along a straight path through here. */
  landauZener(momentum: Vector): Real {
    const [v, rate] = [this.v, this.rate(momentum)];
    const along = directionOf(rate);
    const across = math("v - along * parallel", { v, along, parallel: dot(v, along) });
    const speed = lengthOf(rate);
    return select(speed.greaterThan(TINY), landauZenerChance(dot(across, across), speed), 0);
  }

  private velocity(momentum: Vector): Vector {
    return this.model.coordinates.map(({ mass }, k) => momentum[k].div(mass));
  }
}

/** -1 for the lower level, and 1 for the upper. */
export const signOf = (level: RealLike): Real => real(level).mul(2).sub(1);

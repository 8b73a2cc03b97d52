/** A model as the methods see it: coordinates, baths, and the diabatic potential as a symbolic function. */
import { type Matrix, squareMatrix, sum, type Vector } from "../kernel/algebra.js";
import { type Real, real } from "../kernel/values.js";
import { type Bath, reorganisationEnergy } from "./bath.js";
import { evaluate } from "./evaluate.js";
import type { Formula } from "./formula.js";

/** Code grows with the square of this, and at this size takes seconds to compile. */
export const MAX_STATES = 32;

export interface Coordinate {
  readonly name: string;
  readonly mass: number;
}

/** Rigid water in a periodic cube, around fixed ions and an electron whose position is the three coordinates. */
export interface Solvent {
  readonly molecules: number;
  readonly box: number;
  /** The donor, and then the acceptor. */
  readonly ions: readonly { readonly position: readonly number[]; readonly charge: number }[];
}

export interface Model {
  readonly coordinates: readonly Coordinate[];
  readonly baths: readonly Bath[];
  readonly states: number;
  readonly parameters: Readonly<Record<string, number>>;
  readonly potential: Matrix<Formula>;
  /** The imaginary part of a complex potential, an antisymmetric matrix. */
  readonly imaginary: Matrix<Formula> | undefined;
  /** The name of the time in the formulas, if they depend on it. */
  readonly time: string | undefined;
  readonly common: Formula;
  readonly solvent: Solvent | undefined;
}

/** The potential is `common` times the identity plus `matrix`, and the energy of the free bath oscillators. */
export interface Potential {
  readonly common: Real;
  readonly matrix: Matrix;
}

/** The values of the names in a formula, at a position that starts with the named coordinates. */
export function scopeAt(model: Model, position: Vector, time?: Real): Map<string, Real> {
  return new Map([
    ...(model.time !== undefined && time ? [[model.time, time] as const] : []),
    ...Object.entries(model.parameters).map(([name, value]) => [name, real(value)] as const),
    ...model.coordinates.map(({ name }, k) => [name, position[k]] as const),
  ]);
}

/** `position` holds the named coordinates and then the collective coordinate of each bath. */
export function potentialAt(model: Model, position: Vector, time?: Real): Potential {
  const scope = scopeAt(model, position, time);
  const collective = position.slice(model.coordinates.length);
  const shifts = model.baths.map((bath, b) => {
    if (!("coordinate" in bath.target)) return 0;
    // What remains of the sum of w^2 (R - c s / w^2)^2 / 2 once the free oscillators are taken out.
    const s = position[bath.target.coordinate];
    return s.mul(s.mul(reorganisationEnergy(bath)).sub(collective[b]));
  });
  const element = (row: number, column: number): Real => {
    const couplings = model.baths.map(({ target }, b) =>
      "operator" in target ? collective[b].mul(target.operator[row][column]) : 0,
    );
    return evaluate(model.potential[row][column], scope).add(sum(couplings));
  };
  return {
    common: evaluate(model.common, scope).add(sum(shifts)),
    matrix: squareMatrix(model.states, (row, column) => element(Math.min(row, column), Math.max(row, column))),
  };
}

/** What a complex potential adds to `matrix`, over i. It is all zeros for a real one. */
export function imaginaryPartAt(model: Model, position: Vector, time?: Real): Matrix {
  const scope = scopeAt(model, position, time);
  const above = (row: number, column: number): Real =>
    model.imaginary ? evaluate(model.imaginary[row][column], scope) : real(0);
  return squareMatrix(model.states, (row, column) =>
    row === column ? real(0) : row < column ? above(row, column) : above(column, row).neg(),
  );
}

export function modeCount(model: Model): number {
  return model.baths.reduce((count, { frequencies }) => count + frequencies.length, 0);
}

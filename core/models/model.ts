/** A model as the methods see it: coordinates, baths, and a potential of any kind. */

import type { Vocabulary } from "../formulas/parser.js";
import type { Atoms, Vibrations } from "../job/molecules.js";
import type { Vector } from "../kernel/algebra.js";
import { LARGEST_UNROLLED } from "../kernel/algebra.js";
import { LONGEST_UNROLLED } from "../kernel/lists.js";
import type { Mask, Real } from "../kernel/values.js";
import type { Bath } from "./bath.js";
import type { Dipole } from "./dipole.js";
import type { Potential } from "./potential/potential.js";
import type { Term } from "./potential/terms.js";

export const MAX_STATES = 1024;

/** Where the matrix is written out, code grows with the square of the number of states, and at this many takes seconds to compile. */
export const MOST_WRITTEN_OUT = 32;

/** A diagonalisation costs the cube of the size in time, and its square in the memory of every lane. */
export const MOST_DIAGONALISED = 128;

/** In families, and in the files of models. */
export const MAX_COORDINATES = 3000;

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

/** The states that differ only in Ms. */
export interface Multiplet {
  /** Such as T1. */
  readonly label: string;
  readonly multiplicity: number;
  /** Diabatic states, by rising Ms. */
  readonly states: readonly number[];
}

/** What is known of a model whose coordinates are normal modes. */
export interface VibronicParts {
  /** Of the uncoupled oscillators, in whose ground state it starts. Absent if a coordinate has no well. */
  readonly frequencies?: readonly number[];
  /** Whether each mass is 1 / frequency, so that the coordinates and momenta are pure numbers. */
  readonly isDimensionless: boolean;
  /** The terms of the file, less the spin-orbit coupling. They join only states of equal multiplicity and Ms. */
  readonly spinFree: readonly Term[];
  readonly multiplets?: readonly Multiplet[];
  /** Constant terms for x, y and z. */
  readonly dipoles?: readonly (readonly Term[])[];
  /** The atoms, and the mass-weighted shape of each coordinate. */
  readonly molecule?: Vibrations;
}

export interface Model {
  readonly coordinates: readonly Coordinate[];
  readonly baths: readonly Bath[];
  readonly states: number;
  /** Names of the diabatic states, all different. They are the user's text. */
  readonly labels?: readonly string[];
  readonly dipole?: Dipole;
  readonly parameters: Readonly<Record<string, number>>;
  /** The definitions, families and tables that the job's formulas may use. */
  readonly vocabulary?: Vocabulary;
  readonly potential: Potential;
  /** Where the potential asks a table for a value beyond its ends, and so is NaN. Absent if it never does. */
  readonly isOffTable?: (position: Vector, time?: Real) => Mask;
  /** If the coordinates are their x, y and z. The masses that count are those of the coordinates. */
  readonly atoms?: Atoms;
  readonly vibronic?: VibronicParts;
  readonly solvent: Solvent | undefined;
}

export function modeCount(model: Model): number {
  return model.baths.reduce((count, { frequencies }) => count + frequencies.length, 0);
}

/** The length of a position in a kernel: the named coordinates, one for each bath, and the time of a driven potential. */
export const variableCount = ({ coordinates, baths, potential }: Model): number =>
  coordinates.length + baths.length + (potential.isDriven ? 1 : 0);

/** Whether lists over the states, or over a position, are long in the methods that can loop over them. */
export const hasManyStates = ({ states }: Model): boolean => states > LARGEST_UNROLLED;
export const hasManyVariables = (model: Model): boolean => variableCount(model) > LONGEST_UNROLLED;

/** Computes something once for each model. The points of a scan that do not change the model share it. */
export function perModel<Value>(compute: (model: Model) => Value): (model: Model) => Value {
  const known = new WeakMap<Model, Value>();
  return (model) => {
    if (!known.has(model)) known.set(model, compute(model));
    return known.get(model) as Value;
  };
}

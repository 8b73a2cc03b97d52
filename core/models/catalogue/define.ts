/** How a built-in model is declared. It is written as a user would write it, and is compiled in the same way. */

import type * as z from "zod";
import type { DimensionName } from "../../job/dimensions.js";
import { quantity, section } from "../../job/fields.js";
import type { BathSpec } from "../bath.js";
import type { Dipole } from "../dipole.js";
import type { Solvent, VibronicParts } from "../model.js";
import type { Term } from "../potential/terms.js";

export interface Definition {
  readonly coordinates?: Readonly<Record<string, { readonly mass: number }>>;
  /** Needed only if `potential` is empty. */
  readonly states?: number;
  readonly labels?: readonly string[];
  /** They add to the formulas. */
  readonly terms?: readonly Term[];
  /** Formulas in the coordinates and the parameters. */
  readonly potential: readonly (readonly (string | number)[])[];
  readonly imaginary?: Definition["potential"];
  readonly time?: string;
  readonly common?: string | number;
  readonly baths?: readonly BathSpec[];
  readonly dipole?: Dipole;
  readonly solvent?: Solvent;
  readonly vibronic?: VibronicParts;
}

export interface BuiltInModel {
  readonly name: string;
  readonly summary: string;
  readonly parameters: z.ZodType<Record<string, number>>;
  define(parameters: Record<string, number>): Definition;
}

export type Parameter = z.ZodType<number>;

export function model<Name extends string>(
  name: string,
  summary: string,
  parameters: Record<Name, Parameter>,
  define: (parameters: Record<Name, number>) => Definition,
): BuiltInModel {
  return {
    name,
    summary,
    parameters: section<Record<string, Parameter>>(`a parameter of ${name}`, parameters),
    define,
  };
}

export const of = (dimension: DimensionName, value: number): Parameter => quantity(dimension).default(value);
export const positive = (dimension: DimensionName, value: number): Parameter =>
  quantity(dimension, "positive").default(value);
export const twoStates = (first: string | number, second: string, coupling: string): Definition["potential"] => [
  [first, coupling],
  [coupling, second],
];

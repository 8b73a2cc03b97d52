/** The built-in models. Each is written as a user would write it, and is compiled in the same way. */
import type * as z from "zod";
import { integer, quantity, section } from "../job/fields.js";
import type { DimensionName } from "../job/units.js";
import { type BathSpec, MAX_MODES } from "./bath.js";

export interface Definition {
  readonly coordinates?: Readonly<Record<string, { readonly mass: number }>>;
  /** Formulas in the coordinates and the parameters. */
  readonly potential: readonly (readonly (string | number)[])[];
  readonly common?: string | number;
  readonly baths?: readonly BathSpec[];
}

export interface BuiltInModel {
  readonly name: string;
  readonly summary: string;
  readonly parameters: z.ZodType<Record<string, number>>;
  define(parameters: Record<string, number>): Definition;
}

type Parameter = z.ZodType<number>;

function model<Name extends string>(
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

const of = (dimension: DimensionName, value: number): Parameter => quantity(dimension).default(value);
const positive = (dimension: DimensionName, value: number): Parameter => quantity(dimension, "positive").default(value);
const twoStates = (first: string | number, second: string, coupling: string): Definition["potential"] => [
  [first, coupling],
  [coupling, second],
];

export const MODELS: readonly BuiltInModel[] = [
  model(
    "tully-1",
    "Tully's single avoided crossing",
    {
      A: of("energy", 0.01),
      B: of("inverse length", 1.6),
      C: of("energy", 0.005),
      D: of("inverse area", 1),
      mass: positive("mass", 2000),
    },
    ({ mass }) => {
      // Written with sign(x), the slope would be 0 at exactly x = 0.
      const rise = "if(x < 0, -1, 1) * A * (1 - exp(-B*abs(x)))";
      return { coordinates: { x: { mass } }, potential: twoStates(rise, `-${rise}`, "C * exp(-D*x^2)") };
    },
  ),
  model(
    "tully-2",
    "Tully's dual avoided crossing",
    {
      A: of("energy", 0.1),
      B: of("inverse area", 0.28),
      C: of("energy", 0.015),
      D: of("inverse area", 0.06),
      E0: of("energy", 0.05),
      mass: positive("mass", 2000),
    },
    ({ mass }) => ({
      coordinates: { x: { mass } },
      potential: twoStates(0, "E0 - A * exp(-B*x^2)", "C * exp(-D*x^2)"),
    }),
  ),
  model(
    "tully-3",
    "Tully's extended coupling with reflection",
    { A: of("energy", 0.0006), B: of("energy", 0.1), C: of("inverse length", 0.9), mass: positive("mass", 2000) },
    ({ mass }) => ({
      coordinates: { x: { mass } },
      potential: twoStates("A", "-A", "B * if(x < 0, exp(-C*abs(x)), 2 - exp(-C*abs(x)))"),
    }),
  ),
  model(
    "lvc-2d",
    "Conical intersection of the bis(methylene) adamantyl cation, by linear vibronic coupling",
    {
      w1: of("energy", 7.743e-3),
      w2: of("energy", 6.68e-3),
      a: of("length", 31.05),
      c: of("force", 8.092e-5),
      bias: of("energy", 0),
    },
    () => ({
      coordinates: { x: { mass: 1 }, y: { mass: 1 } },
      common: "(w1^2 * (x^2 + a^2/4) + w2^2 * y^2) / 2",
      potential: twoStates("(w1^2*a*x + bias) / 2", "-(w1^2*a*x + bias) / 2", "c*y"),
    }),
  ),
  model(
    "well-2d",
    "A well that cuts through a flat surface: the dual avoided crossing in two dimensions",
    {
      A: of("energy", 0.15),
      B: of("inverse area", 0.14),
      C: of("energy", 0.015),
      D: of("inverse area", 0.06),
      E0: of("energy", 0.05),
      mass: positive("mass", 2000),
    },
    ({ mass }) => ({
      coordinates: { x: { mass }, y: { mass } },
      potential: twoStates(
        "-E0",
        "-A * exp(-B * (0.75*(x + y)^2 + 0.25*(x - y)^2))",
        "C * exp(-D * (0.25*(x + y)^2 + 0.75*(x - y)^2))",
      ),
    }),
  ),
  model(
    "model-x",
    "Three states with three avoided crossings",
    { A: of("energy", 0.03), B: of("inverse length", 1.6), C: of("energy", 0.005), mass: positive("mass", 2000) },
    ({ mass }) => {
      const [left, middle, right] = ["(x + 7)", "x", "(x - 7)"].map((s) => ({
        step: `A*tanh(B*${s})`,
        bump: `C*exp(-${s}^2)`,
      }));
      return {
        coordinates: { x: { mass } },
        potential: [
          [`${middle.step} + ${left.step}`, middle.bump, left.bump],
          [middle.bump, `-${middle.step} - ${right.step}`, right.bump],
          [left.bump, right.bump, `${right.step} - ${left.step}`],
        ],
      };
    },
  ),
  model(
    "spin-boson",
    "bias sz + tunnelling sx, with sz coupled to an Ohmic bath",
    {
      bias: of("energy", 0),
      tunnelling: of("energy", 1),
      kondo: quantity("pure number", "not negative").default(0.1),
      cutoff: positive("energy", 2.5),
      highest: positive("energy", 10),
      modes: integer(1, MAX_MODES).default(100),
    },
    ({ kondo, cutoff, highest, modes }) => ({
      potential: twoStates("bias", "-bias", "tunnelling"),
      baths: [
        {
          operator: [
            [1, 0],
            [0, -1],
          ],
          mass: 1,
          ohmic: { kondo, cutoff, highest, modes },
        },
      ],
    }),
  ),
];

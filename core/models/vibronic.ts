/** A matrix of polynomials in normal modes, which is what SHARC's templates and MCTDH's operator files hold. */
import * as z from "zod";
import { binary, type Formula, literal } from "../formulas/formula.js";
import { mustBe } from "../job/fields.js";
import { numberRows, type Rows } from "../job/files.js";
import { vibrationsDeclaration } from "../job/molecules.js";
import { total } from "../numerics/arrays.js";
import type { Element } from "./build.js";
import type { Definition } from "./catalogue/define.js";
import { MAX_COORDINATES, MAX_STATES, type Multiplet } from "./model.js";
import type { Term } from "./potential/terms.js";

/** The row and column of a term that every state has. */
export const EVERY_STATE = -1;

const error = mustBe("the name of a file, or what diabat has made of one");
const whole = (least: number, most: number): z.ZodNumber =>
  z.number({ error }).int({ error }).min(least, { error }).max(most, { error });

const parts = z.lazy(() =>
  z.strictObject(
    {
      states: whole(1, MAX_STATES),
      modes: z
        .array(z.strictObject({ name: z.string({ error }), mass: z.number({ error }).positive({ error }) }), { error })
        .max(MAX_COORDINATES, { error }),
      /** Row, column, real and imaginary part, and then the modes that are multiplied. */
      terms: numberRows,
      /** More terms. */
      "spin-orbit": numberRows.optional(),
      /** The numbers of singlets, doublets and so on. The states go by multiplicity, then by rising Ms, then in order. */
      multiplets: z.array(whole(0, MAX_STATES), { error }).optional(),
      /** Constant terms for x, y and z. */
      dipoles: z.tuple([numberRows, numberRows, numberRows], { error }).optional(),
      /** With mass-weighted shapes, one for each of `modes`. */
      molecule: vibrationsDeclaration.optional(),
    },
    { error },
  ),
);

export type Vibronic = z.output<typeof parts>;

function isWhole({
  states,
  modes,
  terms,
  "spin-orbit": more = [],
  multiplets,
  dipoles = [[], [], []],
  molecule,
}: Vibronic): boolean {
  const isPlace = (k: number, count: number): boolean => Number.isInteger(k) && k >= 0 && k < count;
  const isTerm = ([row, column, , im, ...factors]: readonly number[]): boolean =>
    (row === column
      ? im === 0 && (row === EVERY_STATE || isPlace(row, states))
      : im !== undefined && isPlace(column, states) && isPlace(row, column)) &&
    factors.every((k) => isPlace(k, modes.length));
  return (
    [terms, more, ...dipoles].every((rows) => rows.every(isTerm)) &&
    (!multiplets || total(multiplets.map((count, k) => count * (k + 1))) === states) &&
    (!molecule || molecule.frequencies.length === modes.length)
  );
}

export const vibronicDeclaration = parts.refine(isWhole, {
  error: "has parts that do not fit each other. Give the name of the file again.",
});

const termsOf = (rows: Rows): Term[] =>
  rows.map(([row, column, re, im, ...factors]) => ({
    ...(row !== EVERY_STATE && { states: [row, column] as const }),
    factors,
    re,
    ...(im !== 0 && { im }),
  }));

/** S0, S1, ..., D0, ..., T1, ..., Q1, ..., and from quintets on M5-1 and so on. */
export function multipletsOf(counts: readonly number[]): Multiplet[] {
  let first = 0;
  return counts.flatMap((count, k) => {
    const [multiplicity, start] = [k + 1, first];
    first += count * multiplicity;
    return Array.from({ length: count }, (_, n) => ({
      label: `${["S", "D", "T", "Q"][k] ?? `M${multiplicity}-`}${k < 2 ? n : n + 1}`,
      multiplicity,
      states: Array.from({ length: multiplicity }, (_, ms) => start + ms * count + n),
    }));
  });
}

/** With Ms, as in T1(-1) and D0(+1/2). */
function labelsOf(multiplets: readonly Multiplet[]): string[] {
  const labels: string[] = [];
  for (const { label, multiplicity, states } of multiplets) {
    for (const [k, state] of states.entries()) {
      const twice = 2 * k + 1 - multiplicity;
      labels[state] =
        multiplicity === 1 ? label : `${label}(${twice > 0 ? "+" : ""}${twice % 2 ? `${twice}/2` : twice / 2})`;
    }
  }
  return labels;
}

/** Of the uncoupled oscillators: the wells that all states share, or else those of the first. None if a mode has no well. */
function frequenciesOf(masses: readonly number[], terms: readonly Term[]): number[] | undefined {
  const [shared, first] = [0, 1].map(() => masses.map(() => 0));
  for (const { states, factors, re } of terms) {
    if (factors.length === 2 && factors[0] === factors[1] && !states?.[1]) (states ? first : shared)[factors[0]] += re;
  }
  const frequencies = masses.map((mass, k) => Math.sqrt((2 * (shared[k] || first[k])) / mass));
  return frequencies.every((frequency) => frequency > 0) ? frequencies : undefined;
}

export function defineVibronic({
  states,
  modes,
  terms,
  "spin-orbit": spinOrbit = [],
  multiplets: counts,
  dipoles,
  molecule,
}: Vibronic): Omit<Definition, "potential"> {
  const spinFree = termsOf(terms);
  const frequencies = frequenciesOf(
    modes.map(({ mass }) => mass),
    spinFree,
  );
  const multiplets = counts && multipletsOf(counts);
  return {
    states,
    coordinates: Object.fromEntries(modes.map(({ name, mass }) => [name, { mass }])),
    terms: [...spinFree, ...termsOf(spinOrbit)],
    labels: multiplets && labelsOf(multiplets),
    vibronic: {
      frequencies,
      isDimensionless: frequencies?.every((frequency, k) => Math.abs(frequency * modes[k].mass - 1) < 1e-3) ?? false,
      spinFree,
      multiplets,
      dipoles: dipoles?.map(termsOf),
      molecule,
    },
  };
}

/** Minus the dipole times the `field`, which has a formula for each axis that it has a part along. */
export function elementsOfField(
  dipoles: readonly (readonly Term[])[],
  field: readonly (Formula | undefined)[],
): Element[] {
  return field.flatMap((strength, axis) =>
    (strength ? dipoles[axis] : []).map(({ states = [0, 0] as const, re, im }) => {
      const times = (part?: number): Formula | undefined =>
        part && strength ? binary("*", literal(-part), strength) : undefined;
      return { states, re: times(re), im: times(im) };
    }),
  );
}

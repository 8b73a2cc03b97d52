/** The keys of a job that do not belong to one model or method. */

import * as z from "zod";
import { brief, JobError } from "./errors.js";
import { choice, integer, isMap, list, mustBe, namesTo, quantity, refinable, section } from "./fields.js";
import { columnsFile, unitOf } from "./files.js";
import {
  distributionDeclaration,
  lifetimeDeclaration,
  observableDeclaration,
  placeDeclaration,
  resultName,
} from "./measurements.js";
import { atomsFile, vibrationsFile } from "./molecules.js";
import { outputDeclaration } from "./output.js";
import { HARTREE_IN_KELVIN, spellUnit, splitQuantity } from "./units.js";

/** Unit numbers must stay exact when the random generator takes them as doubles. */
const MAX_SAMPLES = 1e15;
const MAX_STEPS = 1e12;

/** Stays a string, since a resolved job must itself be valid and a temperature needs its unit. */
const temperature = z
  .union([z.string(), z.number()], { error: mustBe('a temperature with its unit, such as "300 K"') })
  .superRefine((input, context) => {
    const unit = typeof input === "string" ? splitQuantity(input)?.unit : "";
    if (unit === "") context.addIssue(`needs its unit. Write "${input} K", or give beta in atomic units instead.`);
    const { error } = quantity("energy", "not negative").safeParse(input);
    if (error)
      context.addIssue(error.issues[0].message.replace(/unit of energy.*/, 'unit of temperature, as in "300 K".'));
  })
  .transform((input) => {
    const { value, unit } = splitQuantity(String(input)) ?? { value: 0, unit: "" };
    return `${value} ${spellUnit(unit)}`;
  })
  .meta({ kind: "temperature" });

const pureState = {
  adiabatic: integer(0).optional().describe("Counted from 0, by rising energy"),
  diabatic: integer(0).optional().describe("Counted from 0"),
  amplitudes: list(list(quantity("pure number")).length(2, { error: "must be a pair [re, im]." }))
    .optional()
    .describe("[re, im] for each diabatic state. They are normalised"),
};

const ONE_KIND = { error: "needs exactly one of adiabatic, diabatic and amplitudes, as in { adiabatic: 0 }." };

const stateInMixture = section("a key of a state in a mixture", {
  weight: quantity("pure number", "not negative").describe("Its share. The weights are normalised"),
  ...pureState,
}).refine((state) => Object.keys(state).length === 2, ONE_KIND);

const initialState = section("a kind of initial state", {
  ...pureState,
  mixture: list(stateInMixture)
    .max(1024, { error: "has over 1024 states. Use fewer." })
    .refine((states) => states.some(({ weight }) => weight > 0), { error: "needs a state whose weight is above 0." })
    .optional()
    .describe("States with no coherence between them"),
}).refine((state) => Object.keys(state).length === 1, ONE_KIND);

/** A list, or one value that stands for all. */
function forEach(value: z.ZodType<number>): z.ZodType<number[] | number> {
  const values = list(value);
  const either = z.union([values, value]);
  return z.preprocess((input, context) => {
    // The union would report the faults of both its forms.
    for (const { path, message } of (Array.isArray(input) ? values : value).safeParse(input).error?.issues ?? [])
      context.addIssue({ code: "custom", path, message });
    return input;
  }, either);
}

const initial = section("a key of initial", {
  state: initialState.optional().describe("One of the keys below. Needed if there are several states"),
  position: forEach(quantity("length")).optional().describe("A value for each coordinate, or one for all"),
  momentum: forEach(quantity("momentum"))
    .optional()
    .describe("A value for each coordinate, or one for all; by default 0"),
  width: forEach(quantity("length", "positive"))
    .optional()
    .describe(
      "Standard deviations of position of a packet that is sampled from its Wigner function, with momenta of spread 1/(2 width). Without it, one fixed point",
    ),
  distribution: choice(["wigner", "classical"])
    .optional()
    .describe("In place of width: the thermal distribution in the normal modes, about position and momentum"),
  geometry: atomsFile.optional().describe("In place of position: an XYZ file, or a geom file of SHARC"),
  modes: vibrationsFile.optional().describe("A Molden or V0.txt file with the normal modes for distribution"),
  surface: section("a kind of state", pureState)
    .refine((state) => Object.keys(state).length === 1, ONE_KIND)
    .optional()
    .describe("The state whose Hessian gives those modes; by default state"),
  points: section("a key of initial.points", {
    file: columnsFile.describe("A row for each point: the positions, and then any momenta"),
    units: list(unitOf())
      .superRefine((units, context) => {
        const fits =
          units.length <= 2 &&
          (["length", "momentum"] as const).every(
            (dimension, k) => k >= Math.max(1, units.length) || unitOf(dimension).safeParse(units[k]).success,
          );
        if (!fits)
          context.addIssue("needs a unit of length, and one of momentum if the file has momenta, as in [bohr, au].");
      })
      .describe("That of the positions, and that of the momenta if there are any"),
  })
    .optional()
    .describe("Points of phase space from which trajectories start"),
  bath: section("a key of initial.bath", {
    sampling: choice(["wigner", "classical"]).default("wigner").describe("The thermal distribution of the modes"),
    centre: choice(["origin", "relaxed"])
      .default("origin")
      .describe("Relaxed is to the initial diabatic state and coordinates"),
  })
    .optional()
    .describe("How the baths start"),
});

const time = section("a key of time", {
  step: refinable("halve", quantity("time", "positive")).describe("The time step"),
  end: quantity("time", "positive").describe("The last output time, a whole multiple of every"),
  every: quantity("time", "positive")
    .optional()
    .describe("The time between outputs, a whole multiple of step; by default end"),
}).transform(({ step, end, every }) => ({ step, end, every: every ?? end }));

const target = section("a key of target", {
  result: resultName().describe("The name of a result"),
  stderr: quantity(undefined, "positive").optional().describe("The standard error to reach"),
  relative: quantity("pure number", "positive").optional().describe("Or the standard error over the size of the mean"),
  at: placeDeclaration(["target", "at"])
    .optional()
    .describe(
      "Axes of the result, each with one of its values or last. Along the others, every number must meet the target",
    ),
}).refine(({ stderr, relative }) => (stderr === undefined) !== (relative === undefined), {
  error: "needs exactly one of stderr and relative, as in { result: transmission, stderr: 0.001 }.",
});

const map = (wanted: string): z.ZodType<Record<string, unknown>> =>
  z.custom<Record<string, unknown>>(isMap, { error: mustBe(wanted) }).meta({ kind: "map" });

export const jobDeclaration = section("a key of a job", {
  title: z
    .union([z.string(), z.number(), z.boolean(), z.null()], { error: mustBe("text. Put quotes around it") })
    .transform((title) => (title === null ? undefined : String(title)))
    .meta({ kind: "text" })
    .optional()
    .describe("Free text, shown in the report"),
  seed: integer(-Number.MAX_SAFE_INTEGER).default(0).describe("Keys the random numbers"),
  samples: integer(1, MAX_SAMPLES)
    .default(1000)
    .describe("Independent units, of the kind that the method names. With a target, the most that are used"),
  target: target.optional().describe("Stop once a result has this error"),
  temperature: temperature
    .optional()
    .describe("For baths and thermal methods, always with its unit. 0 K is the ground state"),
  beta: quantity("inverse energy", "positive").optional().describe("1/kT, in place of temperature"),
  model: map("a map such as { name: tully-1 }").describe("The name of a built-in model, or formulas"),
  initial: initial.optional().describe("The starting state"),
  method: map("a map such as { name: fssh2 }").describe("The name of a method, and its options"),
  time: time.optional().describe("Output is at 0, every, 2 every, ..., end"),
  divide: quantity("length")
    .optional()
    .describe("The value of the first coordinate above which a packet counts as transmitted; by default 0"),
  observables: namesTo(observableDeclaration, "{ sz: [[1, 0], [0, -1]] }")
    .optional()
    .describe(
      "More to measure over time: names for formulas, for diabatic matrices of them, or for groups of states. p_x is the momentum of x",
    ),
  distributions: namesTo(distributionDeclaration, "{ speed: { of: p_x, from: 15, to: 30, bins: 30 } }")
    .optional()
    .describe("Probability densities over time, each the result distribution-NAME"),
  lifetimes: namesTo(lifetimeDeclaration, "{ S1: { result: diabatic-population, at: { state: 1 } } }")
    .optional()
    .describe("Exponential decays to fit, each giving the results lifetime-NAME and decay-rate-NAME"),
  output: outputDeclaration.optional().describe("What is written, and how it is shown"),
  scan: z
    .unknown()
    .meta({ kind: "map | [map]" })
    .optional()
    .describe("A map of path to a list or a range of values, or a list of points that each map paths to values"),
});

export type WrittenJob = z.output<typeof jobDeclaration>;
export type JobSpec = Omit<WrittenJob, "initial"> & { initial?: InitialSpec };
export type TargetSpec = z.output<typeof target>;
export type WrittenInitial = z.output<typeof initial>;
type PerCoordinate = "position" | "momentum" | "width";
export type InitialSpec = Omit<WrittenInitial, PerCoordinate> & Partial<Record<PerCoordinate, number[]>>;
export type StateSpec = NonNullable<WrittenInitial["surface"]>;

/** 1/kT, which is infinite at 0 K; undefined if the job has no temperature. */
export function betaOf({ temperature, beta }: Pick<JobSpec, "temperature" | "beta">): number | undefined {
  if (temperature === undefined) return beta;
  if (beta !== undefined) throw new JobError(["beta"], "and temperature say the same thing. Keep one of them.");
  const kelvin = splitQuantity(temperature);
  return kelvin?.unit === "K" ? HARTREE_IN_KELVIN / kelvin.value : 1 / quantity("energy").parse(temperature);
}

export interface TimeGrid {
  readonly step: number;
  readonly stepsPerInterval: number;
  /** Output comes at the start and after each interval. */
  readonly intervals: number;
  readonly every: number;
}

export function isWholeMultiple(whole: number, part: number): boolean {
  const ratio = whole / part;
  return Math.abs(ratio - Math.max(1, Math.round(ratio))) <= Math.min(1e-6 * ratio, 0.01);
}

export function timeGridOf({ time }: JobSpec): TimeGrid {
  if (!time) throw new JobError(["time"], "is missing. Add a line such as time: { step: 5, end: 2000, every: 200 }.");
  const { step, end, every } = time;
  if (end / step > MAX_STEPS) throw new JobError(["time", "step"], `gives over ${MAX_STEPS} steps. Use a longer step.`);
  const count = (whole: "end" | "every", part: "step" | "every"): number => {
    const ratio = time[whole] / time[part];
    const nearest = Math.max(1, Math.round(ratio));
    if (isWholeMultiple(time[whole], time[part])) return nearest;
    throw new JobError(
      ["time", whole],
      `is ${brief(ratio, 7)} times time.${part}, but must be a whole multiple of it, such as ${brief(nearest * time[part], 10)} (atomic units).`,
    );
  };
  return {
    step,
    every,
    stepsPerInterval: count(every === end ? "end" : "every", "step"),
    intervals: count("end", "every"),
  };
}

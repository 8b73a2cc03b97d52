/** The keys of a job that do not belong to one model or method. */
import * as z from "zod";
import { brief, JobError } from "./errors.js";
import { choice, integer, isMap, list, mustBe, quantity, section, text } from "./fields.js";
import { HARTREE_IN_KELVIN, splitQuantity } from "./units.js";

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
    return `${value} ${unit}`;
  });

const initialState = section("a kind of initial state", {
  adiabatic: integer(0).optional(),
  diabatic: integer(0).optional(),
  amplitudes: list(list(quantity("pure number")).length(2, { error: "must be a pair [re, im]." })).optional(),
}).refine((state) => Object.keys(state).length === 1, {
  error: "needs exactly one of adiabatic, diabatic and amplitudes, as in { adiabatic: 0 }.",
});

const initial = section("a key of initial", {
  state: initialState.optional(),
  position: list(quantity("length")).optional(),
  momentum: list(quantity("momentum")).optional(),
  width: list(quantity("length", "positive")).optional(),
  bath: section("a key of initial.bath", {
    sampling: choice(["wigner", "classical"]).default("wigner"),
    centre: choice(["origin", "relaxed"]).default("origin"),
  }).optional(),
});

const time = section("a key of time", {
  step: quantity("time", "positive"),
  end: quantity("time", "positive"),
  every: quantity("time", "positive").optional(),
}).transform(({ step, end, every }) => ({ step, end, every: every ?? end }));

const map = (wanted: string): z.ZodType<Record<string, unknown>> =>
  z.custom<Record<string, unknown>>(isMap, { error: mustBe(wanted) });

export const jobDeclaration = section("a key of a job", {
  title: z.preprocess((title) => (typeof title === "number" ? String(title) : title), text().optional()),
  seed: integer(-Number.MAX_SAFE_INTEGER).default(0),
  samples: integer(1, MAX_SAMPLES).default(1000),
  temperature: temperature.optional(),
  beta: quantity("inverse energy", "positive").optional(),
  model: map("a map such as { name: tully-1 }"),
  initial: initial.optional(),
  method: map("a map such as { name: fssh2 }"),
  time: time.optional(),
  scan: z.unknown().optional(),
});

export type JobSpec = z.output<typeof jobDeclaration>;
export type InitialSpec = z.output<typeof initial>;

/** 1/kT, which is infinite at 0 K; undefined if the job has no temperature. */
export function betaOf({ temperature, beta }: JobSpec): number | undefined {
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

export function timeGridOf({ time }: JobSpec): TimeGrid {
  if (!time) throw new JobError(["time"], "is missing. Add a line such as time: { step: 5, end: 2000, every: 200 }.");
  const { step, end, every } = time;
  if (end / step > MAX_STEPS) throw new JobError(["time", "step"], `gives over ${MAX_STEPS} steps. Use a longer step.`);
  const count = (whole: "end" | "every", part: "step" | "every"): number => {
    const ratio = time[whole] / time[part];
    const nearest = Math.max(1, Math.round(ratio));
    if (Math.abs(ratio - nearest) <= Math.min(1e-6 * ratio, 0.01)) return nearest;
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

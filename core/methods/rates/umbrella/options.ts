/** The options that the methods with windows share, and the windows that they stand for. */

import * as z from "zod";
import { checkMemory } from "../../../dynamics/memory-limit.js";
import { roundPointsOf } from "../../../dynamics/ranges.js";
import type { ThermalSystem } from "../../../dynamics/rings/mechanics.js";
import type { SolverOptions } from "../../../estimators/umbrella/multistate.js";
import { brief, JobError, type Path, plural } from "../../../job/errors.js";
import { choice, flag, integer, list, namesTo, onlyIf, quantity, refinable, section } from "../../../job/fields.js";
import type { Sampling } from "./chain.js";
import { sizeOfEquations } from "./size.js";
import type { Umbrella } from "./windows.js";

export const MAX_BEADS = 65_536;
const MAX_WINDOWS = 2000;
const MAX_STEPS = 1e12;
/** In steps, cycles, and records of one chain and of all. */
const DEFAULTS = { redraw: 20, cycles: 2000, records: 2000, allRecords: 1e6 };
/** The memory that joining the windows takes for each number of a record, and for each window that reaches a sample. */
const DOUBLES = { record: 4, factor: 3.5 };

/** One value for all, or else a list or map of them. */
export function oneOrMany<One, Many>(one: z.ZodType<One>, many: z.ZodType<Many>): z.ZodType<One | Many> {
  const error = (issue: z.core.$ZodRawIssue): string | undefined =>
    (typeof issue.input === "object" && issue.input !== null ? many : one).safeParse(issue.input).error?.issues[0]
      .message;
  return z.union([one, many], { error });
}

const time = quantity("time", "positive");
const spring = quantity(undefined, "not negative").meta({ spring: true });

const row = {
  from: quantity().optional().describe("The first of evenly spaced centres"),
  to: quantity().optional().describe("The last of them"),
  count: integer(1, MAX_WINDOWS).optional().describe("How many there are"),
  centres: list(quantity()).optional().describe("A list, in place of from, to and count"),
  spring: oneOrMany(spring, list(spring)).describe(
    "The bias is spring (variable - centre)^2 / 2. One value, or one for each centre",
  ),
};
const rowDeclaration = section("a key of a row of windows", row);

export const windowsDeclaration = list(
  section("a key of a set of windows", {
    ...row,
    second: rowDeclaration.optional().describe("A row in the second variable, which makes the set a grid"),
    redraw: time.optional().describe("Replaces sampling.redraw for this set"),
    every: time.optional().describe("Replaces sampling.every for this set"),
    duration: time.optional().describe("Replaces sampling.duration for this set"),
  }),
).min(1, { error: "is empty. Give a set such as { from: -1, to: 1, count: 11, spring: 0.04 }." });

export type WindowSets = z.output<typeof windowsDeclaration>;

export const samplingKeys = {
  step: refinable("halve", time).optional().describe("The time step of the sampling; by default time.step"),
  "burn-in": refinable("double", quantity("time", "not negative"))
    .optional()
    .describe("Discarded at the start of each chain; by default 100 times redraw"),
  duration: time.optional().describe(`Of each chain of a window; by default ${DEFAULTS.cycles} samples`),
  redraw: time
    .optional()
    .describe(
      `The mean time between draws of the velocities; by default ${DEFAULTS.redraw} steps. A quarter of a period in the window is best`,
    ),
  every: time
    .optional()
    .describe("The mean time between samples of a window; by default redraw. With a shorter one, redraw can be long"),
  records: integer(4)
    .optional()
    .describe(`The most samples kept of a chain; by default ${DEFAULTS.records}, or a million in all`),
  masses: namesTo(quantity("mass", "positive"), "{ s: 0.02 }")
    .optional()
    .describe("Masses for the sampling alone, which change no average"),
  metropolis: flag()
    .optional()
    .describe("Accept or undo each stretch of dynamics by its change in energy, which removes the error of the step"),
};

export const solverKeys = {
  chains: integer(2, 1024).default(16).describe("Independent chains in each window, from which the error bars come"),
  estimator: choice(["mbar", "wham"]).default("mbar").describe("Joins the windows sample by sample, or bin by bin"),
  bins: onlyIf(
    "estimator",
    "wham",
    integer(1, 1000).default(20).describe("For wham, the bins to one standard deviation of the narrowest window"),
  ),
  iterations: integer(1, 10_000).default(200).describe("The most iterations of the equations that join the windows"),
};

export type SamplingOptions = z.output<z.ZodObject<typeof samplingKeys>> & {
  /** By which a target has lengthened every chain. */
  readonly factor?: number;
};
type Row = z.output<typeof rowDeclaration>;

interface WindowOptions extends z.output<z.ZodObject<typeof solverKeys>> {
  readonly windows: WindowSets;
  readonly sampling: SamplingOptions;
}

export function stepsIn(duration: number, step: number, path: Path): number {
  if (duration / step > MAX_STEPS)
    throw new JobError(path, `is over ${MAX_STEPS} steps. Shorten it, or use a longer step.`);
  return Math.max(1, Math.round(duration / step));
}

/** `defaults` stand in for what the job leaves out. */
export function samplingOf(
  options: SamplingOptions,
  defaults: { step?: number | undefined; redraw?: number; metropolis?: boolean },
): Sampling {
  const at = (key: string): Path => ["method", "sampling", key];
  const step = options.step ?? defaults.step;
  if (step === undefined) throw new JobError(at("step"), "is missing. Give the time step of the sampling.");
  const redraw = options.redraw ? stepsIn(options.redraw, step, at("redraw")) : (defaults.redraw ?? DEFAULTS.redraw);
  const burnIn = options["burn-in"] === undefined ? 100 * redraw : stepsIn(options["burn-in"], step, at("burn-in"));
  return { step, redraw, burnIn, metropolis: options.metropolis ?? defaults.metropolis ?? false };
}

function biasesOf({ from, to, count, centres, spring }: Row, path: Path): { centre: number; spring: number }[] {
  const range = from === undefined || to === undefined || count === undefined ? undefined : { from, to, points: count };
  const values = centres ?? (range && roundPointsOf(range));
  if (!values?.length || (centres && (from ?? to ?? count) !== undefined)) {
    throw new JobError(path, "needs its centres in one form. Give from, to and count, or a list of centres.");
  }
  if (Array.isArray(spring) && spring.length !== values.length) {
    const counts = `has ${plural(spring.length, "value")} for ${plural(values.length, "centre")}`;
    throw new JobError([...path, "spring"], `${counts}. Give one for each, or a single number.`);
  }
  return values.map((centre, k) => ({ centre, spring: Array.isArray(spring) ? spring[k] : spring }));
}

export function umbrellaOf(
  options: WindowOptions,
  system: ThermalSystem,
  sampling: Sampling,
  variables: number,
): Umbrella & { solver: SolverOptions } {
  const windows = options.windows.flatMap((set, k) => {
    const path = ["method", "windows", k];
    if (set.second && variables === 1)
      throw new JobError([...path, "second"], "needs method.second-variable. Give that, or remove this.");
    const redraw = set.redraw ? stepsIn(set.redraw, sampling.step, [...path, "redraw"]) : sampling.redraw;
    const spacing = set.every ?? options.sampling.every;
    const every = spacing ? Math.min(redraw, stepsIn(spacing, sampling.step, path)) : redraw;
    if (every < redraw && sampling.metropolis) {
      throw new JobError(
        ["method", "sampling", "metropolis"],
        "accepts a sample only at a redraw. Remove it, or remove every.",
      );
    }
    const duration = set.duration ?? options.sampling.duration;
    const source = set.duration ? [...path, "duration"] : ["method", "sampling", "duration"];
    const given = duration ? Math.round(stepsIn(duration, sampling.step, source) / every) : DEFAULTS.cycles;
    if (given < 4) throw new JobError(source, "gives under 4 samples. Lengthen it.");
    const cycles = given * (options.sampling.factor ?? 1);
    const [firsts, seconds] = [
      biasesOf(set, path),
      set.second ? biasesOf(set.second, [...path, "second"]) : [{ centre: 0, spring: 0 }],
    ];
    if (firsts.length * seconds.length > MAX_WINDOWS)
      throw new JobError(path, `has over ${MAX_WINDOWS} windows. Use fewer.`);
    return firsts.flatMap((first) =>
      seconds.map((second) => {
        const both = [first, second].slice(0, variables);
        return { centre: both.map((one) => one.centre), spring: both.map((one) => one.spring), redraw, every, cycles };
      }),
    );
  });
  if (windows.length > MAX_WINDOWS)
    throw new JobError(
      ["method", "windows"],
      `has ${windows.length} windows, and the limit is ${MAX_WINDOWS}. Use fewer.`,
    );
  const { chains, estimator, bins, iterations } = options;
  const affordable = Math.min(DEFAULTS.records, Math.ceil(DEFAULTS.allRecords / (windows.length * chains)));
  const records = Math.min(options.sampling.records ?? Math.max(4, affordable), ...windows.map(({ cycles }) => cycles));
  const width = variables + system.observed;
  const solver = { bins: estimator === "wham" ? bins : undefined, iterations };
  const recorded = DOUBLES.record * windows.length * chains * records * width;
  checkMemory(recorded, ["method", "sampling", "records"], "Keep fewer records.");
  const { factors, reach } = sizeOfEquations({ windows, chains, records, width }, system.beta, solver.bins);
  checkMemory(
    recorded + DOUBLES.factor * factors,
    ["method", "windows"],
    `About ${brief(reach, 2)} windows overlap at each sample. Use fewer windows, fewer sampling.records, or the estimator wham.`,
  );
  return {
    system,
    sampling,
    windows,
    chains,
    records,
    width,
    solver,
  };
}

/** The free energy along one or two variables, by umbrella sampling (Torrie and Valleau 1977) of ring polymers. */

import { isDeepStrictEqual } from "node:util";
import type * as z from "zod";
import type { Job, Method, Plan } from "../../../dynamics/method.js";
import { thermalBeta } from "../../../dynamics/options.js";
import { type Axis, cellCount } from "../../../estimators/result.js";
import { exponentials } from "../../../estimators/umbrella/bias.js";
import type { Samples } from "../../../estimators/umbrella/samples.js";
import { brief, JobError } from "../../../job/errors.js";
import { namesTo, parse, section, text } from "../../../job/fields.js";
import { total } from "../../../numerics/arrays.js";
import { inner } from "../../../numerics/fields.js";
import { type Analysis, sampleAndUnbias, UNBIASING, unbiasingRunner, unbiasingStage } from "./analysis.js";
import { windowsOf, withAutoWindows } from "./auto-windows.js";
import { windowsGrowth } from "./growth.js";
import { oneSurface, oneSurfaceKeys, variableOf } from "./one-surface.js";
import { samplingKeys, samplingOf, umbrellaOf, windowsDeclaration } from "./options.js";
import type { Span } from "./placing.js";
import { profileAxes, profileReader, profileResult } from "./profile.js";
import { WINDOW_RESULTS } from "./results.js";
import { seriesDeclaration } from "./series/input.js";
import type { SeriesJob } from "./series/profile.js";
import { seriesPlan, seriesRunner, seriesStage } from "./series/profile.js";
import { windowsRunner, windowsStage } from "./windows.js";

/** With fewer samples' worth of weight than this, a change of potential has gone where the windows have not. */
const FEWEST_WEIGHTY = 100;

const declaration = section("an option of free-energy", {
  ...oneSurfaceKeys,
  variable: oneSurfaceKeys.variable
    .optional()
    .describe(`${oneSurfaceKeys.variable.description}. Needed unless there is series`),
  windows: oneSurfaceKeys.windows
    .optional()
    .describe(`${oneSurfaceKeys.windows.description}. Needed unless there is series`),
  series: seriesDeclaration
    .optional()
    .describe("Windows that another program has sampled, as input for Grossfield's WHAM. The job then needs no model"),
  sampling: section("a key of sampling", samplingKeys).default({}).describe("How each chain runs"),
  observables: namesTo(text(), "{ square: x^2 }")
    .default({})
    .describe("Names, and formulas like variable, whose unbiased means are wanted"),
  "added-potential": text()
    .meta({ formulaOf: "energy" })
    .optional()
    .describe("A formula like variable. The results are reweighted to the potential with it added"),
});

type Options = z.output<typeof declaration>;

/** exp(-beta times a recorded energy) for every sample, up to a common factor. */
function boltzmannFactors(samples: Samples, column: number, beta: number): Float64Array {
  const energies = samples.column(column);
  const least = energies.reduce((a, b) => Math.min(a, b));
  return exponentials(energies.map((energy) => beta * (least - energy)));
}

function spanOf({ options: { profile: [range] = [] } }: Job<Options>): Span {
  if (range && range.from !== range.to) return { from: range.from, to: range.to, isWell: false };
  throw new JobError(
    ["method", "profile"],
    "must give the range that windows: auto covers, as [{ from, to, points }].",
  );
}

/** The readings are the profile, the observables, and how many samples carry the weight. */
function analysisOf(given: Job<Options>): Analysis & { axes: Axis[] } {
  const variable = parse(oneSurfaceKeys.variable, given.options.variable, ["method", "variable"]);
  const listed = given.options.windows ?? parse(windowsDeclaration, undefined, ["method", "windows"]);
  const windows = windowsOf(given, listed, () => spanOf(given));
  const options = { ...given.options, variable, windows };
  const job = { ...given, options } as Job<typeof options>;
  const { spec, model } = job;
  const added = options["added-potential"];
  const observables = Object.entries(options.observables).map(([name, formula]) =>
    variableOf(formula, model, ["method", "observables", name]),
  );
  const energies = added === undefined ? [] : [variableOf(added, model, ["method", "added-potential"])];
  const sampling = samplingOf(options.sampling, { step: spec.time?.step });
  const system = oneSurface(job, sampling.step, [...observables, ...energies]);
  const umbrella = umbrellaOf(options, system, sampling, system.variables);
  const axes = profileAxes(umbrella.windows, options.profile, system.variables);
  return {
    ...umbrella,
    axes,
    goal: "free energy",
    readings: cellCount(axes) + observables.length + 1,
    profile: { first: 0, count: cellCount(axes) },
    reader(multistate) {
      const { samples } = multistate;
      const factors = added === undefined ? undefined : boltzmannFactors(samples, umbrella.width - 1, system.beta);
      const profile = profileReader(multistate, axes, factors);
      const columns = observables.map((_, n) => samples.column(system.variables + n));
      return (solution, unbiased) => {
        const weights = factors ? unbiased.map((weight, k) => weight * factors[k]) : unbiased;
        const norm = total(weights);
        const means = columns.map((values) => inner(weights, values) / norm);
        return [...profile(solution, weights), ...means, (norm * norm) / inner(weights, weights)];
      };
    },
  };
}

/** Undefined for a job that samples its own windows. */
function seriesOf({ spec, model, options }: Job<Options>): SeriesJob | undefined {
  const { series, iterations, ...others } = options;
  if (!series) return undefined;
  const defaults: Record<string, unknown> = declaration.parse({});
  const [idle] = Object.entries(others).find(([key, value]) => !isDeepStrictEqual(value, defaults[key])) ?? [];
  if (idle || model.coordinates.length > 0)
    throw new JobError(
      idle ? ["method", idle] : ["model"],
      "is for windows that diabat samples, and method.series gives them. Remove one of the two.",
    );
  return { series, iterations, beta: thermalBeta({ spec }) };
}

const withListedWindows: Method<Options> = {
  name: "free-energy",
  summary: "Free-energy profiles and surfaces by umbrella sampling, classical or with ring polymers",
  citation:
    "Menzeleev, Ananth and Miller, J. Chem. Phys. 135, 074106 (2011); Shirts and Chodera, J. Chem. Phys. 129, 124105 (2008)",
  samples: "nothing: method.chains and method.sampling set the effort",
  options: declaration,
  takes: { problem: "equilibrium", solvent: true },
  results: WINDOW_RESULTS,
  *plan(job): Plan {
    const series = seriesOf(job);
    if (series) return yield* seriesPlan(series);
    const analysis = analysisOf(job);
    const { mean, stderr, windows } = yield* sampleAndUnbias(analysis);
    const [cells, names] = [cellCount(analysis.axes), Object.keys(job.options.observables)];
    const weighty = mean[mean.length - 1];
    const results = {
      "free-energy": profileResult(analysis.axes, mean.slice(0, cells), stderr.slice(0, cells), analysis.system.beta),
      ...(names.length > 0 && {
        observable: {
          axes: [{ name: "name", values: names }],
          mean: mean.slice(cells, -1),
          stderr: stderr.slice(cells, -1),
        },
      }),
      ...windows.results,
    };
    const isAveraged = names.length > 0 || job.options["added-potential"] !== undefined;
    const thin = `The unbiased weight rests on about ${brief(weighty, 2)} samples, so means and reweighted results are unreliable. Add windows where the free energy is lowest.`;
    return { results, warnings: [...windows.warnings, ...(isAveraged && weighty < FEWEST_WEIGHTY ? [thin] : [])] };
  },
  growth: windowsGrowth((job) => (seriesOf(job) ? undefined : analysisOf(job))),
  forecast(job) {
    const series = seriesOf(job);
    return series ? [seriesStage(series)] : [windowsStage, unbiasingStage].map((stageOf) => stageOf(analysisOf(job)));
  },
  prepare(job, stage, backend) {
    const series = seriesOf(job);
    if (series) return seriesRunner(series);
    const analysis = analysisOf(job);
    return stage.name === UNBIASING
      ? unbiasingRunner(analysis, stage)
      : windowsRunner(analysis, job.spec.seed, stage, backend);
  },
};

export const freeEnergy = withAutoWindows(withListedWindows, analysisOf, spanOf);

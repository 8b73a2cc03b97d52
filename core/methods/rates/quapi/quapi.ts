/** The thermal rate from the flux-flux correlation function, by the quasi-adiabatic path integral. */

import { timeAxis } from "../../../dynamics/axes.js";
import type { Method } from "../../../dynamics/method.js";
import { thermalBeta } from "../../../dynamics/options.js";
import { stepOf } from "../../../dynamics/ranges.js";
import { type Estimate, estimate, sampleCount } from "../../../estimators/moments.js";
import { estimatedResult, type Outcome, type Result } from "../../../estimators/result.js";
import type { Tally } from "../../../estimators/tally.js";
import { brief } from "../../../job/errors.js";
import { timeGridOf } from "../../../job/schema.js";
import { log } from "../../../kernel/scalar.js";
import { total } from "../../../numerics/arrays.js";
import { afterDiabats, DIABAT_RESULTS, diabaticModel } from "../reference/diabats/diabats.js";
import { FLUX_CORRELATION, LOG_RATE, log10PerSecond } from "../reference/rates.js";
import { chainsRunner, chainsStage, normalisationAt, PARTITION, signAt } from "./chains.js";
import { checkJob, options, type QuapiJob, timesOf } from "./options.js";

const quadrature = (...parts: number[]): number => Math.sqrt(total(parts.map((part) => part * part)));

/** Of two independent estimates. */
const product = (a: Estimate, b: Estimate): Estimate => ({
  mean: a.mean * b.mean,
  stderr: quadrature(a.mean * b.stderr, a.stderr * b.mean),
});

/** Of independent values, by the trapezoidal rule. */
function integral(values: readonly Estimate[], step: number): Estimate {
  const weights = values.map((_, k) => (k === 0 || k === values.length - 1 ? step / 2 : step));
  return {
    mean: total(values.map(({ mean }, k) => mean * weights[k])),
    stderr: quadrature(...values.map(({ stderr }, k) => stderr * weights[k])),
  };
}

/** Whether an estimate is clearly further from 0 than a limit. */
const exceeds = ({ mean, stderr }: Estimate, limit: number): boolean => Math.abs(mean) > limit + 3 * (stderr || 0);

function timeWarnings(correlation: readonly Estimate[], step: number): (string | false)[] {
  const whole = integral(correlation, step);
  const limit = 0.03 * Math.abs(whole.mean);
  const tail = correlation.slice(-Math.max(2, Math.ceil(correlation.length / 5)));
  // The rule with twice the step differs by the integral with alternating signs.
  const alternating = correlation.map(({ mean, stderr }, k) => ({ mean: k % 2 === 0 ? mean : -mean, stderr }));
  return [
    exceeds(integral(tail, step), limit) &&
      "The last fifth of the time adds over 3% to the rate, which has not reached a plateau. Raise time.end.",
    exceeds(integral(alternating, step), limit) &&
      "Twice the step would change the rate by over 3%, so this one may be too long. Shorten time.step.",
  ];
}

function gridWarnings(job: QuapiJob, mass: number, tally: Tally): (string | false)[] {
  const { positions: grid, slices } = job.options;
  const momentum = Math.PI / stepOf(grid);
  const damping = (((momentum * momentum) / (2 * mass)) * thermalBeta(job)) / (2 * slices);
  const atEdge = tally.edge[0] / sampleCount(tally.mean, PARTITION);
  return [
    damping < 4 &&
      `One slice damps the highest momentum of the grid by only exp(-${brief(damping)}), which worsens the sign. Give method.positions more points.`,
    atEdge > 1e-3 &&
      `A share of ${brief(atEdge)} of the thermal paths touch an end of the grid. Widen method.positions.`,
  ];
}

function outcomeOf(job: QuapiJob, mass: number, tally: Tally): Outcome {
  const time = timeGridOf(job.spec);
  const partition = estimate(tally.mean, PARTITION);
  const perReactant = { mean: 1 / partition.mean, stderr: partition.stderr / (partition.mean * partition.mean) };
  const signs = timesOf(job).map((_, k) => estimate(tally.mean, signAt(k)));
  const correlation = signs.map((sign, k) => product(sign, estimate(tally.mean, normalisationAt(k))));
  const rate = product(integral(correlation, time.step), perReactant);
  const logarithm = { mean: log10PerSecond(log(rate.mean)), stderr: rate.stderr / Math.abs(rate.mean) / Math.LN10 };
  const isOutput = (_: Estimate, k: number): boolean => k % time.stepsPerInterval === 0;
  const overTime = (values: readonly Estimate[]): Result => estimatedResult([timeAxis(time)], values.filter(isOutput));
  const isResolved = rate.mean > 3 * (rate.stderr || 0);
  const warnings = [
    !isResolved &&
      `The rate, ${brief(rate.mean)} ± ${brief(rate.stderr, 2)}, cannot be told from 0, so it has no logarithm. Raise samples, or lower time.end to where the correlation function has died away.`,
    ...timeWarnings(correlation, time.step),
    ...gridWarnings(job, mass, tally),
  ];
  return {
    results: {
      rate: estimatedResult([], [rate]),
      "log10-rate-per-second": estimatedResult([], [isResolved ? logarithm : { mean: Number.NaN, stderr: Number.NaN }]),
      "flux-correlation": overTime(correlation.map((value) => product(value, perReactant))),
      "mean-sign": overTime(signs),
    },
    warnings: warnings.filter((warning) => warning !== false),
  };
}

export const quapi: Method<QuapiJob["options"]> = {
  name: "quapi",
  summary: "The quantum rate between two states in a bath, by a quasi-adiabatic path integral for the flux",
  citation: "A. R. Menzeleev, N. Ananth and T. F. Miller III, J. Chem. Phys. 135, 074106 (2011), Eqs. 23 to 36",
  samples: "chains, each of which runs at every time",
  options,
  takes: {
    exact: true,
    problem: "rate",
    states: [1, 2],
    coordinates: { least: 1 },
    baths: "on coordinates",
    derivatives: 0,
    position: false,
  },
  results: { ...LOG_RATE, ...FLUX_CORRELATION, ...DIABAT_RESULTS },
  ...afterDiabats({
    forecast(job: QuapiJob) {
      checkJob(job);
      return [chainsStage(job)];
    },
    *plan(job, input) {
      const [{ mass }] = diabaticModel(job.model, job.options.diabatise, input).coordinates;
      return outcomeOf(job, mass, yield chainsStage(job, input));
    },
    prepare: chainsRunner,
  }),
};

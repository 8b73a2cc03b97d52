/** The semiclassical rate of deep tunnelling, with an integral over a classical solvent coordinate if there is one. */

import { coordinateAxis, countedAxis } from "../../../dynamics/axes.js";
import type { Method, Plan } from "../../../dynamics/method.js";
import { thermalBeta } from "../../../dynamics/options.js";
import { answer, type Dimension, diagnostic, SHARED_RESULTS } from "../../../dynamics/results.js";
import { type Axis, exactResult, type Outcome, type Result } from "../../../estimators/result.js";
import { brief, CalculationError } from "../../../job/errors.js";
import { HARTREE_IN_KELVIN } from "../../../job/units.js";
import { exp, log } from "../../../kernel/scalar.js";
import { total } from "../../../numerics/arrays.js";
import { logSum } from "../../../numerics/logarithms.js";
import type { QuadraturePoint } from "../../../numerics/quadrature.js";
import { exactRates, LOG_RATE, rowsOf } from "../reference/rates.js";
import { reasonOf } from "./obstacles.js";
import { type InstantonJob, options, systemOf } from "./options.js";
import {
  instantonsRunner,
  instantonsStage,
  isReactantFree,
  type SolventPoint,
  SURVEY,
  solventPointOf,
  solventRule,
  surveyRunner,
} from "./stages.js";

/** Of the eigenvalue of the unstable mode, that of the cyclic mode may be this share. */
const MOST_PINNING = 0.02;
/** Alpha is 1 at the crossover. */
const MOST_ALPHA = 5;
/** Of ln k in the low-temperature limit, from the warmth of the wells. */
const LIMIT_ERROR = { doubtful: 0.05, wrong: 0.7 };

type LogWeight = "logFlux" | "logPartition" | "logClassicalFlux" | "logClassicalPartition";

function checkPoints(
  { options: { solvent } }: InstantonJob,
  rule: readonly QuadraturePoint[],
  points: readonly SolventPoint[],
): void {
  const failed = [...points.keys()].filter((k) => points[k].failure > 0);
  if (failed.length === 0) return;
  const [first, last] = [failed[0], failed[failed.length - 1]].map((k) => brief(rule[k].at));
  const where =
    solvent &&
    `There is no rate at ${failed.length} of ${rule.length} values of ${solvent.coordinate}, from ${first} to ${last}. At the first: `;
  throw new CalculationError(`${where ?? ""}${reasonOf(points[failed[0]].failure, points[failed[0]].detail)}`);
}

/** `shares` are those of the points in the rate. */
function accuracyWarnings(
  job: InstantonJob,
  points: readonly SolventPoint[],
  shares: readonly number[],
  main: SolventPoint,
): (string | false)[] {
  const { solver, beads, solvent } = job.options;
  const beta = thermalBeta(job);
  if (solver !== "beads") {
    const error = Math.abs(log(total(shares.map((share, k) => share * exp(-points[k].detail)))));
    const warm = `The temperature, ${brief(HARTREE_IN_KELVIN / beta, 4)} K, is too high for the low-temperature limit: the wells are not in their ground states`;
    if (error > LIMIT_ERROR.wrong) throw new CalculationError(`${warm}, so there is no rate. Use the solver beads.`);
    return [
      error > LIMIT_ERROR.doubtful &&
        `${warm}, which changes the rate by a factor of ${brief(exp(error), 3)}. Use the solver beads.`,
      beta < 3 * main.crossoverBeta &&
        `The temperature is ${brief(main.crossoverBeta / beta)} of the crossover's, which is too high for the low-temperature limit. Use the solver beads.`,
    ];
  }
  const pinned = total(shares.filter((_, k) => points[k].pinning > MOST_PINNING));
  const worst = Math.max(...points.map(({ pinning }) => pinning));
  const coarseness = (beta * main.highestFrequency) / beads;
  return [
    pinned > 0.01 &&
      `The instanton is pinned to its beads, for ${brief(100 * pinned)}% of the rate: the eigenvalue of its cyclic mode, which should be 0, is up to ${brief(worst)} times that of its unstable mode. Use more beads, or smooth the potential.`,
    !solvent &&
      !main.isFree &&
      main.alpha > MOST_ALPHA &&
      `The unstable mode is too soft for a Gaussian (alpha = ${brief(main.alpha)}), so the rate is too high. This happens in the cold between level wells, where tunnelling is coherent. Add a bath.`,
    coarseness > 0.5 &&
      `beta times the highest frequency is ${brief(coarseness)} times the number of beads, so the rate has not converged. Use more beads.`,
  ];
}

/** `densities` are the normalised integrands over the solvent. */
function rangeWarnings(
  { options: { solvent } }: InstantonJob,
  rule: readonly QuadraturePoint[],
  densities: number[][],
): (string | false)[] {
  if (!solvent) return [];
  const atEnds = Math.max(...densities.flatMap((density) => [density[0], density[density.length - 1]]));
  const largestShare = Math.max(...densities.flatMap((density) => density.map((value, k) => value * rule[k].weight)));
  return [
    atEnds * (solvent.to - solvent.from) > 0.01 &&
      `The rate or the reactant still has weight at an end of the range of ${solvent.coordinate}. Widen method.solvent.`,
    largestShare > 0.5 &&
      `One value of ${solvent.coordinate} holds over half of the rate or of the reactant. Raise method.solvent.points.`,
  ];
}

function outcomeOf(job: InstantonJob, rule: readonly QuadraturePoint[], points: readonly SolventPoint[]): Outcome {
  checkPoints(job, rule, points);
  const { solvent, solver, beads } = job.options;
  const logIntegral = (weight: LogWeight): number =>
    logSum(points.map((point, k) => point[weight] + log(rule[k].weight)));
  const [logFlux, logPartition] = [logIntegral("logFlux"), logIntegral("logPartition")];
  const logRate = logFlux - logPartition;
  const logClassical = logIntegral("logClassicalFlux") - logIntegral("logClassicalPartition");
  const shares = points.map((point, k) => rule[k].weight * exp(point.logFlux - logFlux));
  // The instanton that is reported has half of the rate on each side of it.
  const median = shares.findIndex((_, k) => total(shares.slice(0, k + 1)) >= 0.5);
  const main = points[Math.max(0, median)];
  const scalar = (value: number): Result => exactResult([], [value]);
  const rates = exactRates([], [logRate]);
  const pathAxes: Axis[] = [
    countedAxis("bead", beads / 2),
    coordinateAxis({ ...job.model, coordinates: systemOf(job).quantum }),
  ];
  const results: Record<string, Result> = {
    // A velocity has no logarithm per second.
    ...(main.isFree ? { rate: rates.rate } : rates),
    "quantum-factor": scalar(exp(logRate - logClassical)),
    action: scalar(main.action),
    "crossover-beta": scalar(main.crossoverBeta),
    ...(solver === "beads" && {
      alpha: scalar(main.alpha),
      pinning: scalar(main.pinning),
      "instanton-path": exactResult(pathAxes, main.path),
    }),
    ...(solvent && {
      "mean-solvent": scalar(total(shares.map((share, k) => share * rule[k].at))),
      "rate-density": exactResult(
        [{ name: "solvent", values: rule.map(({ at }) => at) }],
        points.map((point) => exp(point.logFlux - logPartition)),
      ),
    }),
  };
  const densities = [
    points.map((point) => exp(point.logFlux - logFlux)),
    points.map((point) => exp(point.logPartition - logPartition)),
  ];
  const warnings = [...accuracyWarnings(job, points, shares, main), ...rangeWarnings(job, rule, densities)];
  return { results, warnings: warnings.filter((warning) => warning !== false) };
}

/** Out of free space the rate is a velocity. `length` is a further power of length. */
function rateDimension(job: InstantonJob, length = 0): Dimension | null {
  const isFree = isReactantFree(job);
  const power = length + Number(isFree);
  return isFree === undefined ? null : { ...(power !== 0 && { length: power }), time: -1 };
}

export const instanton: Method<InstantonJob["options"]> = {
  name: "instanton",
  summary: "The semiclassical rate of deep tunnelling, from the saddle point of a ring polymer",
  citation: "A. R. Menzeleev, N. Ananth and T. F. Miller III, J. Chem. Phys. 135, 074106 (2011), Eqs. 13 to 22",
  samples: "nothing: the calculation is deterministic",
  options,
  takes: { problem: "rate", states: [1], coordinates: { least: 1 }, derivatives: 2, position: false },
  isTimeless: () => true,
  results: {
    ...LOG_RATE,
    rate: { ...SHARED_RESULTS.rate, dimension: (_, job) => rateDimension(job as InstantonJob) },
    "quantum-factor": answer("Rate over the classical harmonic rate"),
    action: answer("Action of the instanton"),
    "crossover-beta": answer("Inverse crossover temperature", { energy: -1 }),
    "instanton-path": answer("Instanton path", { length: 1 }),
    "mean-solvent": answer("Mean solvent coordinate of the reaction", { length: 1 }),
    "rate-density": answer(
      "Rate per unit of the solvent coordinate",
      (_, job) => rateDimension(job as InstantonJob, -1),
      "linear",
    ),
    alpha: diagnostic("Softness of the unstable mode"),
    pinning: diagnostic("Eigenvalue of the cyclic mode over that of the unstable one"),
  },
  *plan(job): Plan {
    thermalBeta(job);
    systemOf(job);
    const [[level]] = job.options.solvent ? yield* rowsOf(SURVEY) : [[Number.NaN]];
    const rule = solventRule(job, level);
    return outcomeOf(job, rule, (yield* rowsOf(instantonsStage(job, rule))).map(solventPointOf));
  },
  prepare: (job, stage) => (stage.name === SURVEY.name ? surveyRunner(job) : instantonsRunner(job, stage)),
};

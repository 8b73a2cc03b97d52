/**
 * Kinetically constrained RPMD (Kretchmer and Miller 2016): the rate of transfer from diabatic state 0 to state 1, from
 * classical trajectories of the nuclei and of an auxiliary variable y that reports on the electronic path.
 */

import type { Method, Plan, Stage } from "../../../dynamics/method.js";
import { thermalBeta } from "../../../dynamics/options.js";
import { roundPointsOf } from "../../../dynamics/ranges.js";
import { diagnostic } from "../../../dynamics/results.js";
import { checkStep } from "../../../dynamics/rings/checks.js";
import type { Estimate } from "../../../estimators/moments.js";
import { estimatedResult, exactResult, type Outcome, type Result } from "../../../estimators/result.js";
import type { Tally } from "../../../estimators/tally.js";
import { math } from "../../../formulas/math.js";
import { brief, CalculationError, JobError } from "../../../job/errors.js";
import { sum } from "../../../kernel/algebra.js";
import { compilePointwise } from "../../../kernel/pointwise.js";
import { log } from "../../../kernel/scalar.js";
import { concatenate } from "../../../numerics/arrays.js";
import { rowRunner, rowStage, rowsOf } from "../reference/rates.js";
import { reasonOf } from "../theory/obstacles.js";
import { MOST_VARIABLES } from "../theory/seam.js";
import { sampleAndUnbias, UNBIASING, unbiasingRunner, unbiasingStage } from "../umbrella/analysis.js";
import { windowsGrowth } from "../umbrella/growth.js";
import { RELEASES, releasesRunner, releasesStage } from "../umbrella/releases.js";
import { recrossingResults } from "../umbrella/results.js";
import { rateOutcome } from "../umbrella/transmission.js";
import { windowsRunner, windowsStage } from "../umbrella/windows.js";
import { crossingLength, spaceOf, surveyCrossing } from "./crossing.js";
import { type KineticJob, type KineticOptions, kineticOptions } from "./options.js";
import { checkAuxiliary } from "./parameters.js";
import { SetUp } from "./set-up.js";
import { wellsAt } from "./weights.js";

const [CROSSING, SEAM] = ["crossing", "seam"];
/** The outer wells are cut off at y = 0, where they have fallen by exp(-stiffness width). */
const SHARP = 20;

const isSeamSampled = (job: KineticJob): boolean => spaceOf(job).size > MOST_VARIABLES;
const seamStage = ({ seam }: SetUp): Stage => ({ ...windowsStage(seam), name: SEAM });
const pairsStage = ({ spec }: KineticJob, { recrossing, input }: SetUp): Stage =>
  releasesStage(recrossing, Math.ceil(spec.samples / 2), input);
const crossingStage = (job: KineticJob): Stage =>
  rowStage({ name: CROSSING, unitName: "crossings", units: 1, columns: crossingLength(spaceOf(job)), operations: 1e8 });

/** Checks the job on the way. */
function forecast(job: KineticJob): Stage[] {
  const { model, options } = job;
  spaceOf(job).checkSize();
  if (!options.windows && (options.nuclei === "quantum" || isSeamSampled(job))) {
    const reason = options.nuclei === "quantum" ? "quantum nuclei" : `over ${MOST_VARIABLES} coordinates`;
    throw new JobError(
      ["method", "windows"],
      `is missing, and quadrature cannot treat ${reason}. Give windows in y, and in a second-variable that crosses the seam.`,
    );
  }
  if (options.stiffness * options.width < SHARP) {
    const problem = `is so low that the walls between the wells of y reach its middle. Raise it to ${brief(SHARP / options.width)} or more.`;
    throw new JobError(["method", "stiffness"], problem);
  }
  const setUp = SetUp.provisional(job);
  const { analysis, recrossing } = setUp;
  checkStep(recrossing.system, model, "dynamics", recrossing.time.step);
  const sampled = [
    ...(isSeamSampled(job) ? [seamStage(setUp)] : []),
    ...(analysis ? [windowsStage(analysis), unbiasingStage(analysis)] : []),
  ];
  return [crossingStage(job), ...sampled, pairsStage(job, setUp)];
}

/** Eq. 15 has three level stretches. Errors are those of each against the reactant's. */
function freeEnergyOf(job: KineticJob, [kinked, product]: readonly Estimate[]): Result {
  const { width, stiffness } = job.options;
  const ranges = [
    { from: -1.9, to: 1.9, points: 39 },
    { from: -width, to: width, points: 17 },
  ];
  const values = [...new Set(ranges.flatMap(roundPointsOf))].sort((a, b) => a - b);
  const terms = compilePointwise(1, ([y]) => {
    const levels = [0, kinked.mean, product.mean || 0];
    const parts = wellsAt(y, { width, stiffness, isCut: true }).map((well, k) =>
      math("factor * exp(exponent + level)", { ...well, level: levels[k] }),
    );
    return [sum(parts), ...parts.slice(1)];
  })([values]);
  const beta = thermalBeta(job);
  const known = values.map((y, k) => (y > 0 && Number.isNaN(product.mean) ? Number.NaN : terms[0][k]));
  return {
    axes: [{ name: "variable", values }],
    mean: known.map((density) => -log(density * (2 - width)) / beta),
    stderr: known.map(
      (density, k) => (terms[1][k] * kinked.stderr + terms[2][k] * (product.stderr || 0)) / density / beta,
    ),
  };
}

/** ln of the weights of the kinked paths and of the product, over that of the reactant. */
function* weightsOf(setUp: SetUp): Generator<Stage, { weights: Estimate[]; windows: Outcome }, Tally> {
  const { analysis, crossing, auxiliary } = setUp;
  if (!analysis) {
    const [kinked, product] = crossing.logWeights;
    const weights = [kinked + log(auxiliary.prefactor), product].map((mean) => ({ mean, stderr: 0 }));
    return { weights, windows: { results: {}, warnings: [] } };
  }
  const { mean, stderr, windows } = yield* sampleAndUnbias(analysis);
  if (!Number.isFinite(mean[0] + stderr[0])) {
    throw new CalculationError(
      "The windows miss the reactant or the kinked paths, so there is no rate. They must reach y = -1 in the reactant's well, and y = 0 on the seam.",
    );
  }
  const hasProduct = analysis.windows.some(({ centre }) => centre[0] > 0.5) && Number.isFinite(stderr[1]);
  const product = { mean: hasProduct ? mean[1] : Number.NaN, stderr: stderr[1] };
  return { weights: [{ mean: mean[0], stderr: stderr[0] }, product], windows };
}

function* plan(job: KineticJob): Plan {
  const [first] = forecast(job);
  const [row] = yield* rowsOf(first);
  let setUp = new SetUp(job, concatenate([[0], row]));
  const { obstacle, coupling } = setUp.crossing;
  if (obstacle > 0) throw new CalculationError(`kc-rpmd cannot treat this model: ${reasonOf(obstacle)}.`);
  if (coupling === 0)
    throw new CalculationError(
      "The coupling is 0 at the lowest crossing of the two states, and kc-rpmd divides by it.",
    );
  let seamError = 0;
  if (isSeamSampled(job)) ({ setUp, error: seamError } = setUp.withSampledSeam((yield seamStage(setUp)).series));

  const { auxiliary, recrossing, crossing } = setUp;
  const advice = checkAuxiliary(auxiliary, job.options, crossing.averages, thermalBeta(job), recrossing.time.step);
  const { weights, windows } = yield* weightsOf(setUp);
  const density = weights[0].mean - log(job.options.width);
  // The flux through y = 0 is that of the true mass, whatever the mass of the dynamics.
  const flux = {
    mean: density + log(auxiliary.mass / auxiliary.trueMass) / 2,
    stderr: Math.sqrt(weights[0].stderr * weights[0].stderr + seamError * seamError),
  };
  const { results, warnings } = rateOutcome(recrossing, yield pairsStage(job, setUp), flux);
  const { "mean-gradient": _, ...kept } = results;
  const constants = {
    "kink-prefactor": auxiliary.prefactor,
    penalty: auxiliary.penalty,
    "auxiliary-mass": auxiliary.trueMass,
    "auxiliary-friction": auxiliary.friction,
  };
  return {
    results: {
      ...kept,
      "log-surface-density": estimatedResult([], [{ mean: density, stderr: weights[0].stderr }]),
      ...Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, exactResult([], [value])])),
      "free-energy": freeEnergyOf(job, weights),
      ...windows.results,
    },
    warnings: [...advice, ...windows.warnings, ...warnings],
  };
}

export const kcRpmd: Method<KineticOptions> = {
  name: "kc-rpmd",
  summary: "Rates of nonadiabatic transfer by kinetically constrained ring-polymer dynamics, inverted regime included",
  citation: "Kretchmer and Miller, Faraday Discuss. (2016), doi:10.1039/c6fd00143b",
  samples: "released trajectories, which go in pairs with opposite velocities",
  options: kineticOptions,
  takes: { problem: "rate", states: [2], derivatives: 2 },
  results: {
    ...recrossingResults({ time: -1 }),
    "kink-prefactor": diagnostic("Prefactor of the penalty on kinks"),
    penalty: diagnostic("Penalty on kinks"),
    "auxiliary-mass": diagnostic("Mass of the auxiliary variable", { energy: 1, time: 2 }),
    "auxiliary-friction": diagnostic("Friction on the auxiliary variable", { energy: 1 }),
  },
  plan,
  forecast,
  growth: windowsGrowth((job) => SetUp.provisional(job).analysis),
  prepare(job, stage, backend) {
    if (stage.name === CROSSING) return rowRunner(stage, () => surveyCrossing(job));
    // Joining the windows needs their samples, and nothing of the crossing.
    const setUp = stage.name === UNBIASING || !stage.input ? SetUp.provisional(job) : new SetUp(job, stage.input);
    if (stage.name === RELEASES) return releasesRunner(setUp.recrossing, job.spec.seed, stage, backend);
    const { analysis } = setUp;
    if (stage.name === SEAM || !analysis) return windowsRunner(setUp.seam, job.spec.seed, stage, backend);
    return stage.name === UNBIASING
      ? unbiasingRunner(analysis, stage)
      : windowsRunner(analysis, job.spec.seed, stage, backend);
  },
};

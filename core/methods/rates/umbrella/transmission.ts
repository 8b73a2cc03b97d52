/** From the released pairs to the transmission coefficient and the rate (Bennett 1977; Chandler 1978). */

import type * as z from "zod";
import { timeAxis } from "../../../dynamics/axes.js";
import { degreesOfFreedom, type ThermalSystem } from "../../../dynamics/rings/mechanics.js";
import { type FailureTerms, failureWarnings } from "../../../dynamics/trajectories/failures.js";
import { jackknife } from "../../../estimators/jackknife.js";
import { type Estimate, estimate } from "../../../estimators/moments.js";
import { estimatedResult, exactResult, type Outcome, type Result } from "../../../estimators/result.js";
import { splitRows } from "../../../estimators/signed-sums.js";
import type { Tally } from "../../../estimators/tally.js";
import { brief, JobError } from "../../../job/errors.js";
import { integer, quantity } from "../../../job/fields.js";
import { type JobSpec, timeGridOf } from "../../../job/schema.js";
import { exp, log } from "../../../kernel/scalar.js";
import { log10PerSecond } from "../reference/rates.js";
import type { Sampling } from "./chain.js";
import { stepsIn } from "./options.js";
import { FIRST_SIDE, FLUX, type Recrossing, WEIGHT } from "./releases.js";

const CYCLES_PER_PAIR = 4;
const MAX_OUTPUTS = 5000;
/** Beyond this error in ln k, a symmetric error bar on k itself misleads. */
const LARGE_ERROR = 0.5;

export const releaseKeys = {
  "between-releases": quantity("time", "positive")
    .optional()
    .describe(
      `The time that a chain on the surface runs between two pairs; by default ${CYCLES_PER_PAIR} times redraw`,
    ),
  "releases-per-chain": integer(1, 100_000).default(16).describe("The pairs that a chain on the surface releases"),
};

export function recrossingOf(
  spec: JobSpec,
  options: z.output<z.ZodObject<typeof releaseKeys>>,
  system: ThermalSystem,
  sampling: Sampling,
  forward: number,
): Recrossing {
  const time = timeGridOf(spec);
  if (time.intervals > MAX_OUTPUTS)
    throw new JobError(["time", "every"], `gives over ${MAX_OUTPUTS} output times. Use a longer interval.`);
  const between = options["between-releases"];
  const cycles = between
    ? stepsIn(between, sampling.step * sampling.redraw, ["method", "sampling", "between-releases"])
    : CYCLES_PER_PAIR;
  return { system, sampling, time, forward, pairsPerChain: options["releases-per-chain"], cyclesPerPair: cycles };
}

/** A constraint that RATTLE cannot meet within its iterations counts as `step-cap`. */
const FAILURE_TERMS: FailureTerms = {
  unitName: "pairs of trajectories",
  wording: {
    "step-cap":
      "came from a chain that could not be held on the surface. Shorten method.sampling.step, and check that the variable reaches the surface with a gradient.",
  },
};

/** A drift of kT, or of a hundredth of the kinetic energy if that is more, changes the odds of recrossing. */
function thermalDriftWarnings({ drift }: Tally, system: ThermalSystem): string[] {
  const inThermalUnits = system.beta * estimate(drift, 0).mean;
  if (inThermalUnits < Math.max(1, degreesOfFreedom(system) / 200)) return [];
  return [
    `The energy of a released trajectory drifts by ${brief(inThermalUnits, 2)} kT on average. Shorten time.step.`,
  ];
}

/** `changes` are those of the coefficient from each output time to the last. */
function plateauWarnings(
  { time }: Recrossing,
  final: Estimate,
  changes: { mean: number[]; stderr: number[] },
): string[] {
  const first = Math.ceil((2 * time.intervals) / 3);
  if (first === time.intervals)
    return [
      "There are too few output times to tell whether the transmission coefficient has a plateau. Shorten time.every.",
    ];
  const moving = changes.mean.findIndex(
    (change, k) => k >= first && Math.abs(change) > Math.max(final.stderr, 3 * changes.stderr[k]),
  );
  if (moving < 0) return [];
  const change = `changes by ${brief(changes.mean[moving], 2)} from t = ${brief(moving * time.every)} to the end`;
  return [
    `The transmission coefficient has no plateau: it ${change}, so the rate depends on time.end. Run for longer; a system with no bath or friction may never reach one.`,
  ];
}

const scalar = (mean: number, stderr: number): Result => estimatedResult([], [{ mean, stderr }]);

/** `density` is ln p*: the density on the surface over the population of the reactant. The rate is kappa <g> p* / sqrt(2 pi beta). */
export function rateOutcome(recrossing: Recrossing, tally: Tally, density: Estimate): Outcome {
  const { system, time } = recrossing;
  const width = FIRST_SIDE + time.intervals;
  const groups = splitRows(tally.groups, width).filter((sums) => sums[WEIGHT] > 0);
  const [notFinite, unheld] = tally.failures;
  const failures = failureWarnings([notFinite, 0, unheld], tally.drift[0] + notFinite + unheld, FAILURE_TERMS);
  const warnings = [...failures, ...thermalDriftWarnings(tally, system)];
  const kappaOf = (sums: Float64Array): number[] => [1, ...sums.subarray(FIRST_SIDE).map((sum) => sum / sums[FLUX])];
  const kappa = jackknife(groups, kappaOf);
  const changes = jackknife(groups, (sums) => kappaOf(sums).map((value, _, all) => all[time.intervals] - value));
  const fluxes = jackknife(groups, (sums) => [sums[FLUX] / sums[WEIGHT], sums[width - 1] / sums[WEIGHT]]);
  // A gradient that is the same everywhere has no error but that of rounding.
  if (fluxes.stderr[0] < 1e-12 * fluxes.mean[0]) fluxes.stderr[0] = 0;
  const factor = exp(density.mean) / Math.sqrt(2 * Math.PI * system.beta);
  // The windows and the releases are independent, so their relative errors add in squares.
  const [tst, rate] = fluxes.mean.map((flux, k) =>
    scalar(
      factor * flux,
      factor * Math.sqrt(fluxes.stderr[k] * fluxes.stderr[k] + flux * flux * density.stderr * density.stderr),
    ),
  );
  const relative = rate.stderr[0] / rate.mean[0];
  warnings.push(
    ...plateauWarnings(recrossing, { mean: kappa.mean[time.intervals], stderr: kappa.stderr[time.intervals] }, changes),
  );
  if (!(relative >= 0 && relative < LARGE_ERROR)) {
    warnings.push(
      `The rate has not converged: its error is not below half of it. ${density.stderr > Math.abs(relative) / Math.SQRT2 ? "Lengthen method.sampling.duration" : "Raise samples"}.`,
    );
  }
  const results = {
    rate,
    "log10-rate-per-second": scalar(log10PerSecond(log(rate.mean[0])), relative / Math.LN10),
    "rate-tst": tst,
    "transmission-coefficient": { axes: [timeAxis(time)], ...kappa },
    "log-surface-density": scalar(density.mean, density.stderr),
    "mean-gradient": scalar(fluxes.mean[0], fluxes.stderr[0]),
    "largest-energy-drift": exactResult([], tally.largestDrift),
    "failed-trajectories": exactResult(
      [{ name: "cause", values: ["not-finite", "step-cap"] }],
      tally.failures.map((pairs) => 2 * pairs),
    ),
  };
  return { results, warnings };
}

/**
 * Runs a calculation until a result has the error that the job asks for. It looks at the results only after rounds whose
 * lengths follow from the job and from earlier rounds, so workers, faults and restarts cannot change where it stops.
 */

import type { Job, Method, Plan } from "../../dynamics/method.js";
import { exactResult, type Outcome } from "../../estimators/result.js";
import { brief, CalculationError, JobError } from "../../job/errors.js";
import type { TargetSpec } from "../../job/schema.js";
import { expectedResults, expectedStages } from "../forecast.js";
import { aimedAt, largestError } from "./criterion.js";
import { Growth } from "./growth.js";
import { preparePart, withSamples } from "./part.js";

/** An error from this many samples is itself good to about a tenth. */
const FIRST_ROUND = 64;
/** An early error is too rough to be followed further than this. */
const MOST_GROWTH = 16;
const BLIND_GROWTH = 4;
/** The most by which the work that `samples` does not add is multiplied: in one round, and in all. */
const DEEPENING = { round: 8, most: 64 };

/** The first of 4, 5, 6, 7, 8, 10, 12, 14, 16, 20, ... that is at least `count`. */
function rungAbove(count: number): number {
  let spacing = 1;
  while (8 * spacing < count) spacing *= 2;
  return spacing * Math.ceil(count / spacing);
}

/** `excess` is the error over the one wanted. Errors fall as the root of the samples. */
function nextRound(samples: number, excess: number): number {
  return rungAbove(
    Math.max(samples + 1, samples * (excess > 0 ? Math.min(MOST_GROWTH, excess * excess) : BLIND_GROWTH)),
  );
}

/** The factor by which one of two variances must fall, in units of that of the target, if the other gets at most half. */
const excessOver = (variance: number, other: number): number => variance / Math.max(0.5, 1 - other);

/** A power of two, so that the samples that a thinned chain keeps include all the earlier ones that it needs. */
function nextDepth(depth: number, factor: number): number {
  let next = 2 * depth;
  while (next < depth * Math.min(factor, DEEPENING.round)) next *= 2;
  return Math.min(next, DEEPENING.most);
}

const tooShallow = ({ result }: TargetSpec): string =>
  `The target for ${result} was not met with chains ${DEEPENING.most} times as long as the job's. Lengthen method.sampling.duration to go on.`;

function shortfall(target: TargetSpec, samples: number, error: number, excess: number): string {
  const start = `The target was not met within the cap of ${samples} samples:`;
  if (error === 0) return `${start} no sample of ${target.result} differed from another, so its error is unknown.`;
  if (!Number.isFinite(error)) return `${start} they do not define the error of ${target.result}. Raise samples.`;
  const errors = `${target.relative ? "relative " : ""}error of ${target.result} is ${brief(error, 2)}`;
  return `${start} the ${errors}. Raise samples to about ${brief(samples * excess * excess, 2)} to go on.`;
}

const beyondSamples = ({ result }: TargetSpec): string =>
  `The target for ${result} was not met, and samples adds no work to this method. Raise its own options instead.`;

function finished({ results, warnings }: Outcome, samples: number, ...more: string[]): Outcome {
  return { results: { ...results, "samples-used": exactResult([], [samples]) }, warnings: [...warnings, ...more] };
}

const withDepth = (outcome: Outcome, depth: number): Outcome =>
  depth > 1 ? { ...outcome, results: { ...outcome.results, "duration-factor": exactResult([], [depth]) } } : outcome;

function* planTo(target: TargetSpec, job: Job): Plan {
  const growth = new Growth(job);
  const cap = job.spec.samples;
  for (let samples = Math.min(FIRST_ROUND, cap), depth = 1; ; ) {
    let outcome: Outcome;
    try {
      outcome = withDepth(yield* growth.to(samples, depth), depth);
    } catch (error) {
      // What a few samples cannot give, more may.
      if (samples === cap || !(error instanceof CalculationError || error instanceof JobError)) throw error;
      samples = Math.min(cap, BLIND_GROWTH * samples);
      continue;
    }
    const error = errorOf(target, outcome);
    const excess = error / (target.relative ?? target.stderr ?? 0);
    if (excess > 0 && excess <= 1) return finished(outcome, depth > 1 && !growth.canGrow() ? 0 : samples);
    const share = excess > 0 ? (job.method.growth?.shareOf(target.result, outcome.results) ?? 0) : 0;
    const [deep, sampled] = [share, 1 - share].map((part) => part * excess * excess);
    // At the cap, depth can still meet the target if the samples alone do.
    if (share > 0.5 || (share > 0 && samples === cap && sampled < 1)) {
      if (depth < DEEPENING.most) {
        depth = nextDepth(depth, excessOver(deep, sampled));
        continue;
      }
      if (deep >= 1) return finished(outcome, growth.canGrow() ? samples : 0, tooShallow(target));
    }
    if (!growth.canGrow()) return finished(outcome, 0, ...(error === 0 ? [] : [beyondSamples(target)]));
    if (samples === cap) return finished(outcome, samples, shortfall(target, samples, error, excess));
    const short = share > 0 ? Math.sqrt(excessOver(sampled, deep)) : excess;
    const needed = short > 0 ? samples * short * short : cap;
    samples = Math.min(cap, nextRound(samples, short));
    growth.likely = Math.min(cap, Math.max(samples, needed));
  }
}

/** For a fault in the target that only real results could show. */
function errorOf(target: TargetSpec, { results }: Outcome): number {
  try {
    return largestError(target, results);
  } catch (error) {
    throw error instanceof JobError ? new CalculationError(`${error.message} The work done so far is kept.`) : error;
  }
}

/** The job with a method that stops at the job's target. Throws a JobError if that names what the job will not give. */
export function withTarget(job: Job): Job {
  const { target, samples } = job.spec;
  if (!target) return job;
  const results = expectedResults(withSamples(job, Math.min(FIRST_ROUND, samples)));
  if (results) aimedAt(target, results);
  const method: Method = {
    ...job.method,
    plan: () => planTo(target, job),
    forecast: () => expectedStages(job),
    prepare: (_, stage, backend) => preparePart(job, stage, backend),
  };
  return { ...job, method };
}

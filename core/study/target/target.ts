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

function* planTo(target: TargetSpec, job: Job): Plan {
  const growth = new Growth(job);
  const cap = job.spec.samples;
  for (let samples = Math.min(FIRST_ROUND, cap); ; ) {
    let outcome: Outcome;
    try {
      outcome = yield* growth.to(samples);
    } catch (error) {
      // What a few samples cannot give, more may.
      if (samples === cap || !(error instanceof CalculationError || error instanceof JobError)) throw error;
      samples = Math.min(cap, BLIND_GROWTH * samples);
      continue;
    }
    const error = errorOf(target, outcome);
    const excess = error / (target.relative ?? target.stderr ?? 0);
    if (excess > 0 && excess <= 1) return finished(outcome, samples);
    if (!growth.canGrow()) return finished(outcome, 0, ...(error === 0 ? [] : [beyondSamples(target)]));
    if (samples === cap) return finished(outcome, samples, shortfall(target, samples, error, excess));
    const needed = excess > 0 ? samples * excess * excess : cap;
    samples = Math.min(cap, nextRound(samples, excess));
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

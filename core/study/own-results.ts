/** The results that a job adds to its method's, and those that it leaves out. */
import { withDistributions } from "../dynamics/distributions.js";
import { withLifetimes } from "../dynamics/lifetimes.js";
import type { Job, Plan } from "../dynamics/method.js";
import { describeResult, SHARED_RESULTS } from "../dynamics/results.js";
import { namedAmong } from "../estimators/places.js";
import type { Outcome } from "../estimators/result.js";
import { JobError } from "../job/errors.js";
import { MOST_DIAGONALISED } from "../models/model.js";
import { expectedResults } from "./forecast.js";

const NEED_EIGENSTATES = ["adiabatic-population", "transmission", "reflection"];

/** The diagnostics that are single numbers stay, since they say how far to trust the rest. */
function chosen(job: Job, { results, warnings }: Outcome): Outcome {
  const wanted = job.spec.output?.results;
  const isKept = ([name, { axes }]: [string, Outcome["results"][string]]): boolean =>
    !wanted ||
    wanted.includes(name.toLowerCase()) ||
    (describeResult(name, axes, job)?.role === "diagnostic" && axes[0]?.name !== "time");
  return { results: Object.fromEntries(Object.entries(results).filter(isKept)), warnings };
}

const extended = (job: Job, outcome: Outcome): Outcome =>
  withLifetimes(job, { ...outcome, results: withDistributions(job.spec, outcome.results) });

/** One that other methods give may be missing, so that a scan of methods can share the list. */
function checkWanted(job: Job, given: readonly string[]): void {
  const wanted = job.spec.output?.results ?? [];
  const givesAny = given.some((name) => wanted.includes(name.toLowerCase()));
  for (const [k, name] of wanted.entries()) {
    if (!(givesAny && Object.hasOwn(SHARED_RESULTS, name))) namedAmong(name, given, ["output", "results", k]);
  }
}

function checkSize({ spec, model }: Job): void {
  const costly = (spec.output?.results ?? []).findIndex((name) => NEED_EIGENSTATES.includes(name));
  if (model.states <= MOST_DIAGONALISED) return;
  const limit = `needs the adiabatic states, which are found for up to ${MOST_DIAGONALISED} states`;
  if (costly >= 0) throw new JobError(["output", "results", costly], `${limit}. Remove it.`);
  const { state = {} } = spec.initial ?? {};
  if ((state.mixture ?? [state]).some(({ adiabatic }) => adiabatic !== undefined))
    throw new JobError(
      ["initial", "state", state.mixture ? "mixture" : "adiabatic"],
      `${limit}. Give a diabatic state or amplitudes.`,
    );
}

/** The job with a method that gives them. Throws a JobError if it names a result that it will not have. */
export function withOwnResults(job: Job): Job {
  const { distributions, lifetimes, output } = job.spec;
  checkSize(job);
  if (!distributions && !lifetimes && !output?.results) return job;
  const { method } = job;
  const results = expectedResults(job);
  if (results) {
    // Those that were not asked for were not computed, but belong among the suggestions.
    const others = output?.results?.some((name) => !(name in results))
      ? expectedResults({ ...job, spec: { ...job.spec, output: undefined } })
      : undefined;
    checkWanted(job, Object.keys(extended(job, { results: { ...others, ...results }, warnings: [] }).results));
  }
  function* plan(given: Job): Plan {
    const outcome = extended(given, yield* method.plan(given));
    checkWanted(given, Object.keys(outcome.results));
    return chosen(given, outcome);
  }
  return { ...job, method: { ...method, plan } };
}

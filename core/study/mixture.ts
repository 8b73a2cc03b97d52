/**
 * A start from a mixture of states, for every method of dynamics: one calculation from each pure state, with random numbers
 * of its own and its share of the samples. What is linear in the start is then added up by weight.
 */
import { isDeepStrictEqual } from "node:util";
import type { Job, Method, Plan, Stage } from "../dynamics/method.js";
import { describeResult } from "../dynamics/results.js";
import { exactResult, type Outcome, type Result } from "../estimators/result.js";
import { listed } from "../job/errors.js";
import { total } from "../numerics/arrays.js";
import { expectedStages } from "./forecast.js";

/** Far beyond the seeds that people type, and with room for every state within the whole numbers of a double. */
const SEED_SPACING = 1e12;
const LARGEST_SEED = 4e15;
/** For an error bar. */
const FEWEST_SAMPLES = 2;

/** Means of operators. Any other answer, such as a mean on one state or a fitted rate, is left out. */
const LINEAR = new Set([
  "absorbed",
  "field-work",
  ...["adiabatic", "diabatic", "level", "multiplet", "spin-free"].map((basis) => `${basis}-population`),
  ...["adiabatic", "diabatic"].map((basis) => `${basis}-coherence`),
  ...["position", "momentum"].flatMap((space) => [space, `${space}-squared`, `weighted-${space}`]),
  ...["energy", "kinetic-energy", "weighted-energy", "level-energy", "transmission", "reflection", "observable"],
  ...["density", "state-density", "position-density", "momentum-histogram", "momentum-distribution", "spin-vector"],
  ...["adiabatic-density", "dipole-correlation", "absorption"],
]);

/** Diagnostics that count, and those of which the worst matters. The others are averaged like answers. */
const COUNTS = /^(\w+-trajectories|effective-samples|trees)$/;
const WORST =
  /^(largest-.*|\w+-change|depth|terms|matrices|courant-number|distance|reversal-error|relative-difference)$/;

interface Part {
  /** Its place in the job's list. */
  readonly place: number;
  readonly weight: number;
  readonly job: Job;
}

function partsOf(job: Job, method: Method): Part[] {
  const { initial, samples, seed } = job.spec;
  const mixture = initial?.state?.mixture ?? [];
  const sum = total(mixture.map(({ weight }) => weight));
  return mixture.flatMap(({ weight: share, ...state }, place) => {
    const weight = share / sum;
    const spec = {
      ...job.spec,
      seed: (seed % LARGEST_SEED) + place * SEED_SPACING,
      samples: Math.max(FEWEST_SAMPLES, Math.round(weight * samples)),
      initial: { ...initial, state },
    };
    return weight > 0 ? { place, weight, job: { ...job, method, spec } } : [];
  });
}

const renamed = (stage: Stage, { place }: Part): Stage => ({ ...stage, name: `start-${place}-${stage.name}` });

function combined(name: string, results: readonly Result[], weights: readonly number[]): Result {
  const [{ axes, mean }] = results;
  const across = (join: (values: number[]) => number, key: "mean" | "stderr" = "mean"): number[] =>
    mean.map((_, cell) => join(results.map((result) => result[key][cell])));
  if (WORST.test(name))
    return exactResult(
      axes,
      across((values) => Math.max(...values)),
    );
  if (name.startsWith("least-"))
    return exactResult(
      axes,
      across((values) => Math.min(...values)),
    );
  const factors = COUNTS.test(name) ? weights.map(() => 1) : weights;
  const weighted = (values: number[]): number[] => values.map((value, k) => value * factors[k]);
  return {
    axes,
    mean: across((values) => total(weighted(values))),
    stderr: across((errors) => Math.sqrt(total(weighted(errors).map((error) => error * error))), "stderr"),
  };
}

function mixed(parts: readonly Part[], outcomes: readonly Outcome[]): Outcome {
  const [results, lost]: [Record<string, Result>, string[]] = [{}, []];
  for (const name of new Set(outcomes.flatMap((outcome) => Object.keys(outcome.results)))) {
    const own = outcomes.flatMap((outcome) => outcome.results[name] ?? []);
    const isAnswer = describeResult(name, own[0].axes, parts[0].job)?.role !== "diagnostic";
    const areAlike = own.length === parts.length && own.every(({ axes }) => isDeepStrictEqual(axes, own[0].axes));
    if (areAlike && (!isAnswer || LINEAR.has(name)))
      results[name] = combined(
        name,
        own,
        parts.map(({ weight }) => weight),
      );
    else if (isAnswer) lost.push(name);
  }
  const isShared = (warning: string): boolean => outcomes.every(({ warnings }) => warnings.includes(warning));
  const warnings = outcomes.flatMap((outcome, k) =>
    outcome.warnings.map((warning) =>
      isShared(warning) ? warning : `From initial.state.mixture.${parts[k].place}: ${warning}`,
    ),
  );
  const loss = `These results cannot be added up over a mixture, and are left out: ${listed(lost)}. For them, scan initial.state over the pure states.`;
  return { results, warnings: [...new Set(warnings), ...(lost.length > 0 ? [loss] : [])] };
}

/** The job with a method that starts from its mixture. Throws a JobError if the method refuses one of the states. */
export function withMixture(job: Job): Job {
  if (!job.spec.initial?.state?.mixture) return job;
  const { follow: _, ...inner } = job.method;
  for (const part of partsOf(job, inner)) inner.plan(part.job).next();
  function* plan(given: Job): Plan {
    const [parts, outcomes]: [Part[], Outcome[]] = [partsOf(given, inner), []];
    for (const part of parts) {
      const own = inner.plan(part.job);
      let step = own.next();
      while (!step.done) step = own.next(yield renamed(step.value, part));
      outcomes.push(step.value);
    }
    return mixed(parts, outcomes);
  }
  const method: Method = {
    ...inner,
    plan,
    ...(inner.forecast && {
      forecast: (given) =>
        partsOf(given, inner).flatMap((part) => expectedStages(part.job).map((stage) => renamed(stage, part))),
    }),
    prepare(given, stage, backend) {
      const [, place, name] = /^start-(\d+)-(.*)/s.exec(stage.name) ?? [];
      const [part] = partsOf(given, inner).filter((each) => each.place === Number(place));
      return inner.prepare(part.job, { ...stage, name }, backend);
    },
  };
  return { ...job, method };
}

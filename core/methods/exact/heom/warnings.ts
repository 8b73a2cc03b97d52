/** What a search left unsettled, and where the job's baths are not those of a trajectory method. */
import { brief, plural } from "../../../job/errors.js";
import { MAX_DEPTH, MAX_GIGABYTES } from "./options.js";
import type { Problem } from "./problem.js";
import type { Found } from "./search.js";
import { sizeOf } from "./trial.js";

/** A larger share of the reorganisation energy above the modes spoils a comparison with a trajectory method. */
const NOTICEABLE_CUT = 0.05;

const by = (change: number): string => (Number.isFinite(change) ? `by ${brief(change, 2)}` : "without bound");

function convergenceWarnings(problem: Problem, { trial, changes }: Found): (string | false)[] {
  const { tolerance, depth, terms, memory } = problem.job.options;
  const isShort = (change: number): boolean => change > tolerance;
  const above = `which is above the tolerance of ${brief(tolerance)}`;
  const room = `A larger hierarchy does not fit in ${memory} GB. ${memory < MAX_GIGABYTES ? "Raise method.memory, or lower" : "Lower"} time.end.`;
  const next = { ...trial, depth: trial.depth + 1 };
  const isFull = sizeOf(problem, next).bytes > 1e9 * memory;
  const unstable = `No depth up to ${MAX_DEPTH} that fits in ${memory} GB does better. Lower time.end.`;
  const count = plural(Math.max(0, ...trial.terms), "term");
  return [
    isShort(changes.depth) &&
      `The hierarchy has not converged at depth ${trial.depth}: its last levels change the density matrix ${by(changes.depth)}, ${above}. ${depth ? "Raise method.depth, or remove it." : isFull ? room : unstable}`,
    isShort(changes.terms) &&
      `The baths have not converged with ${count}: more change the density matrix ${by(changes.terms)}, ${above}. ${terms !== undefined ? "Raise method.terms, or remove it." : Number.isFinite(changes.terms) ? room : "Lower time.end."}`,
    Number.isNaN(changes.terms) &&
      `The baths may not have converged with ${count}, since no better expansion of them can be tried. Smooth the density, raise the temperature, or lower time.end.`,
    isShort(changes.step) &&
      `Half the step changes the density matrix ${by(changes.step)}, ${above}. Shorten time.step.`,
  ];
}

function bathWarnings({ job, baths }: Problem): (string | false)[] {
  const lacking = Math.max(0, ...baths.map(({ cutShare }) => cutShare));
  return [
    lacking > NOTICEABLE_CUT &&
      `heom takes each density whole, and ignores its highest and modes. A trajectory method on this job lacks ${brief(100 * lacking, 2)}% of the reorganisation energy, so raise highest before you compare them.`,
    baths.length > 0 &&
      job.spec.initial?.bath?.sampling === "classical" &&
      "initial.bath.sampling has no effect, since the baths of heom are always quantum. Use wigner to compare it with a trajectory method.",
    ...baths.map(
      ({ series, place }) => series.doubt !== undefined && `The correlation function of bath ${place} ${series.doubt}`,
    ),
  ];
}

export const warningsOf = (problem: Problem, found: Found): string[] =>
  [...convergenceWarnings(problem, found), ...bathWarnings(problem)].filter((warning) => warning !== false);

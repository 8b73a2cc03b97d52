/** Why trajectories fail, and what every method that runs them says of failures and of drift in the energy. */
import { exactResult, type Result } from "../../estimators/result.js";
import { brief, CalculationError } from "../../job/errors.js";
import { total } from "../../numerics/arrays.js";

export const FAILURE_CAUSES = ["not-finite", "energy-drift", "step-cap", "rejected"] as const;
/** With one that only a model with tables counts, so that other jobs keep the shape of their stored sums. */
export const ALL_CAUSES = [...FAILURE_CAUSES, "left-table"] as const;
export type FailureCause = (typeof ALL_CAUSES)[number];

/** What stands for a cause in a lane's memory, where 0 is no failure. */
export const failureCode = (cause: FailureCause): number => 1 + ALL_CAUSES.indexOf(cause);

/** A mean drift above this share of the kinetic energy earns a warning. */
const NOTICEABLE_DRIFT = 0.01;

const WORDING: Record<FailureCause, string> = {
  "not-finite": "stopped being finite. Check that the potential is defined wherever they go, or shorten time.step.",
  "energy-drift": "drifted in energy by more than method.energy-tolerance. Shorten time.step.",
  "step-cap": "needed more refinement of a step than is allowed. Shorten time.step.",
  rejected: "were rejected by the method's own rule.",
  "left-table": "left the range of a table. Extend it, or give it outside: linear or constant.",
};

/** `counts` go by cause, and may stop short of the last. */
export function failedTrajectories(counts: ArrayLike<number>): Result {
  const causes = ALL_CAUSES.slice(0, Math.max(counts.length, FAILURE_CAUSES.length));
  return exactResult(
    [{ name: "cause", values: causes }],
    causes.map((_, k) => counts[k] ?? 0),
  );
}

export interface FailureTerms {
  readonly unitName?: string;
  /** In place of the usual words after "3 of 100 trajectories". */
  readonly wording?: Partial<Record<FailureCause, string>>;
  /** Whether one failure spoils the result, as it does a quadrature. */
  readonly needsAll?: boolean;
}

/** Throws if the failures leave no result. */
export function failureWarnings(counts: ArrayLike<number>, units: number, terms: FailureTerms = {}): string[] {
  const { unitName = "trajectories", wording, needsAll } = terms;
  const warnings = ALL_CAUSES.flatMap((cause, k) =>
    counts[k] > 0 ? [`${counts[k]} of ${units} ${unitName} ${wording?.[cause] ?? WORDING[cause]}`] : [],
  );
  if (total(counts) >= (needsAll ? 1 : units)) throw new CalculationError(`There is no result: ${warnings.join(" ")}`);
  return warnings.map((warning) => `${warning} They are left out of every mean, which may bias it.`);
}

export function driftWarnings(drift: number, kinetic: number): string[] {
  if (!(kinetic > 0 && drift > NOTICEABLE_DRIFT * kinetic)) return [];
  const share = brief((100 * drift) / kinetic, 2);
  return [
    `The energy of a trajectory drifts by ${brief(drift)} on average, ${share}% of its kinetic energy. Shorten time.step.`,
  ];
}

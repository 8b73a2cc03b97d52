/**
 * What the step costs the coupled ensembles. Their total energy also drifts where they fail to cover each other, so the
 * errors of the step are summed as they are made.
 */

import { excursion, largestKinetic, stepWarnings } from "../../../dynamics/grids/step-check.js";
import type { Result } from "../../../estimators/result.js";
import { math } from "../../../formulas/math.js";
import { brief } from "../../../job/errors.js";
import { compilePointwise, type Pointwise } from "../../../kernel/pointwise.js";
import type { Model } from "../../../models/model.js";
import { potentialAt } from "../../../models/potential/potential.js";
import { total } from "../../../numerics/arrays.js";
import type { WeightedPoints } from "./ensembles.js";

/** The places of the sums that are kept. */
const [MISSED, ALIASED, COST, ENERGY_ERROR, DRIFT] = [0, 1, 2, 3, 4];
export const WATCHED = 5;

/** A smaller change of the populations, or error in them, is of no account. */
const NEGLIGIBLE = 1e-6;
const NOTICEABLE_SHARE = 0.1;

/** A share of the change, kept between 0.001 and 0.02, and never more than the change itself. */
const toleratedError = (change: number): number =>
  Math.min(0.02, Math.max(0.001, NOTICEABLE_SHARE * change), Math.max(NEGLIGIBLE, change));

export class StepWatch {
  /** The squared coupling, the gap, and the energy of a point on each diabatic surface. */
  private readonly measure: Pointwise;

  constructor(
    model: Model,
    private readonly dt: number,
  ) {
    this.measure = compilePointwise(2, ([position, p]) => {
      const { common, matrix } = potentialAt(model, [position]);
      const [[first, coupling], [, second]] = matrix;
      const rest = math("common + p^2 / (2 * mass)", { common, p, mass: model.coordinates[0].mass });
      return [coupling.square(), second.sub(first), first.add(rest), second.add(rest)];
    });
  }

  /**
   * Takes the step, and adds its errors to `sums`. Weight needs one step to reach the coherence and another to leave it,
   * so each step misses a transfer of (V dt)^2 times the difference of the populations. And the populations lag by half
   * a step, since they change at the rate of its start.
   */
  around(step: () => boolean, ensembles: readonly WeightedPoints[], sums: Float64Array): boolean {
    const { dt } = this;
    const measured = (): Float64Array[][] =>
      ensembles.slice(0, 2).map(({ position, momentum }) => this.measure([position, momentum]).map((c) => c.slice()));
    const [before, population] = [measured(), total(ensembles[0].re)];
    if (!step()) return false;
    let missed = 0;
    for (const [state, after] of measured().entries()) {
      const [squaredCoupling, gap] = before[state];
      for (const [j, weight] of ensembles[state].re.entries()) {
        const transfer = (1 - 2 * state) * weight * squaredCoupling[j] * dt * dt;
        missed += transfer;
        if (Math.abs(gap[j]) * dt > Math.PI) sums[ALIASED] += Math.abs(transfer);
        sums[ENERGY_ERROR] += weight * (after[2 + state][j] - before[state][2 + state][j]);
      }
    }
    sums[MISSED] += Math.abs(missed);
    sums[COST] = Math.max(sums[COST], sums[MISSED] + Math.abs(total(ensembles[0].re) - population) / 2);
    sums[DRIFT] = Math.max(sums[DRIFT], Math.abs(sums[ENERGY_ERROR]));
    return true;
  }
}

export function ensembleStepWarnings(model: Model, results: Record<string, Result>, sums: readonly number[]): string[] {
  const change = excursion(results["diabatic-population"].mean.filter((_, at) => at % 2 === 0));
  if (sums[COST] > toleratedError(change))
    return [
      `The scheme is of first order, and its step costs the populations about ${brief(Math.min(1, sums[COST]), 2)}, where they change by ${brief(change, 2)}. Shorten time.step.`,
    ];
  if (sums[ALIASED] > NOTICEABLE_SHARE * sums[MISSED] && change > NEGLIGIBLE)
    return ["Where the states are coupled, their coherence makes over half a turn in one step. Shorten time.step."];
  const kinetic = largestKinetic(results["momentum-squared"].mean, model.coordinates[0].mass);
  return stepWarnings({ drift: sums[DRIFT], kinetic });
}

/** Adds finished ring-polymer trajectories to a tally, and turns the tally into results. */

import { coordinateAxis, stateAxis, timeAxis } from "../../../dynamics/axes.js";
import { mixing, movesField, signWarnings, spreadsField } from "../../../dynamics/chains/diagnostics.js";
import {
  FAILURE_CAUSES,
  type FailureCause,
  failedTrajectories,
  failureWarnings,
} from "../../../dynamics/trajectories/failures.js";
import { jackknife } from "../../../estimators/jackknife.js";
import { MedianBins } from "../../../estimators/medians.js";
import { cellCount, estimatedResult, exactResult, type Outcome, type Result } from "../../../estimators/result.js";
import { SignedSums, splitRows } from "../../../estimators/signed-sums.js";
import type { Tally, TallyShape } from "../../../estimators/tally.js";
import { total } from "../../../numerics/arrays.js";
import { moveAxis, watchedBy } from "../sampling/ensemble.js";
import { splicedAxis, splicer, type TimeEstimator, timeEstimatorsOf } from "./estimators.js";
import { measurementLayout, type RingDynamics } from "./kernel.js";

const MEDIANS = new MedianBins(-0.5, 1.5, 200);

const FAILURE_WORDING: Partial<Record<FailureCause, string>> = {
  "not-finite": "stopped being finite. Check that the potential is defined wherever they go.",
  "energy-drift":
    "drifted by more than method.reduced-energy-tolerance. Lower method.tolerance, or for fixed steps time.step.",
  "step-cap": "needed more than method.force-call-limit, as those that start near a node of Theta do.",
  rejected: "crossed a node of Theta, which only fixed steps do. Shorten time.step, or use the adaptive integrator.",
};

export interface Finished {
  /** A measurement for each output time that it reached. */
  readonly series: Float64Array;
  /** 1 + the place of its cause, or 0. */
  readonly failure: number;
  readonly calls: number;
  /** Whether it is the first of the first chain, which is reported by itself too. */
  readonly isFirst: boolean;
}

export class Averages {
  readonly sums: SignedSums;
  readonly shape: TallyShape;
  private readonly estimators: readonly TimeEstimator[];
  private readonly layout: ReturnType<typeof measurementLayout>;
  private readonly placeOf: ReturnType<typeof splicer>;

  constructor(private readonly dynamics: RingDynamics) {
    const { ensemble, options, time } = dynamics;
    this.estimators = timeEstimatorsOf(dynamics);
    this.sums = new SignedSums(this.estimators, options.biased || !!ensemble.surface);
    this.layout = measurementLayout(ensemble);
    this.placeOf = splicer(dynamics);
    const cells = ensemble.surface?.isWeighted === false ? (2 * time.intervals + 1) * ensemble.model.states : 0;
    this.shape = {
      begun: { kind: "sum", columns: 1 },
      rows: { kind: "rows", columns: this.sums.columns },
      moves: movesField(moveAxis(ensemble)),
      spreads: spreadsField(watchedBy(ensemble).length),
      // Trajectories, and their force calls.
      work: { kind: "rows", columns: 2 },
      failures: { kind: "sum", columns: FAILURE_CAUSES.length },
      drift: { kind: "max", columns: 1 },
      first: { kind: "sum", columns: (time.intervals + 1) * this.layout.columns },
      histograms: { kind: "sum", columns: cells * MEDIANS.columns },
    };
  }

  add(tally: Tally, chain: number, { series, failure, calls, isFirst }: Finished): void {
    const { sums, layout } = this;
    const { states } = this.dynamics.ensemble.model;
    tally.work[2 * chain]++;
    tally.work[2 * chain + 1] += calls;
    if (isFirst) tally.first.fill(Number.NaN).set(series);
    if (failure) {
      tally.failures[failure - 1]++;
      return;
    }
    const row = tally.rows.subarray(chain * sums.columns, (chain + 1) * sums.columns);
    const sign = series[layout.sign];
    sums.add(row, 0, sign, 1);
    for (let output = 0, at = 0; at < series.length; output++, at += layout.columns) {
      const place = this.placeOf(series, output);
      tally.drift[0] = Math.max(tally.drift[0], Math.abs(series[at + layout.energy] - series[layout.energy]));
      for (const { name, width, isSpliced, value } of this.estimators) {
        const first = sums.startOf(name) + (isSpliced ? place : output) * width;
        for (let k = 0; k < width; k++) sums.add(row, first + k, sign * value(series, at, k), value(series, at, k));
      }
      for (let n = 0; tally.histograms.length > 0 && n < states; n++) {
        const bin = MEDIANS.columnOf(series[at + layout.lastPopulations + n]);
        tally.histograms[(place * states + n) * MEDIANS.columns + bin]++;
      }
    }
  }

  outcome(tally: Tally): Outcome {
    const { ensemble, options } = this.dynamics;
    const work = splitRows(tally.work, 2);
    const count = total(work.map(([trajectories]) => trajectories));
    const failures = failureWarnings(tally.failures, count, { wording: FAILURE_WORDING });
    const watch = {
      "largest-reduced-energy-drift": exactResult([], tally.drift),
      "failed-trajectories": failedTrajectories(tally.failures),
    };
    if (options["fixed-start"]) {
      return {
        results: { ...this.traced(tally), "force-calls": exactResult([], [work[0][1]]), ...watch },
        warnings: failures,
      };
    }
    const means = this.sums.results(splitRows(tally.rows, this.sums.columns));
    const moves = mixing(moveAxis(ensemble), watchedBy(ensemble), tally);
    const calls = { axes: [], ...jackknife(work, ([trajectories, all]) => [all / trajectories]) };
    return {
      results: {
        ...means,
        ...this.medians(tally),
        ...this.traced(tally),
        ...moves.results,
        "force-calls": calls,
        ...watch,
      },
      warnings: [...signWarnings(means, work.length), ...failures, ...moves.warnings],
    };
  }

  private medians({ histograms }: Tally): Record<string, Result> {
    if (histograms.length === 0) return {};
    const estimates = splitRows(histograms, MEDIANS.columns).map((counts) => MEDIANS.estimate(counts));

    const axes = [splicedAxis(this.dynamics), stateAxis(this.dynamics.ensemble.model)];
    return { "biased-spliced-median-population": estimatedResult(axes, estimates) };
  }

  /** The first trajectory by itself. */
  private traced({ first }: Tally): Record<string, Result> {
    const { layout } = this;
    const { ensemble, time } = this.dynamics;
    const { model } = ensemble;
    const rows = splitRows(first, layout.columns);
    const along = (column: number, ...axes: Result["axes"]): Result => {
      const values = rows.flatMap((row) => [...row.subarray(column, column + cellCount(axes))]);
      return exactResult([timeAxis(time), ...axes], values);
    };
    return {
      "traced-population": along(layout.lastPopulations, stateAxis(model)),
      ...(model.coordinates.length > 0 && { "traced-position": along(layout.centroids, coordinateAxis(model)) }),
      "traced-theta": along(layout.theta),
      "traced-reduced-energy": along(layout.energy),
    };
  }
}

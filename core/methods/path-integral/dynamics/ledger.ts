/** Adds finished ring-polymer trajectories to a tally, and turns the tally into results. */

import { coordinateAxis, stateAxis, timeAxis } from "../../../dynamics/axes.js";
import { acceptance, movesField, signWarnings } from "../../../dynamics/chains/diagnostics.js";
import type { FailureCause } from "../../../dynamics/trajectories/failures.js";
import { FAILURE_CAUSES, failedTrajectories, failureWarnings } from "../../../dynamics/trajectories/failures.js";
import { jackknife } from "../../../estimators/jackknife.js";
import { MedianBins } from "../../../estimators/medians.js";
import { exactResult, type Outcome, type Result } from "../../../estimators/result.js";
import { SignedSums, splitRows } from "../../../estimators/signed-sums.js";
import type { Tally, TallyShape } from "../../../estimators/tally.js";
import { total } from "../../../numerics/arrays.js";
import { moveAxis } from "../sampling/ensemble.js";
import { type Flights, sightLayout } from "./kernel.js";
import { type Observable, observablesOf, splicedAxis, splicer } from "./observables.js";

const MEDIANS = new MedianBins(-0.5, 1.5, 200);

const FAILURE_WORDING: Record<FailureCause, string> = {
  "not-finite": "stopped being finite. Check that the potential is defined wherever they go.",
  "energy-drift":
    "drifted by more than method.reduced-energy-tolerance. Lower method.tolerance, or for fixed steps time.step.",
  "step-cap": "needed more than method.force-call-limit, as those that start near a node of Theta do.",
  rejected: "crossed a node of Theta, which only fixed steps do. Shorten time.step, or use the adaptive integrator.",
};

export interface Finished {
  /** One for each output time that it reached. */
  readonly sights: Float64Array;
  /** 1 + the place of its cause, or 0. */
  readonly failure: number;
  readonly calls: number;
  /** Whether it is the first of the first chain, which is reported by itself too. */
  readonly isFirst: boolean;
}

export class Ledger {
  readonly sums: SignedSums;
  readonly shape: TallyShape;
  private readonly observables: readonly Observable[];
  private readonly sight: ReturnType<typeof sightLayout>;
  private readonly placeOf: ReturnType<typeof splicer>;

  constructor(private readonly flights: Flights) {
    const { ensemble, options, time } = flights;
    this.observables = observablesOf(flights);
    this.sums = new SignedSums(this.observables, options.biased || !!ensemble.surface);
    this.sight = sightLayout(ensemble);
    this.placeOf = splicer(flights);
    const cells = ensemble.surface?.isWeighted === false ? (2 * time.intervals + 1) * ensemble.model.states : 0;
    this.shape = {
      begun: { kind: "sum", columns: 1 },
      rows: { kind: "rows", columns: this.sums.columns },
      moves: movesField(moveAxis(ensemble)),
      // Trajectories, and their force calls.
      work: { kind: "rows", columns: 2 },
      failures: { kind: "sum", columns: FAILURE_CAUSES.length },
      drift: { kind: "max", columns: 1 },
      first: { kind: "sum", columns: (time.intervals + 1) * this.sight.columns },
      histograms: { kind: "sum", columns: cells * MEDIANS.columns },
    };
  }

  add(tally: Tally, chain: number, { sights, failure, calls, isFirst }: Finished): void {
    const { sums, sight } = this;
    const { states } = this.flights.ensemble.model;
    tally.work[2 * chain]++;
    tally.work[2 * chain + 1] += calls;
    if (isFirst) tally.first.fill(Number.NaN).set(sights);
    if (failure) {
      tally.failures[failure - 1]++;
      return;
    }
    const row = tally.rows.subarray(chain * sums.columns, (chain + 1) * sums.columns);
    const sign = sights[sight.sign];
    sums.add(row, 0, sign, 1);
    for (let output = 0, at = 0; at < sights.length; output++, at += sight.columns) {
      const place = this.placeOf(sights, output);
      tally.drift[0] = Math.max(tally.drift[0], Math.abs(sights[at + sight.energy] - sights[sight.energy]));
      for (const { name, width, isSpliced, value } of this.observables) {
        const first = sums.startOf(name) + (isSpliced ? place : output) * width;
        for (let k = 0; k < width; k++) sums.add(row, first + k, sign * value(sights, at, k), value(sights, at, k));
      }
      for (let n = 0; tally.histograms.length > 0 && n < states; n++) {
        tally.histograms[
          (place * states + n) * MEDIANS.columns + MEDIANS.columnOf(sights[at + sight.lastPopulations + n])
        ]++;
      }
    }
  }

  outcome(tally: Tally): Outcome {
    const { ensemble, options } = this.flights;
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
        warnings: [],
      };
    }
    const [means, moves] = [
      this.sums.results(splitRows(tally.rows, this.sums.columns)),
      acceptance(moveAxis(ensemble), tally),
    ];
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
    const [mean, stderr] = [estimates.map((each) => each.mean), estimates.map((each) => each.stderr)];
    const axes = [splicedAxis(this.flights), stateAxis(this.flights.ensemble.model)];
    return { "biased-spliced-median-population": { axes, mean, stderr } };
  }

  /** The first trajectory by itself. */
  private traced({ first }: Tally): Record<string, Result> {
    const { sight } = this;
    const { ensemble, time } = this.flights;
    const { model } = ensemble;
    const along = (column: number, ...axes: Result["axes"]): Result =>
      exactResult(
        [timeAxis(time), ...axes],
        splitRows(first, sight.columns).flatMap((row) => [
          ...row.subarray(column, column + (axes[0]?.values.length ?? 1)),
        ]),
      );
    return {
      "traced-population": along(sight.lastPopulations, stateAxis(model)),
      ...(model.coordinates.length > 0 && { "traced-position": along(sight.centroids, coordinateAxis(model)) }),
      "traced-theta": along(sight.theta),
      "traced-reduced-energy": along(sight.energy),
    };
  }
}

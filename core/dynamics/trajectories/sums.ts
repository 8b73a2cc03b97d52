/** Adds the rows of trajectories to a tally, and turns the merged tally into results. */

import { jackknife } from "../../estimators/jackknife.js";
import { addSamples, type Estimate, estimate, sampleCount } from "../../estimators/moments.js";
import { addRatioSample, estimateRatio } from "../../estimators/ratios.js";
import { estimatedResult, exactResult, type Outcome, type Result } from "../../estimators/result.js";
import { isWhole, type Tally, type TallyShape } from "../../estimators/tally.js";
import { timeAxis } from "../axes.js";
import type { Derived } from "./dynamics.js";
import {
  driftWarnings,
  FAILURE_CAUSES,
  type FailureCause,
  type FailureTerms,
  failedTrajectories,
  failureWarnings,
} from "./failures.js";
import { type Declared, type RecordLayout, WATCH } from "./record.js";

/** A trajectory's jackknife group is its number modulo this. The errors are then themselves good to about 9%. */
const GROUPS = 64;

export class TrajectorySums {
  readonly shape: TallyShape;
  /** The columns of the row that each part of the tally draws on. */
  private readonly numerators: readonly number[];
  private readonly denominators: readonly number[];
  private readonly maxima: readonly number[];
  private readonly grouped: readonly number[];
  private readonly kept: readonly number[];
  /** Each has a field of its own: of moments if it `isPlain`, an unweighted run of columns, and else of ratios. */
  private readonly supplements: readonly { name: string; values: number[]; weights: number[]; isPlain: boolean }[];

  constructor(
    private readonly layout: RecordLayout,
    private readonly derived: readonly Derived[] = [],
    causes: readonly FailureCause[] = FAILURE_CAUSES,
  ) {
    const weighted = layout.observables.filter(({ over, supplementary }) => over !== undefined && !supplementary);
    this.numerators = weighted.flatMap((observable) => layout.columnsOf(observable));
    this.denominators = weighted.flatMap((observable) => layout.weightColumnsOf(observable));
    this.maxima = [
      layout.watchStart + WATCH.drift,
      ...layout.observables.flatMap((observable) => (observable.largest ? layout.columnsOf(observable) : [])),
    ];
    const fractions = derived.flatMap((each) => this.fractionsOf(each));
    this.grouped = [
      ...new Set(fractions.flatMap((list) => [0, 1].flatMap((side) => list.flatMap((pair) => pair[side] ?? [])))),
    ];
    this.kept = layout.observables.flatMap((observable) => (observable.kept ? layout.columnsOf(observable) : []));
    this.supplements = layout.observables
      .filter(({ supplementary }) => supplementary)
      .map((observable) => {
        const [values, weights] = [layout.columnsOf(observable), layout.weightColumnsOf(observable)];
        const isPlain = weights.length === 0 && values.every((column, k) => column === values[0] + k);
        return { name: observable.name, values, weights, isPlain };
      });
    const supplements = this.supplements.map(({ name, values, isPlain }) => [
      name,
      { kind: isPlain ? "moments" : "ratios", columns: values.length, supplementary: true },
    ]);
    this.shape = {
      moments: { kind: "moments", columns: layout.supplementaryStart },
      ratios: { kind: "ratios", columns: this.numerators.length },
      maxima: { kind: "max", columns: this.maxima.length },
      // Each group has its sums and then its count.
      groups: { kind: "sum", columns: derived.length > 0 ? GROUPS * (this.grouped.length + 1) : 0 },
      failures: { kind: "sum", columns: causes.length },
      ...(this.kept.length > 0 && { rows: { kind: "rows", columns: 1 + this.kept.length } }),
      ...Object.fromEntries(supplements),
    };
  }

  /** Column c of the row of trajectory `first + k` is `data[offsets[k] + c * stride]`. It is number `place + k` of its tally. */
  add(tally: Tally, first: number, data: Float64Array, offsets: readonly number[], stride: number, place = 0): void {
    const sound: number[] = [];
    for (const [k, offset] of offsets.entries()) {
      const failure = data[offset + (this.layout.watchStart + WATCH.failure) * stride];
      if (failure > 0) {
        tally.failures[failure - 1]++;
        continue;
      }
      sound.push(offset);
      this.addBeyondMoments(tally, first + k, data, offset, stride, place + k);
    }
    const counted = Int32Array.from(sound);
    addSamples(tally.moments, data, counted, 0, stride);
    for (const { name, values, isPlain } of this.supplements) {
      if (isPlain) addSamples(tally[name], data, counted, values[0] * stride, stride);
    }
  }

  private addBeyondMoments(
    tally: Tally,
    unit: number,
    data: Float64Array,
    offset: number,
    stride: number,
    place: number,
  ): void {
    const { ratios, maxima, groups, rows } = tally;
    const { numerators, denominators, grouped } = this;
    for (let k = 0; k < numerators.length; k++) {
      addRatioSample(ratios, k, data[offset + numerators[k] * stride], data[offset + denominators[k] * stride]);
    }
    for (const { name, values, weights, isPlain } of this.supplements) {
      if (isPlain) continue;
      const field = tally[name];
      for (let k = 0; k < values.length; k++) {
        addRatioSample(
          field,
          k,
          data[offset + values[k] * stride],
          weights.length > 0 ? data[offset + weights[k] * stride] : 1,
        );
      }
    }
    for (let k = 0; k < maxima.length; k++) maxima[k] = Math.max(maxima[k], data[offset + this.maxima[k] * stride]);
    rows?.set([1, ...this.kept.map((column) => data[offset + column * stride])], place * (1 + this.kept.length));
    if (groups.length === 0) return;
    const start = (unit % GROUPS) * (grouped.length + 1);
    for (let k = 0; k < grouped.length; k++) groups[start + k] += data[offset + grouped[k] * stride];
    groups[start + grouped.length]++;
  }

  /**
   * The results with their warnings, and how many `units` did not fail. `isExact` says that the result has no statistical
   * error. Throws if the failures leave no result.
   */
  outcome(
    tally: Tally,
    units: number,
    isExact: boolean,
    [one, unitName] = ["trajectory", "trajectories"],
    wording: FailureTerms["wording"] = {},
  ): Outcome & { counted: number } {
    const { watchStart } = this.layout;
    const [drift, kinetic] = [WATCH.drift, WATCH.kinetic].map(
      (column) => estimate(tally.moments, watchStart + column).mean,
    );
    const warnings = [
      ...failureWarnings(tally.failures, units, { unitName, wording, needsAll: isExact }),
      ...driftWarnings(drift, kinetic),
    ];
    const results = this.results(tally);
    const counted = sampleCount(tally.moments, watchStart);
    if (isExact) for (const [name, { axes, mean }] of Object.entries(results)) results[name] = exactResult(axes, mean);
    else if (counted === 1) warnings.push(`One ${one} gives no error bars. Raise samples.`);
    return { results, warnings, counted };
  }

  /** There must be a trajectory that did not fail. */
  results(tally: Tally): Record<string, Result> {
    const { layout } = this;
    const next = { ratio: 0, maximum: 1 };
    const estimateOf = ({ name, over, largest, supplementary }: Declared, column: number, k: number): Estimate => {
      if (supplementary) return (this.shape[name].kind === "moments" ? estimate : estimateRatio)(tally[name], k);
      if (over !== undefined) return estimateRatio(tally.ratios, next.ratio++);
      return largest ? { mean: tally.maxima[next.maximum++], stderr: 0 } : estimate(tally.moments, column);
    };
    const results: Record<string, Result> = {};
    for (const observable of layout.observables.filter(({ kept }) => !kept)) {
      if (observable.supplementary && !isWhole(this.shape[observable.name], tally[observable.name])) continue;
      const estimates = layout.columnsOf(observable).map((column, k) => estimateOf(observable, column, k));
      const axes = observable.final ? observable.axes : [timeAxis(layout.time), ...observable.axes];
      results[observable.name] = estimatedResult(axes, estimates);
    }
    for (const derived of this.derived) results[derived.name] = this.derive(derived, tally.groups);
    results["largest-energy-drift"] = exactResult([], [tally.maxima[0]]);
    results["failed-trajectories"] = failedTrajectories(tally.failures);
    return results;
  }

  /** For each source, the column of each of its numbers, and that of its weight if it has one. */
  private fractionsOf({ from, cells }: Derived): (number | undefined)[][][] {
    return from.map((name) => {
      const source = this.layout.named(name);
      const [columns, weights] = [this.layout.columnsOf(source), this.layout.weightColumnsOf(source)];
      return (cells ?? [...columns.keys()]).map((k) => [columns[k], weights[k]]);
    });
  }

  private derive(derived: Derived, sums: Float64Array): Result {
    const { axes, compute } = derived;
    const count = this.grouped.length;
    const places = new Map<number | undefined, number>(this.grouped.map((column, k) => [column, k]));
    const fractions = this.fractionsOf(derived).map((list) =>
      list.map((pair) => pair.map((part) => places.get(part) ?? count)),
    );
    const groups = Array.from({ length: GROUPS }, (_, g) => sums.subarray(g * (count + 1), (g + 1) * (count + 1)));
    const fromSums = (row: Float64Array): readonly number[] =>
      compute(...fractions.map((list) => list.map(([above, below]) => row[above] / row[below])));
    return {
      axes,
      ...jackknife(
        groups.filter((group) => group[count] > 0),
        fromSums,
      ),
    };
  }
}

/** The row of numbers that each trajectory fills in. */
import { cellCount } from "../../estimators/result.js";
import type { TimeGrid } from "../../job/schema.js";
import type { Observable } from "./dynamics.js";

export const FAILURE_CAUSES = ["not-finite", "energy-drift", "step-cap", "rejected"] as const;
export type FailureCause = (typeof FAILURE_CAUSES)[number];

/** Columns that watch over the trajectory; they follow the observables. `failure` is 1 + the first cause, or 0. */
export const WATCH = { drift: 0, kinetic: 1, failure: 2, count: 3 } as const;

/** An observable without its measurement: all that the layout and the results need. */
export type Declared = Omit<Observable<never>, "measure">;

/** A row holds the timed observables for each output time in turn, then the final ones, then the watch. */
export class RecordLayout<Item extends Declared = Declared> {
  readonly timed: readonly Item[];
  readonly final: readonly Item[];
  readonly perTime: number;
  readonly finalStart: number;
  readonly watchStart: number;
  readonly columns: number;

  constructor(
    observables: readonly Item[],
    readonly time: TimeGrid,
  ) {
    const present = observables.filter(({ axes }) => cellCount(axes) > 0);
    this.timed = present.filter(({ final }) => !final);
    this.final = present.filter(({ final }) => final);
    this.perTime = width(this.timed);
    this.finalStart = this.perTime * (time.intervals + 1);
    this.watchStart = this.finalStart + width(this.final);
    this.columns = this.watchStart + WATCH.count;
  }

  get observables(): Item[] {
    return [...this.timed, ...this.final];
  }

  named(name: string): Item {
    const found = this.observables.find((observable) => observable.name === name);
    if (!found) throw new Error(`There is no observable "${name}".`);
    return found;
  }

  /** The columns of an observable, in the order of its result. */
  columnsOf(observable: Item): number[] {
    const group = observable.final ? this.final : this.timed;
    const first = (observable.final ? this.finalStart : 0) + width(group.slice(0, group.indexOf(observable)));
    const size = cellCount(observable.axes);
    const times = observable.final ? 1 : this.time.intervals + 1;
    return Array.from({ length: times * size }, (_, k) => first + Math.floor(k / size) * this.perTime + (k % size));
  }

  /** For each column of a weighted observable, that of its weight: at the same time, or else at the end. */
  weightColumnsOf(observable: Item): number[] {
    if (observable.over === undefined) return [];
    const weights = this.columnsOf(this.named(observable.over));
    const isTimed = !observable.final && weights.length > 1;
    const size = cellCount(observable.axes);
    return this.columnsOf(observable).map((_, k) => weights[isTimed ? Math.floor(k / size) : weights.length - 1]);
  }
}

function width(observables: readonly Declared[]): number {
  return observables.reduce((total, { axes }) => total + cellCount(axes), 0);
}

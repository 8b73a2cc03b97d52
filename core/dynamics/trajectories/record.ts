/** The row of numbers that each trajectory fills in. */

import { cellCount } from "../../estimators/result.js";
import type { TimeGrid } from "../../job/schema.js";
import { fitsOutput } from "../axes.js";
import type { Observable } from "../observables.js";

/** Columns that watch over the trajectory; they follow the observables. `failure` is 1 + the first cause, or 0. */
export const WATCH = { drift: 0, kinetic: 1, failure: 2, count: 3 } as const;

/** An observable without its measurement: all that the layout and the results need. */
export type Declared = Omit<Observable<never>, "measure">;

/** A row holds the timed observables for each output time in turn, then the final ones, the watch, and the supplementary ones for each time. */
export class RecordLayout<Item extends Declared = Declared> {
  readonly timed: readonly Item[];
  readonly final: readonly Item[];
  readonly supplementary: readonly Item[];
  readonly perTime: number;
  readonly finalStart: number;
  readonly watchStart: number;
  readonly supplementaryStart: number;
  readonly columns: number;

  constructor(
    observables: readonly Item[],
    readonly time: TimeGrid,
  ) {
    const present = observables.filter(({ axes }) => cellCount(axes) > 0);
    this.timed = present.filter(({ final, supplementary }) => !final && !supplementary);
    this.final = present.filter(({ final }) => final);
    this.perTime = rowWidth(this.timed);
    this.finalStart = this.perTime * (time.intervals + 1);
    this.watchStart = this.finalStart + rowWidth(this.final);
    this.supplementaryStart = this.watchStart + WATCH.count;
    const more = present.filter(({ supplementary }) => supplementary);
    this.supplementary = fitsOutput(time, this.perTime + rowWidth(more)) ? more : [];
    this.columns = this.supplementaryStart + rowWidth(this.supplementary) * (time.intervals + 1);
  }

  get observables(): Item[] {
    return [...this.timed, ...this.final, ...this.supplementary];
  }

  named(name: string): Item {
    const found = this.observables.find((observable) => observable.name === name);
    if (!found) throw new Error(`There is no observable "${name}".`);
    return found;
  }

  /** The columns of an observable, in the order of its result. */
  columnsOf(observable: Item): number[] {
    const group = observable.final ? this.final : observable.supplementary ? this.supplementary : this.timed;
    const first = this.startOf(group) + rowWidth(group.slice(0, group.indexOf(observable)));
    const [size, stride] = [cellCount(observable.axes), rowWidth(group)];
    const times = observable.final ? 1 : this.time.intervals + 1;
    return Array.from({ length: times * size }, (_, k) => first + Math.floor(k / size) * stride + (k % size));
  }

  /** Where the values of `timed`, `final` or `supplementary` start, at the first output time. */
  startOf(group: readonly Item[]): number {
    return group === this.final ? this.finalStart : group === this.supplementary ? this.supplementaryStart : 0;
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

export function rowWidth(observables: readonly Declared[]): number {
  return observables.reduce((total, { axes }) => total + cellCount(axes), 0);
}

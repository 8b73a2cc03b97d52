/** The row of numbers that each trajectory fills in. */

import { cellCount } from "../../estimators/result.js";
import type { TimeGrid } from "../../job/schema.js";
import { fitsOutput } from "../axes.js";
import type { Observable } from "../observables.js";

/** Columns that watch over the trajectory; they follow the observables. `failure` is 1 + the first cause, or 0. */
export const WATCH = { drift: 0, kinetic: 1, failure: 2, count: 3 } as const;

/** An observable without its measurement: all that the layout and the results need. */
export type Declared = Omit<Observable<never>, "measure">;

/**
 * A row holds the timed observables for each output time in turn, then the final ones and the watch. The supplementary ones
 * follow, again the timed ones first.
 */
export class RecordLayout<Item extends Declared = Declared> {
  /** Those that are measured together, and where their values start at the first output time. */
  readonly groups: readonly {
    readonly observables: readonly Item[];
    readonly start: number;
    readonly isTimed: boolean;
  }[];
  readonly perTime: number;
  readonly watchStart: number;
  readonly supplementaryStart: number;
  readonly columns: number;

  constructor(
    observables: readonly Item[],
    readonly time: TimeGrid,
  ) {
    const those = (isTimed: boolean, isSupplementary: boolean): Item[] =>
      observables.filter(
        ({ axes, final, supplementary }) =>
          cellCount(axes) > 0 && !final === isTimed && !supplementary !== isSupplementary,
      );
    let next = 0;
    const place = (group: readonly Item[], isTimed: boolean): RecordLayout<Item>["groups"][number] => {
      const start = next;
      next += rowWidth(group) * (isTimed ? time.intervals + 1 : 1);
      return { observables: group, start, isTimed };
    };
    const released = [true, false].map((isTimed) => place(those(isTimed, false), isTimed));
    this.perTime = rowWidth(released[0].observables);
    this.watchStart = next;
    this.supplementaryStart = next += WATCH.count;
    const more = fitsOutput(time, this.perTime + rowWidth(those(true, true))) ? those(true, true) : [];
    this.groups = [...released, place(more, true), place(those(false, true), false)];
    this.columns = next;
  }

  get observables(): Item[] {
    return this.groups.flatMap(({ observables }) => observables);
  }

  named(name: string): Item {
    const found = this.observables.find((observable) => observable.name === name);
    if (!found) throw new Error(`There is no observable "${name}".`);
    return found;
  }

  /** The columns of an observable, in the order of its result. */
  columnsOf(observable: Item): number[] {
    const [{ observables: group, start }] = this.groups.filter(({ observables }) => observables.includes(observable));
    const first = start + rowWidth(group.slice(0, group.indexOf(observable)));
    const [size, stride] = [cellCount(observable.axes), rowWidth(group)];
    const times = observable.final ? 1 : this.time.intervals + 1;
    return Array.from({ length: times * size }, (_, k) => first + Math.floor(k / size) * stride + (k % size));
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

/** The row of numbers that each trajectory fills in, and the tally that the rows are added to. */
import { cellCount } from "../../estimators/result.js";
import type { TallyShape } from "../../estimators/tally.js";
import type { TimeGrid } from "../../job/schema.js";
import type { Observable } from "./dynamics.js";

export const FAILURE_CAUSES = ["not-finite", "energy-drift"] as const;

/** Columns that watch over the trajectory; they follow the observables. */
export const WATCH = { drift: 0, kinetic: 1, count: 2 } as const;

/** A row holds the timed observables for each output time in turn, then the final ones, then the watch. */
export class RecordLayout<Seen> {
  readonly timed: readonly Observable<Seen>[];
  readonly final: readonly Observable<Seen>[];
  readonly perTime: number;
  readonly finalStart: number;
  readonly watchStart: number;
  readonly columns: number;
  readonly shape: TallyShape;

  constructor(
    observables: readonly Observable<Seen>[],
    readonly time: TimeGrid,
  ) {
    const present = observables.filter(({ axes }) => cellCount(axes) > 0);
    this.timed = present.filter(({ final }) => !final);
    this.final = present.filter(({ final }) => final);
    this.perTime = width(this.timed);
    this.finalStart = this.perTime * (time.intervals + 1);
    this.watchStart = this.finalStart + width(this.final);
    this.columns = this.watchStart + WATCH.count;
    this.shape = {
      moments: { kind: "moments", columns: this.columns },
      failures: { kind: "sum", columns: FAILURE_CAUSES.length },
      largestDrift: { kind: "max", columns: 1 },
    };
  }

  /** The columns of an observable, in the order of its result. */
  columnsOf(observable: Observable<Seen>): number[] {
    const group = observable.final ? this.final : this.timed;
    const first = (observable.final ? this.finalStart : 0) + width(group.slice(0, group.indexOf(observable)));
    const size = cellCount(observable.axes);
    const times = observable.final ? 1 : this.time.intervals + 1;
    return Array.from({ length: times * size }, (_, k) => first + Math.floor(k / size) * this.perTime + (k % size));
  }
}

function width(observables: readonly Pick<Observable<unknown>, "axes">[]): number {
  return observables.reduce((total, { axes }) => total + cellCount(axes), 0);
}

/** Runs a block of units a batch of lanes at a time. */
import type { Block } from "../estimators/reduction.js";
import { emptyTally, type TallyShape } from "../estimators/tally.js";
import type { Kernel, Place } from "../kernel/kernel.js";
import type { LaneArray } from "../kernel/memory.js";
import type { Runner } from "./method.js";
import { resumable } from "./resumable.js";
import type { Schedule } from "./schedule.js";

export interface Batching {
  /** The units in a full batch; by default one for each lane. */
  readonly batchSize?: number;
  /** For chunks that are too short to ask after each whether to pause. */
  readonly chunksPerCheck?: number;
  /** `place` is that of the batch's first unit among the rows of the tally. */
  scheduleOf(batch: Block, place: number): Schedule;
}

/** The kernel must have the same number of lanes on every back end, so that any of them can take up a paused batch. */
export function batchRunner(kernel: Kernel, shape: TallyShape, batching: Batching): Runner {
  const { batchSize = kernel.lanes, chunksPerCheck = 1 } = batching;
  return resumable(({ first, count }) => {
    const tally = emptyTally(shape, count);
    const next = new Float64Array(2);
    let schedule: Schedule | undefined;
    return {
      state: [next, ...Object.values(tally), kernel],
      advance() {
        let [place, chunk] = next;
        let share = 0;
        for (let left = chunksPerCheck; left > 0; left--) {
          schedule ??= batching.scheduleOf({ first: first + place, count: Math.min(batchSize, count - place) }, place);
          schedule.run(chunk, tally);
          share = (schedule.shareDone?.() ?? 1) % 1;
          if (share > 0 || ++chunk < schedule.chunks) continue;
          [place, chunk, schedule] = [place + batchSize, 0, undefined];
          if (place >= count) return tally;
        }
        next.set([place, chunk]);
        return (place + (Math.min(batchSize, count - place) * (chunk + share)) / (schedule?.chunks ?? 1)) / count;
      },
    };
  });
}

/** Tells each lane the number of its unit. */
export function numberLanes(kernel: Kernel, unit: Place, first: number): void {
  for (let lane = 0; lane < kernel.lanes; lane++) kernel.set(unit, 0, lane, first + lane);
}

/** Makes a lane's array the row of its unit. */
export function copyRow(kernel: Kernel, array: LaneArray, lane: number, rows: Float64Array, row: number): void {
  for (let k = 0; k < array.length; k++) rows[row * array.length + k] = kernel.get(array, k, lane);
}

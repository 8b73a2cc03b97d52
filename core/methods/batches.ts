/** Runs a block of units a batch of lanes at a time, in legs between which it can pause. */
import type { Block } from "../estimators/reduction.js";
import { emptyTally, packedLength, packTally, type Tally, type TallyShape, unpackTally } from "../estimators/tally.js";
import type { Kernel } from "../kernel/kernel.js";
import { concatenate } from "../numerics/arrays.js";
import type { Runner } from "./method.js";

/** Operations of one lane between two chances to pause: a few hundredths of a second for a batch. */
export const OPERATIONS_PER_LEG = 4e6;

/** The way from the start of a batch to its end. All that one leg hands to the next is in the kernel or the tally. */
export interface Course {
  /** The units in a full batch; by default one for each lane. */
  readonly batchSize?: number;
  /** Legs depend on the job alone, because a method may round differently at their ends. */
  legs(batch: Block): number;
  /** For legs that are too short to ask after each whether to pause. */
  readonly legsPerCheck?: number;
  /** `place` is that of the batch's first unit among the rows of the tally. */
  run(leg: number, batch: Block, tally: Tally, place: number): void;
  /** For a leg whose length is not known ahead: the share of it that is done. It is run again until that is 1. */
  shareDone?(batch: Block): number;
}

/** The kernel must have the same number of lanes on every back end, so that any of them can take up a paused batch. */
export function batchRunner(kernel: Kernel, shape: TallyShape, course: Course): Runner {
  const { batchSize = kernel.lanes, legsPerCheck = 1 } = course;

  /** A saved state is the place and leg to go on from, the tally so far, and the kernel's memory. */
  function resume(state: Float64Array | undefined, units: number): { place: number; leg: number; tally: Tally } {
    if (!state) return { place: 0, leg: 0, tally: emptyTally(shape, units) };
    const tallyEnd = 2 + packedLength(shape, units);
    kernel.restore(state.subarray(tallyEnd));
    return { place: state[0], leg: state[1], tally: unpackTally(shape, units, state.slice(2, tallyEnd)) };
  }

  return ({ first, count }, state, shouldPause) => {
    let { place, leg, tally } = resume(state, count);
    for (let legsRun = 0; place < count; place += batchSize, leg = 0) {
      const batch = { first: first + place, count: Math.min(batchSize, count - place) };
      for (let legs = course.legs(batch), share = 0; leg < legs; legsRun++) {
        if (legsRun > 0 && legsRun % legsPerCheck === 0 && shouldPause()) {
          return {
            state: concatenate([[place, leg], packTally(shape, count, tally), kernel.snapshot()]),
            progress: (place + (batch.count * (leg + share)) / legs) / count,
          };
        }
        course.run(leg, batch, tally, place);
        share = course.shareDone?.(batch) ?? 1;
        if (share === 1) [leg, share] = [leg + 1, 0];
      }
    }
    return { tally };
  };
}

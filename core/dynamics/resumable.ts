/** The one loop that pauses. A task lists what it must keep, and never sees the layout in which that is saved. */
import type { Block } from "../estimators/reduction.js";
import type { Tally } from "../estimators/tally.js";
import { concatenate } from "../numerics/arrays.js";
import type { Runner } from "./method.js";

/** State that is not one array of fixed length. A `Kernel` is such a thing. */
export interface Saveable {
  snapshot(): ArrayLike<number>;
  restore(saved: Float64Array): void;
}

/** The work on one block. */
export interface Task {
  /** All that one turn hands to the next. A pause saves it, and a resumption fills it again. */
  readonly state: readonly (Float64Array | Int32Array | Saveable)[];
  /** Comes before the first turn, and not after a pause. */
  start?(): void;
  /** Works for a few hundredths of a second at most. Returns the tally at the end, and before that the share that is done. */
  advance(turn: number): Tally | number;
}

/** A saved state is the number of the next turn, and then each part of the task's state with its length in front. */
export function resumable(taskOf: (block: Block) => Task): Runner {
  return (block, saved, shouldPause) => {
    const task = taskOf(block);
    if (saved) restore(task, saved.subarray(1));
    else task.start?.();
    for (let turn = saved?.[0] ?? 0; ; ) {
      const progress = task.advance(turn++);
      if (typeof progress !== "number") return { tally: progress };
      if (!shouldPause()) continue;
      const parts = task.state.map((part) => ("snapshot" in part ? part.snapshot() : part));
      return { state: concatenate([[turn], ...parts.flatMap((part) => [[part.length], part])]), progress };
    }
  };
}

function restore({ state }: Task, saved: Float64Array): void {
  let at = 0;
  for (const part of state) {
    const values = saved.subarray(at + 1, at + 1 + saved[at]);
    at += 1 + values.length;
    if ("restore" in part) part.restore(values);
    else if (values.length === part.length) part.set(values);
    else throw new Error("The saved state belongs to another task.");
  }
}

/** What a batch of lanes goes through, in chunks between which it can pause. Schedules are put together from smaller ones. */
import type { Tally } from "../estimators/tally.js";
import type { TimeGrid } from "../job/schema.js";

/** Operations of one lane between two chances to pause: a few hundredths of a second for a batch. */
export const OPERATIONS_PER_CHUNK = 4e6;

export const stepsPerChunk = (operationsPerStep: number): number => Math.ceil(OPERATIONS_PER_CHUNK / operationsPerStep);

/** All that one chunk hands to the next is in the kernel or the tally. */
export interface Schedule {
  /** They depend on the job alone, because a method may round differently at their ends. */
  readonly chunks: number;
  run(chunk: number, tally: Tally): void;
  /** For a chunk whose length is not known ahead: the share of it that is done. It is run again until that is 1. */
  shareDone?(): number;
}

export function once(act: (tally: Tally) => void): Schedule {
  return { chunks: 1, run: (_, tally) => act(tally) };
}

export function inTurn(...parts: Schedule[]): Schedule {
  return {
    chunks: parts.reduce((sum, { chunks }) => sum + chunks, 0),
    run(chunk, tally) {
      let [k, rest] = [0, chunk];
      while (rest >= parts[k].chunks) rest -= parts[k++].chunks;
      parts[k].run(rest, tally);
    },
  };
}

/** The schedules of all turns have equally many chunks. */
export function repeated(turns: number, scheduleOf: (turn: number) => Schedule): Schedule {
  let current = { turn: 0, schedule: scheduleOf(0) };
  const { chunks } = current.schedule;
  return {
    chunks: turns * chunks,
    run(chunk, tally) {
      const turn = Math.floor(chunk / chunks);
      if (turn !== current.turn) current = { turn, schedule: scheduleOf(turn) };
      current.schedule.run(chunk % chunks, tally);
    },
  };
}

/** Takes `steps` steps in as many chunks as `most` steps would need. */
export function stepping(steps: number, perChunk: number, advance: (steps: number) => void, most = steps): Schedule {
  return {
    chunks: Math.ceil(most / perChunk),
    run: (chunk) => advance(Math.max(0, Math.min(perChunk, steps - chunk * perChunk))),
  };
}

/** A trajectory, by the entries `advance` (by steps) and `observe` (at an output time, from 1 on). */
export function throughOutputs(
  { intervals, stepsPerInterval }: TimeGrid,
  perChunk: number,
  run: (entry: "advance" | "observe", argument: number) => void,
): Schedule {
  const interval = stepping(stepsPerInterval, perChunk, (steps) => run("advance", steps));
  return {
    chunks: intervals * interval.chunks,
    run(chunk, tally) {
      interval.run(chunk % interval.chunks, tally);
      if ((chunk + 1) % interval.chunks === 0) run("observe", (chunk + 1) / interval.chunks);
    },
  };
}

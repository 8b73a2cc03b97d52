/** The course of a batch of chains, put together from smaller ones. */
import type { Block } from "../../../estimators/reduction.js";
import type { Tally } from "../../../estimators/tally.js";
import type { Course } from "../../batches.js";

export interface Routine {
  readonly legs: number;
  run(leg: number, tally: Tally): void;
}

export function once(act: (tally: Tally) => void): Routine {
  return { legs: 1, run: (_, tally) => act(tally) };
}

export function inTurn(...parts: Routine[]): Routine {
  return {
    legs: parts.reduce((sum, { legs }) => sum + legs, 0),
    run(leg, tally) {
      let [k, rest] = [0, leg];
      while (rest >= parts[k].legs) rest -= parts[k++].legs;
      parts[k].run(rest, tally);
    },
  };
}

/** The routines of all turns have equally many legs. */
export function repeated(turns: number, routineOf: (turn: number) => Routine): Routine {
  let current = { turn: 0, routine: routineOf(0) };
  const { legs } = current.routine;
  return {
    legs: turns * legs,
    run(leg, tally) {
      const turn = Math.floor(leg / legs);
      if (turn !== current.turn) current = { turn, routine: routineOf(turn) };
      current.routine.run(leg % legs, tally);
    },
  };
}

/** Takes `steps` steps in as many legs as `most` steps would need. */
export function stepping(steps: number, stepsPerLeg: number, advance: (steps: number) => void, most = steps): Routine {
  return {
    legs: Math.ceil(most / stepsPerLeg),
    run: (leg) => advance(Math.max(0, Math.min(stepsPerLeg, steps - leg * stepsPerLeg))),
  };
}

/** For a stage whose blocks are one batch each. */
export function courseOf(batchSize: number, legsPerCheck: number, routineOf: (batch: Block) => Routine): Course {
  let routine: Routine;
  return {
    batchSize,
    legsPerCheck,
    legs(batch) {
      routine = routineOf(batch);
      return routine.legs;
    },
    run: (leg, _, tally) => routine.run(leg, tally),
  };
}

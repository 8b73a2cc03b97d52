/** Runs a block of trajectories a batch at a time, and adds up their rows in the order of their numbers. */
import type { Block } from "../../estimators/reduction.js";
import { packedLength, packTally, type Tally, unpackTally } from "../../estimators/tally.js";
import type { TimeGrid } from "../../job/schema.js";
import { MAX_TILE_LANES } from "../../kernel/emit/layout.js";
import type { Kernel } from "../../kernel/kernel.js";
import { concatenate } from "../../numerics/arrays.js";
import type { Runner, Stage } from "../method.js";
import type { TrajectoryArrays } from "./kernel.js";
import type { Ledger } from "./ledger.js";

/** The same on every back end, so that any of them can take up a paused batch. */
export const BATCH = MAX_TILE_LANES;

/** Operations of one trajectory between two chances to pause: a few hundredths of a second for a batch. */
const OPERATIONS_PER_LEG = 4e6;

export function trajectoryRunner(
  kernel: Kernel,
  { unit, record }: TrajectoryArrays,
  ledger: Ledger,
  time: TimeGrid,
  stage: Stage,
): Runner {
  const { shape } = ledger;
  // A leg is one call of `advance`. Legs depend on the job alone, because a method may round differently at their ends.
  const stepsPerLeg = Math.ceil(OPERATIONS_PER_LEG / stage.operationsPerStep);
  const legsPerInterval = Math.ceil(time.stepsPerInterval / stepsPerLeg);
  const legs = legsPerInterval * time.intervals;
  const legsPerCheck = Math.ceil(stepsPerLeg / time.stepsPerInterval);

  function startBatch(first: number, lanes: number): void {
    for (let lane = 0; lane < BATCH; lane++) kernel.set(unit, 0, lane, first + lane);
    kernel.run("start", 0, lanes);
    kernel.run("observe", 0, lanes);
  }

  function runLeg(leg: number, lanes: number): void {
    const stepsDone = (leg % legsPerInterval) * stepsPerLeg;
    kernel.run("advance", Math.min(stepsPerLeg, time.stepsPerInterval - stepsDone), lanes);
    if ((leg + 1) % legsPerInterval === 0) kernel.run("observe", (leg + 1) / legsPerInterval, lanes);
  }

  function addBatch(tally: Tally, { first }: Block, before: number, lanes: number): void {
    for (let lane = 0; lane < lanes; lane++) {
      const place = before + lane;
      ledger.add(tally, first + place, kernel.data, kernel.offset(record, lane), kernel.stride, place);
    }
  }

  /** A saved state is the count of legs done, the tally so far, and the kernel's memory. */
  function resume(state: Float64Array | undefined, units: number): { legsDone: number; tally: Tally } {
    if (!state) return { legsDone: 0, tally: ledger.empty(units) };
    const tallyEnd = 1 + packedLength(shape, units);
    kernel.restore(state.subarray(tallyEnd));
    return { legsDone: state[0], tally: unpackTally(shape, units, state.slice(1, tallyEnd)) };
  }

  return (block, state, shouldPause) => {
    const { legsDone, tally } = resume(state, block.count);
    const total = legs * Math.ceil(block.count / BATCH);
    for (let at = legsDone; at < total; at++) {
      if (at > legsDone && at % legsPerCheck === 0 && shouldPause()) {
        return {
          state: concatenate([[at], packTally(shape, block.count, tally), kernel.snapshot()]),
          progress: at / total,
        };
      }
      const [before, leg] = [BATCH * Math.floor(at / legs), at % legs];
      const lanes = Math.min(BATCH, block.count - before);
      if (leg === 0) startBatch(block.first + before, lanes);
      runLeg(leg, lanes);
      if (leg === legs - 1) addBatch(tally, block, before, lanes);
    }
    return { tally };
  };
}

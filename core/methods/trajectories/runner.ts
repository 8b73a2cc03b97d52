/** Runs a block of trajectories, and adds up their rows in the order of their numbers. */
import type { TimeGrid } from "../../job/schema.js";
import { MAX_TILE_LANES } from "../../kernel/emit/layout.js";
import type { Kernel } from "../../kernel/kernel.js";
import { batchRunner, OPERATIONS_PER_LEG } from "../batches.js";
import type { Runner, Stage } from "../method.js";
import type { TrajectoryArrays } from "./kernel.js";
import type { Ledger } from "./ledger.js";

export const BATCH = MAX_TILE_LANES;

export function trajectoryRunner(
  kernel: Kernel,
  { unit, record }: TrajectoryArrays,
  ledger: Ledger,
  time: TimeGrid,
  stage: Stage,
): Runner {
  // A leg is one call of `advance`.
  const stepsPerLeg = Math.ceil(OPERATIONS_PER_LEG / stage.operationsPerStep);
  const legsPerInterval = Math.ceil(time.stepsPerInterval / stepsPerLeg);
  const legs = legsPerInterval * time.intervals;

  return batchRunner(kernel, ledger.shape, {
    legs: () => legs,
    legsPerCheck: Math.ceil(stepsPerLeg / time.stepsPerInterval),
    run(leg, { first, count: lanes }, tally, place) {
      if (leg === 0) {
        for (let lane = 0; lane < BATCH; lane++) kernel.set(unit, 0, lane, first + lane);
        kernel.run("start", 0, lanes);
        kernel.run("observe", 0, lanes);
      }
      const stepsDone = (leg % legsPerInterval) * stepsPerLeg;
      kernel.run("advance", Math.min(stepsPerLeg, time.stepsPerInterval - stepsDone), lanes);
      if ((leg + 1) % legsPerInterval === 0) kernel.run("observe", (leg + 1) / legsPerInterval, lanes);
      if (leg < legs - 1) return;
      for (let lane = 0; lane < lanes; lane++) {
        ledger.add(tally, first + lane, kernel.data, kernel.offset(record, lane), kernel.stride, place + lane);
      }
    },
  });
}

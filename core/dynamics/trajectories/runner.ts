/** Runs a block of trajectories, and adds up their rows in the order of their numbers. */

import type { Tally } from "../../estimators/tally.js";
import type { TimeGrid } from "../../job/schema.js";
import { MAX_TILE_LANES } from "../../kernel/emit/layout.js";
import type { Kernel } from "../../kernel/kernel.js";
import { batchRunner, numberLanes } from "../batches.js";
import type { Runner, Stage } from "../method.js";
import { inTurn, once, stepsPerChunk, throughOutputs } from "../schedule.js";
import type { TrajectoryArrays } from "./kernel.js";
import type { TrajectorySums } from "./sums.js";

export const BATCH = MAX_TILE_LANES;

export function trajectoryRunner(
  kernel: Kernel,
  { unit, record }: TrajectoryArrays,
  sums: TrajectorySums,
  time: TimeGrid,
  stage: Stage,
): Runner {
  const perChunk = stepsPerChunk(stage.operationsPerStep);
  return batchRunner(kernel, sums.shape, {
    chunksPerCheck: Math.ceil(perChunk / time.stepsPerInterval),
    scheduleOf({ first, count: lanes }, place) {
      const run = (entry: string, argument = 0): void => kernel.run(entry, argument, lanes);
      const start = (): void => {
        numberLanes(kernel, unit, first);
        run("start");
        run("observe");
      };
      const add = (tally: Tally): void => {
        const offsets = Array.from({ length: lanes }, (_, lane) => kernel.offset(record, lane));
        sums.add(tally, first, kernel.data, offsets, kernel.stride, place);
      };
      return inTurn(once(start), throughOutputs(time, perChunk, run), once(add));
    },
  });
}

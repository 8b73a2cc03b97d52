/** Computes one lease. */

import type { Runner, Stage } from "../core/dynamics/method.js";
import { type Block, Reduction, unitsOf } from "../core/estimators/reduction.js";
import { packTally } from "../core/estimators/tally.js";
import { messageOf } from "../proto/halt.js";
import type { Lease, Report } from "../proto/messages.js";

/** The search for the unit that throws ends after this long. */
const SEARCH_MS = 5000;

type Ending = Pick<Report, "outcome" | "numbers" | "progress" | "error">;

function firstUnitToThrow(run: Runner, { first, count }: Block): number | undefined {
  const deadline = performance.now() + SEARCH_MS;
  const isLate = (): boolean => performance.now() > deadline;
  for (let unit = first; unit < first + count && !isLate(); unit++) {
    try {
      run({ first: unit, count: 1 }, undefined, isLate);
    } catch {
      return unit;
    }
  }
  return undefined;
}

function advance(run: Runner, stage: Stage, lease: Lease, isCancelled: () => boolean): Ending {
  const deadline = lease.size === 1 ? performance.now() + 1000 * lease.segmentSeconds : Number.POSITIVE_INFINITY;
  const shouldPause = (): boolean => isCancelled() || performance.now() > deadline;
  const reduction = new Reduction(stage);
  for (let first = lease.first; first < lease.first + lease.size; first++) {
    const block = unitsOf(stage, { first, size: 1 });
    try {
      const result = run(block, lease.numbers, shouldPause);
      if (isCancelled()) return { outcome: "abandoned" };
      if ("state" in result) return { outcome: "segment", numbers: result.state, progress: result.progress };
      reduction.add({ first, size: 1 }, result.tally);
    } catch (error) {
      const unit = block.count === 1 ? block.first : firstUnitToThrow(run, block);
      return { outcome: "failed", error: `${unit === undefined ? "" : `unit ${unit} throws: `}${messageOf(error)}` };
    }
  }
  return { outcome: "tally", numbers: packTally(stage.shape, unitsOf(stage, lease).count, reduction.total()) };
}

export function execute(run: Runner, stage: Stage, lease: Lease, isCancelled: () => boolean): Report {
  const start = performance.now();
  const ending = advance(run, stage, lease, isCancelled);
  return {
    kind: "report",
    lease: lease.id,
    ...ending,
    seconds: Math.round(performance.now() * 1e3 - start * 1e3) / 1e6,
  };
}

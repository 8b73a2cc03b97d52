/**
 * Runs a plan again and again with more samples, and computes no full block twice. What a unit computes never depends on
 * `samples`, so a stage with the same name and input as before needs only its new blocks.
 */

import { isDeepStrictEqual } from "node:util";
import type { Job, Plan, Saved, Stage } from "../../dynamics/method.js";
import type { Outcome } from "../../estimators/result.js";
import { emptyTally, mergeTallies, type Tally } from "../../estimators/tally.js";
import { partOf, splitTally, unitsInFullBlocks, withEffort } from "./part.js";

interface Computed {
  readonly stage: Stage;
  /** Of its full blocks, and of the last one if that is not full. */
  readonly full: Tally;
  readonly last: Tally;
}

function inheritance(stage: Stage, { stage: earlier, full }: Computed): Saved | undefined {
  const [now, before] = [stage, earlier].map(({ lineage }) => lineage?.());
  if (!isDeepStrictEqual([now?.identity, stage.input], [before?.identity, earlier.input])) return undefined;
  const size = unitsInFullBlocks(earlier) / earlier.blockSize;
  return now?.inherit?.(before?.layout, [{ first: 0, size, tally: full }]);
}

export class Growth {
  /** The samples that the last round is likely to have. It serves to show progress. */
  likely: number;
  private samples = 0;
  private depth = 1;
  private outcome: Outcome | undefined;

  constructor(
    private readonly job: Job,
    private readonly done = new Map<string, Computed>(),
  ) {
    this.likely = job.spec.samples;
  }

  /** One round: the plan of the job with this many samples, less what earlier rounds have computed. */
  *to(samples: number, depth = this.depth): Plan {
    // A name does not depend on where the round ends, so a round that the cap cut short is extended when that is raised.
    const after = `-after-${this.samples}${this.depth > 1 ? `x${this.depth}` : ""}${depth > this.depth ? `-x${depth}` : ""}`;
    const suffix = this.samples > 0 ? after : "";
    [this.samples, this.depth] = [samples, depth];
    const plan = this.job.method.plan(withEffort(this.job, { samples, depth }));
    let step = plan.next();
    while (!step.done) {
      const { full, last } = yield* this.compute(step.value, suffix);
      step = plan.next(mergeTallies(step.value.shape, full, last));
    }
    this.outcome = step.value;
    return step.value;
  }

  /** Whether twice the samples would add any work. They add none to a deterministic calculation. */
  canGrow(): boolean {
    try {
      return !new Growth(this.job, this.done).to(2 * this.samples, this.depth).next().done;
    } catch {
      return true;
    }
  }

  private *compute(stage: Stage, suffix: string): Generator<Stage, Computed, Tally> {
    const known = this.startOf(stage);
    if (known?.stage.units === stage.units) return known;
    const first = known ? unitsInFullBlocks(known.stage) : 0;
    // Saved work is found by its name, which must therefore say where it starts.
    const name = `${stage.name}${suffix}${first > 0 ? `-from-${first}` : ""}`;
    const { samples, depth } = this;
    const shallower = known ? undefined : this.done.get(stage.name);
    const inherited = (): Saved | undefined => shallower && inheritance(stage, shallower);
    const about = { name, samples, depth, inherited, earlier: () => this.outcome, likely: () => this.likely };
    const part = partOf(stage, first, about);
    const { full, last } = splitTally(part, yield part);
    const computed = { stage, full: mergeTallies(stage.shape, known?.full ?? emptyTally(stage.shape), full), last };
    this.done.set(stage.name, computed);
    return computed;
  }

  /** The first units of a stage, if they have been computed. */
  private startOf(stage: Stage): Computed | undefined {
    const known = this.done.get(stage.name);
    const essence = ({ blockSize, shape, input, lineage }: Stage): unknown => [
      blockSize,
      shape,
      input,
      lineage?.().layout,
    ];
    return known && known.stage.units <= stage.units && isDeepStrictEqual(essence(known.stage), essence(stage))
      ? known
      : undefined;
  }
}

/** One stage in progress: what is done, and which blocks have never been handed out. */

import type { Job, Saved, Segment, Stage } from "../../core/dynamics/method.js";
import { blockCount, largestNode, Reduction, type Span, unitsOf } from "../../core/estimators/reduction.js";

export const NOTHING_SAVED: Saved = { subtrees: [], segments: new Map() };

export class Work {
  readonly reduction: Reduction;
  /** The latest state of each block that has paused. */
  readonly segments: Map<number, Segment>;
  /** Nodes of the tree that nobody has been given. Taking splits one of them, so the list stays short. */
  private readonly fresh: Span[] = [];
  private freshCount = 0;

  constructor(
    /** The number of the scan's point. */
    readonly point: number,
    readonly job: Job,
    readonly stage: Stage,
    saved: Saved,
  ) {
    this.reduction = new Reduction(stage);
    for (const subtree of saved.subtrees) this.reduction.add(subtree, subtree.tally);
    const isDone = (block: number): boolean =>
      saved.subtrees.some(({ first, size }) => block >= first && block < first + size);
    this.segments = new Map([...saved.segments].filter(([block]) => !isDone(block)));
    const taken = [...saved.subtrees, ...[...this.segments.keys()].map((first) => ({ first, size: 1 }))];
    let next = 0;
    for (const { first, size } of [...taken.sort((a, b) => a.first - b.first), { first: blockCount(stage), size: 0 }]) {
      while (next < first) {
        const node = largestNode(stage, next, first - next);
        this.fresh.push(node);
        this.freshCount += node.size;
        next += node.size;
      }
      next = first + size;
    }
  }

  get freshBlocks(): number {
    return this.freshCount;
  }

  /** Finished units, and the finished share of those that have paused. */
  get unitsDone(): number {
    let units = this.reduction.unitsDone;
    for (const [first, { progress }] of this.segments)
      units += progress * unitsOf(this.stage, { first, size: 1 }).count;
    return units;
  }

  /** A fresh node as near to `limit` blocks as there is, cut from the smallest one that can give it. */
  take(limit: number): Span {
    let wanted = 1;
    while (2 * wanted <= limit) wanted *= 2;
    const misfit = ({ size }: Span): number => (size >= wanted ? size : Number.MAX_SAFE_INTEGER - size);
    const best = this.fresh.reduce((a, b) => (misfit(b) < misfit(a) ? b : a));
    this.fresh.splice(this.fresh.indexOf(best), 1);
    let { size } = best;
    while (size > wanted) {
      size /= 2;
      this.fresh.push({ first: best.first + size, size });
    }
    this.freshCount -= size;
    return { first: best.first, size };
  }

  /** Such as "trajectories 64 to 127". */
  describe(span: Span): string {
    const { first, count } = unitsOf(this.stage, span);
    return `${this.stage.unitName} ${count === 1 ? `number ${first}` : `${first} to ${first + count - 1}`}`;
  }
}

/**
 * The fixed binary tree in which the tallies of a stage's blocks are merged. Floating-point addition depends on its
 * order; the tree makes that order a function of the block numbers alone.
 */
import { mergeTallies, type Tally, type TallyShape } from "./tally.js";

/** `size` blocks from block `first`. The size is a power of two and divides `first`. */
export interface Span {
  readonly first: number;
  readonly size: number;
}

/** A range of units. */
export interface Block {
  readonly first: number;
  readonly count: number;
}

export interface Partition {
  readonly units: number;
  readonly blockSize: number;
}

export function blockCount({ units, blockSize }: Partition): number {
  return Math.ceil(units / blockSize);
}

export function unitsOf({ units, blockSize }: Partition, { first, size }: Span): Block {
  return { first: first * blockSize, count: Math.min(size * blockSize, units - first * blockSize) };
}

/** A last block that is not full stands alone, so that every other node stays valid when the stage grows. */
export function isNode(partition: Partition, { first, size }: Span): boolean {
  if (size === 1) return Number.isInteger(first) && first >= 0 && first < blockCount(partition);
  const full = Math.floor(partition.units / partition.blockSize);
  return size > 1 && first % size === 0 && first + size <= full && isNode(partition, { first, size: size / 2 });
}

/** The largest node that starts at block `first` and has at most `limit` blocks. */
export function largestNode(partition: Partition, first: number, limit: number): Span {
  let size = 1;
  while (2 * size <= limit && isNode(partition, { first, size: 2 * size })) size *= 2;
  return { first, size };
}

export interface Subtree extends Span {
  readonly tally: Tally;
}

/** Takes subtrees in any order and merges siblings at once, so memory follows the gaps and not the number of blocks. */
export class Reduction {
  private readonly byFirst = new Map<number, Subtree>();
  private done = 0;

  constructor(private readonly stage: Partition & { readonly shape: TallyShape }) {}

  get unitsDone(): number {
    return this.done;
  }

  get isComplete(): boolean {
    return this.done === this.stage.units;
  }

  /** In the order of their blocks. */
  subtrees(): Subtree[] {
    return [...this.byFirst.values()].sort((a, b) => a.first - b.first);
  }

  /** The caller adds each block once. */
  add(span: Span, tally: Tally): void {
    if (!isNode(this.stage, span)) throw new Error(`${span.size} blocks from ${span.first} are no node of the tree.`);
    this.done += unitsOf(this.stage, span).count;
    let node: Subtree = { first: span.first, size: span.size, tally };
    for (;;) {
      const parent = { first: node.first - (node.first % (2 * node.size)), size: 2 * node.size };
      const isLeft = parent.first === node.first;
      const sibling = this.byFirst.get(isLeft ? node.first + node.size : parent.first);
      if (sibling?.size !== node.size || !isNode(this.stage, parent)) break;
      this.byFirst.delete(sibling.first);
      const [left, right] = isLeft ? [node, sibling] : [sibling, node];
      node = { ...parent, tally: mergeTallies(this.stage.shape, left.tally, right.tally) };
    }
    this.byFirst.set(node.first, node);
  }

  /** All that has been added, of which there must be something. */
  total(): Tally {
    const tallies = this.subtrees().map(({ tally }) => tally);
    return tallies.reduceRight((right, left) => mergeTallies(this.stage.shape, left, right));
  }
}

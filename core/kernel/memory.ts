/** What a kernel keeps in memory: arrays that each lane owns, and tables that all lanes read. */

import type { Node, Temporary } from "./graph.js";
import { forEachElement } from "./long-list.js";
import { operate } from "./simplify.js";
import { activeLanes, append, currentDepth, currentProgram, read, share } from "./trace.js";
import { Index, type IndexLike, index, Real, type RealLike, real } from "./values.js";

/** Moves the constant part of an index into the slot, so that neighbouring elements share one address computation. */
function locate(first: number, length: number, position: IndexLike): [slot: number, index: Node] {
  const { node } = index(position);
  if (node.op === "constant") {
    const offset = node.immediate as number;
    if (!(offset >= 0 && offset < length)) throw new RangeError(`Element ${offset} of ${length} does not exist.`);
    return [first + offset, index(0).node];
  }
  const offset = node.op === "indexAdd" && node.args[1].op === "constant" ? (node.args[1].immediate as number) : -1;
  return offset >= 0 && cannotBeNegative(node.args[0]) ? [first + offset, node.args[0]] : [first, node];
}

/** WebAssembly adds the slot to an unsigned address. Loop counters, arguments and tabled places are never below 0. */
function cannotBeNegative({ op, immediate, args }: Node): boolean {
  return op === "constant" ? immediate >= 0 : op === "table" || args.every(cannotBeNegative);
}

export type Lifetime = "masked" | "scratch" | "temporary";

/** `length` doubles for each lane, which keep their values between calls. Indices are not checked at run time. */
export class LaneArray {
  readonly firstSlot: number = 0;
  private readonly temporary: Temporary | undefined;

  /**
   * Stores to a `scratch` array ignore the masks of `when` and `repeatWhile`, which makes them cheaper. Its user must see
   * to it that what a masked lane computes there changes nothing. A `temporary` one is scratch that ends with the block at
   * this `depth`, and costs nothing unless it is read.
   */
  constructor(
    readonly length: number,
    private readonly kind: Lifetime = "masked",
    depth?: number,
  ) {
    if (kind === "temporary") this.temporary = { length, depth: depth ?? currentDepth() };
    else {
      const program = currentProgram();
      this.firstSlot = program.slots;
      program.slots += length;
    }
  }

  get(position: IndexLike): Real {
    const [slot, at] = locate(this.firstSlot, this.length, position);
    return new Real(read("load", "real", [at], slot, this.temporary));
  }

  /** Inside `when` and `repeatWhile`, only the active lanes change. */
  set(position: IndexLike, value: RealLike): void {
    const [slot, at] = locate(this.firstSlot, this.length, position);
    const active = this.kind === "masked" && activeLanes();
    const { node } = real(value);
    const stored = active ? operate("select", "real", [active, node, this.get(position).node]) : node;
    append({ kind: "store", slot, index: at, value: stored, temporary: this.temporary });
  }

  toArray(): Real[] {
    return Array.from({ length: this.length }, (_, k) => this.get(k));
  }

  setAll(values: readonly RealLike[], start: IndexLike = 0): void {
    forEachElement(values, (value, k) => this.set(index(start).add(k), value));
  }
}

/** Numbers fixed at compile time that a loop can index. */
export class Table {
  readonly length: number;
  private readonly firstSlot: number;

  constructor(values: readonly number[], name?: string) {
    const { tables, inputs } = currentProgram();
    this.firstSlot = tables.length;
    if (name) inputs[name] = [...(inputs[name] ?? []), this.firstSlot];
    this.length = values.length;
    for (const value of values) tables.push(value);
  }

  get(position: IndexLike): Real {
    const [slot, at] = locate(this.firstSlot, this.length, position);
    return new Real(share("table", "real", [at], slot));
  }

  /** The entry at a place that differs from lane to lane. The place is rounded down and kept inside the table. */
  gather(place: Real): Real {
    const inside = real(0)
      .max(place)
      .min(this.length - 1);
    return new Real(share("gather", "real", [inside.node], this.firstSlot));
  }
}

/** Places in arrays, fixed at compile time. They let a loop follow the pattern of a sparse matrix. */
export class IndexTable {
  private readonly firstSlot: number;

  constructor(private readonly places: readonly number[]) {
    const { tables } = currentProgram();
    this.firstSlot = tables.length;
    // The low word of this double is the integer itself, so reading it needs no conversion.
    for (const place of places) tables.push(place * Number.MIN_VALUE);
  }

  get(position: IndexLike): Index {
    const [slot, at] = locate(this.firstSlot, this.places.length, position);
    const isKnown = index(position).node.op === "constant";
    return isKnown ? index(this.places[slot - this.firstSlot]) : new Index(share("table", "index", [at], slot));
  }
}

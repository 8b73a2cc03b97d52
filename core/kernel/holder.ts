/** Memory for symbolic values of any shape. */
import type { Node, ValueType } from "./graph.js";
import { forEachElement, isComputed, longList } from "./long-list.js";
import { LaneArray, type Lifetime } from "./memory.js";
import { currentDepth } from "./trace.js";
import { mapLeaves, partsLike } from "./tree.js";
import { Bits, type IndexLike, index, Mask, Real } from "./values.js";

/** Memory holds doubles. A mask is stored as 0 or 1, since back ends encode masks differently. */
function toStored(node: Node): Real {
  return node.type === "real" ? new Real(node) : (node.type === "mask" ? new Mask(node) : new Bits(node)).toReal();
}

function fromStored(value: Real, type: ValueType): Node {
  return (type === "real" ? value : type === "mask" ? value.equals(1) : value.toBits()).node;
}

interface Keeping {
  readonly lifetime?: Lifetime;
  readonly depth?: number;
  /** Whether `set` is traced just once. Then a leaf that is a constant stays one. */
  readonly isSetOnce?: boolean;
}

/** Holds `count` trees of one shape, which the first `set` to be traced fixes. */
export class Holder<Value> {
  private readonly keeping: Required<Keeping>;
  private layout: { template: Value; arrays: (LaneArray | undefined)[]; inner: Holder<unknown>[] } | undefined;

  constructor(
    private readonly count: number,
    { lifetime = "temporary", depth = lifetime === "temporary" ? currentDepth() : 0, isSetOnce = false }: Keeping = {},
  ) {
    this.keeping = { lifetime, depth, isSetOnce };
  }

  set(place: IndexLike, value: Value): void {
    const { lifetime, depth, isSetOnce } = this.keeping;
    const { leaves, lists } = partsLike(this.layout ? this.layout.template : value, value);
    this.layout ??= {
      template: value,
      arrays: leaves.map(({ op }) =>
        isSetOnce && op === "constant" ? undefined : new LaneArray(this.count, lifetime, depth),
      ),
      inner: lists.map(({ length }) => new Holder(this.count * length, this.keeping)),
    };
    const { arrays, inner } = this.layout;
    for (const [n, value] of leaves.map(toStored).entries()) arrays[n]?.set(place, value);
    for (const [n, list] of lists.entries()) {
      forEachElement(list, (element, k) => inner[n].set(index(place).mul(list.length).add(k), element));
    }
  }

  /** Its long lists are views, which change with the next `set` unless that `isFinal`. */
  get(place: IndexLike, isFinal = false): Value {
    if (!this.layout) throw new Error("Trace the entry that saves this state before one that loads it.");
    const { template, arrays, inner } = this.layout;
    return mapLeaves(
      template,
      (leaf, n) => (arrays[n] ? fromStored(arrays[n].get(place), leaf.type) : leaf),
      ({ length }, n) => longList(length, (k) => inner[n].get(index(place).mul(length).add(k), isFinal), isFinal),
    );
  }

  /** All the values, once they are set. */
  toList(): readonly Value[] {
    return longList(this.count, (k) => this.get(k, true), true);
  }
}

/** The same long list in memory of its own, where it stays as it is when what it was a view of is overwritten. */
export function computed<Element>(list: readonly Element[]): readonly Element[] {
  if (isComputed(list)) return list;
  const holder = new Holder<Element>(list.length, { isSetOnce: true });
  forEachElement(list, (element, k) => holder.set(k, element));
  return holder.toList();
}

/** Keeps a tree of state between calls. The first `save` to be traced fixes its shape. */
export class Stored<State> {
  private readonly holder = new Holder<State>(1, { lifetime: "masked" });

  save(state: State): void {
    this.holder.set(
      0,
      mapLeaves(state, (leaf) => leaf, computed),
    );
  }

  load(): State {
    return this.holder.get(0);
  }
}

/**
 * Entries, loops and branches of a kernel. Each body is traced once. State goes in as an argument and comes out as the
 * result; a value made inside a body can leave it in no other way.
 */

import { type Node, tick } from "./graph.js";
import { startsAs } from "./history.js";
import { computed, Holder } from "./holder.js";
import { elementOf, longList } from "./long-list.js";
import { operate } from "./simplify.js";
import {
  activeLanes,
  append,
  countedLoop,
  currentDepth,
  declareVariable,
  nested,
  read,
  recordEntry,
  restrictLanes,
  same,
} from "./trace.js";
import { mapLeaves, partsLike } from "./tree.js";
import { Index, type IndexLike, index, Mask } from "./values.js";

/** A function that TypeScript can call on the compiled kernel. Mark as `hot` those where the time goes. */
export function entry(name: string, body: (argument: Index) => void, { hot = false } = {}): void {
  recordEntry(name, hot, (argument) => body(new Index(argument)));
}

/** `to` is excluded. A single number counts from 0. */
export type Range = IndexLike | { readonly from: IndexLike; readonly to: IndexLike };

/** A counted loop that carries `initial` through `body`. */
export function repeat<State>(range: Range, initial: State, body: (state: State, counter: Index) => State): State {
  const { from, to } = typeof range === "object" && "from" in range ? range : { from: 0, to: range };
  const starts = partsLike(initial, initial);
  const variables = starts.leaves.map((value) => {
    const variable = declareVariable(value.type);
    append({ kind: "assign", variable, value });
    return variable;
  });
  const holders = starts.lists.map((list) => {
    const holder = new Holder<typeof list>(1);
    holder.set(0, list);
    return holder;
  });
  const current = (isFinal: boolean): State =>
    mapLeaves(
      initial,
      (leaf, k) => read("variable", leaf.type, [], variables[k]),
      (_, k) => holders[k].get(0, isFinal),
    );
  countedLoop(index(from).node, index(to).node, (counter) => {
    const state = mapLeaves(current(false), (leaf, k) => startsAs(leaf, starts.leaves[k]));
    const [before, { leaves, lists }] = [
      partsLike(initial, state).lists,
      partsLike(initial, body(state, new Index(counter))),
    ];
    // A new list may be a view of an old one, so all are computed before any is overwritten.
    const changed = lists.map((list, k) => (list === before[k] ? undefined : computed(list)));
    for (const [k, list] of changed.entries()) if (list) holders[k].set(0, list);
    for (const [k, value] of leaves.entries()) append({ kind: "assign", variable: variables[k], value });
  });
  return current(true);
}

/** A counted loop that works on arrays alone. */
export function forEach(range: Range, body: (counter: Index) => void): void {
  repeat(range, undefined, (_, counter) => void body(counter));
}

function narrowed(condition: Mask): Node {
  const active = activeLanes();
  return active ? condition.and(new Mask(active)).node : condition.node;
}

/** Chooses between two states lane by lane. */
export function choose<State>(condition: Mask, whenTrue: State, whenFalse: State): State {
  const { leaves, lists } = partsLike(whenFalse, whenTrue);
  return mapLeaves(
    whenFalse,
    (leaf, k) => operate("select", leaf.type, [condition.node, leaves[k], leaf]),
    (list, k) =>
      list === lists[k]
        ? list
        : longList(list.length, (n) => choose(condition, elementOf(lists[k], n), elementOf(list, n))),
  );
}

/**
 * Replaces `state` by the result of `body` in the lanes where `condition` holds. The others keep their state, memory
 * and random stream. The body is skipped when no lane needs it, so rare work belongs here.
 */
export function when<State>(condition: Mask, state: State, body: () => State): State {
  if (condition.node.op === "constant") return condition.node.immediate ? body() : state;
  const lanes = narrowed(condition);
  const start = tick();
  const before = partsLike(state, state);
  const variables = new Map<number, number>();
  const holders = new Map<number, Holder<readonly unknown[]>>();
  const depth = currentDepth();
  const block = nested(false, () => {
    restrictLanes(lanes);
    const { leaves, lists } = partsLike(state, choose(condition, body(), state));
    for (const [k, list] of lists.entries()) {
      if (list !== before.lists[k]) holders.set(k, new Holder(1, { depth })).get(k)?.set(0, list);
    }
    leaves.forEach((value, k) => {
      if (same(value, before.leaves[k])) return;
      const variable = declareVariable(value.type);
      variables.set(k, variable);
      append({ kind: "assign", variable, value });
    });
  });
  for (const [k, variable] of variables) append({ kind: "assign", variable, value: before.leaves[k] }, start);
  for (const [k, holder] of holders) holder.set(0, before.lists[k]);
  append({ kind: "ifAny", mask: lanes, body: block });
  return mapLeaves(
    state,
    (leaf, k) => {
      const variable = variables.get(k);
      return variable === undefined ? leaf : read("variable", leaf.type, [], variable);
    },
    (list, k) => holders.get(k)?.get(0, true) ?? list,
  );
}

/** `when` for a body that works on arrays alone. */
export function onlyWhere(condition: Mask, body: () => void): void {
  when(condition, undefined, () => void body());
}

/**
 * Repeats `body` in each lane for as long as `condition` holds there, and at most `cap` times. A lane that has finished
 * changes no more while its neighbours go on. Test the condition on the result to see who met the cap.
 */
export function repeatWhile<State>(
  cap: Range,
  initial: State,
  condition: (state: State) => Mask,
  body: (state: State, counter: Index) => State,
): State {
  return repeat(cap, initial, (state, counter) => {
    const unfinished = condition(state);
    const lanes = narrowed(unfinished);
    append({ kind: "breakIfNone", mask: lanes });
    restrictLanes(lanes);
    return choose(unfinished, body(state, counter), state);
  });
}

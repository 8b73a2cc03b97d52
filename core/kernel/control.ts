/**
 * Entries, loops and branches of a kernel. Each body is traced once. State goes in as an argument and comes out as the
 * result; a value made inside a body can leave it in no other way.
 */

import { makeNode, type Node, tick } from "./graph.js";
import { startsAs } from "./history.js";
import { operate } from "./simplify.js";
import { activeLanes, append, declareVariable, nested, read, recordEntry, restrictLanes, same } from "./trace.js";
import { leavesLike, mapLeaves } from "./tree.js";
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
  const variables = leavesLike(initial, initial).map((value) => {
    const variable = declareVariable(value.type);
    append({ kind: "assign", variable, value });
    return variable;
  });
  const current = (): State => mapLeaves(initial, (leaf, k) => read("variable", leaf.type, [], variables[k]));
  const counter = makeNode("counter", "index", []);
  const block = nested(true, () => {
    const starts = leavesLike(initial, initial);
    const state = mapLeaves(current(), (leaf, k) => startsAs(leaf, starts[k]));
    leavesLike(initial, body(state, new Index(counter))).forEach((value, k) => {
      append({ kind: "assign", variable: variables[k], value });
    });
  });
  append({ kind: "loop", counter, from: index(from).node, to: index(to).node, body: block });
  return current();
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
  const chosen = leavesLike(whenFalse, whenTrue);
  return mapLeaves(whenFalse, (leaf, k) => operate("select", leaf.type, [condition.node, chosen[k], leaf]));
}

/**
 * Replaces `state` by the result of `body` in the lanes where `condition` holds. The others keep their state, memory
 * and random stream. The body is skipped when no lane needs it, so rare work belongs here.
 */
export function when<State>(condition: Mask, state: State, body: () => State): State {
  if (condition.node.op === "constant") return condition.node.immediate ? body() : state;
  const lanes = narrowed(condition);
  const start = tick();
  const before = leavesLike(state, state);
  const variables = new Map<number, number>();
  const block = nested(false, () => {
    restrictLanes(lanes);
    leavesLike(state, choose(condition, body(), state)).forEach((value, k) => {
      if (same(value, before[k])) return;
      const variable = declareVariable(value.type);
      variables.set(k, variable);
      append({ kind: "assign", variable, value });
    });
  });
  for (const [k, variable] of variables) append({ kind: "assign", variable, value: before[k] }, start);
  append({ kind: "ifAny", mask: lanes, body: block });
  return mapLeaves(state, (leaf, k) => {
    const variable = variables.get(k);
    return variable === undefined ? leaf : read("variable", leaf.type, [], variable);
  });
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

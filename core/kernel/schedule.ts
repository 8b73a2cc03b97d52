/**
 * Turns an entry into straight lists of steps for the emitters. What nobody uses is dropped. Each value is computed in
 * the innermost block that holds all its uses, and then lifted out of loops that do not change it.
 */
import { type Action, type Block, type Entry, type Node, operandsOf, type Statement, type Temporary } from "./graph.js";

type Nesting = Extract<Action, { body: Block }>;
type WithSteps<T> = T extends Nesting ? Omit<T, "body"> & { readonly steps: Step[] } : never;

/** `read` computes its node, whether that is a load or arithmetic. Constants get no step. */
export type Step = Exclude<Action, Nesting> | WithSteps<Nesting>;

interface Placed {
  readonly statement: Statement;
  readonly block: Block;
  readonly owner: Placed | undefined;
}

function flatten(block: Block, owner: Placed | undefined, all: Placed[]): Placed[] {
  for (const statement of block.statements) {
    const placed = { statement, block, owner };
    all.push(placed);
    if ("body" in statement) flatten(statement.body, placed, all);
  }
  return all;
}

/** Stores to lasting memory are the only effects; everything else lives because one of them depends on it. */
function findLive(all: readonly Placed[]): { statements: Set<Statement>; nodes: Set<Node> } {
  const needs = new Map<Node | number | Placed | Temporary, Placed[]>();
  const link = (user: Node | number | Placed | Temporary, placed: Placed): void => {
    if (!needs.get(user)?.push(placed)) needs.set(user, [placed]);
  };
  /** All that sets a variable or a temporary array is needed, but only once. */
  const claim = (memory: number | Temporary | undefined): Placed[] => {
    const setters = (memory !== undefined && needs.get(memory)) || [];
    if (memory !== undefined) needs.delete(memory);
    return setters;
  };
  for (const placed of all) {
    const { statement, owner } = placed;
    if (statement.kind === "read") link(statement.node, placed);
    if (statement.kind === "assign") link(statement.variable, placed);
    if (statement.kind === "store" && statement.temporary) link(statement.temporary, placed);
    if (statement.kind === "breakIfNone" && owner) link(owner, placed);
  }
  const statements = new Set<Statement>();
  const nodes = new Set<Node>();
  const queue: (Placed | Node)[] = all.filter(({ statement }) => statement.kind === "store" && !statement.temporary);
  for (let item = queue.pop(); item; item = queue.pop()) {
    if ("statement" in item) {
      if (statements.has(item.statement)) continue;
      statements.add(item.statement);
      queue.push(...operandsOf(item.statement), ...(item.owner ? [item.owner] : []));
    } else {
      if (nodes.has(item) || item.op === "constant") continue;
      nodes.add(item);
      queue.push(...item.args, ...claim(item.op === "variable" ? (item.immediate as number) : item.temporary));
    }
    queue.push(...(needs.get(item) ?? []));
  }
  return { statements, nodes };
}

function commonAncestor(a: Block, b: Block): Block {
  if (a === b) return a;
  return a.depth >= b.depth ? commonAncestor(a.parent as Block, b) : commonAncestor(a, b.parent as Block);
}

/** The pure values that each block computes, oldest first. */
function place(root: Block, live: readonly Placed[], nodes: readonly Node[]): Map<Block, Node[]> {
  const pinned = new Map<Node, Block>();
  const latest = new Map<Node, Block>();
  const use = (node: Node, block: Block): void => {
    latest.set(node, commonAncestor(latest.get(node) ?? block, block));
  };
  for (const { statement, block } of live) {
    if (statement.kind === "read") pinned.set(statement.node, block);
    if (statement.kind === "loop") pinned.set(statement.counter, statement.body);
    for (const operand of operandsOf(statement)) use(operand, block);
  }
  const leastDepth = new Map<Node, number>();
  for (const node of nodes) {
    leastDepth.set(node, pinned.get(node)?.depth ?? Math.max(0, ...node.args.map((arg) => leastDepth.get(arg) ?? 0)));
  }
  const homes = new Map<Block, Node[]>();
  for (const node of nodes.toReversed()) {
    let block = latest.get(node) ?? root;
    const origin = pinned.get(node);
    if (origin ? commonAncestor(origin, block) !== origin : ["variable", "load", "argument"].includes(node.op)) {
      throw new Error("A symbolic value is used outside the entry, loop or branch that made it. Return it as state.");
    }
    if (origin) continue;
    while (block.isLoop && block.depth > (leastDepth.get(node) ?? 0)) block = block.parent as Block;
    for (const arg of node.args) use(arg, block);
    if (!homes.has(block)) homes.set(block, []);
    homes.get(block)?.push(node);
  }
  for (const list of homes.values()) list.reverse();
  return homes;
}

export function schedule(entry: Entry): Step[] {
  const all = flatten(entry.body, undefined, []);
  const live = findLive(all);
  const homes = place(
    entry.body,
    all.filter(({ statement }) => live.statements.has(statement)),
    [...live.nodes].sort((a, b) => a.id - b.id),
  );
  const stepsOf = (block: Block): Step[] => {
    const nodes = homes.get(block) ?? [];
    const steps: Step[] = [];
    let next = 0;
    for (const statement of block.statements) {
      if (!live.statements.has(statement)) continue;
      while (next < nodes.length && nodes[next].id < statement.end) steps.push({ kind: "read", node: nodes[next++] });
      steps.push("body" in statement ? { ...statement, steps: stepsOf(statement.body) } : statement);
    }
    return steps;
  };
  return stepsOf(entry.body);
}

/** The values that a step needs, with those of its body. */
export function usedBy(step: Step): readonly Node[] {
  return "steps" in step ? [...operandsOf(step), ...step.steps.flatMap(usedBy)] : operandsOf(step);
}

/** The length of the code, with every loop counted once. */
export function sizeOf(steps: readonly Step[]): number {
  return steps.reduce((size, step) => size + 1 + ("steps" in step ? sizeOf(step.steps) : 0), 0);
}

/** Records a program while ordinary TypeScript runs on symbolic values. */
import {
  type Action,
  type Block,
  makeNode,
  type Node,
  operandsOf,
  type Program,
  type Temporary,
  tick,
  type ValueType,
} from "./graph.js";

interface Recording {
  block: Block;
  /** The lanes that stores may change; undefined for all. */
  active: Node | undefined;
  readonly variables: ValueType[];
  readonly shared: Map<string, Node>;
}

let program: Program | undefined;
let recording: Recording | undefined;

export function currentProgram(): Program {
  if (!program) throw new Error("Arrays, tables and entries exist only inside trace().");
  return program;
}

function current(): Recording {
  if (!recording) throw new Error("Symbolic values can be used only inside an entry of a kernel.");
  return recording;
}

/** Loops and branches put many calls between a method and its mistake. */
const DEEPEST_STACK = 200;

/** The innermost line, inside `trace`, that belongs to a method and not to what all methods share. */
export function methodLineOf({ stack = "" }: Error): string | undefined {
  const frames = stack.split(/^ +at trace\d* /m)[0].match(/(?<=^ +at (?:.*\()?)[^\s()]+:\d+(?=:\d+\)?$)/gm);
  return frames
    ?.find((frame) => !/^node:|(?<!tests\/)\bcore\/(?!methods\/)/.test(frame))
    ?.replace(/.*\/(?=core\/methods\/)/, "");
}

function withPlace(error: Error): Error {
  const place = methodLineOf(error);
  if (!place) return error;
  const message = `${error.message} This was traced at ${place}.`;
  return Object.assign(error, { stack: error.stack?.replace(error.message, () => message), message });
}

/** Runs `declare`, which makes arrays and entries, and returns the program with whatever `declare` returned. */
export function trace<Handles>(declare: () => Handles): { program: Program; handles: Handles } {
  const { stackTraceLimit } = Error;
  const outer = { program, recording };
  const traced: Program = { entries: [], tables: [], inputs: {}, slots: 0 };
  program = traced;
  recording = undefined;
  Error.stackTraceLimit = DEEPEST_STACK;
  try {
    return { program: traced, handles: declare() };
  } catch (error) {
    throw error instanceof Error && error.constructor === Error ? withPlace(error) : error;
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
    ({ program, recording } = outer);
  }
}

export function recordEntry(name: string, hot: boolean, body: (argument: Node) => void): void {
  const block: Block = { parent: undefined, depth: 0, isLoop: false, statements: [] };
  const variables: ValueType[] = [];
  recording = { block, active: undefined, variables, shared: new Map() };
  try {
    body(read("argument", "index"));
  } finally {
    recording = undefined;
    closed.add(block);
  }
  currentProgram().entries.push({ name, body: block, variables, hot });
}

function keyOf(node: Node): string {
  if (node.op !== "constant") return `${node.id}`;
  return `${node.type}:${Object.is(node.immediate, -0) ? "-0" : node.immediate}`;
}

/** The node for a pure operation. Asking twice gives the same node, so common subexpressions are computed once. */
export function share(op: Node["op"], type: ValueType, args: readonly Node[], immediate = 0): Node {
  const { shared } = current();
  const key = `${op} ${type} ${immediate} ${args.map(keyOf).join(" ")}`;
  const node = shared.get(key) ?? makeNode(op, type, args, immediate);
  shared.set(key, node);
  const home = homeOf(args);
  if (home) homes.set(node, home);
  return node;
}

export function same(a: Node, b: Node): boolean {
  return a === b || (a.op === "constant" && keyOf(a) === keyOf(b));
}

/** For a value that depends on a variable or on memory, the innermost block in which that was read. */
const homes = new WeakMap<Node, Block>();
const closed = new WeakSet<Block>();

/** Throws if one of them was read in a block that has ended. */
function homeOf(args: readonly Node[]): Block | undefined {
  let home: Block | undefined;
  for (const arg of args) {
    const own = homes.get(arg);
    if (own && closed.has(own)) {
      throw new Error("A symbolic value is used outside the entry, loop or branch that made it. Return it as state.");
    }
    if (own && !(home && home.depth >= own.depth)) home = own;
  }
  return home;
}

export function append(action: Action, end = tick()): void {
  homeOf(operandsOf(action));
  current().block.statements.push({ ...action, end });
}

/** The value that a variable, a place in memory or the argument has at this point of the program. */
export function read(
  op: "argument" | "variable" | "load",
  type: ValueType,
  args: Node[] = [],
  immediate = 0,
  temporary?: Temporary,
): Node {
  const node = makeNode(op, type, args, immediate, temporary);
  append({ kind: "read", node });
  homes.set(node, current().block);
  return node;
}

export function declareVariable(type: ValueType): number {
  return current().variables.push(type) - 1;
}

export function activeLanes(): Node | undefined {
  return current().active;
}

/** Stores change only these lanes for the rest of the current block. */
export function restrictLanes(mask: Node): void {
  current().active = mask;
}

/** Records `body` as a block inside the current one. The caller appends the statement that owns it. */
export function nested(isLoop: boolean, body: () => void): Block {
  const state = current();
  const { block: parent, active } = state;
  const block: Block = { parent, depth: parent.depth + 1, isLoop, statements: [] };
  state.block = block;
  body();
  closed.add(block);
  state.block = parent;
  state.active = active;
  return block;
}

/** Records a counted loop that excludes `to`. */
export function countedLoop(from: Node, to: Node, body: (counter: Node) => void): void {
  const counter = makeNode("counter", "index", []);
  const block = nested(true, () => body(counter));
  append({ kind: "loop", counter, from, to, body: block });
}

export const currentBlock = (): Block => current().block;
export const currentDepth = (): number => current().block.depth;

/** Remembers values whose computation needs statements, for as long as the block that holds those is open. */
export class BlockCache<Value> {
  private readonly byBlock = new WeakMap<Block, Map<string, Value>>();

  get(argument: Node, compute: () => Value): Value {
    const key = keyOf(argument);
    const innermost = current().block;
    for (let block: Block | undefined = innermost; block; block = block.parent) {
      const known = this.byBlock.get(block)?.get(key);
      if (known !== undefined) return known;
    }
    const value = compute();
    this.byBlock.set(innermost, (this.byBlock.get(innermost) ?? new Map<string, Value>()).set(key, value));
    return value;
  }
}

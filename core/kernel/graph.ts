/**
 * The program that tracing records and the emitters read: a graph of pure values, and nested blocks of statements that
 * fix the order of everything else. docs/architecture.md has an overview.
 */

/** Reals, masks and 64-bit words have one value per lane. An index is one 32-bit integer for all lanes. */
export type ValueType = "real" | "mask" | "bits" | "index";

/** `min(a, b)` is `b < a ? b : a` and `max(a, b)` is `a < b ? b : a`, so both pass on a NaN in `a`. */
export type Arithmetic = "add" | "sub" | "mul" | "div" | "neg" | "abs" | "sqrt" | "min" | "max";
export type Comparison = "less" | "atMost" | "equal";
export type Bitwise = "and" | "or" | "xor" | "not" | "wordAdd" | "wordSub" | "wordMul" | "shiftLeft" | "shiftRight";
export type Conversion = "reinterpret" | "indexToReal" | "copy";
export type Operation = Arithmetic | Comparison | Bitwise | Conversion | "select" | "indexAdd" | "indexMul";

/** Values that are not computed from others. All but constants and entries of tables are tied to a statement. */
export type Source = "constant" | "table" | "gather" | "argument" | "counter" | "variable" | "load";

/** Memory that lasts for one call of an entry. It gets its place when the entry is laid out, and none if nobody reads it. */
export interface Temporary {
  readonly length: number;
  /** That of the block which owns it. */
  readonly depth: number;
}

export interface Node {
  /** Rises in order of creation, on one clock with `Statement.end`. */
  readonly id: number;
  readonly op: Operation | Source;
  readonly type: ValueType;
  readonly args: readonly Node[];
  /** A constant's value, a shift's distance, the first slot of an array or table, or the number of a variable. */
  readonly immediate: number | bigint;
  /** The same in every lane, so interleaved vectors share one copy. */
  readonly uniform: boolean;
  /** For a load whose slot counts from the start of a temporary array. */
  readonly temporary?: Temporary | undefined;
}

export type Action =
  | { readonly kind: "read"; readonly node: Node }
  | { readonly kind: "assign"; readonly variable: number; readonly value: Node }
  | {
      readonly kind: "store";
      readonly slot: number;
      readonly index: Node;
      readonly value: Node;
      readonly temporary?: Temporary | undefined;
    }
  | { readonly kind: "loop"; readonly counter: Node; readonly from: Node; readonly to: Node; readonly body: Block }
  | { readonly kind: "ifAny"; readonly mask: Node; readonly body: Block }
  | { readonly kind: "breakIfNone"; readonly mask: Node };

/** An action without its body. */
export type Headline = Action extends infer Each ? (Each extends Action ? Omit<Each, "body"> : never) : never;

/** `end` is the time at which the statement, with all that it contains, had been traced. */
export type Statement = Action & { readonly end: number };

export interface Block {
  readonly parent: Block | undefined;
  readonly depth: number;
  readonly isLoop: boolean;
  readonly statements: Statement[];
}

/** A function that TypeScript can call, with one integer argument. */
export interface Entry {
  readonly name: string;
  readonly body: Block;
  readonly variables: readonly ValueType[];
  /** Hot entries work on several vectors at once, which hides latency and costs compile time. */
  readonly hot: boolean;
}

export interface Program {
  readonly entries: Entry[];
  /** Read-only numbers that all lanes share. */
  readonly tables: number[];
  /** Where the named tables start. Another job can put its own numbers there, and so use the same kernel. */
  readonly inputs: Record<string, number[]>;
  /** How many doubles of memory each lane keeps between calls. */
  slots: number;
  /** The lanes that it will run on, where known. Hot entries interleave no more vectors than these fill. */
  readonly lanes?: number;
}

let clock = 0;

export function tick(): number {
  return clock++;
}

export function makeNode(
  op: Node["op"],
  type: ValueType,
  args: readonly Node[],
  immediate: number | bigint = 0,
  temporary?: Temporary,
): Node {
  const uniform = op !== "variable" && op !== "load" && args.every((arg) => arg.uniform);
  return { id: tick(), op, type, args, immediate, uniform, temporary };
}

/** The values that a statement itself needs, leaving out those of its body. */
export function operandsOf(action: Headline): readonly Node[] {
  switch (action.kind) {
    case "read":
      return action.node.args;
    case "assign":
      return [action.value];
    case "store":
      return [action.index, action.value];
    case "loop":
      return [action.from, action.to];
    default:
      return [action.mask];
  }
}

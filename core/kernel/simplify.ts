/**
 * Builds the node for an operation, folding constants and dropping what does nothing. This happens before any emitter
 * sees the graph, so the few rules that bend IEEE arithmetic (0 * x is 0, x - x is 0) act alike on every back end.
 */
import { makeNode, type Node, type Operation, type ValueType } from "./graph.js";
import { same, share } from "./trace.js";

export const ALL_BITS = BigInt.asUintN(64, -1n);

const QUIET_NAN = 0x7ff8n << 48n;

const scratch = new DataView(new ArrayBuffer(8));

/** Reals and indices are numbers; masks and words are unsigned 64-bit integers. */
export function constant(type: ValueType, value: number | bigint): Node {
  return makeNode("constant", type, [], typeof value === "bigint" ? BigInt.asUintN(64, value) : value);
}

export function bitsOf(value: number | bigint): bigint {
  if (typeof value === "bigint") return value;
  if (Number.isNaN(value)) return QUIET_NAN;
  scratch.setFloat64(0, value);
  return scratch.getBigUint64(0);
}

/** Whether every bit is known to be 0. */
export function isZero(node: Node): boolean {
  return node.op === "constant" && bitsOf(node.immediate) === 0n;
}

function realOf(bits: bigint): number {
  scratch.setBigUint64(0, bits);
  return scratch.getFloat64(0);
}

function fold(op: Operation, type: ValueType, args: readonly Node[], distance: number): number | bigint {
  const [a, b] = args.map((arg) => arg.immediate as number);
  const [u, v] = args.map((arg) => bitsOf(arg.immediate));
  const truth = (holds: boolean): bigint => (holds ? ALL_BITS : 0n);
  const folds: Record<Operation, () => number | bigint> = {
    add: () => a + b,
    sub: () => a - b,
    mul: () => a * b,
    div: () => a / b,
    neg: () => -a,
    abs: () => Math.abs(a),
    sqrt: () => Math.sqrt(a),
    // biome-ignore lint/complexity/useMathMinMax: Math.min treats NaN and -0 differently from the processor.
    min: () => (b < a ? b : a),
    // biome-ignore lint/complexity/useMathMinMax: as for min.
    max: () => (a < b ? b : a),
    less: () => truth(a < b),
    atMost: () => truth(a <= b),
    equal: () => truth(a === b),
    and: () => u & v,
    or: () => u | v,
    xor: () => u ^ v,
    not: () => ~u,
    wordAdd: () => u + v,
    wordSub: () => u - v,
    wordMul: () => u * v,
    shiftLeft: () => u << BigInt(distance),
    shiftRight: () => u >> BigInt(distance),
    reinterpret: () => (type === "real" ? realOf(u) : u),
    indexToReal: () => a,
    copy: () => a,
    select: () => args[u ? 1 : 2].immediate,
    indexAdd: () => a + b,
    indexMul: () => a * b,
  };
  return folds[op]();
}

const is = (node: Node, value: number | bigint): boolean => node.op === "constant" && node.immediate === value;
const real = (op: Operation, ...args: Node[]): Node => operate(op, "real", args);
const isSmallPowerOfTwo = (node: Node): boolean => [0.25, 0.5, 2, 4].some((factor) => is(node, factor));

/** Signs move outward, so that the two diagonal elements of [[f, c], [c, -f]] share one computation of f. */
function negated(node: Node): Node | undefined {
  if (node.op === "neg") return node.args[0];
  return node.op === "constant" && node.immediate < 0 ? constant("real", -node.immediate) : undefined;
}

function simplifyAdd(a: Node, b: Node): Node | undefined {
  if (is(b, 0)) return a;
  if (a === b) return real("mul", a, constant("real", 2));
  if (b.op === "neg") return real("sub", a, b.args[0]);
  return a.op === "neg" ? real("sub", b, a.args[0]) : undefined;
}

function simplifySub(a: Node, b: Node): Node | undefined {
  if (is(b, 0)) return a;
  if (is(a, 0)) return real("neg", b);
  if (a === b) return constant("real", 0);
  if (b.op === "neg") return real("add", a, b.args[0]);
  return a.op === "neg" ? real("neg", real("add", a.args[0], b)) : undefined;
}

function pullSign(op: "mul" | "div", a: Node, b: Node): Node | undefined {
  const [minusA, minusB] = [negated(a), negated(b)];
  if (minusA) return real("neg", real(op, minusA, b));
  return minusB && real("neg", real(op, a, minusB));
}

function simplifyMul(a: Node, b: Node): Node | undefined {
  if (is(b, 0)) return b;
  if (is(b, 1)) return a;
  const inner = a.op === "mul" ? a.args[1] : undefined;
  if (inner?.op === "constant" && b.op === "constant" && (isSmallPowerOfTwo(inner) || isSmallPowerOfTwo(b))) {
    return real("mul", a.args[0], real("mul", inner, b));
  }
  return pullSign("mul", a, b);
}

function simplifyDiv(a: Node, b: Node): Node | undefined {
  if (is(a, 0) || is(b, 1)) return a;
  if (isSmallPowerOfTwo(b)) return real("mul", a, real("div", constant("real", 1), b));
  return pullSign("div", a, b);
}

const whole = (op: Operation, ...args: Node[]): Node => operate(op, "index", args);
const hasOffset = (node: Node): boolean => node.op === "indexAdd" && node.args[1].op === "constant";

/** The constant part of an index is added last, so that it can become part of an address. */
function offsetOutward(a: Node, b: Node): Node | undefined {
  const [shifted, other] = hasOffset(a) ? [a, b] : [b, a];
  if (!hasOffset(shifted)) return undefined;
  const [rest, offset] = shifted.args;
  return other.op === "constant"
    ? whole("indexAdd", rest, whole("indexAdd", offset, other))
    : whole("indexAdd", whole("indexAdd", rest, other), offset);
}

function simplify(op: Operation, type: ValueType, [a, b, c]: readonly Node[]): Node | undefined {
  switch (op) {
    case "add":
      return simplifyAdd(a, b);
    case "sub":
      return simplifySub(a, b);
    case "mul":
      return simplifyMul(a, b);
    case "div":
      return simplifyDiv(a, b);
    case "neg":
    case "not":
      return a.op === op ? a.args[0] : undefined;
    case "abs":
      return a.op === "neg" ? real("abs", a.args[0]) : undefined;
    case "and":
      return is(b, 0n) ? b : is(b, ALL_BITS) || a === b ? a : undefined;
    case "or":
      return is(b, ALL_BITS) ? b : is(b, 0n) || a === b ? a : undefined;
    case "select":
      if (a.op === "constant") return a.immediate ? b : c;
      if (a.op === "not") return operate("select", type, [a.args[0], c, b]);
      return same(b, c) ? b : undefined;
    case "reinterpret":
      return a.op === "reinterpret" && a.args[0].type === type ? a.args[0] : undefined;
    case "indexAdd":
      return is(b, 0) ? a : offsetOutward(a, b);
    case "indexMul":
      if (is(b, 1)) return a;
      return hasOffset(a) && b.op === "constant"
        ? whole("indexAdd", whole("indexMul", a.args[0], b), whole("indexMul", a.args[1], b))
        : undefined;
    default:
      return undefined;
  }
}

const COMMUTATIVE = new Set<Operation>(["add", "mul", "equal", "and", "or", "xor", "indexAdd", "indexMul"]);
const rank = (node: Node): number => (node.op === "constant" ? Number.MAX_SAFE_INTEGER : node.id);

export function operate(op: Operation, type: ValueType, operands: readonly Node[], distance = 0): Node {
  if (operands.every((arg) => arg.op === "constant")) return constant(type, fold(op, type, operands, distance));
  const args = COMMUTATIVE.has(op) && rank(operands[0]) > rank(operands[1]) ? operands.toReversed() : operands;
  return simplify(op, type, args) ?? share(op, type, args, distance);
}

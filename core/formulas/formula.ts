/** A parsed formula. The tree holds numbers, operators and checked names, and no other text of the user's. */
import type { Dimension } from "../job/dimensions.js";
import type { Mask, Real } from "../kernel/values.js";

export const UNARY_FUNCTIONS = [
  "exp",
  "log",
  "sqrt",
  "abs",
  "sign",
  "sin",
  "cos",
  "tanh",
  "cosh",
  "sinh",
  "atan",
] as const;
export const COMPARISONS = ["<", "<=", ">", ">="] as const;

export type UnaryOperator = (typeof UNARY_FUNCTIONS)[number] | "-";
export type BinaryOperator = "+" | "-" | "*" | "/" | "^" | "min" | "max";
export type Comparison = (typeof COMPARISONS)[number];

/** A function that formulas need know nothing more of, such as erf or a table. */
export interface Callee {
  readonly name: string;
  apply(...operands: Real[]): Real;
  readonly jumps?: boolean;
  /** The dimensions of its arguments and of its value, where they are fixed. */
  readonly takes?: readonly (Dimension | undefined)[];
  readonly gives?: Dimension;
  /** For a table that has no value beyond its ends. */
  isOutside?(...operands: Real[]): Mask;
}

export type Formula =
  /** In atomic units. It has a `dimension` if it was written with a unit. */
  | { readonly kind: "number"; readonly value: number; readonly dimension?: Dimension }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "unary"; readonly op: UnaryOperator; readonly operand: Formula }
  | { readonly kind: "binary"; readonly op: BinaryOperator; readonly left: Formula; readonly right: Formula }
  | { readonly kind: "if"; readonly op: Comparison; readonly parts: readonly [Formula, Formula, Formula, Formula] }
  | { readonly kind: "call"; readonly callee: Callee; readonly parts: readonly Formula[] };

/** The problem with a formula, worded to follow the name of its key. */
export class FormulaError extends Error {}

export const literal = (value: number): Formula => ({ kind: "number", value });
export const unary = (op: UnaryOperator, operand: Formula): Formula => ({ kind: "unary", op, operand });
export const binary = (op: BinaryOperator, left: Formula, right: Formula): Formula => ({
  kind: "binary",
  op,
  left,
  right,
});

export function partsOf(formula: Formula): readonly Formula[] {
  if (formula.kind === "unary") return [formula.operand];
  if (formula.kind === "binary") return [formula.left, formula.right];
  return formula.kind === "if" || formula.kind === "call" ? formula.parts : [];
}

/** The formula and all that is inside it, from left to right. */
export function nodesIn(formula: Formula): Formula[] {
  const [nodes, waiting]: Formula[][] = [[], [formula]];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    nodes.push(node);
    waiting.push(...partsOf(node).toReversed());
  }
  return nodes;
}

export function namesIn(formula: Formula): string[] {
  return nodesIn(formula).flatMap((node) => (node.kind === "name" ? node.name : []));
}

/** A branch may, and so may a quotient such as abs(x)/x or atan(1/x). */
export function mayJump(formula: Formula): boolean {
  if (formula.kind === "if" || (formula.kind === "call" && formula.callee.jumps)) return true;
  if (formula.kind === "unary" && ["sign", "abs", "sqrt", "atan"].includes(formula.op)) return true;
  return partsOf(formula).some(mayJump);
}

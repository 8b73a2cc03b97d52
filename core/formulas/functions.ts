/** The functions that every formula has, each as the tree that stands for a call of it. */
import { PURE } from "../job/dimensions.js";
import { expm1 } from "../kernel/elementary/exponential.js";
import type { Real } from "../kernel/values.js";
import { binary, type Callee, type Formula, literal, UNARY_FUNCTIONS, type UnaryOperator, unary } from "./formula.js";
import * as special from "./special.js";

export interface FormulaFunction {
  readonly arity: number;
  /** `wholeNumber` gives the value of an operand that must be known while parsing, such as the number of an atom. */
  build(operands: readonly Formula[], wholeNumber: (operand: Formula) => number): Formula;
}

export const calling = (callee: Callee, arity: number): FormulaFunction => ({
  arity,
  build: (parts) => ({ kind: "call", callee, parts }),
});

const ofOne = (build: (operand: Formula) => Formula): FormulaFunction => ({ arity: 1, build: ([x]) => build(x) });
const inverseOf = (op: UnaryOperator): FormulaFunction => ofOne((x) => binary("/", literal(1), unary(op, x)));
const logarithm = (logOfBase: number): FormulaFunction =>
  ofOne((x) => binary("/", unary("log", x), literal(logOfBase)));

const { tan, asin, acos, asinh, acosh, atanh, erf, erfc, log1p } = special;
const cot = (x: Real): Real => tan(x).reciprocal();
const ON_PURE_NUMBERS = Object.entries({ tan, cot, asin, acos, asinh, acosh, atanh, erf, erfc, log1p, expm1 });

export const FUNCTIONS: ReadonlyMap<string, FormulaFunction> = new Map([
  ...UNARY_FUNCTIONS.map((op) => [op, ofOne((x) => unary(op, x))] as const),
  ...ON_PURE_NUMBERS.map(([name, apply]) => [name, calling({ name, apply, takes: [PURE], gives: PURE }, 1)] as const),
  ...Object.entries<FormulaFunction>({
    ln: ofOne((x) => unary("log", x)),
    log10: logarithm(Math.LN10),
    log2: logarithm(Math.LN2),
    sec: inverseOf("cos"),
    csc: inverseOf("sin"),
    sech: inverseOf("cosh"),
    csch: inverseOf("sinh"),
    coth: inverseOf("tanh"),
    heaviside: ofOne((x) => binary("/", binary("+", unary("sign", x), literal(1)), literal(2))),
    pow: { arity: 2, build: ([x, y]) => binary("^", x, y) },
    atan2: calling({ name: "atan2", apply: special.atan2, jumps: true, gives: PURE }, 2),
    floor: calling({ name: "floor", apply: special.floor, jumps: true }, 1),
    mod: calling({ name: "mod", apply: special.mod, jumps: true }, 2),
  }),
]);

/** With those that have a syntax of their own. */
export const FUNCTION_NAMES = [...FUNCTIONS.keys(), "min", "max", "if", "sum"];

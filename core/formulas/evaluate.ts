/** Gives a parsed formula its meaning, as a symbolic value. */
import { cosh, exp, log, pow, sinh, tanh } from "../kernel/elementary/exponential.js";
import { atan, cos, sin } from "../kernel/elementary/trigonometric.js";
import { type Mask, type Real, real, select } from "../kernel/values.js";
import type { BinaryOperator, Comparison, Formula, UnaryOperator } from "./formula.js";

const UNARY: Record<UnaryOperator, (x: Real) => Real> = {
  "-": (x) => x.neg(),
  abs: (x) => x.abs(),
  sqrt: (x) => x.sqrt(),
  sign: (x) => select(x.lessThan(0), -1, x.greaterThan(0).toReal()),
  exp,
  log,
  sin,
  cos,
  tanh,
  cosh,
  sinh,
  atan,
};

const BINARY: Record<BinaryOperator, (a: Real, b: Real) => Real> = {
  "+": (a, b) => a.add(b),
  "-": (a, b) => a.sub(b),
  "*": (a, b) => a.mul(b),
  "/": (a, b) => a.div(b),
  "^": pow,
  min: (a, b) => a.min(b),
  max: (a, b) => a.max(b),
};

const COMPARE: Record<Comparison, (a: Real, b: Real) => Mask> = {
  "<": (a, b) => a.lessThan(b),
  "<=": (a, b) => a.atMost(b),
  ">": (a, b) => a.greaterThan(b),
  ">=": (a, b) => a.atLeast(b),
};

export function evaluate(formula: Formula, scope: ReadonlyMap<string, Real>): Real {
  switch (formula.kind) {
    case "number":
      return real(formula.value);
    case "name": {
      const value = scope.get(formula.name);
      if (!value) throw new Error(`"${formula.name}" has no value.`);
      return value;
    }
    case "unary":
      return UNARY[formula.op](evaluate(formula.operand, scope));
    case "binary":
      return BINARY[formula.op](evaluate(formula.left, scope), evaluate(formula.right, scope));
    case "if": {
      const [left, right, then, otherwise] = formula.parts.map((part) => evaluate(part, scope));
      return select(COMPARE[formula.op](left, right), then, otherwise);
    }
  }
}

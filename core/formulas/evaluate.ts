/** Gives a parsed formula its meaning, as a symbolic value. */

import { anyOf } from "../kernel/algebra.js";
import { cosh, exp, log, pow, sinh, tanh } from "../kernel/elementary/exponential.js";
import { atan, cos, sin } from "../kernel/elementary/trigonometric.js";
import { Wide } from "../kernel/elementary/wide.js";
import { type Mask, type Real, real, select } from "../kernel/values.js";
import { type BinaryOperator, type Comparison, type Formula, partsOf, type UnaryOperator } from "./formula.js";
import { isExtreme, reachFinder } from "./reach.js";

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

type Scope = ReadonlyMap<string, Real>;

/** The last operation of a formula, on the values of its parts. */
export function applyTo(formula: Exclude<Formula, { kind: "name" }>, parts: readonly Real[]): Real {
  switch (formula.kind) {
    case "number":
      return real(formula.value);
    case "unary":
      return UNARY[formula.op](parts[0]);
    case "binary":
      return BINARY[formula.op](parts[0], parts[1]);
    case "if":
      return select(COMPARE[formula.op](parts[0], parts[1]), parts[2], parts[3]);
    case "call":
      return formula.callee.apply(...parts);
  }
}

function apply(formula: Formula, scope: Scope, part: (formula: Formula) => Real): Real {
  if (formula.kind !== "name") return applyTo(formula, partsOf(formula).map(part));
  const value = scope.get(formula.name);
  if (!value) throw new Error(`"${formula.name}" has no value.`);
  return value;
}

/** In plain doubles, one operation after the other. */
export function evaluateAsWritten(formula: Formula, scope: Scope): Real {
  const value = (part: Formula): Real => apply(part, scope, value);
  return value(formula);
}

const WIDE_UNARY: Partial<Record<UnaryOperator, (x: Wide) => Wide>> = {
  "-": (x) => x.neg(),
  abs: (x) => x.abs(),
  sqrt: (x) => x.pow(real(0.5)),
  log: (x) => new Wide(x.log()),
  exp: (x) => Wide.exp(x.saturated()),
  cosh: (x) => Wide.hyperbolic(x.saturated()).cosh,
  sinh: (x) => Wide.hyperbolic(x.saturated()).sinh,
};

const WIDE_BINARY: Record<BinaryOperator, (a: Wide, b: Wide) => Wide> = {
  "+": (a, b) => a.add(b),
  "-": (a, b) => a.sub(b),
  "*": (a, b) => a.mul(b),
  "/": (a, b) => a.div(b),
  "^": (a, b) => a.pow(b.saturated()),
  min: (a, b) => Wide.select(b.lessThan(a), b, a),
  max: (a, b) => Wide.select(a.lessThan(b), b, a),
};

/**
 * A formula of the user's, which keeps its limits where exponentials overflow, as in 1 / cosh(x)^2. Only the parts that
 * can suffer are computed in wide numbers.
 */
export function evaluate(formula: Formula, scope: Scope): Real {
  const reachOf = reachFinder((name) => scope.get(name)?.constant);
  const value = (part: Formula): Real => (reachOf(part).returns ? wide(part).toReal() : apply(part, scope, value));
  const wide = (part: Formula): Wide => {
    if (reachOf(part).returns || isExtreme(reachOf(part))) {
      if (part.kind === "binary") return WIDE_BINARY[part.op](wide(part.left), wide(part.right));
      if (part.kind === "unary") {
        const operand = wide(part.operand);
        return WIDE_UNARY[part.op]?.(operand) ?? new Wide(UNARY[part.op](operand.saturated()));
      }
      if (part.kind === "call") return new Wide(part.callee.apply(...part.parts.map((each) => wide(each).saturated())));
      if (part.kind === "if") {
        const [left, right, then, otherwise] = part.parts;
        return Wide.select(COMPARE[part.op](value(left), value(right)), wide(then), wide(otherwise));
      }
    }
    return new Wide(apply(part, scope, value));
  };
  return value(formula);
}

/** Where the formula asks a table for a value beyond its ends. A branch that is not taken asks nothing. */
export function isOffTable(formula: Formula, scope: Scope): Mask {
  const inner = partsOf(formula).map((part) => isOffTable(part, scope));
  const values = (count?: number): Real[] =>
    partsOf(formula)
      .slice(0, count)
      .map((part) => evaluate(part, scope));
  if (formula.kind === "call" && formula.callee.isOutside)
    return anyOf([...inner, formula.callee.isOutside(...values())]);
  if (formula.kind !== "if") return anyOf(inner);
  const [left, right] = values(2);
  const holds = COMPARE[formula.op](left, right);
  return anyOf([inner[0], inner[1], holds.and(inner[2]), holds.not().and(inner[3])]);
}

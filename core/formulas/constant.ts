/** The value of a formula of numbers alone, by the kernels' own functions, so that it is the same on every machine. */
import { compilePointwise, type Pointwise } from "../kernel/pointwise.js";
import { type Real, real } from "../kernel/values.js";
import { applyTo } from "./evaluate.js";
import { type Formula, FormulaError, partsOf } from "./formula.js";

const ARITHMETIC: Partial<Record<string, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
};

const compiled = new Map<unknown, Pointwise>();

export function constantValue(formula: Formula, constants: Readonly<Record<string, number>>): number {
  if (formula.kind === "number") return formula.value;
  if (formula.kind === "name") {
    if (Object.hasOwn(constants, formula.name)) return constants[formula.name];
    throw new FormulaError(`has ${formula.name} where only numbers and parameters can stand. Correct the formula.`);
  }
  const values = partsOf(formula).map((part) => constantValue(part, constants));
  if (formula.kind === "unary" && formula.op === "-") return -values[0];
  const plain = formula.kind === "binary" && ARITHMETIC[formula.op];
  if (plain) return plain(values[0], values[1]);
  // A small power is a product only if it is known while tracing.
  const isFixed =
    formula.kind === "binary" && formula.op === "^" && Number.isInteger(2 * values[1]) && Math.abs(values[1]) <= 64;
  const key = formula.kind === "call" ? formula.callee : isFixed ? values[1] : formula.op;
  const body = (inputs: Real[]): Real[] => [applyTo(formula, isFixed ? [inputs[0], real(values[1])] : inputs)];
  const run = compiled.get(key) ?? compilePointwise(values.length, body);
  compiled.set(key, run);
  return run(values.map((value) => [value]))[0][0];
}

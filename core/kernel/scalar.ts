/**
 * The kernels' elementary functions on plain numbers. Code in core/ calls these in place of those of `Math`, whose last
 * bits may differ between versions of Node. Each is the symbolic function, compiled on first use.
 */
import * as exponential from "./elementary/exponential.js";
import * as trigonometric from "./elementary/trigonometric.js";
import { compilePointwise, type Pointwise } from "./pointwise.js";
import type { Real } from "./values.js";

function scalar<Args extends Real[]>(
  symbolic: (...args: Args) => Real,
): (...args: { [K in keyof Args]: number }) => number {
  let compiled: Pointwise | undefined;
  // Any further arguments, such as the index that `map` passes, are ignored.
  return (...args) => {
    compiled ??= compilePointwise(symbolic.length, (inputs) => [symbolic(...(inputs as Args))]);
    return compiled(args.slice(0, symbolic.length).map((value) => [value]))[0][0];
  };
}

export const exp = scalar(exponential.exp);
export const expm1 = scalar(exponential.expm1);
export const log = scalar(exponential.log);
export const pow = scalar((x: Real, y: Real) => exponential.pow(x, y));
export const tanh = scalar(exponential.tanh);
export const sin = scalar(trigonometric.sin);
export const cos = scalar(trigonometric.cos);
export const atan = scalar(trigonometric.atan);

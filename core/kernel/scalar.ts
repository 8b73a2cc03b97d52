/**
 * The kernels' elementary functions on plain numbers. Code in core/ calls these in place of those of `Math`, whose last
 * bits may differ between versions of Node. Each is the symbolic function, compiled on first use.
 */
import { entry } from "./control.js";
import * as exponential from "./elementary/exponential.js";
import * as trigonometric from "./elementary/trigonometric.js";
import { Kernel, wasmBackend } from "./kernel.js";
import { LaneArray } from "./memory.js";
import { trace } from "./trace.js";
import type { Real } from "./values.js";

function scalar<Args extends Real[]>(
  symbolic: (...args: Args) => Real,
): (...args: { [K in keyof Args]: number }) => number {
  const compile = (): { kernel: Kernel; values: LaneArray } => {
    const { program, handles: values } = trace(() => {
      const array = new LaneArray(symbolic.length);
      entry("evaluate", () => array.set(0, symbolic(...(array.toArray() as Args))));
      return array;
    });
    return { kernel: new Kernel(program, wasmBackend, 1), values };
  };
  let compiled: ReturnType<typeof compile> | undefined;
  // Any further arguments, such as the index that `map` passes, are ignored.
  return (...args) => {
    compiled ??= compile();
    const { kernel, values } = compiled;
    for (let k = 0; k < values.length; k++) kernel.set(values, k, 0, args[k]);
    kernel.run("evaluate");
    return kernel.get(values, 0, 0);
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

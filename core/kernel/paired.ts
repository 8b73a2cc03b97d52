/**
 * Kernels for work on neighbouring points, such as a stencil or a Fourier transform. They have one vector of two lanes,
 * so each array is plain memory that holds pairs of numbers. They are WebAssembly on every back end.
 */
import { Kernel, WASM_WIDTH, wasmBackend } from "./kernel.js";
import type { LaneArray } from "./memory.js";
import { trace } from "./trace.js";

export interface PairedKernel {
  run(name: string): void;
  /** Element k of the array is at 2 k in the first lane, and at 2 k + 1 in the second. */
  view(array: LaneArray): Float64Array;
}

/** No entry may be `hot`, which would interleave more lanes. */
export function compilePaired<Handles>(declare: () => Handles): { kernel: PairedKernel; handles: Handles } {
  const { program, handles } = trace(declare);
  const kernel = new Kernel(program, wasmBackend, WASM_WIDTH);
  if (kernel.stride !== 2) throw new Error("A paired kernel has exactly two lanes.");
  const view = (array: LaneArray): Float64Array =>
    kernel.data.subarray(kernel.offset(array, 0), kernel.offset(array, 0) + 2 * array.length);
  return { kernel: { run: (name) => kernel.run(name), view }, handles };
}

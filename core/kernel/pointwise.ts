/** Compiles a symbolic function so that plain TypeScript can evaluate it at many points. */
import { entry } from "./control.js";
import { type Backend, Kernel, wasmBackend } from "./kernel.js";
import { LaneArray } from "./memory.js";
import { trace } from "./trace.js";
import type { Real } from "./values.js";

const LANES = 256;

/** Takes one column for each input, all of one length, and returns one for each output. */
export type Pointwise = (inputs: readonly ArrayLike<number>[]) => Float64Array[];

export function compilePointwise(
  inputCount: number,
  body: (inputs: Real[]) => readonly Real[],
  backend: Backend = wasmBackend,
): Pointwise {
  const { program, handles } = trace(() => {
    const arrays = { input: new LaneArray(inputCount), output: new LaneArray(0) };
    entry("evaluate", () => {
      const values = body(arrays.input.toArray());
      arrays.output = new LaneArray(values.length);
      arrays.output.setAll(values);
    });
    return arrays;
  });
  const { input, output } = handles;
  const kernel = new Kernel(program, backend, LANES);
  const { data, stride } = kernel;
  return (inputs) => {
    const count = inputs[0]?.length ?? 1;
    const outputs = Array.from({ length: output.length }, () => new Float64Array(count));
    for (let first = 0; first < count; first += LANES) {
      const lanes = Math.min(LANES, count - first);
      // Within a tile, the lanes of one element are side by side.
      for (let tile = 0; tile < lanes; tile += stride) {
        const [at, width] = [kernel.offset(input, tile), Math.min(stride, lanes - tile)];
        for (let k = 0; k < inputCount; k++) {
          for (let lane = 0; lane < width; lane++) data[at + k * stride + lane] = inputs[k][first + tile + lane];
        }
      }
      kernel.run("evaluate", 0, lanes);
      for (let tile = 0; tile < lanes; tile += stride) {
        const [at, width] = [kernel.offset(output, tile), Math.min(stride, lanes - tile)];
        for (let k = 0; k < output.length; k++) {
          for (let lane = 0; lane < width; lane++) outputs[k][first + tile + lane] = data[at + k * stride + lane];
        }
      }
    }
    return outputs;
  };
}

/** A symbolic function of fields on a grid, for use in every time step. The fields stay in the kernel between calls. */
import { entry, forEach } from "./control.js";
import { MAX_TILE_LANES } from "./emit/layout.js";
import { type Backend, Kernel } from "./kernel.js";
import { LaneArray } from "./memory.js";
import { trace } from "./trace.js";
import type { Real } from "./values.js";

/** Which lane gets a point depends on the back end, so the body sees one point alone, and sums are left to the caller. */
export class Fieldwise {
  private readonly kernel: Kernel;
  private readonly fields: readonly LaneArray[];
  private readonly parameters: LaneArray;

  /** `body` gets the inputs at a point and the parameters, which all points share, and returns the outputs there. */
  constructor(
    private readonly size: number,
    private readonly counts: { readonly inputs: number; readonly parameters: number },
    body: (inputs: Real[], parameters: Real[]) => readonly Real[],
    backend: Backend,
  ) {
    const perLane = Math.ceil(size / MAX_TILE_LANES);
    const { program, handles } = trace(() => {
      const fields = Array.from({ length: counts.inputs }, () => new LaneArray(perLane));
      const parameters = new LaneArray(counts.parameters);
      const evaluate = (): void => {
        const shared = parameters.toArray();
        forEach(perLane, (point) => {
          const inputs = fields.map((field) => field.get(point));
          for (const value of body(inputs, shared)) fields[fields.push(new LaneArray(perLane)) - 1].set(point, value);
        });
      };
      entry("evaluate", evaluate, { hot: true });
      return { fields, parameters };
    });
    this.kernel = new Kernel(program, backend, MAX_TILE_LANES);
    this.fields = handles.fields;
    this.parameters = handles.parameters;
  }

  write(input: number, values: Float64Array): void {
    this.forEachTile(input, (at, from, to) => this.kernel.data.set(values.subarray(from, to), at));
  }

  run(parameters: readonly number[]): void {
    for (const [k, value] of parameters.entries()) {
      for (let lane = 0; lane < MAX_TILE_LANES; lane++) this.kernel.set(this.parameters, k, lane, value);
    }
    this.kernel.run("evaluate");
  }

  read(output: number, into: Float64Array = new Float64Array(this.size)): Float64Array {
    this.forEachTile(this.counts.inputs + output, (at, from, to) =>
      into.set(this.kernel.data.subarray(at, at + to - from), from),
    );
    return into;
  }

  /** A tile holds its share of a field's points in one piece. */
  private forEachTile(field: number, visit: (at: number, from: number, to: number) => void): void {
    const { kernel, size } = this;
    const array = this.fields[field];
    for (let lane = 0; lane * array.length < size; lane += kernel.stride) {
      visit(kernel.offset(array, lane), lane * array.length, Math.min(size, (lane + kernel.stride) * array.length));
    }
  }
}

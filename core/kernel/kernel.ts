/** A compiled program with its memory, and the back end that works everywhere. */
import { type Layout, layOut } from "./emit/layout.js";
import { emitWasm } from "./emit/wasm.js";
import type { Program } from "./graph.js";
import type { LaneArray } from "./memory.js";

/** Runs an entry on the tile that starts `tileOffset` bytes into memory. */
export type CompiledEntry = (tileOffset: number, argument: number) => void;

/** Compiled code as plain data, which threads can send each other. */
export interface Image {
  readonly tileLanes: number;
  /** The doubles of each lane, temporary ones included. */
  readonly slots: number;
  /** They follow the program's tables in memory. */
  readonly constants: readonly number[];
  /** Entries are named in the order in which they stand. */
  readonly wasm: { readonly module: WebAssembly.Module; readonly names: readonly string[] };
  readonly native?: { readonly file: string; readonly names: readonly string[] };
}

export interface Compiled {
  readonly image: Image;
  /** Binds the code to a memory, and returns the entries by name. */
  link(memory: WebAssembly.Memory): Map<string, CompiledEntry>;
}

/** Every back end gives the same bits; they differ in speed alone. */
export interface Backend {
  compile(program: Program): Compiled;
  load(image: Image): Compiled;
  /** Gives what `build` gave for this key before, on this thread or another, if that is at hand. It must be plain data. */
  once?<Built extends { readonly image: Image }>(key: string, build: () => Built): Built;
}

export const WASM_WIDTH = 2;

/** Steps of interleaved hot code that V8 optimises in a fraction of a second. */
const CODE_BUDGET = 12_000;

export function wasmImage(layout: Layout): Image {
  const wasm = { module: new WebAssembly.Module(emitWasm(layout)), names: layout.entries.map(({ name }) => name) };
  return { tileLanes: layout.width * layout.groups, slots: layout.slots, constants: layout.constants.values, wasm };
}

export const wasmBackend: Backend = {
  compile: (program) => wasmBackend.load(wasmImage(layOut(program, WASM_WIDTH, CODE_BUDGET))),
  load: (image) => ({
    image,
    link(memory) {
      const { exports } = new WebAssembly.Instance(image.wasm.module, { host: { memory } });
      return new Map(image.wasm.names.map((name, k) => [name, exports[k] as CompiledEntry]));
    },
  }),
};

const PAGE_BYTES = 65_536;
const CACHE_LINE_DOUBLES = 8;

/** All that is needed of an array outside its kernel. */
export type Place = Pick<LaneArray, "firstSlot">;

export class Kernel {
  /** All memory. Element k of an array is at `offset(array, lane) + k * stride`. */
  readonly data: Float64Array;
  readonly stride: number;
  private readonly firstTile: number;
  /** Those that last between calls, and all. */
  private readonly slots: number;
  private readonly allSlots: number;
  private readonly entries: Map<string, CompiledEntry>;

  constructor(
    program: Program,
    backend: Pick<Backend, "compile">,
    readonly lanes: number,
  ) {
    const compiled = backend.compile({ ...program, lanes });
    const { tileLanes, slots, constants } = compiled.image;
    this.stride = tileLanes;
    this.slots = program.slots;
    this.allSlots = slots;
    this.firstTile = Math.ceil((program.tables.length + constants.length) / CACHE_LINE_DOUBLES) * CACHE_LINE_DOUBLES;
    const doubles = this.tileStart(lanes + this.stride - 1);
    const pages = Math.ceil((8 * doubles) / PAGE_BYTES);
    // Without a maximum it would reserve 4 GB to grow into, which "ulimit -v" counts.
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.data = new Float64Array(memory.buffer);
    this.data.set(program.tables);
    this.data.set(constants, program.tables.length);
    this.entries = compiled.link(memory);
  }

  /** Runs an entry on the first `lanes` lanes, and on the rest of the last tile that they touch. */
  run(name: string, argument = 0, lanes = this.lanes): void {
    const entry = this.entries.get(name);
    if (!entry) throw new Error(`The kernel has no entry "${name}".`);
    for (let lane = 0; lane < lanes; lane += this.stride) entry(8 * this.tileStart(lane), argument);
  }

  offset(array: Place, lane: number): number {
    return this.tileStart(lane) + array.firstSlot * this.stride + (lane % this.stride);
  }

  get(array: Place, element: number, lane: number): number {
    return this.data[this.offset(array, lane) + element * this.stride];
  }

  set(array: Place, element: number, lane: number, value: number): void {
    this.data[this.offset(array, lane) + element * this.stride] = value;
  }

  /** Every lane's memory, lane after lane, so that a back end of another width can take it up. */
  snapshot(): Float64Array {
    const saved = new BigUint64Array(this.lanes * this.slots);
    const words = new BigUint64Array(this.data.buffer);
    for (let k = 0; k < saved.length; k++) saved[k] = words[this.snapshotSource(k)];
    return new Float64Array(saved.buffer);
  }

  /** Copies words and not doubles, since random states and masks may look like NaNs, whose bits JavaScript may change. */
  restore(snapshot: Float64Array): void {
    if (snapshot.length !== this.lanes * this.slots) throw new Error("The saved state belongs to another kernel.");
    const saved = new BigUint64Array(snapshot.buffer, snapshot.byteOffset, snapshot.length);
    const words = new BigUint64Array(this.data.buffer);
    for (let k = 0; k < saved.length; k++) words[this.snapshotSource(k)] = saved[k];
  }

  private snapshotSource(position: number): number {
    const lane = Math.floor(position / this.slots);
    return this.tileStart(lane) + (position % this.slots) * this.stride + (lane % this.stride);
  }

  private tileStart(lane: number): number {
    return this.firstTile + (lane - (lane % this.stride)) * this.allSlots;
  }
}

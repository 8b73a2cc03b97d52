/** The back end that compiles kernels as C and calls them through koffi, on the same memory as WebAssembly uses. */
import { createRequire } from "node:module";
import { emitC } from "../../core/kernel/emit/c.js";
import { layOut } from "../../core/kernel/emit/layout.js";
import { type Backend, WASM_WIDTH, wasmBackend, wasmImage } from "../../core/kernel/kernel.js";
import { type Step, sizeOf } from "../../core/kernel/schedule.js";
import { total } from "../../core/numerics/arrays.js";
import { NativeError } from "./toolchain.js";

/** Steps of interleaved hot code that a compiler gets through in about a second. */
const CODE_BUDGET = 4000;
/** A longer entry that is not hot stays in WebAssembly: compiling it would take more time than it could save. */
const LONGEST_COLD_ENTRY = 600;

/** Unless it has loops this deep, as a diagonalisation does, whose time is out of all proportion to their length. */
const [DEEP, LONGEST_DEEP_ENTRY] = [3, 3000];

const depthOf = (steps: readonly Step[]): number =>
  steps.reduce(
    (most, step) => ("steps" in step ? Math.max(most, depthOf(step.steps) + (step.kind === "loop" ? 1 : 0)) : most),
    0,
  );

/** A fit to GCC 12, whose register allocation grows faster than the code. */
const secondsToCompile = (steps: number): number => 0.3 + steps * (1.5e-4 + 1.8e-8 * steps);

/** The part of koffi in use. It is an optional dependency, so its own types may be absent. */
interface ForeignFunctions {
  load(path: string): { func(name: string, result: string, parameters: string[]): (...args: unknown[]) => void };
}

export function loadForeignFunctions(): ForeignFunctions {
  try {
    return createRequire(import.meta.url)("koffi");
  } catch {
    throw new NativeError("the optional package koffi is not installed, or has no build for this platform");
  }
}

export interface NativeOptions {
  /** Doubles per vector. */
  readonly width: number;
  /** Turns C source into the path of a shared library. */
  build(source: string): string;
  /** Asked with an estimate of the seconds that compiling would take; if it declines, WebAssembly is used. */
  isWorth?(seconds: number): boolean;
}

export function nativeBackend({ width, build, isWorth }: NativeOptions): Backend {
  const foreign = loadForeignFunctions();
  const load = (file: string): ReturnType<ForeignFunctions["load"]> => {
    try {
      return foreign.load(file);
    } catch (error) {
      throw new NativeError(
        `a compiled kernel cannot be loaded (${error}); point DIABAT_CACHE at a folder that allows it`,
      );
    }
  };
  const backend: Backend = {
    compile(program) {
      const layout = layOut(program, width, CODE_BUDGET);
      const { entries, groups } = layout;
      const anyHot = entries.some(({ hot }) => hot);
      const inC = entries.filter(
        ({ hot, steps }) =>
          hot || !anyHot || sizeOf(steps) <= (depthOf(steps) >= DEEP ? LONGEST_DEEP_ENTRY : LONGEST_COLD_ENTRY),
      );
      const size = total(inC.map(({ steps, interleave }) => sizeOf(steps) * interleave));
      if (isWorth && !isWorth(secondsToCompile(size))) return wasmBackend.compile(program);
      const native = { file: build(emitC({ ...layout, entries: inC })), names: inC.map(({ name }) => name) };
      // Both emitters lay a tile out alike, so they can share one memory.
      const others = entries.filter((entry) => !inC.includes(entry));
      return backend.load({
        ...wasmImage({ ...layout, entries: others, width: WASM_WIDTH, groups: (groups * width) / WASM_WIDTH }),
        native,
      });
    },
    load(image) {
      const rest = wasmBackend.load(image);
      if (!image.native) return rest;
      const [library, { names }] = [load(image.native.file), image.native];
      return {
        image,
        link(memory) {
          const bytes = new Uint8Array(memory.buffer);
          const linked = rest.link(memory);
          for (const [k, name] of names.entries()) {
            const run = library.func(`entry${k}`, "void", ["void *", "int", "int"]);
            linked.set(name, (tileOffset, argument) => run(bytes, tileOffset, argument));
          }
          return linked;
        },
      };
    },
  };
  return backend;
}

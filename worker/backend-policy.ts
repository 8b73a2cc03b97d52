/** Chooses between WebAssembly and native kernels for each stage, and runs the compiler for the threads. */
import { WASM_WIDTH } from "../core/kernel/kernel.js";
import { Halt, messageOf } from "../proto/halt.js";
import { loadForeignFunctions } from "./native/backend.js";
import { UserCache } from "./native/cache.js";
import { findToolchain, NativeError, type Toolchain } from "./native/toolchain.js";
import type { BackendPlan, LibraryAnswer } from "./thread-messages.js";

export type BackendName = "auto" | "wasm" | "native";

/** WebAssembly gets through about this many of a stage's operations in a second. */
const OPERATIONS_PER_SECOND = 7e9;
/** Below this, not even the smallest kernel repays its compilation, so no compiler is looked for. */
const LEAST_SECONDS = 2;

export class BackendPolicy {
  private native: { toolchain: Toolchain; cache: UserCache } | undefined;
  /** Why native kernels are not to be had, once that is known. */
  private obstacle: string | undefined;
  private readonly closing = new AbortController();

  /** Refuses `native` at once if there is no compiler. */
  constructor(
    private readonly wanted: BackendName,
    private readonly notify: (message: string) => void,
  ) {
    if (wanted === "native" && !this.findNative()) {
      throw new Halt(
        "refused",
        `--backend native is not possible here: ${this.obstacle}. Install GCC or Clang, name one in CC, or use --backend wasm.`,
      );
    }
  }

  choose(operationsPerThread: number): BackendPlan & { reason: string } {
    const wasm = (reason: string): BackendPlan & { reason: string } => ({ nativeWidth: undefined, reason });
    if (this.wanted === "wasm") return wasm("--backend wasm");
    const isAuto = this.wanted === "auto";
    const seconds = operationsPerThread / OPERATIONS_PER_SECOND;
    if (isAuto && seconds < LEAST_SECONDS) return wasm("the stage is too short to repay a compilation");
    const toolchain = this.findNative()?.toolchain;
    if (!toolchain) return wasm(`${this.obstacle}`);
    const { width, command } = toolchain;
    // Speed follows the width, and at equal width C is about a tenth faster.
    const secondsToGain = seconds * (1 - (0.9 * WASM_WIDTH) / width);
    return {
      nativeWidth: width,
      reason: `${command[0]}, ${width} doubles per vector`,
      ...(isAuto && { secondsToGain }),
    };
  }

  /** A thread could not get or use a native kernel, so later stages do not try. */
  giveUpNative(reason: string): void {
    if (this.native && !this.closing.signal.aborted)
      this.notify(`Going on with WebAssembly, which is slower: ${reason}.`);
    this.native = undefined;
    this.obstacle = reason;
  }

  async compile(source: string): Promise<LibraryAnswer> {
    try {
      return this.native ? { file: await this.native.cache.library(source) } : { error: `${this.obstacle}` };
    } catch (error) {
      return {
        error:
          error instanceof NativeError
            ? error.message
            : `the kernel cache cannot be used (${messageOf(error)}); set DIABAT_CACHE`,
      };
    }
  }

  /** Ends any compiler that is still running. */
  close(): void {
    this.closing.abort();
  }

  private findNative(): typeof this.native {
    if (this.native || this.obstacle) return this.native;
    try {
      const toolchain = findToolchain();
      loadForeignFunctions();
      this.native = { toolchain, cache: new UserCache(toolchain, this.closing.signal) };
    } catch (error) {
      this.obstacle = messageOf(error);
    }
    return this.native;
  }
}

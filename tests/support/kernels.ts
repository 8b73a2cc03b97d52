import { execFileSync } from "node:child_process";
import path from "node:path";
import { wasmBackend } from "../../core/kernel/kernel.js";
import { compilePointwise } from "../../core/kernel/pointwise.js";
import { nativeBackend } from "../../worker/native/backend.js";
import { compilerArguments, findToolchain } from "../../worker/native/toolchain.js";
import { scratchFolder } from "./processes.js";

/** Compiles a symbolic function, and returns one that takes a row of inputs for each lane and gives a row of outputs. */
export function compiled(inputs, body, backend = wasmBackend) {
  const run = compilePointwise(inputs, body, backend);
  return (...rows) => {
    const columns = run(Array.from({ length: inputs }, (_, k) => rows.map((row) => row[k])));
    return rows.map((_, lane) => columns.map((column) => column[lane]));
  };
}

function toolchainIfAny() {
  try {
    return findToolchain();
  } catch (error) {
    if (process.env.CI) throw error;
    return undefined;
  }
}

/** Undefined on a machine with no C compiler, where the tests of native kernels are skipped. */
export const TOOLCHAIN = toolchainIfAny();
export const HOST_WIDTHS = [2, 4, 8].filter((width) => width <= (TOOLCHAIN?.width ?? 0));

export function native(width, toolchain = TOOLCHAIN) {
  const build = (source) => {
    const file = path.join(scratchFolder(), "kernel.so");
    execFileSync(toolchain.command[0], compilerArguments(toolchain, source, file), { input: source });
    return file;
  };
  return nativeBackend({ width, build });
}

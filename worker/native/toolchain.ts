/** Finds the system's C compiler, and what it knows of this processor. */
import { execFile, spawnSync } from "node:child_process";
import { sha256 } from "../../proto/bytes.js";

const PROBE_TIMEOUT_MS = 30_000;
const COMPILE_TIMEOUT_MS = 300_000;

/** Native kernels cannot be had here. The message says why. */
export class NativeError extends Error {}

export interface Toolchain {
  /** The compiler with its flags. */
  readonly command: readonly string[];
  readonly family: "gcc" | "clang";
  /** Doubles in the processor's widest vector. */
  readonly width: number;
  /** Differs between compilers, their versions, and kinds of processor. */
  readonly identity: string;
}

/** Contraction into fused multiply-adds and fast math would change the last bits. */
const FLAGS = [
  "-std=gnu11",
  "-fPIC",
  "-ffp-contract=off",
  "-fno-fast-math",
  "-fno-math-errno",
  "-fno-tree-vectorize",
  "-w",
  "-Wno-psabi",
];
/** Scheduling with an eye on register pressure is what lets GCC overlap the interleaved vectors. */
const FULL_EFFORT = { gcc: ["-O2", "-fschedule-insns", "-fsched-pressure"], clang: ["-O2"] };
/** Longer kernels compile two to three times faster with less effort, and run as fast: their time goes in small loops. */
const LESS_EFFORT = { gcc: ["-O1", "-fira-region=one", "-fno-dse", "-fno-tree-dse", "-fno-tree-pta"], clang: ["-O1"] };
const MOST_LINES_AT_FULL_EFFORT = 4200;
/** x86 compilers take the first, and Arm and POWER compilers the second. */
const TARGETS = process.arch === "x64" ? [["-march=native"], []] : [["-mcpu=native"], []];

function probe(command: readonly string[]): Toolchain | undefined {
  const [program, ...flags] = command;
  const { status, stdout } = spawnSync(program, [...flags, "-dM", "-E", "-x", "c", "-"], {
    input: "",
    encoding: "utf8",
    timeout: PROBE_TIMEOUT_MS,
  });
  if (status !== 0) return undefined;
  const has = (macro: string): boolean => stdout.includes(`#define ${macro} `);
  if (!has("__GNUC__")) return undefined;
  return {
    command,
    family: has("__clang__") ? "clang" : "gcc",
    width: has("__AVX512F__") ? 8 : has("__AVX2__") ? 4 : 2,
    identity: sha256(JSON.stringify([command, FULL_EFFORT, LESS_EFFORT, stdout.split("\n").sort()])).toString("hex"),
  };
}

/** `CC` names the compiler; without it the usual names are tried. */
export function findToolchain(cc = process.env.CC): Toolchain {
  const compilers = cc?.trim() ? [cc.trim()] : ["cc", "gcc", "clang"];
  for (const compiler of compilers) {
    for (const target of TARGETS) {
      const toolchain = probe([...compiler.split(/\s+/), ...FLAGS, ...target]);
      if (toolchain) return toolchain;
    }
  }
  throw new NativeError(`no C compiler was found (tried ${compilers.join(", ")})`);
}

/** The arguments that compile `source`, given on standard input, to a shared library. */
export function compilerArguments({ command, family }: Toolchain, source: string, output: string): string[] {
  const effort = source.split("\n").length > MOST_LINES_AT_FULL_EFFORT ? LESS_EFFORT : FULL_EFFORT;
  return [...command.slice(1), ...effort[family], "-shared", "-pipe", "-o", output, "-x", "c", "-"];
}

export function compileLibrary(
  toolchain: Toolchain,
  source: string,
  output: string,
  signal?: AbortSignal,
): Promise<void> {
  const [program] = toolchain.command;
  return new Promise((resolve, reject) => {
    const options = { timeout: COMPILE_TIMEOUT_MS, signal };
    const { stdin } = execFile(program, compilerArguments(toolchain, source, output), options, (error, _, stderr) => {
      if (error)
        reject(new NativeError(`${program} failed: ${stderr.trim().slice(0, 500) || error.signal || error.code}`));
      else resolve();
    });
    // A compiler that quits early breaks the pipe; its exit status tells more.
    stdin?.on("error", () => {}).end(source);
  });
}

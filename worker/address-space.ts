/** Life under `ulimit -v`. V8 reserves far more address space than it uses, and such a limit counts reservations. */
import fs from "node:fs";

/** The soft limit in bytes, or Infinity. */
export function processLimit(name: "address space" | "data size"): number {
  try {
    const [, bytes] = new RegExp(`^Max ${name} +(\\d+)`, "m").exec(fs.readFileSync("/proc/self/limits", "utf8")) ?? [];
    return bytes === undefined ? Number.POSITIVE_INFINITY : Number(bytes);
  } catch {
    return Number.POSITIVE_INFINITY;
  }
}

/** Keeps V8 from reserving 10 GB around each WebAssembly memory. */
export const NO_GUARD_REGIONS = "--disable-wasm-trap-handler";

export const IS_ADDRESS_SPACE_LIMITED = Number.isFinite(processLimit("address space"));

/** What to say in place of V8's bare words, if `error` is its failure to get address space. */
export function explainAllocationFailure(error: unknown): string | undefined {
  if (!String(error).includes("could not allocate memory")) return undefined;
  const remedy = process.execArgv.includes(NO_GUARD_REGIONS)
    ? "ask for more (h_vmem or vmem)"
    : `start Node with ${NO_GUARD_REGIONS}`;
  return `WebAssembly could not reserve its memory. If "ulimit -v" is limited here, ${remedy}.`;
}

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

export const IS_ADDRESS_SPACE_LIMITED = Number.isFinite(processLimit("address space"));

/**
 * Without a maximum, a WebAssembly memory reserves 4 GB to grow into, or else all that is left. No kernel's memory
 * grows, so this gives each one made on this thread its size as its maximum.
 */
export function reserveNoRoomToGrow(): void {
  if (!IS_ADDRESS_SPACE_LIMITED) return;
  WebAssembly.Memory = class extends WebAssembly.Memory {
    constructor(descriptor: WebAssembly.MemoryDescriptor) {
      super({ maximum: descriptor.initial, ...descriptor });
    }
  };
}

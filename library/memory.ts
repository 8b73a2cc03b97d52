/** How much memory this process may use, and a pool of threads that fits into it. */
import os from "node:os";
import { processLimit } from "../worker/address-space.js";
import { type BackendName, BackendPolicy } from "../worker/backend-policy.js";
import { MemoryBudget, type MemoryLimit } from "../worker/memory-budget.js";
import { ThreadPool } from "../worker/pool.js";
import { groupFolders, readOrEmpty } from "./cpus.js";

const MB = 1e6;
/** What the main thread takes with gRPC and the report loaded, and what a computing thread takes with small blocks. */
const RESIDENT = { process: 130 * MB, thread: 48 * MB };
const DATA = { process: 250 * MB, thread: 80 * MB };
const VIRTUAL = { process: 850 * MB, thread: 160 * MB };

/** In bytes: the tightest limit that control groups set, or Infinity. */
export function controlGroupMemory(root = "/"): number {
  const limits = groupFolders(root, "memory").flatMap((folder) =>
    ["memory.max", "memory.high", "memory.limit_in_bytes"].map((name) => Number(readOrEmpty(`${folder}/${name}`))),
  );
  return Math.min(...limits.filter((limit) => limit > 0));
}

function memoryLimits(ranksHere: number): MemoryLimit[] {
  const limit = (name: string, bytes: number, { process, thread }: typeof RESIDENT): MemoryLimit => ({
    name: `${name} of ${Math.round(bytes / MB)} MB`,
    bytes: bytes - process,
    bytesPerThread: thread,
  });
  const resident = Math.min(controlGroupMemory(), os.totalmem()) / ranksHere;
  return [
    limit(ranksHere > 1 ? "each rank's share of the memory" : "the memory limit", resident, RESIDENT),
    limit("the limit on data (ulimit -d)", processLimit("data size"), DATA),
    limit("the limit on address space (ulimit -v)", processLimit("address space"), VIRTUAL),
  ];
}

export interface PoolOptions {
  readonly threads: number;
  readonly backend: BackendName;
  /** The processes that share this one's control group. */
  readonly ranksHere?: number | undefined;
  notify(message: string): void;
}

export function poolWithinMemory({ threads, backend, ranksHere = 1, notify }: PoolOptions): ThreadPool {
  const budget = new MemoryBudget(memoryLimits(ranksHere), notify);
  return new ThreadPool(budget.affordableThreads(threads), new BackendPolicy(backend, notify), budget);
}

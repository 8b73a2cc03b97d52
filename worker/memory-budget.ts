/** Shares a process's memory among its threads: how many there may be, and how many may hold large blocks at once. */
import type { Stage } from "../core/dynamics/method.js";

export interface MemoryLimit {
  /** For messages. */
  readonly name: string;
  /** What is left for the computing threads. */
  readonly bytes: number;
  /** What one of them takes with small blocks. */
  readonly bytesPerThread: number;
}

/** What a budget needs to know of a stage. */
export type Load = Pick<Stage, "name" | "blockSize" | "operationsPerStep">;

/** `bytesPerThread` allows for blocks up to this size. */
const SMALL_BLOCK_BYTES = 16e6;
/** A step touches what a block stores, so its operations bound the memory. That serves until a thread has measured it. */
const MOST_BYTES_PER_OPERATION = 16;

/** A thread measures at the end of a lease, when what it needed for setting up is gone. */
const PEAK_OVER_END = 1.5;

const operationsOf = ({ blockSize, operationsPerStep }: Load): number => blockSize * operationsPerStep;

export class MemoryBudget {
  /** By the name of the stage, so that one measurement serves all points of a scan. */
  private readonly bytesPerOperation = new Map<string, number>();
  private hasToldOfWaiting = false;

  constructor(
    private readonly limits: readonly MemoryLimit[],
    private readonly notify: (message: string) => void,
  ) {}

  /** Fewer than `wanted` if no more fit, but at least one. */
  affordableThreads(wanted: number): number {
    const room = ({ bytes, bytesPerThread }: MemoryLimit): number => Math.max(1, Math.floor(bytes / bytesPerThread));
    const [tightest] = this.limits.toSorted((a, b) => room(a) - room(b));
    if (!tightest || room(tightest) >= wanted) return wanted;
    this.notify(`Using ${room(tightest)} of ${wanted} threads, to stay within ${tightest.name}.`);
    return room(tightest);
  }

  /** Notes what a thread held at the end of a lease. */
  record(load: Load, bytes: number): void {
    const measured = Math.min(MOST_BYTES_PER_OPERATION, (PEAK_OVER_END * bytes) / operationsOf(load));
    this.bytesPerOperation.set(load.name, Math.max(measured, this.bytesPerOperation.get(load.name) ?? 0));
  }

  isLarge(load: Load): boolean {
    return this.bytesOf(load) > SMALL_BLOCK_BYTES;
  }

  /** The limit that threads with these stages would break, if any. A thread that has no stage yet is undefined. */
  exceededBy(loads: readonly (Load | undefined)[]): MemoryLimit | undefined {
    const large = loads.reduce(
      (sum, load) => sum + (load ? Math.max(0, this.bytesOf(load) - SMALL_BLOCK_BYTES) : 0),
      0,
    );
    return this.limits.find(({ bytes, bytesPerThread }) => loads.length * bytesPerThread + large > bytes);
  }

  /** Says once that a lease must wait, unless only for the first measurement. */
  noteWaiting(load: Load, limit: MemoryLimit): void {
    if (this.hasToldOfWaiting || !this.bytesPerOperation.has(load.name)) return;
    this.hasToldOfWaiting = true;
    const megabytes = Math.round(this.bytesOf(load) / 1e6);
    this.notify(`A block takes about ${megabytes} MB, so threads take turns to stay within ${limit.name}.`);
  }

  private bytesOf(load: Load): number {
    return operationsOf(load) * (this.bytesPerOperation.get(load.name) ?? MOST_BYTES_PER_OPERATION);
  }
}

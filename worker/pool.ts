/** A set of computing threads that acts on a coordinator's orders. Nothing heavy runs on the thread that owns it. */

import { randomBytes } from "node:crypto";
import { hostname } from "node:os";
import { MessageChannel, Worker } from "node:worker_threads";
import { messageOf } from "../proto/halt.js";
import type { Lease, Order, Report, Task } from "../proto/messages.js";
import { IS_ADDRESS_SPACE_LIMITED } from "./address-space.js";
import type { BackendPolicy } from "./backend-policy.js";
import { KernelShelf } from "./kernel-shelf.js";
import type { Load, MemoryBudget, MemoryLimit } from "./memory-budget.js";
import {
  ANSWERED,
  type Assignment,
  type BackendPlan,
  CANCELLED,
  type FromThread,
  type KernelAnswer,
  type LibraryAnswer,
  type ThreadData,
} from "./thread-messages.js";

/** Kernels allocate next to nothing, and a small nursery keeps the memory of a thread level. */
const RESOURCE_LIMITS = {
  maxYoungGenerationSizeMb: 24,
  stackSizeMb: 16,
  // By default each thread reserves 512 MB for compiled JavaScript, of which it uses a few.
  ...(IS_ADDRESS_SPACE_LIMITED && { codeRangeSizeMb: 32 }),
};

export interface PoolListener {
  report(report: Report): void;
  log(fields: Record<string, unknown>, message: string): void;
}

type OpenTask = Task & BackendPlan & { readonly load: Load };

interface Thread {
  /** The number that its leases name. */
  number: number;
  readonly worker: Worker;
  readonly flags: Int32Array;
  /** The task that it has compiled. */
  task: OpenTask | undefined;
  lease: Lease | undefined;
  isCompiling: boolean;
}

export class ThreadPool {
  /** The suffix tells apart containers that follow each other under one host name and process number. */
  readonly name = `${hostname()}:${process.pid}/${randomBytes(2).toString("hex")}`;
  /** Started when they get their first lease. */
  private readonly started = new Map<number, Thread>();
  private readonly tasks = new Map<number, OpenTask>();
  /** Leases for threads that are still abandoning one from an earlier connection, and those that wait for memory. */
  private readonly queued = new Map<number, Lease>();
  private readonly orphans = new WeakSet<Lease>();
  /** Threads that are being ended for their memory, which is not free until they have gone. */
  private ending = 0;
  private readonly kernels = new KernelShelf();
  private listener: PoolListener | undefined;

  constructor(
    readonly threads: number,
    private readonly policy: BackendPolicy,
    private readonly memory: MemoryBudget,
  ) {}

  get isCompiling(): boolean {
    return [...this.started.values()].some(({ lease, isCompiling }) => lease && isCompiling);
  }

  /** Starts the first thread ahead of its lease, so that it loads while the caller does something else. */
  warmUp(): void {
    if (this.threads > 0) this.thread(0);
  }

  /** Turns to a new coordinator, or to none. Whatever the last one asked for is abandoned. */
  attach(listener: PoolListener | undefined): void {
    this.listener = listener;
    this.tasks.clear();
    this.queued.clear();
    for (const { lease, flags } of this.started.values()) {
      if (lease) this.orphans.add(lease);
      Atomics.store(flags, CANCELLED, 1);
    }
  }

  send(order: Order): void {
    if (order.kind === "task") {
      const { reason, ...plan } = this.policy.choose(order.operationsPerThread);
      this.tasks.set(order.id, { ...order, ...plan, load: JSON.parse(order.stage) });
      this.listener?.log({ task: order.id, backend: plan.nativeWidth ? "native" : "wasm", reason }, "back end chosen");
    } else if (order.kind === "forget") {
      this.tasks.delete(order.task);
      for (const { lease, flags } of this.started.values())
        if (lease?.task === order.task) Atomics.store(flags, CANCELLED, 1);
    } else {
      this.queued.set(order.thread, order);
      this.startNext(order.thread);
    }
  }

  async close(): Promise<void> {
    this.attach(undefined);
    this.policy.close();
    await Promise.all([...this.started.values()].map(({ worker }) => worker.terminate()));
  }

  private startNext(number: number): void {
    const lease = this.queued.get(number);
    if (!lease || this.started.get(number)?.lease) return;
    const task = this.tasks.get(lease.task);
    if (task && !this.makeRoom(number, task)) return;
    this.queued.delete(number);
    if (!task) {
      this.listener?.report({ kind: "report", lease: lease.id, outcome: "abandoned", seconds: 0 });
      return;
    }
    const thread = this.thread(number);
    const assignment: Assignment = { lease, task: thread.task === task ? undefined : task };
    Object.assign(thread, { lease, task, isCompiling: assignment.task !== undefined });
    Atomics.store(thread.flags, CANCELLED, 0);
    thread.worker.postMessage(assignment);
  }

  /** Frees memory for a lease by taking over or ending idle threads. False if it must wait for one to finish. */
  private makeRoom(number: number, task: OpenTask): boolean {
    // A large block that a thread has left behind stays in memory until it is collected, so that thread cannot be reused.
    const isReusable = (thread: Thread): boolean =>
      !thread.task || thread.task === task || !this.memory.isLarge(thread.task.load);
    const others = (): Thread[] =>
      [...this.started.values()].filter((thread) => thread.number !== number || !isReusable(thread));
    const exceededBeside = (threads: readonly Thread[]): MemoryLimit | undefined =>
      this.memory.exceededBy([task.load, ...threads.map((thread) => thread.task?.load)]);
    if (this.ending > 0) return false;
    if (!exceededBeside(others())) return true;
    const busy = others().filter(({ lease }) => lease);
    const limit = busy.length > 0 && exceededBeside(busy);
    if (limit) {
      this.memory.noteWaiting(task.load, limit);
      return false;
    }
    for (const idle of others().filter(({ lease }) => !lease)) {
      if (!exceededBeside(others())) break;
      this.started.delete(idle.number);
      if (this.started.has(number) || !isReusable(idle)) this.end(idle);
      else this.started.set(number, Object.assign(idle, { number }));
    }
    return this.ending === 0;
  }

  private async end({ worker }: Thread): Promise<void> {
    this.ending++;
    await worker.terminate();
    this.ending--;
    this.startQueued();
  }

  private startQueued(): void {
    for (const number of [...this.queued.keys()]) this.startNext(number);
  }

  private finish(thread: Thread, report: Report): void {
    const { lease } = thread;
    thread.lease = undefined;
    if (report.outcome === "failed") thread.task = undefined;
    if (lease && !this.orphans.has(lease)) this.listener?.report(report);
    this.startQueued();
  }

  private thread(number: number): Thread {
    const known = this.started.get(number);
    if (known) return known;
    const flags = new Int32Array(new SharedArrayBuffer(8));
    const { port1: answers, port2: theirs } = new MessageChannel();
    const workerData: ThreadData = { flags, answers: theirs };
    const worker = new Worker(new URL("./thread.js", import.meta.url), {
      workerData,
      transferList: [theirs],
      resourceLimits: RESOURCE_LIMITS,
      // Those of a program that imports diabat, such as --input-type, may make no sense for a thread.
      execArgv: [],
    });
    const thread: Thread = { number, worker, flags, task: undefined, lease: undefined, isCompiling: false };
    const answer = (message: LibraryAnswer | KernelAnswer): void => {
      answers.postMessage(message);
      Atomics.store(flags, ANSWERED, 1);
      Atomics.notify(flags, ANSWERED);
    };
    worker.on("message", async (message: FromThread) => {
      if (message.kind === "done") {
        if (thread.task && message.report.numbers) this.memory.record(thread.task.load, message.bytes);
        this.finish(thread, message.report);
      } else if (message.kind === "fallback") {
        if (message.isBroken) this.policy.giveUpNative(message.reason);
        this.listener?.log({ task: thread.task?.id, backend: "wasm", reason: message.reason }, "back end chosen");
      } else if (message.kind === "want") answer({ kernel: await this.kernels.get(message.key, thread) });
      else if (message.kind === "built") this.kernels.put(thread, message.kernel);
      else if (message.kind === "ready") thread.isCompiling = false;
      else answer(await this.policy.compile(message.source));
    });
    worker.on("exit", () => this.kernels.put(thread, undefined));
    worker.on("error", (error) => {
      if (this.started.get(thread.number) === thread) this.started.delete(thread.number);
      const failure = `its thread died: ${messageOf(error)}`;
      this.finish(thread, {
        kind: "report",
        lease: thread.lease?.id ?? 0,
        outcome: "failed",
        seconds: 0,
        error: failure,
      });
    });
    this.started.set(number, thread);
    return thread;
  }
}

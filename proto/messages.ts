/** The messages of diabat.proto as the code handles them. Local threads get the same ones without a network. */

export interface Build {
  readonly version: string;
  readonly core: string;
  readonly selfTest: string;
}

interface Message<Kind extends string> {
  readonly kind: Kind;
  readonly numbers?: Float64Array | undefined;
}

export interface Hello extends Message<"hello"> {
  readonly name: string;
  readonly threads: number;
  readonly build: Build | null;
  readonly rank?: number | undefined;
}

export interface Report extends Message<"report"> {
  readonly lease: number;
  readonly outcome: "abandoned" | "tally" | "segment" | "failed";
  readonly seconds: number;
  readonly progress?: number;
  readonly error?: string;
  readonly backend?: string;
}

export interface Welcome extends Message<"welcome"> {
  readonly heartbeatTimeout: number;
}

export interface Task extends Message<"task"> {
  readonly id: number;
  readonly job: string;
  readonly stage: string;
  readonly operationsPerThread: number;
}

export interface Lease extends Message<"lease"> {
  readonly id: number;
  readonly task: number;
  readonly thread: number;
  readonly first: number;
  readonly size: number;
  readonly segmentSeconds: number;
}

export interface Forget extends Message<"forget"> {
  readonly task: number;
}

export interface Finish extends Message<"finish"> {
  readonly ending: "stopped" | "complete" | "failed";
  readonly reason: string;
}

/** What a set of threads acts on. */
export type Order = Task | Lease | Forget;

export type FromWorker = Hello | Report | Message<"goodbye">;
export type ToWorker = Welcome | Order | Finish;

export const MAX_THREADS = 4096;

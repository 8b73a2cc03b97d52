/** What a pool and its threads say to each other. */
import type { MessagePort } from "node:worker_threads";
import type { Lease, Report, Task } from "../proto/messages.js";

/** Places in the integers that a thread shares with its pool, which it can read while it computes or waits. */
export const CANCELLED = 0;
export const ANSWERED = 1;

export interface ThreadData {
  readonly flags: Int32Array;
  /** Carries a `LibraryAnswer` for each `compile`, and a `KernelAnswer` for each `want`. */
  readonly answers: MessagePort;
}

export interface BackendPlan {
  /** Doubles per vector for native kernels; undefined for WebAssembly. */
  readonly nativeWidth: number | undefined;
  /** The time that native code would save. If given, WebAssembly stands in when compiling fails or would take longer. */
  readonly secondsToGain?: number;
}

/** `task` comes only when the thread does not have it ready. */
export interface Assignment {
  readonly lease: Lease;
  readonly task: (Task & BackendPlan) | undefined;
}

/** `bytes` is the memory that the lease took. */
export type FromThread =
  | { readonly kind: "done"; readonly report: Report; readonly bytes: number }
  | { readonly kind: "compile"; readonly source: string }
  | { readonly kind: "want"; readonly key: string }
  | { readonly kind: "built"; readonly kernel: unknown }
  | { readonly kind: "ready" }
  | { readonly kind: "fallback"; readonly reason: string; readonly isBroken: boolean };

export type LibraryAnswer = { readonly file: string } | { readonly error: string };

/** Without a kernel, the thread must build it, and say so by `built` even if that fails. */
export interface KernelAnswer {
  readonly kernel: unknown;
}

import { Halt } from "../proto/halt.js";

/**
 * What terminals and batch systems send before they kill. SIGXCPU marks a soft limit on CPU time or memory, and SIGALRM
 * the time limit of Flux. Without a listener, SIGUSR1 would open Node's debugger to every user of the node.
 */
export const STOP_SIGNALS = ["SIGTERM", "SIGINT", "SIGHUP", "SIGUSR1", "SIGUSR2", "SIGXCPU", "SIGALRM"] as const;

/**
 * Aborts when the process is asked to stop. A launcher may send SIGTERM twice at once, so a second signal means no more
 * than the first.
 */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  const stop = (name: string): void => controller.abort(new Halt("stopped", `Stopped by ${name}.`));
  for (const name of STOP_SIGNALS) process.on(name, stop);
  // A SIGUSR1 that came while Node was starting has gone to the debugger, unless start.sh was there to prevent it.
  const isDebugged = /--inspect(?!-p)/.test(`${process.execArgv} ${process.env.NODE_OPTIONS}`);
  const inspector = process.features.inspector && !isDebugged ? process.getBuiltinModule("inspector") : undefined;
  const closeDebugger = (): void => {
    if (!inspector?.url()) return;
    inspector.close();
    stop("SIGUSR1");
  };
  closeDebugger();
  // Another thread opens it, which may be late.
  for (const ms of [10, 100, 1000]) setTimeout(closeDebugger, ms).unref();
  return controller.signal;
}

/** For a command with nothing to save: every signal ends it at once. Node's debugger does not get SIGUSR1 back. */
export function dieOnSignals(signal: AbortSignal): void {
  for (const name of STOP_SIGNALS) process.removeAllListeners(name);
  signal.throwIfAborted();
}

import { Halt } from "../proto/halt.js";

/**
 * Aborts when the process is asked to stop. A launcher may send SIGTERM twice at once, so a second signal means no more
 * than the first.
 */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of ["SIGTERM", "SIGINT", "SIGHUP", "SIGUSR2"] as const) {
    process.on(name, () => controller.abort(new Halt("stopped", `Stopped by ${name}.`)));
  }
  return controller.signal;
}

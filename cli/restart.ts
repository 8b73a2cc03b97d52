/**
 * Under `ulimit -v`, Node needs two settings that only work from its start: V8 must not reserve 10 GB around each
 * WebAssembly memory, nor glibc 64 MB for each thread. start.sh makes them. `node main.js` bypasses that, and so has to
 * start again as a child of itself.
 */
import { IS_ADDRESS_SPACE_LIMITED, NO_GUARD_REGIONS } from "../worker/address-space.js";
import { STOP_SIGNALS } from "./signals.js";

export const MUST_RESTART = IS_ADDRESS_SPACE_LIMITED && !process.execArgv.includes(NO_GUARD_REGIONS);

/** Passes signals on to the child, and ends as it does. */
export async function restart(signal: AbortSignal): Promise<void> {
  const { fork } = await import("node:child_process");
  signal.throwIfAborted();
  const child = fork(process.argv[1], process.argv.slice(2), {
    execArgv: [...process.execArgv, NO_GUARD_REGIONS],
    env: { ...process.env, MALLOC_ARENA_MAX: "1", DIABAT_RESTARTED: "1" },
  });
  for (const name of STOP_SIGNALS) process.on(name, () => child.kill(name));
  const [code, killer] = await new Promise<[number | null, NodeJS.Signals | null]>((resolve, reject) =>
    child.on("error", reject).on("exit", (...ending) => resolve(ending)),
  );
  process.exitCode = code ?? 1;
  if (!killer) return;
  // A child that was still starting had nothing to save.
  signal.throwIfAborted();
  process.removeAllListeners(killer);
  process.kill(process.pid, killer);
}

/** In the child: whoever kills the parent means this process. */
export function dieWithParent(): void {
  if (!process.env.DIABAT_RESTARTED || !process.send) return;
  const die = (): boolean => process.kill(process.pid, "SIGKILL");
  if (!process.connected) die();
  process.on("disconnect", die);
}

/** Resolves a job with no more methods loaded than it names. */
import { JobError } from "../job/errors.js";
import type { Method } from "../methods/method.js";
import { loadMethods, METHOD_NAMES } from "../methods/registry.js";
import { resolveStudy, type Study } from "./resolve.js";

/** A method may be named under `method`, or anywhere in a scan. One that is loaded by mistake does no harm. */
function methodsNamedIn(written: unknown): Promise<Method[]> {
  const text = `${JSON.stringify(written)}`.toLowerCase();
  return loadMethods(METHOD_NAMES.filter((name) => text.includes(`"${name}"`)));
}

export async function openStudy(written: unknown): Promise<Study> {
  try {
    return resolveStudy(written, await methodsNamedIn(written));
  } catch (error) {
    if (!(error instanceof JobError) || error.path.join(".") !== "method.name") throw error;
    // The message says which other methods would do.
    return resolveStudy(written, await loadMethods());
  }
}

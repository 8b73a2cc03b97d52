/** Resolves a job with no more methods loaded than it names. */
import { JobError } from "../job/errors.js";
import { checkSize } from "../job/size.js";
import { loadMethods, METHOD_NAMES } from "../methods/registry.js";
import { namesIn, type Override } from "./outline.js";
import { resolveStudy, type Study } from "./resolve.js";

export async function openStudy(written: unknown, overrides: readonly Override[] = []): Promise<Study> {
  checkSize([written, overrides]);
  try {
    return resolveStudy(written, await loadMethods(namesIn(written, overrides, METHOD_NAMES)), overrides);
  } catch (error) {
    if (!(error instanceof JobError) || error.path.join(".") !== "method.name") throw error;
    // The message says which other methods would do.
    return resolveStudy(written, await loadMethods(), overrides);
  }
}

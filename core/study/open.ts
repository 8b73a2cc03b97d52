/** Resolves a job with no more methods loaded than it names. */
import type { Method } from "../dynamics/method.js";
import { JobError } from "../job/errors.js";
import type { NamedFile } from "../job/files.js";
import { withValue } from "../job/paths.js";
import { checkSize } from "../job/size.js";
import { loadMethods, METHOD_NAMES } from "../methods/registry.js";
import { filesIn, namesIn, type Override, respellJob } from "./outline.js";
import { resolveRespelt, type Study } from "./resolve.js";

/** Without `contentOf`, the job may name no file. A resolved job names none. */
export async function openStudy(
  written: unknown,
  overrides: readonly Override[] = [],
  contentOf?: (file: NamedFile) => Promise<unknown>,
): Promise<Study> {
  const ownSize = checkSize([written, overrides]);
  const resolveAmong = async (methods: readonly Method[]): Promise<Study> => {
    let [job, size] = [respellJob(written, overrides, methods), ownSize];
    for (const file of contentOf ? filesIn(job, methods) : []) {
      const content = await contentOf?.(file);
      size = checkSize(content, "with the numbers of its files. Use coarser tables, or shorter series.", size);
      job = withValue(job, file.source, content);
    }
    return resolveRespelt(job, methods, overrides);
  };
  try {
    return await resolveAmong(await loadMethods(namesIn(written, overrides, METHOD_NAMES)));
  } catch (error) {
    if (!(error instanceof JobError) || error.path.join(".") !== "method.name") throw error;
    // The message says which other methods would do.
    return resolveAmong(await loadMethods());
  }
}

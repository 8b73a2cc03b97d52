/** Resolves a job with the files that it names. */
import { JobError } from "../../core/job/errors.js";
import type { NamedFile } from "../../core/job/files.js";
import { openStudy } from "../../core/study/open.js";
import type { Override } from "../../core/study/outline.js";
import type { Study } from "../../core/study/resolve.js";
import type { DataFiles } from "../data-files/formats.js";

/** Paths are relative to `folder`. A fault in the job is a JobError, and one in another file a refusal. */
export async function openWithFiles(
  written: unknown,
  overrides: readonly Override[],
  folder: string,
  notify: (message: string) => void,
): Promise<Study> {
  let files: DataFiles | undefined;
  const contentOf = async (named: NamedFile): Promise<unknown> => {
    files ??= new (await import("../data-files/formats.js")).DataFiles(folder, notify);
    return files.contentOf(named);
  };
  try {
    return await openStudy(written, overrides, contentOf);
  } catch (error) {
    throw (error instanceof JobError && files?.placed(error)) || error;
  }
}

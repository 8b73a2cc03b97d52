/** `diabat report` */
import path from "node:path";
import { inspect } from "../../coordinator/inspect.js";
import { REPORT_FILE, writeReport } from "../../coordinator/store/report-files.js";
import { readResult } from "../../coordinator/store/results.js";
import { openStudy } from "../../core/study/open.js";
import { reporter } from "../../report/report.js";
import { describeProgress } from "../progress.js";
import { print } from "../terminal.js";

export async function report(directory: string): Promise<void> {
  const run = await inspect(directory);
  // A result stays worth showing even if this version cannot read its job.
  const study = await openStudy(run.document.job).catch(() => undefined);
  const progress = run.state === "complete" ? undefined : describeProgress(run.progress);
  await writeReport(directory, reporter(study)(run.document, progress));
  // The run may have finished meanwhile, and its own report been replaced by this one.
  if (progress && readResult(directory)) return report(directory);
  print(path.join(directory, REPORT_FILE));
}

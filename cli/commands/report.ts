/** `diabat report` */

import path from "node:path";
import { inspect } from "../../coordinator/inspect.js";
import { REPORT_FILE, writeReport } from "../../coordinator/store/report-files.js";
import { readOutline } from "../../coordinator/store/results.js";
import { reporter } from "../../report/report.js";
import { viewOf } from "../../report/view.js";
import { describeProgress } from "../progress.js";
import { print } from "../terminal.js";

export async function report(directory: string): Promise<void> {
  const run = await inspect(directory);
  const progress = run.state === "complete" ? undefined : describeProgress(run.progress);
  await writeReport(directory, await reporter(run.study, run.presentation)(viewOf(run), progress));
  // The run may have finished meanwhile, and its own report been replaced by this one.
  if (progress && readOutline(directory)) return report(directory);
  print(path.join(directory, REPORT_FILE));
}

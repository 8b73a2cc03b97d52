/** `diabat status` */

import { inspect } from "../../coordinator/inspect.js";
import { hasReport } from "../../coordinator/store/report-files.js";
import { plural } from "../../core/job/errors.js";
import { viewOf } from "../../report/view.js";
import { describePace, describeProgress } from "../progress.js";
import { reportLine, summarise, warningLines } from "../summary.js";
import { columns, print, wrapped } from "../terminal.js";

const MOST_WORKERS = 20;

export async function status(directory: string): Promise<void> {
  const run = await inspect(directory);
  if (run.state === "complete") {
    print("Complete: 100%");
  } else if (run.state === "stopped") {
    print(`Stopped: ${describeProgress(run.progress)}. Run the same command to resume.`);
  } else {
    const pace = run.live ? describePace(run.live) : "starting";
    print(`Running as process ${run.holder?.pid} on ${run.holder?.host}: ${describeProgress(run.progress)}  ${pace}`);
    const workers = run.live?.workers ?? [];
    const rows = workers
      .slice(0, MOST_WORKERS)
      .map(({ name, threads, leasesDone }) => [
        `  worker ${name}`,
        plural(threads, "thread"),
        `${plural(leasesDone, "lease")} done`,
      ]);
    if (workers.length > MOST_WORKERS) rows.push([`  ... and ${workers.length - MOST_WORKERS} more`]);
    if (rows.length > 0) print(columns(rows));
  }
  if (Object.keys(run.document.results).length === 0) print("\nThere is no estimate yet.");
  else print(`\n${run.state === "complete" ? "" : "The estimate so far:\n"}${summarise(viewOf(run))}`);
  if (run.state !== "complete") return;
  for (const line of warningLines(run.document.warnings)) print(wrapped(line).join("\n"));
  if (hasReport(directory)) print(reportLine(directory));
}

/** `diabat status` */
import { inspect } from "../../coordinator/inspect.js";
import { plural } from "../../core/job/errors.js";
import { describePace, describeProgress } from "../progress.js";
import { summarise } from "../summary.js";
import { columns, print } from "../terminal.js";

const MOST_WORKERS = 20;

export async function status(directory: string): Promise<void> {
  const run = await inspect(directory);
  if (run.state === "complete") {
    print("Complete: 100%");
  } else if (run.state === "stopped") {
    print(`Stopped: ${describeProgress(run.progress)}. Run the same command to resume.`);
  } else {
    print(
      `Running as process ${run.holder?.pid} on ${run.holder?.host}: ${describeProgress(run.progress)}  ${run.live ? describePace(run.live) : "starting"}`,
    );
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
  else print(`\n${run.state === "complete" ? "" : "The estimate so far:\n"}${summarise(run.document)}`);
  if (run.state === "complete") for (const warning of run.document.warnings) print(`Warning: ${warning}`);
}

/** Shows progress: a bar on a terminal, and an occasional line anywhere else. */

import type { Status } from "../coordinator/coordinator.js";
import type { Progress } from "../coordinator/progress.js";
import { plural } from "../core/job/errors.js";
import { duration } from "../report/wording.js";
import { magnitude, tell } from "./terminal.js";

/** Lines come ever more rarely, so that the log of a long job stays short. */
const LINE_SECONDS = { first: 5, most: 600 };

export interface ProgressView {
  update(status: Status): void;
  close(): void;
}

/** Units are counted only where their share is the percentage. */
export function describeProgress({ fraction, unitsDone, units, unitName, isEven }: Progress): string {
  return `${Math.floor(100 * fraction)}%${isEven ? `  ${Math.floor(unitsDone)}/${units} ${unitName}` : ""}`;
}

export function describePace({ stepsPerSecond, secondsLeft, workers, isCompiling }: Status): string {
  if (workers.length === 0) return "waiting for workers";
  const workerCount = workers.length > 1 ? `  ${plural(workers.length, "worker")}` : "";
  if (secondsLeft === undefined) return isCompiling ? "compiling" : "starting";
  return `${magnitude(stepsPerSecond)} steps/s  ${duration(secondsLeft)} left${workerCount}${isCompiling ? "  compiling" : ""}`;
}

function lines(): ProgressView {
  let interval = LINE_SECONDS.first;
  let due = performance.now() + 1000 * interval;
  return {
    update(status) {
      if (performance.now() < due) return;
      tell(`${describeProgress(status)}  ${describePace(status)}`);
      interval = Math.min(LINE_SECONDS.most, 2 * interval);
      due = performance.now() + 1000 * interval;
    },
    close() {},
  };
}

export async function progressView(): Promise<ProgressView> {
  // Open MPI gives its ranks a terminal of no width even when the output goes to a file.
  if (!process.stderr.isTTY || !process.stderr.columns || process.env.OMPI_COMM_WORLD_RANK) return lines();
  const { SingleBar, Presets } = await import("cli-progress");
  const bar = new SingleBar(
    { format: "{bar} {text}", barsize: 16, clearOnComplete: true, linewrap: true, stream: process.stderr },
    Presets.shades_classic,
  );
  bar.start(1, 0, { text: "starting" });
  return {
    update: (status) => bar.update(status.fraction, { text: `${describeProgress(status)}  ${describePace(status)}` }),
    close: () => bar.stop(),
  };
}

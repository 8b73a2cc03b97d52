/** `diabat export` */
import fs from "node:fs";
import path from "node:path";
import { inspect } from "../../coordinator/inspect.js";
import { draftOf } from "../../coordinator/store/files.js";
import { EXPORT_FILE } from "../../coordinator/store/results.js";
import { tableUnitsOf } from "../../core/study/presentation.js";
import { Halt, messageOf } from "../../proto/halt.js";
import { writeHdf5 } from "../../report/hdf5.js";
import { viewOf } from "../../report/view.js";
import { describeProgress } from "../progress.js";
import { print, tell } from "../terminal.js";

export async function exportRun(directory: string, file = path.join(directory, EXPORT_FILE)): Promise<void> {
  if (!/\.(h5|hdf5|nc)$/i.test(file))
    throw new Halt("refused", `--out ${file} is not the name of an HDF5 file. End it in .h5, .hdf5 or .nc.`);
  const run = await inspect(directory);
  const { job, version, results, warnings } = run.document;
  if (Object.keys(results).length === 0)
    throw new Halt("refused", `${directory} has no estimate yet, so there is nothing to export.`);
  const progress = run.state === "complete" ? undefined : describeProgress(run.progress);
  const notes = {
    ...(typeof job.title === "string" && job.title && { title: job.title }),
    source: `diabat ${version}`,
    job: JSON.stringify(job),
    warnings: JSON.stringify(warnings),
    ...(progress && { unfinished: progress }),
  };
  const draft = draftOf(file);
  try {
    // Node says why a file cannot be made, and HDF5 does not.
    fs.writeFileSync(draft, "");
    await writeHdf5(draft, viewOf({ ...run, presentation: { units: tableUnitsOf(run.presentation) ?? {} } }), notes);
    fs.renameSync(draft, file);
  } catch (error) {
    if (fs.existsSync(draft)) fs.rmSync(draft);
    throw new Halt(
      "failed",
      `Cannot write ${file}: ${messageOf(error).replaceAll(draft, file)}. Put that right, or choose another --out.`,
    );
  }
  if (progress) tell(`This run is not finished (${progress}), so the file holds the estimate so far.`);
  print(file);
}

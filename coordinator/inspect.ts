/** Reads the state of a run from its directory, without changing it. */
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { resultDocument } from "../core/study/document.js";
import type { ResultDocument } from "../core/study/format.js";
import { openStudy } from "../core/study/open.js";
import { numericsOf } from "../proto/build.js";
import { Halt } from "../proto/halt.js";
import type { Status } from "./coordinator.js";
import { Plans, type Progress } from "./plans.js";
import { Checkpoints } from "./store/checkpoints.js";
import { readJson } from "./store/files.js";
import { type Holder, latestLock } from "./store/lock.js";
import { readManifest, STATUS_FILE } from "./store/manifest.js";
import { isRunning } from "./store/process-identity.js";
import { readResult } from "./store/results.js";

/** A coordinator on another host counts as alive while its status is younger than this. */
const FRESH_MS = 60_000;
/** Its clock may be wrong, so any other is watched for two of its beats. */
const WATCH_MS = 2000;

async function isAliveElsewhere(directory: string, holder: Holder, statusTime = 0): Promise<boolean> {
  if (Math.abs(Date.now() - statusTime) < FRESH_MS) return true;
  await sleep(WATCH_MS);
  return latestLock(directory).holder?.beat !== holder.beat;
}

export type Inspection =
  | { readonly state: "complete"; readonly document: ResultDocument }
  | {
      readonly state: "running" | "stopped";
      /** From the saved work alone. */
      readonly progress: Progress;
      readonly document: ResultDocument;
      readonly holder: Holder | undefined;
      readonly live: Status | undefined;
    };

export async function inspect(directory: string): Promise<Inspection> {
  const document = readResult(directory);
  if (document) return { state: "complete", document };
  const manifest = readManifest(directory);
  if (!manifest) {
    const problem = fs.existsSync(directory) ? "holds no run" : "does not exist";
    throw new Halt("refused", `${directory} ${problem}. Give the --out of a "diabat run".`);
  }
  const study = await openStudy(manifest.job);
  const checkpoints = new Checkpoints(directory, { numerics: manifest.builds.map(numericsOf) });
  const plans = new Plans(study, (point, job, stage) => checkpoints.load(point, job, stage));
  const { holder } = latestLock(directory);
  const live = readJson(path.join(directory, STATUS_FILE)) as (Status & { time: number }) | undefined;
  const running =
    holder && !holder.released && (isRunning(holder) ?? (await isAliveElsewhere(directory, holder, live?.time)));
  return {
    state: running ? "running" : "stopped",
    progress: plans.progress(),
    document: resultDocument(study, plans.estimates(), manifest.builds[0].version),
    holder,
    live: running ? live : undefined,
  };
}

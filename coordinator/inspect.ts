/** Reads the state of a run from its directory, without changing it. */

import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { resultDocument } from "../core/study/document.js";
import type { FlatDocument } from "../core/study/flat.js";
import { openStudy } from "../core/study/open.js";
import type { Presentation } from "../core/study/presentation.js";
import type { Study } from "../core/study/resolve.js";
import { numericsOf } from "../proto/build.js";
import { Halt } from "../proto/halt.js";
import type { Status } from "./coordinator.js";
import { Plans } from "./plans.js";
import type { Progress } from "./progress.js";
import { Checkpoints } from "./store/checkpoints.js";
import { readJson } from "./store/files.js";
import { type Holder, latestLock } from "./store/lock.js";
import { MANIFEST_FILE, type Manifest, readManifest, STATUS_FILE } from "./store/manifest.js";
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

/** What a run has given so far, and how its job wants that shown. */
export interface Findings {
  readonly directory: string;
  readonly document: FlatDocument;
  readonly presentation: Presentation;
  /** Undefined if this version cannot read the job. */
  readonly study: Study | undefined;
}

export type Inspection = Findings &
  (
    | { readonly state: "complete" }
    | {
        readonly state: "running" | "stopped";
        /** As the coordinator last gave it, or else from the saved work. */
        readonly progress: Progress;
        readonly holder: Holder | undefined;
        readonly live: Status | undefined;
      }
  );

async function finished(directory: string, document: FlatDocument): Promise<Inspection> {
  // A result stays worth showing even if run.json is lost, or this version cannot read the job.
  const manifest = readJson(path.join(directory, MANIFEST_FILE)) as Partial<Manifest> | undefined;
  const study = await openStudy(document.job).catch(() => undefined);
  return { state: "complete", directory, document, presentation: manifest?.presentation ?? {}, study };
}

export async function inspect(directory: string): Promise<Inspection> {
  const document = readResult(directory);
  if (document) return finished(directory, document);
  const manifest = readManifest(directory);
  if (!manifest) {
    const problem = fs.existsSync(directory) ? "holds no run" : "does not exist";
    throw new Halt("refused", `${directory} ${problem}. Give the --out of a "diabat run".`);
  }
  const study = await openStudy(manifest.job);
  const checkpoints = new Checkpoints(directory, { numerics: manifest.builds.map(numericsOf) });
  const plans = await Plans.replay(study, (point, job, stage) => checkpoints.load(point, job, stage));
  const { holder } = latestLock(directory);
  const live = readJson(path.join(directory, STATUS_FILE)) as (Status & { time: number }) | undefined;
  const running =
    holder && !holder.released && (isRunning(holder) ?? (await isAliveElsewhere(directory, holder, live?.time)));
  return {
    state: running ? "running" : "stopped",
    directory,
    study,
    presentation: manifest.presentation ?? {},
    progress: running && live ? live : plans.progress(),
    document: resultDocument(study, plans.estimates(), manifest.builds[0].version),
    holder,
    live: running ? live : undefined,
  };
}

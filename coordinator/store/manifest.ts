/** run.json says which job a directory holds, and so decides whether a command may go on with it. */

import fs from "node:fs";
import path from "node:path";
import type { Method } from "../../core/dynamics/method.js";
import { asReleased } from "../../core/job/aliases.js";
import type { Path } from "../../core/job/errors.js";
import { brief } from "../../core/job/errors.js";
import { isMap } from "../../core/job/fields.js";
import { valueAt, withValue } from "../../core/job/paths.js";
import type { Presentation } from "../../core/study/presentation.js";
import { resolveStudy, type Study } from "../../core/study/resolve.js";
import { withoutWarningOptions } from "../../core/study/stored-form.js";
import { describeBuild, numericsOf } from "../../proto/build.js";
import { Halt } from "../../proto/halt.js";
import type { Build } from "../../proto/messages.js";
import { JOIN_FILE, RESULT_FILE } from "../../proto/rendezvous.js";
import { canonicalJson } from "./checkpoints.js";
import { namesIn, readJson } from "./files.js";
import { latestLock } from "./lock.js";
import { readOutline } from "./results.js";

export const MANIFEST_FILE = "run.json";
export const STATUS_FILE = "status.json";
export const LOG_FILE = "log.jsonl";
export const DIRECTORY_FORMAT = 1;

export interface Manifest {
  readonly format: number;
  readonly job: Study["spec"];
  /** The builds whose work the directory holds, the latest first. */
  readonly builds: readonly Build[];
  /** As the last command gave it. Release 0.1.0 stored none. */
  readonly presentation?: Presentation;
}

export function readManifest(directory: string): Manifest | undefined {
  const file = path.join(directory, MANIFEST_FILE);
  if (!fs.existsSync(file)) return undefined;
  const manifest = readJson(file);
  if (isMap(manifest) && Number(manifest.format) > DIRECTORY_FORMAT) {
    throw new Halt(
      "refused",
      `${directory} has format ${manifest.format}, and this diabat reads up to ${DIRECTORY_FORMAT}. Upgrade diabat.`,
    );
  }
  if (
    !isMap(manifest) ||
    manifest.format !== DIRECTORY_FORMAT ||
    !isMap(manifest.job) ||
    !Array.isArray(manifest.builds) ||
    !isMap(manifest.builds[0])
  ) {
    throw new Halt(
      "refused",
      `${file} is damaged. Delete it and run again, which reuses every checkpoint that fits the job, or use --overwrite.`,
    );
  }
  return manifest as unknown as Manifest;
}

const methodsOf = ({ points }: Study): Method[] => [...new Set(points.map(({ job }) => job.method))];

/** A later version may know more defaults than the one that stored the job. */
function withTodaysDefaults(job: Study["spec"], study: Study): Study["spec"] {
  try {
    return resolveStudy(job, methodsOf(study)).spec;
  } catch {
    return job;
  }
}

/** The path of the first difference. The order of keys matters where it gives the order of coordinates or axes. */
function difference(before: unknown, now: unknown, at: readonly string[] = []): readonly string[] | undefined {
  if (typeof before !== "object" || typeof now !== "object" || !before || !now) return before === now ? undefined : at;
  const isOrdered = at.at(-1) === "coordinates" || at.join() === "scan";
  if (isOrdered && Object.keys(before).join() !== Object.keys(now).join()) return at;
  for (const key of new Set([...Object.keys(before), ...Object.keys(now)])) {
    const found = difference(valueAt(before, [key]), valueAt(now, [key]), [...at, key]);
    if (found) return found;
  }
  return undefined;
}

/** The settings in which a study may differ from a stored one, because each of its points has all the work of that. */
function grownPaths(stored: Study["spec"], study: Study): readonly Path[] {
  const paths = methodsOf(study).flatMap(({ growth }) => growth?.paths ?? []);
  if (paths.length === 0) return [];
  try {
    const { points } = resolveStudy(stored, methodsOf(study));
    const hasGrown = study.points.every(({ job }, k) => job.method.growth?.includes(job, points[k].job) ?? true);
    return hasGrown ? paths : [];
  } catch {
    // The two jobs are not even of one kind.
    return [];
  }
}

/** How the job of a command stands to that of the directory; for any other change, what it is. */
export function compareJobs({ job }: Manifest, study: Study): "same" | "extended" | { change: string } {
  if (!difference(job, study.spec)) return "same";
  const [before, now] = [withTodaysDefaults(job, study), study.spec].map((spec) =>
    withoutWarningOptions(spec.scan ? spec : asReleased(spec), methodsOf(study)),
  );
  const allowed = {
    ...(Number(now.samples) > Number(before.samples) && { samples: now.samples }),
    ...(isMap(before.target) && isMap(now.target) && { target: now.target }),
  };
  const grown = grownPaths(job, study);
  const settled = (spec: unknown): unknown => grown.reduce((rest, path) => withValue(rest, path, undefined), spec);
  const at = difference(settled({ ...before, ...allowed }), settled(now));
  if (!at) return difference(before, now) ? "extended" : "same";
  const [end, later] = [before, now].map((spec) => Number(valueAt(spec, ["time", "end"])));
  if (later > end && !difference({ ...before, ...allowed, time: 0 }, { ...now, time: 0 })) {
    const loss =
      "No trajectory or wave function is kept past its end, so a longer run cannot go on from there: all of it is computed again from time 0";
    return { change: `time.end was ${brief(end, 7)} and is now ${brief(later, 7)}. ${loss}` };
  }
  const [was, is] = [before, now].map((spec) => canonicalJson(valueAt(spec, at))?.slice(0, 60) ?? "not set");
  return {
    change: was === is ? `the order of ${at.join(".")} has changed` : `${at.join(".")} was ${was} and is now ${is}`,
  };
}

export interface Intent {
  readonly study: Study;
  readonly build: Build;
  readonly overwrite: boolean;
  readonly allowChangedNumerics: boolean;
}

export interface Admission {
  /** A `finished` run is left as it is, whichever build computed it. */
  readonly start: "afresh" | "new" | "same" | "extended" | "finished";
  readonly manifest: Manifest;
}

/** In a directory with no run.json, files with diabat's names are somebody else's, unless only run.json was lost. */
function checkUnclaimed(directory: string, { spec }: Study): void {
  const names = namesIn(directory);
  const isLeftOver = latestLock(directory).epoch > 0 && !names.includes(RESULT_FILE);
  const taken = [RESULT_FILE, JOIN_FILE, STATUS_FILE, LOG_FILE].find((name) => names.includes(name));
  if (!taken || isLeftOver || !difference(readOutline(directory)?.job, spec)) return;
  throw new Halt(
    "refused",
    `${directory} holds a ${taken} of something else. Choose another --out, or use --overwrite.`,
  );
}

export class DifferentJob extends Halt {}

/** Decides what a command may do with a directory, and changes nothing. */
export function admit(directory: string, { study, build, overwrite, allowChangedNumerics }: Intent): Admission {
  if (fs.statSync(directory, { throwIfNoEntry: false })?.isDirectory() === false) {
    throw new Halt("refused", `${directory} is a file. Give --out a directory.`);
  }
  const fresh = { format: DIRECTORY_FORMAT, job: study.spec, builds: [build], presentation: study.presentation };
  if (overwrite) return { start: "afresh", manifest: fresh };
  const stored = readManifest(directory);
  if (!stored) {
    checkUnclaimed(directory, study);
    return { start: "new", manifest: fresh };
  }
  const start = compareJobs(stored, study);
  if (typeof start === "object") {
    throw new DifferentJob(
      "refused",
      `${directory} holds a different job: ${start.change}. Choose another --out, or use --overwrite to discard it.`,
    );
  }
  if (start === "same" && readOutline(directory)) return { start: "finished", manifest: stored };
  if (numericsOf(stored.builds[0]) !== numericsOf(build)) {
    const problem = `${directory} was computed by ${describeBuild(stored.builds[0])}, and this is ${describeBuild(build)}.`;
    if (!allowChangedNumerics)
      throw new Halt(
        "refused",
        `${problem} Use --allow-changed-numerics to go on with it, or --overwrite to start again.`,
      );
  }
  const others = stored.builds.filter((earlier) => numericsOf(earlier) !== numericsOf(build));
  return { start, manifest: { ...fresh, builds: [build, ...others] } };
}

/**
 * The files of `output.trajectories`. While run.json asks for trajectories, files with these names are ours and belong to its
 * job. trajectories.csv comes last: once it is there, the others are.
 */
import fs from "node:fs";
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import { wasmBackend } from "../../core/kernel/kernel.js";
import type { FlatDocument } from "../../core/study/flat.js";
import type { Presentation } from "../../core/study/presentation.js";
import type { Study } from "../../core/study/resolve.js";
import { extendedXyz } from "./extended-xyz.js";
import { type Append, fillFile } from "./files.js";
import { inBatches, type Writing } from "./results.js";
import {
  columnsOf,
  type FollowedPoint,
  hopTable,
  type TrajectoryFormat,
  trajectoryTable,
} from "./trajectory-tables.js";

const [TABLE, HOPS, XYZ] = ["trajectories.csv", "trajectory-hops.csv", "trajectories.xyz"];

export const hasTrajectories = (directory: string): boolean => fs.existsSync(path.join(directory, TABLE));

/** Before run.json changes. Files that we wrote go, and the user's own are kept under other names if ours are to come. */
export function clearTrajectories(directory: string, before: Presentation | undefined, now: Presentation): void {
  for (const name of [TABLE, HOPS, XYZ]) {
    const file = path.join(directory, name);
    if (before?.trajectories) fs.rmSync(file, { force: true });
    else if (now.trajectories && fs.existsSync(file)) fs.renameSync(file, path.join(directory, `previous-${name}`));
  }
}

function* followedPoints({ points }: Study): Iterable<FollowedPoint> {
  for (const [place, { job }] of points.entries()) {
    const following = job.method.follow?.(job);
    if (following) yield { place, job, following };
  }
}

async function formatsOf(study: Study, { units, signal }: Writing): Promise<[string, TrajectoryFormat][]> {
  const columns = new Map<string, ReturnType<typeof columnsOf>[number]>();
  const others = new Map<string, TrajectoryFormat>();
  for (const point of followedPoints(study)) {
    for (const column of columnsOf(point)) columns.set(column.name, column);
    if (point.following.hasHops && !others.has(HOPS)) others.set(HOPS, hopTable(study, units));
    if (point.job.model.atoms) others.set(XYZ, extendedXyz(study.axes.length > 0));
    await setImmediate();
    signal.throwIfAborted();
  }
  return [[TABLE, trajectoryTable(study, [...columns.values()], units)], ...others];
}

/** Runs the first trajectories of each point again, on this thread, which goes on serving timers and signals. */
export async function writeTrajectories(
  directory: string,
  study: Study,
  { results }: FlatDocument,
  writing: Writing,
): Promise<void> {
  const { signal, guard } = writing;
  const formats = await formatsOf(study, writing);
  async function stream(files: readonly Append[]): Promise<void> {
    for (const [k, [, { header }]] of formats.entries()) await files[k](header);
    for (const point of followedPoints(study)) {
      const lines = formats.map(([, format]) => format.linesAt(point));
      const used = results["samples-used"]?.points[point.place]?.mean[0] || point.job.spec.samples;
      const count = Math.min(study.presentation.trajectories ?? 0, used);
      for (const trajectory of point.following.trajectories(count, wasmBackend)) {
        signal.throwIfAborted();
        if (!trajectory) await setImmediate();
        else
          for (const [k, append] of files.entries())
            for (const bytes of inBatches(lines[k](trajectory), signal)) await append(bytes);
      }
    }
  }
  const openRest = (files: readonly Append[]): Promise<void> =>
    files.length === formats.length
      ? stream(files)
      : fillFile(path.join(directory, formats[files.length][0]), (append) => openRest([...files, append]), { guard });
  await openRest([]);
}

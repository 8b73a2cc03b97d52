/** Turns the `scan` of a job into its points. */
import { isDeepStrictEqual } from "node:util";
import { JobError, type Notice, type Path } from "./errors.js";
import { isMap } from "./fields.js";
import { parsePath } from "./paths.js";

export const MAX_POINTS = 10_000;

export interface Setting {
  readonly path: Path;
  readonly value: unknown;
  /** Where the job file holds this value. */
  readonly source: Path;
}

export interface ScanAxis {
  /** The path that varies; undefined for a list of points. */
  readonly path: Path | undefined;
  /** What each place along the axis sets. */
  readonly places: readonly (readonly Setting[])[];
}

function setting(dotted: string, value: unknown, source: Path): Setting {
  const path = parsePath(dotted);
  if (path[0] === "scan") throw new JobError(source, "would change the scan itself. Remove it.");
  return { path, value, source };
}

function pointsAxis(points: readonly unknown[]): ScanAxis {
  const places = points.map((point, k) => {
    if (!isMap(point)) throw new JobError(["scan", k], "must be a map of path to value, such as { time.step: 5 }.");
    return Object.entries(point).map(([dotted, value]) => setting(dotted, value, ["scan", k, dotted]));
  });
  return { path: undefined, places };
}

function pathAxis(dotted: string, values: unknown): ScanAxis {
  if (!Array.isArray(values) || values.length === 0) {
    throw new JobError(
      ["scan", dotted],
      "must be a list of values, as in initial.momentum.0: [10, 20, 30], or a range such as { from: 10, to: 30, points: 3 }.",
    );
  }
  return { path: parsePath(dotted), places: values.map((value, k) => [setting(dotted, value, ["scan", dotted, k])]) };
}

export function scanAxes(scan: unknown): ScanAxis[] {
  if (scan === undefined) return [];
  if (!(Array.isArray(scan) || isMap(scan)) || Object.keys(scan).length === 0) {
    throw new JobError(
      ["scan"],
      "must map paths to lists, as in { initial.momentum.0: [10, 20] }, or be a list of points.",
    );
  }
  const axes = Array.isArray(scan)
    ? [pointsAxis(scan)]
    : Object.entries(scan).map(([key, values]) => pathAxis(key, values));
  const count = axes.reduce((product, { places }) => product * places.length, 1);
  if (count > MAX_POINTS)
    throw new JobError(["scan"], `has ${count} points, and the limit is ${MAX_POINTS}. Split the job.`);
  return axes;
}

/** The settings of every point, with the last axis running fastest. No axes give one point with no settings. */
export function scanPoints(axes: readonly ScanAxis[]): Setting[][] {
  return axes.reduce<Setting[][]>(
    (points, { places }) => points.flatMap((point) => places.map((place) => [...point, ...place])),
    [[]],
  );
}

/** The overrides, and the settings of the scan itself, that a later setting replaces at every point. */
export function overriddenBy(points: readonly (readonly Setting[])[], overrides: readonly { path: Path }[]): Notice[] {
  const isReplaced = (path: Path, from: (point: readonly Setting[]) => readonly Setting[]): boolean =>
    points.every((point) =>
      from(point).some((later) => later.path.length <= path.length && later.path.every((key, k) => key === path[k])),
    );
  const after = (path: Path) => (point: readonly Setting[]) =>
    point.slice(point.findIndex((own) => isDeepStrictEqual(own.path, path)) + 1);
  return [
    ...overrides
      .filter(({ path }) => isReplaced(path, (point) => point))
      .map(({ path }) => ({
        path,
        problem: "has no effect, since the scan sets it at every point. Set it under scan.",
      })),
    ...points[0]
      .filter(({ path }) => isReplaced(path, after(path)))
      .map(({ path, source }) => ({
        path,
        source,
        problem: "has no effect in the scan, since a later path replaces it. Put it after that one.",
      })),
  ];
}

/**
 * The job with those defaults filled in on which all points agree. Where they differ, it stays as written: the defaults
 * of one method or model would be wrong for another.
 */
export function commonPart(written: unknown, resolved: readonly unknown[]): unknown {
  if (resolved.every((value) => isDeepStrictEqual(value, resolved[0]))) return resolved[0] ?? written;
  if (!resolved.every(isMap) || !(written === undefined || isMap(written))) return written;
  const keys = new Set([...Object.keys(resolved[0]), ...Object.keys(written ?? {})]);
  const entries = [...keys].map((key) => [
    key,
    commonPart(
      written?.[key],
      resolved.map((point) => point[key]),
    ),
  ]);
  const kept = entries.filter(([, value]) => value !== undefined);
  return kept.length === 0 ? written : Object.fromEntries(kept);
}

/** Makes the content of result.json from the outcomes of a study, and reads it number by number. */

import { isDeepStrictEqual } from "node:util";
import { type Description, describeResult, SHARED_RESULTS } from "../dynamics/results.js";
import { type Axis, cellCount, type Outcome, type Result } from "../estimators/result.js";
import { inSpellingOf } from "../job/aliases.js";
import type { DescribedResult, Nested, ResultDocument, ResultPerPoint, StoredResult } from "./format.js";
import { warningsOf } from "./guards/guards.js";
import type { Study } from "./resolve.js";

const RESULT_FORMAT = 1;

function nest(values: readonly number[], axes: readonly Axis[], offset = 0): Nested {
  if (axes.length === 0) return Number.isFinite(values[offset]) ? values[offset] + 0 : null;
  const inner = axes.slice(1);
  return axes[0].values.map((_, k) => nest(values, inner, offset + k * cellCount(inner)));
}

function store({ axes, mean, stderr }: Result): StoredResult {
  return { axes, mean: nest(mean, axes), stderr: nest(stderr, axes) };
}

function join(scan: readonly Axis[], points: readonly (Result | undefined)[]): StoredResult | ResultPerPoint {
  const [first] = points;
  if (first && points.every((point): point is Result => isDeepStrictEqual(point?.axes, first.axes))) {
    const [mean, stderr] = [points.flatMap((point) => point.mean), points.flatMap((point) => point.stderr)];
    return store({ axes: [...scan, ...first.axes], mean, stderr });
  }
  return { axes: scan, points: points.map((point) => (point ? store(point) : null)) };
}

/** As the first point that has the result describes it. The dimension is unknown if the points differ in it. */
function describe(name: string, points: readonly (Result | undefined)[], study: Study): Description | undefined {
  const [first, ...others] = points.flatMap(
    (point, k) => (point && describeResult(name, point.axes, study.points[k].job)) ?? [],
  );
  return others.every(({ dimension }) => isDeepStrictEqual(dimension, first.dimension))
    ? first
    : { ...first, dimension: null };
}

/** Of a stored result. One that was stored with no description gets that of its name, if several families give it. */
export function descriptionOf(
  name: string,
  stored: DescribedResult,
): Pick<Description, "label" | "role" | "plot" | "headline"> {
  const known = stored.label === undefined && Object.hasOwn(SHARED_RESULTS, name) ? SHARED_RESULTS[name] : stored;
  return { label: known.label ?? name, role: known.role ?? "answer", plot: known.plot, headline: known.headline };
}

/** `outcomes` are those of the study's points, in order. */
export function resultDocument(study: Study, outcomes: readonly Outcome[], version: string): ResultDocument {
  const names = new Set(outcomes.flatMap(({ results }) => Object.keys(results)));
  const joined = [...names].map((name) => {
    const points = outcomes.map(({ results }): Result | undefined => results[name]);
    return [name, { ...join(study.axes, points), ...describe(name, points, study) }];
  });
  const warnings = outcomes.flatMap((outcome, k) => {
    const { label, job } = study.points[k];
    return warningsOf(job, outcome).map((warning) => `${label && `At ${label}: `}${inSpellingOf(job.spec, warning)}`);
  });
  return { format: RESULT_FORMAT, version, job: study.spec, results: Object.fromEntries(joined), warnings };
}

/** One number of a result, with its value on each axis. */
export interface Cell {
  readonly place: ReadonlyMap<string, unknown>;
  readonly mean: number | null;
  readonly stderr: number | null;
}

function placesOf(axes: readonly Axis[]): [string, unknown][][] {
  return axes.reduce<[string, unknown][][]>(
    (places, { name, values }) =>
      places.flatMap((place) => values.map((value): [string, unknown][] => [...place, [name, value]])),
    [[]],
  );
}

function flatten(nested: Nested): (number | null)[] {
  return Array.isArray(nested) ? nested.flatMap(flatten) : [nested];
}

/** How many of the leading axes of every result are those of the job's scan. */
export function scanAxisCount({ scan }: ResultDocument["job"]): number {
  return Array.isArray(scan) ? 1 : Object.keys(scan ?? {}).length;
}

export function cellsOf(result: StoredResult | ResultPerPoint): Cell[] {
  const places = placesOf(result.axes);
  if ("points" in result) {
    const inner = result.points.map((point) => (point ? cellsOf(point) : []));
    return inner.flatMap((cells, k) =>
      cells.map((cell) => ({ ...cell, place: new Map([...places[k], ...cell.place]) })),
    );
  }
  const [mean, stderr] = [flatten(result.mean), flatten(result.stderr)];
  return places.map((place, k) => ({ place: new Map(place), mean: mean[k], stderr: stderr[k] }));
}

/** Makes the content of result.json from the outcomes of a study, and reads it number by number. */

import { isDeepStrictEqual } from "node:util";
import { type Description, describeResult, SHARED_RESULTS } from "../dynamics/results.js";
import type { Axis, Outcome } from "../estimators/result.js";
import { inSpellingOf } from "../job/aliases.js";
import type { FlatDocument, FlatResult } from "./flat.js";
import type { About, Nested, ResultPerPoint, StoredResult } from "./format.js";
import { warningsOf } from "./guards/guards.js";
import type { Study } from "./resolve.js";
import { scannedOf } from "./scanned.js";
import { axisDimension, unitOf } from "./shown-units.js";

const RESULT_FORMAT = 1;

/** As the first point that has the result describes it. The dimension is unknown if the points differ in it. */
function describe(name: string, points: FlatResult["points"], study: Study): Description | undefined {
  const [first, ...others] = points.flatMap(
    (point, k) => (point && describeResult(name, point.axes, study.points[k].job)) ?? [],
  );
  return others.every(({ dimension }) => isDeepStrictEqual(dimension, first.dimension))
    ? first
    : { ...first, dimension: null };
}

/** With what the study's methods say of each result. One that was stored with a description keeps it. */
export function described(document: FlatDocument, study: Study): FlatDocument {
  const scanned = scannedOf(document.job);
  const results = Object.entries(document.results).map(([name, result]): [string, FlatResult] => {
    const description = result.label === undefined ? describe(name, result.points, study) : result;
    const own = new Set(result.points.flatMap((point) => point?.axes.map((axis) => axis.name) ?? []));
    const axes = [
      ...result.scan.map(
        (axis) => [axis.name, scanned.find((column) => column.name === axis.name)?.dimension ?? undefined] as const,
      ),
      ...[...own].map((axis) => [axis, axisDimension(axis, description?.dimension)] as const),
    ];
    const axisUnits = axes.flatMap(([axis, dimension]) =>
      dimension === undefined ? [] : [[axis, unitOf(dimension).name]],
    );
    return [
      name,
      {
        ...result,
        ...description,
        unit: unitOf(description?.dimension).name,
        axisUnits: Object.fromEntries(axisUnits),
      },
    ];
  });
  return { ...document, results: Object.fromEntries(results) };
}

/** Of a stored result. One that was stored with no description gets that of its name, if several families give it. */
export function descriptionOf(name: string, stored: About): Pick<Description, "label" | "role" | "plot" | "headline"> {
  const known = stored.label === undefined && Object.hasOwn(SHARED_RESULTS, name) ? SHARED_RESULTS[name] : stored;
  return { label: known.label ?? name, role: known.role ?? "answer", plot: known.plot, headline: known.headline };
}

/** Those of the method and of the guards, at point `k`. */
export function warningsAt({ points }: Study, outcome: Outcome, k: number): string[] {
  const { label, job } = points[k];
  return warningsOf(job, outcome).map((warning) => `${label && `At ${label}: `}${inSpellingOf(job.spec, warning)}`);
}

/** `outcomes` are those of the study's points, in order. */
export function resultDocument(
  study: Study,
  outcomes: readonly Outcome[],
  version: string,
  warnings = outcomes.flatMap((outcome, k) => warningsAt(study, outcome, k)),
): FlatDocument {
  const names = new Set(outcomes.flatMap(({ results }) => Object.keys(results)));
  const results = [...names].map((name) => [
    name,
    { scan: study.axes, points: outcomes.map((outcome) => outcome.results[name]) },
  ]);
  return described(
    { format: RESULT_FORMAT, version, job: study.spec, results: Object.fromEntries(results), warnings },
    study,
  );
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

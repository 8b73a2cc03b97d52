/** The short table of results: each result at its last time. The files have the rest. */

import type { Axis } from "../core/estimators/result.js";
import { type Cell, cellsOf, descriptionOf, scanAxisCount } from "../core/study/document.js";
import type { ResultDocument } from "../core/study/format.js";
import { labelsOf, shortened, withError } from "../report/wording.js";
import { columns } from "./terminal.js";

const MOST_ROWS = 24;
const MOST_COLUMNS = 4;

/** What to call each value of an axis of the scan. The points of a list are only numbered there. */
function namesAlong({ values }: Axis, scan: unknown): Map<unknown, string> {
  const labels = labelsOf(Array.isArray(scan) ? scan : values).map((label) => shortened(label, 50));
  const isDistinct = new Set(labels).size === labels.length;
  const name = (value: unknown, k: number): string =>
    Array.isArray(scan) ? `${k} (${labels[k]})` : isDistinct ? labels[k] : JSON.stringify(value);
  return new Map(values.map((value, k) => [value, name(value, k)]));
}

/** Cells that differ in their last axis alone share a row. */
function rowsOf(name: string, result: ResultDocument["results"][string], job: ResultDocument["job"]): string[][] {
  const scanAxes = scanAxisCount(job);
  const names = new Map(result.axes.slice(0, scanAxes).map((axis) => [axis.name, namesAlong(axis, job.scan)]));
  const shown = (axis: string, value: unknown): string => names.get(axis)?.get(value) ?? labelsOf([value])[0];
  const latest = new Map<string, Cell>();
  const placeOf = (cell: Cell): [string, unknown][] => [...cell.place].filter(([axis]) => axis !== "time");
  for (const cell of cellsOf(result)) latest.set(JSON.stringify(placeOf(cell)), cell);
  const rows = new Map<string, string[]>();
  for (const cell of latest.values()) {
    const place = placeOf(cell);
    const across = place.length > scanAxes ? place.pop() : undefined;
    const label = place.map(([axis, value]) => `${axis} = ${shown(axis, value)}`).join(", ");
    rows.set(label, [...(rows.get(label) ?? []), `${across ? `${shown(...across)}: ` : ""}${withError(cell)}`]);
  }
  const table = [...rows].map(([label, cells], k) => [
    ...(scanAxes > 0 ? [k === 0 ? name : "", label] : [label ? `${name}, ${label}` : name]),
    ...cells.slice(0, MOST_COLUMNS),
    ...(cells.length > MOST_COLUMNS ? ["..."] : []),
  ]);
  const most = scanAxes > 0 ? MOST_ROWS : MOST_COLUMNS;
  return table.length > most ? [...table.slice(0, most), [`... see ${name}.csv`]] : table;
}

export function summarise({ job, results }: ResultDocument): string {
  const scanAxes = scanAxisCount(job);
  // What is known of each window is for the report and the files.
  const all = Object.entries(results).filter(([, { axes }]) => !axes.some(({ name }) => name === "window"));
  // A scan shows the headlines alone, to stay short.
  const headlines = all.filter(([name, result]) => descriptionOf(name, result).headline);
  const hasAnswer = headlines.some(([name, result]) => descriptionOf(name, result).role === "answer");
  const chosen = scanAxes > 0 && hasAnswer ? headlines : all;
  const heading = [
    ...(typeof job.title === "string" ? [job.title] : []),
    "Values at the final time, in atomic units, with one standard error:",
  ];
  return [...heading, columns(chosen.flatMap(([name, result]) => rowsOf(name, result, job)))].join("\n");
}

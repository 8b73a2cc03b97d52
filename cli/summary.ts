/** The short table of results: each result at its last time. The files have the rest. */
import { brief } from "../core/job/errors.js";
import { type Cell, cellsOf, type ResultDocument } from "../core/study/document.js";
import { columns } from "./terminal.js";

const MOST_ROWS = 24;
const MOST_COLUMNS = 4;
/** A scan shows these alone, to stay short. */
const HEADLINES = /^(adiabatic-population|transmission|reflection|rate)$/;

/** As many digits as the error bar supports. */
export function withError({ mean, stderr }: Pick<Cell, "mean" | "stderr">): string {
  if (mean === null) return "undefined";
  if (!stderr) return brief(mean, 6);
  const leading = (value: number): number => Math.floor(Math.log10(Math.abs(value)));
  const decimals = 1 - leading(stderr);
  if (decimals >= 0 && decimals <= 6) return `${mean.toFixed(decimals)} ± ${stderr.toFixed(decimals)}`;
  return `${brief(mean, Math.max(1, Math.min(9, leading(mean) + decimals + 1)))} ± ${brief(stderr, 2)}`;
}

const shown = (value: unknown): string =>
  typeof value === "number" ? brief(value, 6) : typeof value === "string" ? value : JSON.stringify(value);

/** Cells that differ in their last axis alone share a row. */
function rowsOf(name: string, result: ResultDocument["results"][string], scanAxes: number): string[][] {
  const latest = new Map<string, Cell>();
  const placeOf = (cell: Cell): [string, unknown][] => [...cell.place].filter(([axis]) => axis !== "time");
  for (const cell of cellsOf(result)) latest.set(JSON.stringify(placeOf(cell)), cell);
  const rows = new Map<string, string[]>();
  for (const cell of latest.values()) {
    const place = placeOf(cell);
    const across = place.length > scanAxes ? place.pop() : undefined;
    const label = place.map(([axis, value]) => `${axis} = ${shown(value)}`).join(", ");
    rows.set(label, [...(rows.get(label) ?? []), `${across ? `${shown(across[1])}: ` : ""}${withError(cell)}`]);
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
  const scanAxes = Array.isArray(job.scan) ? 1 : Object.keys(job.scan ?? {}).length;
  const all = Object.entries(results);
  const headlines = all.filter(([name]) => HEADLINES.test(name));
  const chosen = scanAxes > 0 && headlines.length > 0 ? headlines : all;
  const heading = [
    ...(typeof job.title === "string" ? [job.title] : []),
    "Values at the final time, in atomic units, with one standard error:",
  ];
  return [...heading, columns(chosen.flatMap(([name, result]) => rowsOf(name, result, scanAxes)))].join("\n");
}

/** The short table of results, in the order of the report and within 80 columns. The files have the rest. */
import path from "node:path";
import { REPORT_FILE } from "../coordinator/store/report-files.js";
import { methodOf } from "../report/dimensions.js";
import { describePoint, type Finals, fewPoints, finalsAt } from "../report/finals.js";
import { finalTimeOf, isInTime } from "../report/table.js";
import type { Shown, View } from "../report/view.js";
import { rankingRows, shortened, unitText, withError } from "../report/wording.js";
import { COLUMNS, columns, wrapped } from "./terminal.js";

const MOST = { points: 24, scanResults: 3, label: 34, cell: 44, warnings: 20 };
const GAP = 3;

type Row = readonly [label: string, finals: Finals | undefined];

/** Cells stand in columns beside their labels, and go on below where a line is full. */
function linesOf(rows: readonly Row[], fileOf: (row: number) => string): string[] {
  const indent = GAP + Math.max(0, ...rows.map(([label]) => (label.length > MOST.label ? 2 : label.length)));
  const texts = rows.map(([, finals]) =>
    (finals?.cells ?? []).map(([label, value]) => {
      const text = withError(value);
      return label ? `${shortened(label, Math.max(8, MOST.cell - 3 - text.length))}: ${text}` : text;
    }),
  );
  const widthOf = (cells: readonly string[]): number => GAP + Math.max(0, ...cells.map(({ length }) => length));
  // One width for all rows keeps their columns in line, unless a few long cells would cost the others a column.
  const shared = Math.max(0, ...texts.map(widthOf).filter((width) => 2 * width - GAP <= COLUMNS - indent));
  return rows.flatMap(([label, finals], k) => {
    const width = Math.max(shared, widthOf(texts[k]));
    const across = Math.max(1, Math.floor((COLUMNS - indent + GAP) / width));
    const lines = Array.from({ length: Math.ceil(texts[k].length / across) }, (_, line) =>
      texts[k]
        .slice(line * across, (line + 1) * across)
        .map((cell) => cell.padEnd(width))
        .join(""),
    );
    if (finals?.rest) lines.push(`${finals.rest} in ${fileOf(k)}`);
    if (lines.length === 0) lines.push("not given");
    const isAlone = label.length > MOST.label;
    const beside = lines.map((line, j) => `${(j === 0 && !isAlone ? label : "").padEnd(indent)}${line}`.trimEnd());
    return [...(isAlone ? [label] : []), ...beside].map((line) => shortened(line, COLUMNS));
  });
}

const titleOf = ({ name, unit }: Shown): string => (unit.isAtomic ? name : `${name} (${unitText(unit)})`);

function withoutScan(results: readonly Shown[]): string[] {
  const section = (own: readonly Shown[]): string[] =>
    linesOf(
      own.map((result) => [titleOf(result), finalsAt(result, 0)]),
      (row) => `${own[row].name}.csv`,
    );
  const diagnostics = results.filter(({ tier }) => tier === "diagnostic");
  return [
    ...section(results.filter(({ tier }) => tier !== "diagnostic")),
    ...(diagnostics.length > 0 ? ["", "Diagnostics:", ...section(diagnostics)] : []),
  ];
}

/** A scan shows its leading results alone, to stay short, and for a method that gives none of them its own first. */
function withScan(results: readonly Shown[], { jobs }: View): string[] {
  const points = fewPoints(jobs.map(methodOf), MOST.points);
  const hasValues = (result: Shown): boolean => points.some((point) => finalsAt(result, point)?.cells.length);
  const leading = results.filter((result, k) => k === 0 || (result.tier === "lead" && hasValues(result)));
  const chosen = new Set(leading.slice(0, MOST.scanResults));
  for (const point of points) {
    const given = results.filter((result) => result.points[point]);
    if (given.length > 0 && !given.some((result) => chosen.has(result))) chosen.add(given[0]);
  }
  for (const result of results) if (result.name === "samples-used") chosen.add(result);
  return [...chosen].flatMap((result) => {
    const { scan, name } = result;
    // Paths are long, so they are named once.
    const paths = scan.filter((dimension) => dimension.name !== "point").map((dimension) => dimension.name);
    const label = (point: number): string =>
      `  ${describePoint(scan, point, (dimension, place) => dimension.label(place))}`;
    return [
      "",
      ...wrapped(`${titleOf(result)}${paths.length > 0 ? `, by ${paths.join(" and ")}` : ""}:`),
      ...linesOf(
        points.map((point) => [label(point), finalsAt(result, point)]),
        () => `${name}.csv`,
      ),
      ...(points.length < jobs.length ? [`  ${jobs.length - points.length} more points in ${name}.csv`] : []),
    ];
  });
}

function rankingLines({ ranking }: View): string[] {
  if (!ranking) return [];
  const rows = rankingRows(ranking).map(([method, ...cells]) => [`  ${shortened(method, MOST.label)}`, ...cells]);
  return ["", ...wrapped(`Largest error in ${titleOf(ranking.result)} against ${ranking.reference}:`), columns(rows)];
}

export function summarise(view: View): string {
  const { job } = view.document;
  // What is known of each window is for the report and the files.
  const results = view.results.filter(
    ({ points }) => !points.some((point) => point?.axes.some(({ name }) => name === "window")),
  );
  const points = results.flatMap((result) => result.points);
  const [isTimed, isFirstTimed] = [points, results[0]?.points ?? []].map((some) =>
    some.some((point) => point && isInTime(point)),
  );
  const when = isTimed ? ` at ${isFirstTimed ? finalTimeOf(points, view.units) : "the final time"}` : "";
  const units = results.every(({ unit }) => unit.isAtomic) ? "atomic units" : "atomic units unless named";
  return [
    ...(typeof job.title === "string" ? wrapped(shortened(job.title, 3 * COLUMNS)) : []),
    ...wrapped(`Values${when}, in ${units}, with one standard error:`),
    ...(job.scan ? withScan(results, view) : withoutScan(results)),
    ...rankingLines(view),
  ].join("\n");
}

export function warningLines(warnings: readonly string[]): string[] {
  const rest = warnings.length - MOST.warnings;
  return [...warnings.slice(0, MOST.warnings), ...(rest > 0 ? [`result.json has ${rest} more.`] : [])].map(
    (text) => `Warning: ${text}`,
  );
}

export const reportLine = (directory: string): string => `\nReport: ${path.join(directory, REPORT_FILE)}`;

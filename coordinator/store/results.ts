/** result.json and the CSV files beside it. */
import fs from "node:fs";
import path from "node:path";
import { stringify } from "csv-stringify/sync";
import { isMap } from "../../core/job/fields.js";
import { cellsOf } from "../../core/study/document.js";
import type { ResultDocument } from "../../core/study/format.js";
import { RESULT_FILE } from "../../proto/rendezvous.js";
import { flushFolder, readJson, replaceFile, toJson } from "./files.js";

const PREVIOUS_FILE = "previous-result.json";

export function readResult(directory: string): ResultDocument | undefined {
  const document = readJson(path.join(directory, RESULT_FILE));
  return isMap(document) && isMap(document.results) ? (document as unknown as ResultDocument) : undefined;
}

/** One row for each number. Text that a spreadsheet would take for a formula gets an apostrophe in front. */
export function toCsv(result: ResultDocument["results"][string]): string {
  const cells = cellsOf(result);
  const names = new Set<string>();
  for (const { place } of cells) for (const name of place.keys()) names.add(name);
  const cell = (value: unknown): unknown => {
    const text = typeof value === "object" && value !== null ? JSON.stringify(value) : value;
    if (typeof text === "boolean") return String(text);
    return typeof text === "string" && /^[=+\-@\t\r]/.test(text) ? `'${text}` : text;
  };
  const rows = cells.map(({ place, mean, stderr }) => [...[...names].map((name) => place.get(name)), mean, stderr]);
  return stringify([[...names, "mean", "stderr"], ...rows].map((row) => row.map(cell)));
}

/** Lists of numbers stay on one line, which keeps the file short enough to read. */
function compactJson(document: ResultDocument): string {
  // A string cannot hold a raw line break, so the pattern never matches inside one.
  return toJson(document).replace(
    /\[\n[\s\d.e+,nul-]*\]/g,
    (list) => `[${list.slice(1, -1).trim().split(/\s+/).join(" ")}]`,
  );
}

/** result.json comes last: once it is there, everything is. */
export async function writeResults(directory: string, document: ResultDocument, guard: () => void): Promise<void> {
  const writeTable = ([name, result]: [string, ResultDocument["results"][string]]): Promise<void> => {
    const [file, table] = [path.join(directory, `${name}.csv`), toCsv(result)];
    // The tables of an earlier run have gone with its result, so a different one here may be the user's own.
    if (fs.existsSync(file) && fs.readFileSync(file, "utf8") !== table) {
      guard();
      fs.renameSync(file, path.join(directory, `previous-${name}.csv`));
    }
    return replaceFile(file, [table], { guard });
  };
  await Promise.all(Object.entries(document.results).map(writeTable));
  await replaceFile(path.join(directory, RESULT_FILE), [compactJson(document)], { guard });
  await flushFolder(directory);
}

/** Takes the results of an earlier job out of the way, keeping its result.json under another name. */
export function retireResults(directory: string): void {
  const file = path.join(directory, RESULT_FILE);
  if (!fs.existsSync(file)) return;
  const names = Object.keys(readResult(directory)?.results ?? {}).filter((name) => /^[\w-]+$/.test(name));
  for (const name of names) fs.rmSync(path.join(directory, `${name}.csv`), { force: true });
  fs.renameSync(file, path.join(directory, PREVIOUS_FILE));
}

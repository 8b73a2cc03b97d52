/** report.html and the plots beside it. They can be drawn again at any time, so they are not flushed. */
import fs from "node:fs";
import path from "node:path";
import { makeFolder, namesIn, removeDrafts, replaceFile } from "./files.js";

export const REPORT_FILE = "report.html";
export const PLOT_FOLDER = "plots";
/** Near the start of every file of a report. It tells them from files of the user's that have the same names. */
export const SIGNATURE = 'data-generator="diabat"';

export interface ReportFiles {
  readonly html: string;
  /** SVG, by file name. */
  readonly plots: ReadonlyMap<string, string>;
}

function isOurs(file: string): boolean {
  try {
    return fs.readFileSync(file).subarray(0, 200).includes(SIGNATURE);
  } catch {
    return false;
  }
}

export function hasReport(directory: string): boolean {
  return isOurs(path.join(directory, REPORT_FILE));
}

/** Takes away the report of an earlier result. */
export function removeReport(directory: string): void {
  const folder = path.join(directory, PLOT_FOLDER);
  const isFolder = fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory();
  if (isFolder) removeDrafts(folder);
  const plots = isFolder ? namesIn(folder).filter((name) => name.endsWith(".svg")) : [];
  for (const file of [path.join(directory, REPORT_FILE), ...plots.map((name) => path.join(folder, name))]) {
    if (isOurs(file)) fs.rmSync(file, { force: true });
  }
}

function put(folder: string, name: string, content: string): Promise<void> {
  const file = path.join(folder, name);
  if (fs.existsSync(file) && !isOurs(file)) fs.renameSync(file, path.join(folder, `previous-${name}`));
  return replaceFile(file, [content], { flush: false });
}

/** report.html comes last: once it is there, its plots are. */
export async function writeReport(directory: string, { html, plots }: ReportFiles): Promise<void> {
  removeReport(directory);
  const folder = path.join(directory, PLOT_FOLDER);
  if (plots.size > 0) makeFolder(folder);
  await Promise.all([...plots].map(([name, svg]) => put(folder, name, svg)));
  await put(directory, REPORT_FILE, html);
}

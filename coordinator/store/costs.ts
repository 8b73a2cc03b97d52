/** What each point of a run has cost, by the log. result.json holds no times. */
import fs from "node:fs";
import path from "node:path";
import { LOG_FILE } from "./manifest.js";

function entriesOf(file: string): Record<string, unknown>[] {
  const lines = fs.existsSync(file) ? fs.readFileSync(file, "utf8").split("\n") : [];
  return lines.flatMap((line) => {
    try {
      return /"(lease ended|run started)"/.test(line) ? JSON.parse(line) : [];
    } catch {
      // A kill has torn it.
      return [];
    }
  });
}

/** The seconds that threads spent on each point. Undefined if the log no longer reaches back to the start of the work. */
export function secondsByPoint(directory: string): ReadonlyMap<number, number> | undefined {
  let costs: Map<number, number> | undefined;
  for (const name of [`previous-${LOG_FILE}`, LOG_FILE]) {
    for (const { start, point, seconds } of entriesOf(path.join(directory, name))) {
      if (start === "new" || start === "afresh") costs = new Map();
      if (typeof point === "number" && typeof seconds === "number")
        costs?.set(point, (costs.get(point) ?? 0) + seconds);
    }
  }
  return costs;
}

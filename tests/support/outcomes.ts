/** Keeps what checks and tests have compared, for the validation page. */
import fs from "node:fs";
import path from "node:path";
import { sha256 } from "../../proto/bytes.js";

export const passes = ({ measured, expected, tolerance }) =>
  typeof measured === "number" && Math.abs(measured - expected) <= tolerance;

/** How much of its tolerance a comparison uses. */
const strain = ({ measured, expected, tolerance }) =>
  Number.isFinite(measured) ? Math.abs(measured - expected) / tolerance || 0 : Number.POSITIVE_INFINITY;

/** Whether a comparison could tell its expected value from 0. */
export const isResolved = ({ expected, tolerance }) => Math.abs(expected) > tolerance;

/** A miss, if there is one. Otherwise the tightest of those that are resolved, since a curve's zeros say least about it. */
export function worstOf(rows) {
  const telling = rows.every(passes) && rows.some(isResolved) ? rows.filter(isResolved) : rows;
  return telling.reduce((a, b) => (strain(b) > strain(a) ? b : a));
}

export function keepOutcome(folder, key, outcome) {
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, `${sha256(key).toString("hex", 0, 8)}.json`), JSON.stringify(outcome));
}

export function keptOutcomes(folder) {
  return (fs.existsSync(folder) ? fs.readdirSync(folder) : []).map((name) =>
    JSON.parse(fs.readFileSync(path.join(folder, name), "utf8")),
  );
}

/** The comparisons of the test that is running. */
export const compared = [];

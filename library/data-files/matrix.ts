/** A square matrix of numbers, such as an exciton Hamiltonian, whole or as its lower triangle. */

import { plural } from "../../core/job/errors.js";
import { MAX_STATES } from "../../core/models/model.js";
import { belowHeader, looksNumeric, rowsOf } from "./columns.js";
import type { Reading } from "./formats.js";
import { type DataFile, Line } from "./lines.js";

/** A spreadsheet may have the name or number of each site in front of its row, and then names above the columns too. */
function withoutNames(file: DataFile): Line[] | undefined {
  const lines = file.lines();
  const last = lines[lines.length - 1].words();
  const rows = lines.slice(1 - last.length);
  const isNamed = rows.every((line) => !looksNumeric(line.words()[0]));
  const isNumbered = [0, 1].some((first) => rows.every((line, k) => line.words()[0] === `${first + k}`));
  if (last.length < 3 || rows.length !== last.length - 1 || lines.length > last.length) return undefined;
  // Without a header, a square matrix could look numbered by chance.
  const hasHeader = lines.length > rows.length && (isNamed || !looksNumeric(lines[0].words()[0]));
  if (
    !rows.every((line) => line.words().length === last.length) ||
    !(isNamed || isNumbered) ||
    (lines.length > rows.length && !hasHeader)
  )
    return undefined;
  lines[0].note(
    `The first column${lines.length > rows.length ? ", like this line," : ""} is taken for names. Give labels under model.labels.`,
  );
  return rows.map((line) => new Line(file, line.number, line.words().slice(1).join(", ")));
}

export function readMatrix(file: DataFile): Reading {
  const lines = withoutNames(file) ?? belowHeader(file);
  lines[MAX_STATES]?.fail(`This is row ${MAX_STATES + 1}, and the limit is ${MAX_STATES} states. Use fewer sites.`);
  const isTriangle = lines.every((line, k) => line.words().length === k + 1);
  const rows = isTriangle ? lines.map((line) => line.numbers()) : rowsOf(lines);
  if (!isTriangle && rows.length !== rows[0].length) {
    const size = `${plural(rows.length, "row")} of ${plural(rows[0].length, "number")}`;
    lines[0].fail(`The matrix that starts here has ${size}. Make it square, without numbers for its rows and columns.`);
  }
  return {
    content: rows.map((row, m) => rows.map((other, n) => row[n] ?? other[m])),
    lineOf: ([row]) => lines[Number(row)],
  };
}

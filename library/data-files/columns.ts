/** Columns of numbers, with or without a header. */

import { plural } from "../../core/job/errors.js";
import type { Rows } from "../../core/job/files.js";
import type { Reading } from "./formats.js";
import { COMMENTS, type DataFile, excerpt, type Line, numberIn } from "./lines.js";

/** The .xvg files of Grace and GROMACS have lines of settings too. */
const COMMENTS_AND_SETTINGS = new RegExp(`${COMMENTS.source}|^\\s*@`);
const MAX_HEADER_LINES = 50;

/** A slip in a number is no header, and neither is the NaN of a calculation that failed. */
export const looksNumeric = (word: string): boolean => /^[+-]?(?:[.,]?\d|(?:nan|inf|infinity)$)|^\*{3}/i.test(word);

/** The lines below the header, whose lines each start with a word. */
export function belowHeader(file: DataFile): Line[] {
  const lines = file.lines(COMMENTS_AND_SETTINGS);
  const first = lines.slice(0, MAX_HEADER_LINES + 1).findIndex((line) => looksNumeric(line.words()[0]));
  if (first < 0)
    lines[0].fail("No row of numbers follows this line. Give columns of numbers, or check the file's name.");
  if (first > 0) {
    // A first row that is damaged in its first cell is no header. Names of columns may be whole numbers.
    const [word, ...rest] = lines[first - 1].words();
    const values = rest.map(numberIn);
    const isRow = rest.length > 0 && rest.length >= lines[first].words().length - 1 && !values.some(Number.isNaN);
    if (isRow && (first > 1 || !values.every(Number.isInteger))) lines[first - 1].value(word);
    const extent = first > 1 ? `, with ${plural(first - 1, "more line")},` : "";
    lines[0].note(`${excerpt(lines[0].text)}${extent} is taken for a header. Units come from the job.`);
  }
  return lines.slice(first);
}

export function rowsOf(lines: readonly Line[]): Rows {
  const width = lines[0].words().length;
  return lines.map((line) => {
    const row = line.numbers();
    if (row.length === width) return row;
    const counts = `This line has ${plural(row.length, "number")}, but line ${lines[0].number} has ${width}`;
    return line.fail(`${counts}. Make the rows equally long, and start any other line with #.`);
  });
}

export function readColumns(file: DataFile): Reading {
  const lines = belowHeader(file);
  return { content: rowsOf(lines), lineOf: ([row]) => lines[Number(row)] };
}

/** The input of Grossfield's WHAM: a metadata file, and the series that its lines name. */
import type { SeriesContent } from "../../core/methods/rates/umbrella/series/input.js";
import { belowHeader, looksNumeric, rowsOf } from "./columns.js";
import type { Reading } from "./formats.js";
import { type DataFile, excerpt, Line } from "./lines.js";

const MAX_WINDOWS = 2000;
const MAX_SAMPLES = 7_000_000;

/** A path may hold commas that are not between numbers, or stand in quotes with its spaces. */
function partsOf(line: Line): { name: string; rest: Line } {
  const [whole, quoted, bare] = /^(?:"([^"]*)"|([^\s,;]*))[\s,;]*/.exec(line.text) ?? [""];
  return { name: quoted ?? bare, rest: new Line(line.file, line.number, line.text.slice(whole.length)) };
}

export function readWham(file: DataFile): Reading {
  const all = file.lines(/(?:^|\s)#/);
  const hasHeader =
    all.length > 1 && !partsOf(all[0]).rest.words().some(looksNumeric) && partsOf(all[0]).rest.text !== "";
  if (hasHeader) all[0].note(`${excerpt(all[0].text)} is taken for a header. Units come from the job.`);
  const lines = all.slice(hasHeader ? 1 : 0);
  lines[MAX_WINDOWS]?.fail(`This is window ${MAX_WINDOWS + 1}, and the limit is ${MAX_WINDOWS}. Use fewer.`);
  let samples = 0;
  const content: SeriesContent = lines.map((line) => {
    const { name, rest } = partsOf(line);
    const numbers = rest.numbers();
    if (numbers.length < 2)
      line.fail("A window needs the path of its series, its centre and its spring. Complete this line.");
    const series = belowHeader(line.open(name));
    const rows = rowsOf(series);
    if (rows[0].length < 2) series[0].fail("A series has the time, and then the variable. Add a first column.");
    // A further column is a second variable only if the line has a second centre and spring.
    const columns = rows[0].slice(1, numbers.length >= 4 ? 3 : 2).map((_, k) => rows.map((row) => row[k + 1]));
    samples += rows.length * columns.length;
    if (samples > MAX_SAMPLES)
      line.fail(
        `The series up to here hold over ${MAX_SAMPLES} numbers. Keep only every tenth row, say: neighbours are correlated anyway.`,
      );
    return { numbers, columns };
  });
  return { content, lineOf: ([window]) => lines[Number(window)] };
}

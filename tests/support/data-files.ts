/** Data files for tests, and the ways in which people save and damage them. */
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect } from "vitest";
import { DataFile, FileError } from "../../library/data-files/lines.js";
import { loadStudy } from "../../library/job-file/load.js";
import { jobFile } from "./processes.js";

/** Writes the job with these files beside it, and loads it. */
export async function loadWith(job, files = {}, settings = []) {
  const { file } = jobFile(typeof job === "string" ? job : JSON.stringify(job));
  for (const [name, text] of Object.entries(files)) {
    const own = path.join(path.dirname(file), name);
    fs.mkdirSync(path.dirname(own), { recursive: true });
    fs.writeFileSync(own, text);
  }
  const notes = [];
  const study = await loadStudy(file, settings, (note) => notes.push(note));
  return { ...study, file, notes, job: study.points[0].job, model: study.points[0].job.model };
}

export const read = (reader, text, notes = []) =>
  reader(new DataFile("f.dat", text, (note) => notes.push(note))).content;

const SCRAPS = [
  "",
  " ",
  "\n",
  "-1",
  "0",
  "1e999",
  "99999999999",
  "nan",
  ",",
  ";",
  "|",
  "&",
  "(",
  "*",
  "^",
  "=",
  '"',
  "é",
];

/** Whatever is done to the text, the reader gives finite numbers or a refusal with the file and line. */
export function fuzz(reader, text, numRuns = 150) {
  const pieces = text.split(/(\s+)/);
  const change = fc.tuple(fc.nat(pieces.length - 1), fc.oneof(fc.constantFrom(...SCRAPS, ...pieces), fc.string()));
  let refused = 0;
  fc.assert(
    fc.property(fc.array(change, { minLength: 1, maxLength: 3 }), fc.nat(3 * text.length), (changes, end) => {
      const damaged = changes.reduce((so, [k, scrap]) => so.with(k, scrap), pieces).join("");
      try {
        const content = read(reader, damaged.slice(0, end));
        JSON.stringify(content, (_, value) => {
          if (typeof value === "number" && !Number.isFinite(value)) throw new Error(`It read ${value}.`);
          return value;
        });
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
        expect(error.message).toMatch(/^\S+:\d+ {2}\S.*[.?]$/);
        refused++;
      }
    }),
    { numRuns },
  );
  expect(refused).toBeGreaterThan(0);
}

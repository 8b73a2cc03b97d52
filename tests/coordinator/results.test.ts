import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { mapPaced } from "../../coordinator/paced.js";
import { readOutline, readResult, writeResults } from "../../coordinator/store/results.js";
import { tableOf } from "../../coordinator/store/tables.js";
import { nestedDocument } from "../../core/study/flat.js";
import { scannedOf } from "../../core/study/scanned.js";
import { resultText, scratchFolder } from "../support/processes.js";

const { signal } = new AbortController();
const counted = (count) => Array.from({ length: count }, (_, k) => k);
const csvOf = (...given) => [...tableOf(...given)].join("");

function numbersOver(lists, at) {
  const axes = Object.entries(lists).map(([name, values]) => ({ name, values }));
  const cells = counted(axes.reduce((count, { values }) => count * values.length, 1));
  return { axes, mean: cells.map(at), stderr: cells.map((cell) => at(cell + 1)) };
}

/** As one call of JSON.stringify lays it out, with lists of numbers on one line. */
const inOnePiece = (document) =>
  `${JSON.stringify(document, undefined, 2).replace(/\[\n[\s\d.e+,nul-]*\]/g, (list) => `[${list.slice(1, -1).trim().split(/\s+/).join(" ")}]`)}\n`;

const large = {
  job: { scan: { seed: [1, 2] }, title: `${"é".repeat(600_000)}\\"]}` },
  results: {
    wave: {
      scan: [{ name: "seed", values: [1, 2] }],
      points: [1, 2].map((seed) => numbersOver({ time: counted(6000), state: [0, 1] }, (k) => Math.sin(seed * k))),
    },
  },
  warnings: [],
};

test("result.json has the same bytes in pieces as in one, and reads back whole", async () => {
  const folder = scratchFolder();
  const awkward = fc.constantFrom('"mean": [', "\\", "]}", "é€", "a\nb", "mean");
  const axes = fc.dictionary(
    fc.constantFrom("time", "state", "name"),
    fc.array(fc.oneof(fc.nat(9), awkward), { maxLength: 3 }),
  );
  const point = fc.tuple(axes, fc.array(fc.double(), { minLength: 1 }));
  const documents = fc
    .tuple(point, fc.option(point, { nil: undefined }), fc.boolean(), awkward)
    .map(([a, b, isAlike, text]) => ({
      job: { scan: { seed: [1, 2] }, observables: { mean: [[text]] } },
      results: {
        mean: {
          scan: [{ name: "seed", values: [1, 2] }],
          points: [a, isAlike ? a : b].map((own) => own && numbersOver(own[0], (k) => own[1][k % own[1].length])),
          label: text,
        },
      },
      warnings: [text],
    }));
  for (const document of [large, ...fc.sample(documents, { numRuns: 25, seed: 1 })]) {
    await writeResults(folder, document, { signal });
    const text = resultText(folder);
    expect(text === inOnePiece(nestedDocument(document))).toBe(true);
    expect(inOnePiece(nestedDocument(readResult(folder))) === text).toBe(true);
    expect(readOutline(folder).names).toEqual(Object.keys(document.results));
  }
  const whole = resultText(folder);
  const read = nestedDocument(readResult(folder));
  for (const text of [JSON.stringify(read), whole.replaceAll("\n", "\r\n")]) {
    fs.writeFileSync(path.join(folder, "result.json"), text);
    expect(nestedDocument(readResult(folder))).toEqual(read);
  }
  for (const length of [0, 1, whole.length >> 1, whole.length - 3]) {
    fs.writeFileSync(path.join(folder, "result.json"), whole.slice(0, length));
    expect([readResult(folder), readOutline(folder)]).toEqual([undefined, undefined]);
  }
});

test("a long write serves timers, and a stop leaves no result and no draft", async () => {
  const [folder, stop] = [scratchFolder(), new AbortController()];
  setTimeout(() => stop.abort(new Error("told to stop")));
  await expect(writeResults(folder, large, { signal: stop.signal })).rejects.toThrow("told to stop");
  expect(fs.readdirSync(folder).filter((name) => !name.endsWith(".csv"))).toEqual([]);
});

test("a CSV file has a row for each number, and a user's text stays text", () => {
  const axes = [
    { name: "@title", values: ["=1+1", 'a,"b"'] },
    { name: "x", values: [-1] },
  ];
  expect(csvOf({ scan: [], points: [{ axes, mean: [-0.5, Number.NaN], stderr: [0.1, Number.NaN] }] })).toBe(
    '\'@title,x,mean,stderr\n\'=1+1,-1,-0.5,0.1\n"a,""b""",-1,,\n',
  );
});

test("what a scan sets follows the released columns as numbers, and chosen units are named", () => {
  const job = {
    temperature: "300 K",
    scan: [{ "initial.momentum": [10], temperature: "77 K" }, { "initial.momentum": [20] }],
  };
  const points = [1, 2].map((k) => numbersOver({ time: [1 / 0.024188843265857] }, () => k));
  const result = { scan: [{ name: "point", values: [0, 1] }], points, dimension: { energy: 1 } };
  expect(csvOf(result, scannedOf(job)).replaceAll(/41\.34\d+/g, "t")).toBe(
    "point,time,mean,stderr,initial.momentum.0,temperature (K)\n0,t,1,1,10,77\n1,t,2,2,20,300\n",
  );
  const [heading, row] = csvOf(result, scannedOf(job), { time: "fs", energy: "eV" }).split("\n");
  expect(heading).toMatch(/\(K\),unit,time-unit,initial.momentum.0-unit$/);
  expect(row).toMatch(/^0,1,27\.2113862\d*,27\.2113862\d*,10,77,eV,fs,hbar\/bohr$/);
});

test("long work on the coordinator's thread gives way to timers, and ends on a signal", async () => {
  const [stop, done] = [new AbortController(), []];
  setTimeout(() => stop.abort(new Error("told to stop")));
  const clock = vi.spyOn(performance, "now").mockImplementation(() => 200 * done.length);
  const work = mapPaced(counted(100), (item) => done.push(item), stop.signal).finally(() => clock.mockRestore());
  await expect(work).rejects.toThrow("told to stop");
  expect(done).toEqual([0, 1, 2]);
});

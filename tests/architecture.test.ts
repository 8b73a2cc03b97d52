import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/processes.js";

/** A folder may import from itself and from those of a lower rank. */
const RANKS = {
  "core/job": 0,
  "core/kernel": 0,
  "core/numerics": 0,
  "core/formulas": 1,
  "core/estimators": 2,
  "core/models": 2,
  "core/dynamics": 3,
  "core/methods": 4,
  "core/study": 5,
  proto: 6,
  coordinator: 7,
  worker: 7,
  report: 8,
  library: 9,
  cli: 10,
};
/** The compiler and the numerics that it does not generate build on each other, file by file. */
const PEERS = new Set(["core/kernel core/numerics", "core/numerics core/kernel"]);

const layerOf = (file) => Object.keys(RANKS).find((folder) => file.startsWith(`${folder}/`));
const sources = Object.keys(RANKS).flatMap((folder) =>
  fs
    .readdirSync(path.join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => ({ file: `${folder}/${name}`, text: fs.readFileSync(path.join(ROOT, folder, name), "utf8") })),
);
const importsOf = (text) => [...text.matchAll(/(?:from |import\()"([\w@./:-]+)"/g)].map(([, target]) => target);
const core = sources.filter(({ file }) => file.startsWith("core/"));

test("imports run downward", () => {
  const upward = sources.flatMap(({ file, text }) =>
    importsOf(text)
      .filter((target) => target.startsWith("."))
      .map((target) => [layerOf(file), layerOf(path.posix.join(path.dirname(file), target))])
      .filter(([from, to]) => from !== to && !(RANKS[to] < RANKS[from]) && !PEERS.has(`${from} ${to}`))
      .map(([, to]) => `${file} imports from ${to}`),
  );
  expect(sources.length).toBeGreaterThan(50);
  expect(upward).toEqual([]);
});

const familyOf = (file) => /^core\/methods\/([^/]+)\//.exec(file)?.[1];
const methods = core.filter(({ file }) => familyOf(file));
const targetsOf = ({ file, text }) => importsOf(text).map((target) => path.posix.join(path.dirname(file), target));

test("no family of methods imports another", () => {
  const crossings = methods.flatMap((source) =>
    targetsOf(source)
      .filter((target) => target.startsWith("core/methods/") && familyOf(target) !== familyOf(source.file))
      .map((target) => `${source.file} imports ${target}`),
  );
  expect(methods.length).toBeGreaterThan(50);
  expect(crossings).toEqual([]);
});

test("no method reads formulas or differentiates for itself", () => {
  const offenders = methods.filter(({ text }) =>
    /\b(derivativeBy|parseFormula|readFormula|scopeAt)\b|formulas\/evaluate/.test(text),
  );
  expect(offenders.map(({ file }) => file)).toEqual([]);
});

test("one loop pauses", () => {
  expect(core.filter(({ text }) => text.includes("shouldPause()")).map(({ file }) => file)).toEqual([
    "core/dynamics/resumable.ts",
  ]);
});

test("core has no files, sockets, clock or logging", () => {
  const outside = new Set(core.flatMap(({ text }) => importsOf(text).filter((target) => !target.startsWith("."))));
  expect([...outside].sort()).toEqual(["fastest-levenshtein", "ml-matrix", "node:util", "seedrandom", "zod"]);
  expect(
    core
      .filter(({ text }) => /\b(Date|performance|process|console)\.\w|\beval\(|new (Function|Date)\(/.test(text))
      .map(({ file }) => file),
  ).toEqual([]);
});

test("core uses no function of Math, and no power operator, whose last bits may differ between versions of Node", () => {
  const exact = /^(abs|sqrt|min|max|floor|ceil|round|trunc|sign|[A-Z][A-Z\d_]*)$/;
  const offences = core.flatMap(({ file, text }) => {
    const functions = [...text.matchAll(/\bMath\.(\w+)/g)].map(([, name]) => name).filter((name) => !exact.test(name));
    return [...functions, ...(text.match(/[\w)\]] \*\*=? /g) ?? [])].map((offence) => `${file}: ${offence}`);
  });
  expect(offences).toEqual([]);
});

import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/processes.js";

/** A folder may import from itself and from those of a lower rank. */
const RANKS = {
  "core/job": 0,
  "core/kernel": 0,
  "core/numerics": 0,
  "core/estimators": 1,
  "core/models": 1,
  "core/methods": 2,
  "core/study": 3,
  proto: 4,
  coordinator: 5,
  worker: 5,
  report: 6,
  library: 7,
  cli: 8,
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

test("core has no files, sockets, clock or logging", () => {
  const outside = new Set(core.flatMap(({ text }) => importsOf(text).filter((target) => !target.startsWith("."))));
  expect([...outside].sort()).toEqual(["fastest-levenshtein", "node:util", "seedrandom", "zod"]);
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

/** The schema and the manual's tables, which follow from the declarations. */
import fs from "node:fs";
import path from "node:path";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import * as z from "zod";
import { describeKeys } from "../../cli/reference/keys.js";
import { optionsPage } from "../../cli/reference/manual.js";
import { schemaText } from "../../cli/reference/schema.js";
import { integer, list, quantity, section } from "../../core/job/fields.js";
import { parsePath, withValue } from "../../core/job/paths.js";
import { ROOT } from "../support/processes.js";
import { METHODS, resolveStudy } from "../support/resolve.js";
import { EXAMPLE_FILES, EXAMPLES, example } from "../support/solve.js";

const read = (file) => fs.readFileSync(path.resolve(ROOT, file), "utf8");
const validate = new Ajv({ strictTypes: false, code: { optimize: false } }).compile(JSON.parse(schemaText(METHODS)));
const faultsOf = (job) => (validate(job) ? [] : validate.errors);

test('job.schema.json and docs/options.md are as "npm run generate" would write them', () => {
  expect(read("job.schema.json")).toBe(`${schemaText(METHODS)}\n`);
  expect(read("docs/options.md")).toBe(optionsPage(METHODS));
});

test("every example fits the schema, and so does its resolved job", () => {
  for (const file of EXAMPLE_FILES) expect(faultsOf(parse(read(file), { merge: true })), file).toEqual([]);
  for (const name of EXAMPLES) expect(faultsOf(resolveStudy(example(name)).spec), name).toEqual([]);
});

test.each([
  ["smaples", 1],
  ["samples", 0.5],
  ["model.name", "tully-9"],
  ["model.parameters.Q", 1],
  ["model.potential", "x"],
  ["method.name", "fssh3"],
  ["method.rescale", "sideways"],
  ["method.grid", []],
  ["method", { name: "wavepacket" }],
  ["time.step", undefined],
  ["scan", { seed: 1 }],
])("the schema refuses %s = %j", (dotted, value) => {
  expect(faultsOf(withValue(example("bench-tully"), parsePath(dotted), value))).not.toEqual([]);
});

test("nested keys and the defaults of maps are described", () => {
  const declaration = section("a key", {
    sampling: section("a key", { step: quantity("time", "positive").default(20) })
      .prefault({})
      .describe("How"),
    windows: list(section("a key", { count: integer(1, 9) })),
    walls: z.record(z.string(), section("a key", { at: quantity("length").prefault("1 nm") })).optional(),
  });
  expect(
    describeKeys(declaration).map((key) => [key.path, key.kind, key.default ?? key.isRequired, key.description]),
  ).toEqual([
    ["sampling", "map", "{ step: 20 }", "How"],
    ["sampling.step", "time > 0", "20", ""],
    ["windows", "[map]", true, ""],
    ["windows.N.count", "whole number, 1 to 9", true, ""],
    ["walls", "{NAME: map}", false, ""],
    ["walls.NAME.at", "length", "1 nm", ""],
  ]);
});

test("every link within the manual leads to a page and a heading that exist", () => {
  const pages = fs.readdirSync(path.join(ROOT, "docs"), { recursive: true }).filter((name) => name.endsWith(".md"));
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-");
  const broken = ["README.md", ...pages.map((name) => `docs/${name}`)].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([\w./-]+\.md)?(?:#([^)\s]+))?\)/g)].flatMap(([link, file, anchor]) => {
      const target = path.join(ROOT, file ? path.join(path.dirname(page), file) : page);
      const headings =
        fs.existsSync(target) && [...read(target).matchAll(/^#+ (.*)/gm)].map(([, text]) => anchorOf(text));
      return headings && (!anchor || headings.includes(anchor)) ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

/**
 * The example jobs of release 0.1.0 keep working, and keep their results. Each is shortened by the settings in
 * shortened.json, which also has digests of what that release gave. Where a wrong result has since been mended, `corrected`
 * says which, and the digest is of the mended one. `rounding` says by how much a new order of operations has moved the numbers.
 * This guards the promise, and proves nothing of physics.
 */
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { parsePath, withValue } from "../../core/job/paths.js";
import { loadStudy } from "../../library/job-file/load.js";
import { ROOT } from "../support/processes.js";
import { resolveJob } from "../support/resolve.js";
import { outcomeOf } from "../support/solve.js";

const FOLDER = path.join(ROOT, "tests/releases/format-1-examples");
const read = (file) => fs.readFileSync(path.join(FOLDER, file), "utf8");
const CASES = JSON.parse(read("shortened.json"));
const digest = (value) => createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 16);

test("every one is among the cases, and fits today's schema", () => {
  const files = fs.readdirSync(FOLDER, { recursive: true }).filter((name) => name.endsWith(".yaml"));
  expect(new Set(CASES.map(({ file }) => file))).toEqual(new Set(files));
  const fits = new Ajv({ strict: false }).compile(
    JSON.parse(fs.readFileSync(path.join(ROOT, "job.schema.json"), "utf8")),
  );
  expect(files.filter((file) => !fits(parse(read(file))))).toEqual([]);
});

test.each(CASES)("$file at point $point", async ({ file, point, set, error, results, axes, numbers }) => {
  const { spec } = (await loadStudy(path.join(FOLDER, file), [], () => {})).points[point].job;
  const shortened = Object.entries(set).reduce(
    (job, [key, value]) => withValue(job, parsePath(key), value ?? undefined),
    spec,
  );
  const run = () => outcomeOf(resolveJob(shortened)).results;
  // The largest rates, cut so short, have windows that do not overlap.
  if (error) return expect(run).toThrow(error);
  const found = run();
  expect(Object.keys(found)).toEqual(expect.arrayContaining(results));
  expect(digest(results.map((name) => found[name].axes.map((axis) => [axis.name, axis.values])))).toBe(axes);
  expect(digest(results.map((name) => [found[name].mean, found[name].stderr]))).toBe(numbers);
});

/** What every example and every method must do, whichever there are. */
import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { METHOD_NAMES } from "../../core/methods/registry.js";
import { cellsOf } from "../../core/study/document.js";
import { flatDocument, nestedDocument } from "../../core/study/flat.js";
import { expectedResults, expectedStages } from "../../core/study/forecast.js";
import { loadStudy } from "../../library/job-file/load.js";
import { diabat, jobFile, leasesOf, resultText } from "../support/processes.js";
import { resolveJob, resolveStudy } from "../support/resolve.js";
import { EXAMPLE_FILES, EXAMPLES, example } from "../support/solve.js";

test.each(EXAMPLE_FILES)("%s is valid, and raises no notice", async (file) => {
  const notes = [];
  const { points } = await loadStudy(file, [], (note) => notes.push(note));
  expect([points.length > 0, notes]).toEqual([true, []]);
});

const costOf = (job) =>
  expectedStages(job).reduce((sum, stage) => sum + stage.units * stage.stepsPerUnit * stage.operationsPerStep, 0);

/** With few samples, though more than the first round of a target, and with two output times if the method allows. */
function reduced({ target: _, title: __, ...spec }) {
  const { time } = spec;
  const few = { ...spec, samples: 75 };
  try {
    return resolveJob({ ...few, time: time && { ...time, end: Math.min(time.end, 2 * time.every) } });
  } catch {
    return resolveJob(few);
  }
}

const resultsAt = (document, k) =>
  Object.entries(flatDocument(document).results).flatMap(([name, { points }]) => {
    const alone = { results: { own: { scan: [], points: [points[k]] } } };
    return points[k] ? [[name, cellsOf(nestedDocument(alone).results.own)]] : [];
  });

describe("every method, as one scan over the cheapest example of each", () => {
  const { folder } = jobFile("");
  const [local, remote, rounds] = ["local", "remote", "rounds"].map((name) => path.join(folder, name));
  const run = (scan, out, ...flags) =>
    diabat(["run", jobFile({ scan }).file, "--out", out, "--backend", "wasm", ...flags]);
  let scan;

  beforeAll(async () => {
    const jobs = EXAMPLES.flatMap((name) => resolveStudy(example(name)).points.map(({ job }) => reduced(job.spec)));
    const cheapest = jobs.map((job) => ({ job, cost: costOf(job) })).sort((a, b) => a.cost - b.cost);
    scan = METHOD_NAMES.flatMap((name) => cheapest.find(({ job }) => job.method.name === name)?.job.spec ?? []);
    expect(await run(scan, local)).toMatchObject({ code: 0 });
  }, 600_000);

  test("has an example, and a report in which everything could be drawn", () => {
    expect(scan.map(({ method }) => method.name)).toEqual(METHOD_NAMES);
    expect(fs.readFileSync(path.join(local, "report.html"), "utf8")).not.toMatch(/could not be drawn|NaN/);
  });

  test("has no result that a target would refuse to name", () => {
    const document = JSON.parse(resultText(local));
    for (const [k, spec] of scan.entries()) {
      const expected = expectedResults(resolveJob(spec));
      if (expected)
        expect(Object.keys(expected), spec.method.name).toEqual(
          expect.arrayContaining(resultsAt(document, k).map(([name]) => name)),
        );
    }
  });

  test("gives the same bytes over gRPC", async () => {
    const endings = await Promise.all([
      run(scan, remote, "--threads", 0, "--listen", "127.0.0.1:0"),
      diabat(["worker", "--join", remote, "--threads", 2, "--backend", "wasm"]),
    ]);
    expect(endings).toMatchObject([{ code: 0 }, { code: 0 }]);
    expect(leasesOf(remote).length).toBeGreaterThanOrEqual(scan.length);
    expect(resultText(remote)).toBe(resultText(local));
  });

  test("gives the same results, to rounding, when a target makes it take its samples in rounds", async () => {
    const plain = JSON.parse(resultText(local));
    const sampled = scan.flatMap((spec, k) => {
      const results = Object.fromEntries(
        resultsAt(plain, k).map(([name, cells]) => [
          name,
          { mean: cells.map(({ mean }) => mean), stderr: cells.map(({ stderr }) => stderr) },
        ]),
      );
      // A target on what windows give lengthens their chains, which changes the results.
      const { growth } = resolveJob(spec).method;
      const result = Object.keys(results).find(
        (name) => results[name].stderr.some((stderr) => stderr !== 0) && !growth?.shareOf(name, results),
      );
      return result ? [{ k, spec: { ...spec, target: { result, stderr: 1e-300 } } }] : [];
    });
    expect(
      await run(
        sampled.map(({ spec }) => spec),
        rounds,
      ),
    ).toMatchObject({ code: 0 });
    const document = JSON.parse(resultText(rounds));
    const isNear = (a, b) => a === b || Math.abs(a - b) <= 1e-6 * Math.abs(b) + 1e-12;
    const differing = sampled.flatMap(({ k, spec }, place) => {
      const found = new Map(resultsAt(document, place));
      const agrees = (name, cells) =>
        cells.every(
          ({ mean, stderr }, j) => isNear(found.get(name)[j].mean, mean) && isNear(found.get(name)[j].stderr, stderr),
        );
      return resultsAt(plain, k).flatMap(([name, cells]) =>
        agrees(name, cells) ? [] : `${spec.method.name}: ${name}`,
      );
    });
    expect(sampled.length).toBeGreaterThan(10);
    expect(differing).toEqual([]);
  });
});

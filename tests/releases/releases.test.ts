/** What users stored with a release opens, whole, in every later one. */
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { diabat, leasesOf, ROOT, resultText, scratchFolder } from "../support/processes.js";

function stored(name) {
  const out = scratchFolder();
  fs.cpSync(path.join(ROOT, "tests/releases", name), out, { recursive: true });
  return { out, run: (...flags) => diabat(["run", path.join(out, "job.yaml"), "--out", out, ...flags]) };
}

describe.each(["format-1"])("a run directory of %s", (format) => {
  test("shows its result, and the same command leaves that as it is", async () => {
    const { out, run } = stored(format);
    const text = resultText(out);
    expect(await diabat(["status", out])).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^Complete[\s\S]*adiabatic-population/),
    });
    expect(await run()).toMatchObject({ code: 0 });
    expect(resultText(out)).toBe(text);
  });

  test("gives its result again from the checkpoints alone", async () => {
    const { out, run } = stored(format);
    const text = resultText(out);
    fs.rmSync(path.join(out, "result.json"));
    expect((await diabat(["status", out])).stdout).toMatch(/^Stopped: 100%/);
    expect(await run("--allow-changed-numerics")).toMatchObject({ code: 0 });
    expect(leasesOf(out)).toEqual([]);
    const [now, then] = [resultText(out), text].map((json) => JSON.parse(json).results["adiabatic-population"]);
    expectNear(now.mean, then.mean, 1e-15);
  });
});

// The last column is the number of units that the release had left to do.
test.each([
  ["a rate", "format-1-rate", 12_053 - 9781],
  ["signed chains", "format-1-signed-chains", 192 - 112],
  ["a target", "format-1-target", 57_408 - 46_144],
  ["a scan", "format-1-scan", 40_001 - 21_953],
])("%s that a release left midway goes on, to the numbers that the release would have given", async (_, name, left) => {
  const { out, run } = stored(name);
  expect(await run("--allow-changed-numerics")).toMatchObject({ code: 0 });
  expect(leasesOf(out).reduce((units, { count }) => units + count, 0)).toBe(left);
  const [now, then] = [resultText(out), fs.readFileSync(path.join(out, "finished.json"), "utf8")].map(JSON.parse);
  expect(now.job).toMatchObject(then.job);
  // Points that had not begun have the coherence too.
  const { "diabatic-coherence": coherence, ...others } = then.results;
  expect(now.results).toMatchObject(others);
  for (const [k, point] of coherence?.points.entries() ?? []) {
    if (point) expect(now.results["diabatic-coherence"].points[k]).toEqual(point);
  }
});

test("a run is the same job although its method has since gained an option for a warning", async () => {
  const { out, run } = stored("format-1-thermal-mapping");
  const text = resultText(out);
  expect(await run()).toMatchObject({ code: 0 });
  expect(resultText(out)).toBe(text);
});

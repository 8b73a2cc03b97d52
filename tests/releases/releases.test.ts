/** What users stored with a release opens, whole, in every later one. */
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { diabat, leasesOf, ROOT, resultText, scratchFolder } from "../support/processes.js";

describe.each(["format-1"])("a run directory of %s", (format) => {
  function stored() {
    const out = scratchFolder();
    fs.cpSync(path.join(ROOT, "tests/releases", format), out, { recursive: true });
    const run = (...flags) => diabat(["run", path.join(out, "job.yaml"), "--out", out, ...flags]);
    return { out, run, text: resultText(out) };
  }

  test("shows its result, and the same command leaves that as it is", async () => {
    const { out, run, text } = stored();
    expect(await diabat(["status", out])).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^Complete[\s\S]*adiabatic-population/),
    });
    expect(await run()).toMatchObject({ code: 0 });
    expect(resultText(out)).toBe(text);
  });

  test("gives its result again from the checkpoints alone", async () => {
    const { out, run, text } = stored();
    fs.rmSync(path.join(out, "result.json"));
    expect((await diabat(["status", out])).stdout).toMatch(/^Stopped: 100%/);
    expect(await run("--allow-changed-numerics")).toMatchObject({ code: 0 });
    expect(leasesOf(out)).toEqual([]);
    const [now, then] = [resultText(out), text].map((json) => JSON.parse(json).results["adiabatic-population"]);
    expectNear(now.mean, then.mean, 1e-15);
  });
});

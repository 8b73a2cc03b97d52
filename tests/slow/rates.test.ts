/** Rate jobs through the command, with real kills. */
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { cleanResult, diabat, jobFile, leasesOf, resultText, start, until } from "../support/processes.js";
import { wellJob, wellWindows } from "../support/rate-jobs.js";

test("a rate job killed in each of its stages resumes to the same bytes", async () => {
  const job = wellJob({
    "method.beads": 8,
    "method.surface": "maximum",
    "method.friction": 0.004,
    // Every stage must outlast the second between two saves.
    samples: 40_001,
    "method.sampling.duration": 1e6,
  });
  const clean = await cleanResult(job);
  const { file, out } = jobFile(job);
  const isSaved = (stage) => fs.existsSync(path.join(out, "checkpoints", `0-${stage}.tally`));
  const stagesRun = (from) =>
    new Set(
      leasesOf(out)
        .slice(from)
        .map(({ stage }) => stage),
    );
  const chainsDone = () =>
    leasesOf(out).reduce(
      (sum, { stage, count, outcome }) => sum + (stage === "windows" && outcome === "tally" ? count : 0),
      0,
    );
  const moments = {
    windows: () => isSaved("windows"),
    unbiasing: () =>
      chainsDone() >= 21 * 16 && JSON.parse(fs.readFileSync(path.join(out, "status.json"), "utf8")).units > 21 * 16,
    releases: () => isSaved("releases"),
  };
  for (const [stage, hasCome] of Object.entries(moments)) {
    const running = start(["run", file, "--out", out, "--threads", 1, "--backend", "wasm"]);
    await until(() => fs.existsSync(path.join(out, "status.json")) && hasCome(), stage, 300);
    running.kill("SIGKILL");
    expect(await running.done).toMatchObject({ signal: "SIGKILL" });
    const later = Object.keys(moments).slice(Object.keys(moments).indexOf(stage) + 1);
    expect(later.filter((name) => stagesRun(0).has(name))).toEqual([]);
  }
  const before = leasesOf(out).length;
  expect(await diabat(["run", file, "--out", out])).toMatchObject({ code: 0 });
  expect([...stagesRun(before)]).toEqual(["releases"]);
  expect(resultText(out)).toBe(clean);
});

test("more samples extend a rate to the bytes of a fresh run, and the windows are not sampled again", async () => {
  const job = wellJob({ samples: 700, "method.sampling.duration": 100_000 });
  const { file, out } = jobFile(job);
  await diabat(["run", file, "--out", out]);
  const before = leasesOf(out).length;
  await diabat(["run", file, "--out", out, "--set", "samples=1500"]);
  expect(
    new Set(
      leasesOf(out)
        .slice(before)
        .map(({ stage }) => stage),
    ),
  ).toEqual(new Set(["releases"]));
  expect(resultText(out)).toBe(await cleanResult({ ...job, samples: 1500 }));
});

test("windows that do not overlap give an error and no rate, and their samples stay on disk", async () => {
  const { file, out } = jobFile(wellJob({ "method.windows": wellWindows(11, 0.2) }));
  const first = await diabat(["run", file, "--out", out]);
  expect(first).toMatchObject({ code: 1, stdout: "" });
  expect(first.stderr).toMatch(/Windows \d+ \(centre \S+\) and \d+ \(centre \S+\) do not overlap .* Add a window near/);
  expect(fs.existsSync(path.join(out, "result.json"))).toBe(false);
  const before = leasesOf(out).length;
  const withoutProgress = first.stderr.replace(/^\d+%.*\n/gm, "");
  expect(await diabat(["run", file, "--out", out])).toMatchObject({ code: 1, stderr: withoutProgress });
  expect(leasesOf(out)).toHaveLength(before);
});

import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { contentsOf, diabat, jobFile, ROOT, resultText, scratchFolder } from "../support/processes.js";
import { example } from "../support/solve.js";

const reportIn = (out) => fs.readFileSync(path.join(out, "report.html"), "utf8");
const job = example("bench-tully", { samples: 100 });

test("a run leaves a report that needs nothing else, keeps the user's files, and takes away its own old plots", async () => {
  const { file, out } = jobFile(job);
  fs.mkdirSync(path.join(out, "plots"), { recursive: true });
  for (const name of ["report.html", "plots/energy.svg", "plots/mine.svg"])
    fs.writeFileSync(path.join(out, name), "mine");
  await diabat(["run", file, "--out", out, "--set", "method.by-state=true"]);
  const html = reportIn(out);
  const links = [...html.matchAll(/(?:href|src)="([^"]*)"/g)].map(([, link]) => link);
  expect(links).toEqual(expect.arrayContaining(["plots/position-by-state.svg", "plots/potential.svg"]));
  for (const link of links) expect(html).toContain(fs.readFileSync(path.join(out, link), "utf8").trim());
  await diabat(["run", file, "--out", out, "--overwrite"]);
  const files = contentsOf(out);
  expect(Object.keys(files).filter((name) => files[name] === "mine")).toEqual([
    "plots/mine.svg",
    "plots/previous-energy.svg",
    "previous-report.html",
  ]);
  expect(files["plots/position-by-state.svg"]).toBeUndefined();
});

test("a report that cannot be written costs no result", async () => {
  const { file, out } = jobFile(job);
  fs.mkdirSync(out);
  fs.writeFileSync(path.join(out, "plots"), "a file in the way");
  expect(await diabat(["run", file, "--out", out])).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/complete, but their report is not: .*plots/),
  });
  expect(JSON.parse(resultText(out)).results.transmission.mean).toHaveLength(2);
});

test("report draws a released run, finished or not, and changes none of its files", async () => {
  const out = scratchFolder();
  fs.cpSync(path.join(ROOT, "tests/releases/format-1"), out, { recursive: true });
  const before = contentsOf(out);
  expect(await diabat(["report", out])).toEqual({ code: 0, signal: null, stdout: `${out}/report.html\n`, stderr: "" });
  expect(contentsOf(out)).toMatchObject(before);
  expect(reportIn(out)).toMatch(/plots\/transmission.svg[\s\S]*Papers to cite.*\n.*fssh2.*ehrenfest.*wavepacket/);
  expect(reportIn(out)).not.toContain("not finished");
  for (const name of ["result.json", "checkpoints/1-trajectories.tally"]) fs.rmSync(path.join(out, name));
  expect(await diabat(["report", out])).toMatchObject({ code: 0 });
  expect(reportIn(out)).toMatch(/not finished:<\/b> \d+%[\s\S]*plots\/transmission.svg/);
});

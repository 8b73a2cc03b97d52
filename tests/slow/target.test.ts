/** A target error changes nothing about the same bytes. */
import fs from "node:fs";
import { expect, test } from "vitest";
import { cleanResult, diabat, jobFile, leasesOf, resultText, start, until } from "../support/processes.js";
import { example } from "../support/solve.js";

const job = example("target-error", {
  target: { result: "transmission", stderr: 0.002 },
  time: { step: 4, end: 1800 },
  scan: { "initial.momentum.0": [10, 20] },
});
const computed = (out) => leasesOf(out).reduce((sum, { count }) => sum + count, 0);

test("a scan with a target gives the same bytes on any workers, through a kill, and when its cap is raised or its error lowered", async () => {
  const wanted = await cleanResult(job);
  const used = JSON.parse(wanted).results["samples-used"].mean;
  expect(used[0]).toBeLessThan(used[1]);

  const { file, folder } = jobFile(job);
  const args = (name, ...more) => ["run", file, "--out", `${folder}/${name}`, "--backend", "wasm", ...more];
  expect(await diabat(args("raised", "--threads", 5, "--set", "samples=20000"))).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/not met within the cap of 20000/),
  });
  expect(await diabat(args("raised", "--set", "target.stderr=0.003"))).toMatchObject({ code: 0 });
  await diabat(args("raised"));
  expect(resultText(`${folder}/raised`)).toBe(wanted);
  // Only blocks that were not full at the end of a round are computed again.
  expect(computed(`${folder}/raised`)).toBeLessThanOrEqual(used[0] + used[1] + 6 * 4096);

  const out = `${folder}/killed`;
  const victim = start(args("killed", "--threads", 1));
  const saved = () => (fs.existsSync(`${out}/checkpoints`) ? fs.readdirSync(`${out}/checkpoints`) : []);
  await until(
    () => saved().some((name) => /^0-.*-after-.*\.tally$/.test(name)) && fs.existsSync(`${out}/status.json`),
    "a later round",
  );
  victim.kill("SIGKILL");
  expect(await victim.done).toMatchObject({ signal: "SIGKILL" });
  expect((await diabat(["status", out])).stdout).toMatch(/^Stopped[\s\S]*The estimate so far[\s\S]*transmission/);
  const endings = await Promise.all([
    diabat(args("killed", "--threads", 0, "--listen", "127.0.0.1:0")),
    ...[1, 2].map(() => diabat(["worker", "--join", out, "--threads", 1])),
  ]);
  expect(endings.map(({ code }) => code)).toEqual([0, 0, 0]);
  expect(resultText(out)).toBe(wanted);
});

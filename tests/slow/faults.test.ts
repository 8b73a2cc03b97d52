/** Real processes that are killed, frozen and added in a seeded order. The timing differs on every run; the bytes must not. */
import { setTimeout as sleep } from "node:timers/promises";
import seedrandom from "seedrandom";
import { beforeAll, expect, test } from "vitest";
import { processesWithFaults } from "../support/faults.js";
import { TOOLCHAIN } from "../support/kernels.js";
import { cleanResult, diabat, jobFile, leasesOf, logOf, resultText, start } from "../support/processes.js";
import { example } from "../support/solve.js";

/** Many short blocks, and one grid that takes several segments. */
const job = example("tully", {
  samples: 1_000_003,
  scan: [{ "method.name": "fssh2" }, { method: example("wavepacket").method, "time.step": 0.025 }],
});
let clean;
beforeAll(async () => {
  clean = await cleanResult(job);
}, 300_000);

test.each([1, 2, 3])("faults in the order of seed %i leave result.json unchanged", async (seed) => {
  const { text, applied, codes } = await processesWithFaults(job, seed);
  expect(new Set(codes)).toEqual(new Set([0]));
  expect(applied.length).toBeGreaterThan(5);
  expect(text).toBe(clean);
});

test("a local run that is killed at random instants, start-up included, still gets there", async () => {
  const random = seedrandom.alea("instants");
  const { file, out } = jobFile(job);
  const args = ["run", file, "--out", out, "--backend", "wasm"];
  for (let kill = 0; kill < 8; kill++) {
    const run = start(args);
    await sleep(kill % 2 ? 3000 + 1500 * random() : 300 + 900 * random());
    run.kill("SIGKILL");
    await run.done;
  }
  expect(await diabat(args)).toMatchObject({ code: 0 });
  expect(resultText(out)).toBe(clean);
  // Work survived the kills: the last launch did not have to run every trajectory.
  const lastEpoch = logOf(out).at(-1).epoch;
  const lastLeases = leasesOf(out).filter(({ epoch, point }) => epoch === lastEpoch && point === 0);
  expect(lastLeases.reduce((sum, { count }) => sum + count, 0)).toBeLessThan(0.9 * job.samples);
});

test.skipIf(!TOOLCHAIN)("a pool of WebAssembly and native workers gives the same bytes", async () => {
  const { file, out } = jobFile(job);
  for (const backend of ["wasm", "native"]) start(["worker", "--join", out, "--threads", 2, "--backend", backend]);
  expect(await diabat(["run", file, "--out", out, "--threads", 0, "--listen", "127.0.0.1:0"])).toMatchObject({
    code: 0,
  });
  expect(
    new Set(
      leasesOf(out)
        .filter(({ point }) => point === 0)
        .map(({ backend }) => backend),
    ),
  ).toEqual(new Set(["wasm", "native"]));
  expect(resultText(out)).toBe(clean);
});

/** A run with windows grows by what is new alone, to the bytes of a fresh run. */
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { wasmBackend } from "../../core/kernel/kernel.js";
import { diabat, leasesOf, resultText, scratchFolder } from "../support/processes.js";
import { expectWithinErrors } from "../support/rate-checks.js";
import { WELL, wellBath, wellJob, wellRate } from "../support/rate-jobs.js";
import { resolveJob } from "../support/resolve.js";
import { solve } from "../support/solve.js";
import { changed, validationJob } from "../support/validation-jobs.js";

const ROW = { from: -2.8, to: 0.56, count: 13, spring: 0.04 };
const SMALL = {
  samples: 200,
  "method.chains": 4,
  "method.windows": [ROW],
  "method.friction": 2 * WELL.frequency,
  "method.sampling": { duration: 80_000, "burn-in": 4000, every: 200, records: 90 },
};

async function runIn(out, job) {
  const file = path.join(scratchFolder(), "job.json");
  fs.writeFileSync(file, JSON.stringify(job));
  const before = fs.existsSync(path.join(out, "log.jsonl")) ? leasesOf(out).length : 0;
  const { code, stderr } = await diabat(["run", file, "--out", out, "--threads", "1"]);
  const leases = leasesOf(out).slice(before);
  const unitsIn = (name) => leases.reduce((sum, { stage, count }) => sum + (stage === name ? count : 0), 0);
  return { code, stderr, unitsIn };
}

test("added windows and a longer duration give the bytes of a fresh run, and keep the releases", async () => {
  const [out, fresh] = [scratchFolder(), scratchFolder()];
  const wider = { ...SMALL, "method.windows": [ROW, { centres: [0.14, 0.84], spring: 0.05 }] };
  const longer = { ...wider, "method.sampling.duration": 130_000 };
  expect((await runIn(out, wellJob(SMALL))).code).toBe(0);
  const { unitsIn } = await runIn(out, wellJob(wider));
  expect([unitsIn("windows"), unitsIn("releases")]).toEqual([8, 0]);
  expect((await runIn(out, wellJob(longer))).unitsIn("releases")).toBe(0);
  await runIn(fresh, wellJob(longer));
  expect(resultText(out)).toBe(resultText(fresh));
  for (const smaller of [wider, { ...longer, "method.windows": [ROW] }])
    expect(await runIn(out, wellJob(smaller))).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/different job/),
    });
});

test.each([
  ["rings in a bath", wellJob({ ...SMALL, ...wellBath(1), "method.beads": 4 }), 200_000],
  ["Metropolis chains", wellJob({ ...SMALL, "method.sampling": { duration: 40_000, metropolis: true } }), 50_000],
  [
    "rigid water",
    validationJob("water-gap", {
      "model.parameters": validationJob("water-short").model.parameters,
      "method.windows": [{ centres: [0], spring: 0 }],
      "method.chains": 2,
      "method.sampling": {
        step: 20,
        "burn-in": 200,
        redraw: 160,
        every: 80,
        duration: 400,
        masses: validationJob("water-gap").method.sampling.masses,
      },
    }),
    880,
  ],
])("%s go on from their last state, through pauses, as if they had never stopped", (_, written, duration) => {
  const [short, long] = [written, changed(written, { "method.sampling.duration": duration })].map((each) => {
    const job = resolveJob(each);
    const stage = job.method.plan(job).next().value;
    const run = job.method.prepare(job, stage, wasmBackend);
    const finish = (state) => {
      let result = { state };
      do result = run({ first: 0, count: stage.blockSize }, result.state, () => true);
      while (!result.tally);
      return result.tally;
    };
    return { finish, ...stage.lineage() };
  });
  const first = short.finish();
  const { state } = long.inherit(short.layout, [{ first: 0, size: 1, tally: first }]).segments.get(0);
  expect(long.finish(state)).toEqual(long.finish());
  // A start that is not used could not change the samples.
  first["chain: state"][0]++;
  const spoilt = long.inherit(short.layout, [{ first: 0, size: 1, tally: first }]).segments.get(0);
  expect(long.finish(spoilt.state).series).not.toEqual(long.finish().series);
});

test("a target lengthens the chains and adds releases, each as its error asks, and a run takes its chains over", async () => {
  const job = wellJob({
    ...SMALL,
    "method.chains": 8,
    "method.sampling": { duration: 200_000 },
    samples: 1e6,
    target: { result: "rate", relative: 0.05 },
  });
  const document = solve(job);
  const { rate, "duration-factor": factor, "samples-used": used } = document.results;
  expect(rate.stderr / rate.mean).toBeLessThanOrEqual(0.05);
  expect(factor.mean).toBeGreaterThan(1);
  expect(used.mean).toBeGreaterThan(64);
  expect(used.mean).toBeLessThan(5000);
  expectWithinErrors(document, "rate", 0.411 * wellRate());
  const { target: _, ...untargeted } = job;
  const sampling = { duration: 200_000 * factor.mean };
  const plain = solve({ ...untargeted, samples: used.mean, method: { ...job.method, sampling } }).results.rate;
  expect(rate.mean / plain.mean).toBeCloseTo(1, 9);
  const out = scratchFolder();
  await runIn(out, job);
  expect(JSON.parse(resultText(out)).results.rate).toMatchObject({ mean: rate.mean, stderr: rate.stderr });
});

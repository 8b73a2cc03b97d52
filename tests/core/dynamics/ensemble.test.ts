import { expect, test } from "vitest";
import { wasmBackend } from "../../../core/kernel/kernel.js";
import { expectNear } from "../../support/assertions.js";
import { resolveJob } from "../../support/resolve.js";
import { example, final, solve } from "../../support/solve.js";

const packet = (potential, changes = {}) => ({
  samples: 20_000,
  model: { coordinates: { x: { mass: 1 } }, potential },
  initial: { position: [1], momentum: [0.5], width: [0.5] },
  method: { name: "ehrenfest" },
  time: { step: 0.01, end: 0.01 },
  ...changes,
});

test("a packet is sampled with the widths of its Wigner function", () => {
  const { results } = solve(packet(0));
  const [spreadX, spreadP] = ["position", "momentum"].map((name) => results[name].stderr[0][0] * Math.sqrt(20_000));
  expectNear([spreadX / 0.5, spreadP / 1], [1, 1], 4 / Math.sqrt(2 * 20_000));
  expectNear(results.position.mean[0][0], 1, 4 * results.position.stderr[0][0]);
});

test("trajectories that stop being finite are counted and named, and the means stay finite", () => {
  const document = solve(packet("sqrt(x)"));
  // The share that starts two widths below the centre, or more.
  expectNear(document.results["failed-trajectories"].mean[0] / 20_000, 0.0228, 0.005);
  expect(document.warnings.join()).toMatch(/^\d+ of 20000 trajectories stopped being finite/);
  expect(final(document, "energy")).toBeTypeOf("number");
  expect(() => solve(packet("sqrt(-1 - x^2)"))).toThrow(/There is no result: 20000 of 20000/);
});

test("energy drift is reported, and beyond a tolerance it counts as failure", () => {
  const coarse = { samples: 1000, time: { step: 0.8, end: 8, every: 0.8 } };
  expect(solve(packet("x^2/2", coarse)).warnings.join()).toMatch(/drifts by .* Shorten time.step/);
  const { results } = solve(packet("x^2/2", { ...coarse, method: { name: "ehrenfest", "energy-tolerance": 0.1 } }));
  expect(results["failed-trajectories"].mean[1]).toBeGreaterThan(100);
  expect(results["largest-energy-drift"].mean).toBeLessThanOrEqual(0.1);
});

test("one random trajectory claims no error bar", () => {
  const { results, warnings } = solve(packet(0, { samples: 1 }));
  expect(results.position.stderr[0]).toEqual([null]);
  expect(warnings).toEqual(["One trajectory gives no error bars. Raise samples."]);
});

test.each([
  ["bench-spin-boson", { samples: 45, time: { step: 0.001, end: 12, every: 6 } }],
  ["own-model", { samples: 70, time: { step: 0.5, end: 2500, every: 125 } }],
  ["wavepacket", { time: { step: 10, end: 400, every: 200 } }],
])("where segments end changes no bit of %s", (name, changes) => {
  const job = resolveJob(example(name, changes));
  const stage = job.method.plan(job).next().value;
  const block = { first: 0, count: Math.min(stage.units, 64) };
  expect(job.method.prepare(job, stage, wasmBackend)(block, undefined, () => true).progress).toBeLessThan(1);
  expect(solve(job.spec, { pause: true, backends: [wasmBackend, wasmBackend] })).toEqual(solve(job.spec));
});

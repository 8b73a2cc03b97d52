import { expect, test } from "vitest";
import { parsePath, withValue } from "../../core/job/paths.js";
import { unusedGuard } from "../../core/study/guards/unused.js";
import { loadStudy } from "../../library/job-file/load.js";
import { jobFile } from "../support/processes.js";
import { resolveJob } from "../support/resolve.js";
import { example, solve } from "../support/solve.js";

const changed = (job, changes) =>
  Object.entries(changes).reduce((so, [key, value]) => withValue(so, parsePath(key), value), job);
const idleKeys = (job) => unusedGuard.before(resolveJob(job)).map((warning) => warning.split(" ")[0]);

const crossing = {
  samples: 8,
  model: {
    parameters: { A: 0.01, C: 0.005 },
    coordinates: { x: { mass: 2000 } },
    potential: [
      ["A*tanh(x)", "C*exp(-x²)"],
      ["C*exp(-x²)", "-A*tanh(x)"],
    ],
  },
  initial: { state: { diabatic: 0 }, position: [-6], momentum: [20], width: [0.7] },
  method: { name: "fssh2" },
  time: { step: 5, end: 1400 },
};
const wells = { samples: 8, beta: 1, model: { name: "displaced-oscillators" } };
const chains = { ...wells, method: { name: "mean-field-rpmd", sweeps: 20, "burn-in": 5 } };
const levels = { ...wells, method: { name: "dvr", grid: [{ from: -5, to: 5, points: 12 }] } };
const thermal = { ...wells, method: { name: "mmst", sampling: "thermal" }, time: { step: 0.1, end: 1 } };

test("a scan over a misspelt parameter is warned of at each point", () => {
  const { warnings } = solve({ ...crossing, scan: { "model.parameters.c": [0.001, 0.01] } });
  expect(warnings).toEqual(Array(2).fill(expect.stringMatching(/parameters\.c has no effect.*Did you mean "C"/)));
});

test.each([
  // This is also the default of the option rescale.
  ["model.parameters.coupling", 1, crossing],
  ["model.parameters.exp", 1, crossing],
  ["temperature", "1000 K", crossing],
  ["beta", 300, changed(crossing, { "method.name": "ehrenfest" })],
  ["temperature", "1000 K", changed(crossing, { "method.name": "afssh" })],
  ["initial.bath", { sampling: "classical" }, crossing],
  ["initial.state", { diabatic: 1 }, thermal],
  ["initial.momentum", [3], thermal],
  ["initial.width", [3], chains],
  ["initial.position", [3], levels],
  ["divide", 1, levels],
  ["method.trajectories", 7, chains],
  ["method.points", 9, changed(crossing, { "method.name": "single-switch", "initial.state": { adiabatic: 0 } })],
])("%s = %o changes no result, and is named", (key, value, job) => {
  const idle = changed(job, { [key]: value });
  expect([idleKeys(job), idleKeys(idle)]).toEqual([[], [key]]);
  expect(solve(idle).results).toEqual(solve(job).results);
});

test.each([
  changed(crossing, { "model.parameters.edge": 3, observables: { far: "if(x > edge, 1, 0)" }, divide: 1 }),
  changed(crossing, { temperature: "300 K", method: { name: "afssh", friction: 1e-4 } }),
  changed(crossing, { temperature: "300 K", method: { name: "afssh", momenta: "thermal" } }),
  changed(crossing, { temperature: "300 K", "model.baths": [{ state: 0, frequencies: [0.001], couplings: [1e-5] }] }),
  changed(example("double-well-rate"), {
    model: { parameters: { s: 1 }, coordinates: { x: { mass: 1836 } }, potential: "0.01 * (x^2/4 - 1)^2" },
    "method.variable": "s * x",
  }),
])("input that has an effect is not warned of (%#)", (job) => {
  expect(idleKeys(job)).toEqual([]);
});

async function heard(text, settings = []) {
  const messages = [];
  await loadStudy(jobFile(text).file, settings, (message) => messages.push(message));
  return messages.join("\n");
}

test("a setting that the scan replaces is named", async () => {
  const scanned = (scan) => JSON.stringify({ ...crossing, scan });
  expect(await heard(scanned({ "time.step": [5, 10] }), ["time.step=2"])).toMatch(/^--set time.step=2 .* no effect/);
  expect(await heard(scanned({ "time.step": [5, 10], time: [crossing.time] }))).toMatch(/time.step has no effect/);
  expect(await heard(scanned({ time: [crossing.time], "time.step": [5, 10] }), ["seed=2"])).toBe("");
});

test("a doubtful number is placed in its file, or at its --set", async () => {
  const text = JSON.stringify(changed(crossing, { "model.parameters.C": "0.1 eV" }));
  expect(await heard(text, ["model.parameters.A=2"])).toMatch(/^--set model.parameters.A=2 .* no unit/);
  expect(await heard(text.replace("0.01", "2"))).toMatch(/:1:\d+ {2}model.parameters.A is 2 with no unit/);
});

test.each([
  ['"step":5', '"step":5,"step":2', /appears twice: "step"/],
  ['"A":', '"C":1,"A":', /appears twice: "C"/],
  ['"step":5', '"step":5,"Step":2', /time.step appears twice/],
  ['"samples"', '"scan":{"initial.width.0":[1],"initial.width[0]":[2]},"samples"', /initial.width.0 appears twice/],
])("a key that is given twice is named (%#)", async (once, twice, message) => {
  await expect(heard(JSON.stringify(crossing).replace(once, twice))).rejects.toThrow(message);
});

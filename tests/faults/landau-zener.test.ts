import { expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { final, solve } from "../support/solve.js";

const line = (potential) => ({ coordinates: { x: { mass: 2000 } }, potential });
const pair = (first, second, coupling) =>
  line([
    [first, coupling],
    [coupling, second],
  ]);
const distantWells = (coupling) => pair("0.01*(x+6)^2", "0.01*(x-6)^2", coupling);
const inLeftWell = { state: { adiabatic: 0 }, position: [-6.5], width: [0.28] };
const kink = pair("0.005 * max(-1, min(1, 40*x))", "-0.005 * max(-1, min(1, 40*x))", 0.001);
const eulerian = (grid, momenta) => ({ name: "eulerian-hopping", grid: [grid], "momentum-grid": [momenta] });
const singleSwitch = { name: "single-switch" };

test("no branch changes level where it turns round, far from the crossing", () => {
  const job = { model: distantWells("0.005*exp(-x^2)"), initial: inLeftWell, time: { step: 5, end: 1000 } };
  expectNear(final(solve({ ...job, samples: 64, method: singleSwitch }), "adiabatic-population"), [1, 0], 1e-12);
});

test.each([60, 61])("no density changes level where it turns round, with %i cells of momentum", (points) => {
  const method = eulerian({ from: -9, to: -3, points: 60 }, { from: -20, to: 20, points });
  const found = solve({ model: distantWells(0.002), initial: inLeftWell, method, time: { step: 1, end: 2000 } });
  expect(final(found, "adiabatic-population")[1]).toBeLessThan(1e-12);
  expect(found.warnings).toEqual([]);
});

test("a least gap that is wide, because the diabats turn back before they meet, lets nothing through", () => {
  const found = solve({
    model: pair("0.02 + 0.002*x^2", "-0.02 - 0.002*x^2", 0.0005),
    initial: { state: { adiabatic: 1 }, position: [-1], momentum: [20], width: [0.2] },
    method: eulerian({ from: -3, to: 4, points: 70 }, { from: 5, to: 35, points: 30 }),
    time: { step: 1, end: 200 },
  });
  expect(final(found, "adiabatic-population")[0]).toBeLessThan(1e-12);
});

test("a constant gap has no minima", () => {
  const angle = "1.57*(tanh(3*x)+1)";
  const found = solve({
    model: {
      ...pair(`-0.02*cos(${angle})`, `0.02*cos(${angle})`, `0.02*sin(${angle})`),
      coordinates: { x: { mass: 1000 } },
    },
    initial: { state: { adiabatic: 1 }, position: [-3], momentum: [20] },
    method: { ...singleSwitch, "weight-cutoff": 0.001 },
    time: { step: 1, end: 300 },
  });
  expect(found.results.minima.mean).toBe(0);
});

test("a branch finds a crossing between two plateaus that is narrower than its step", () => {
  const initial = { state: { adiabatic: 0 }, position: [-2.03], momentum: [20] };
  const found = solve({ model: kink, initial, method: singleSwitch, time: { step: 8, end: 400 } });
  const speed = Math.sqrt(20 ** 2 - 2 * 2000 * (Math.hypot(0.005, 0.001) - 0.001)) / 2000;
  expectNear(final(found, "adiabatic-population")[1], Math.exp((-Math.PI * 0.001 ** 2) / (0.2 * speed)), 1e-4);
});

test("a grid that is too coarse for a crossing says so", () => {
  const found = solve({
    model: kink,
    initial: { state: { adiabatic: 0 }, position: [-2], momentum: [20], width: [0.3] },
    method: eulerian({ from: -4, to: 4, points: 80 }, { from: 5, to: 35, points: 40 }),
    time: { step: 1, end: 2 },
  });
  expect(found.warnings.join()).toMatch(/narrower than a cell.*method\.grid\.0\.points/);
});

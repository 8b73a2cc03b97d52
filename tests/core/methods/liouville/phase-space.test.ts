/** The two deterministic solvers that cover phase space: the grid, and the coupled ensembles. */
import { expect, test } from "vitest";
import { expectNear } from "../../../support/assertions.js";
import { exampleWith, misses, valueAt, within } from "../../../support/comparisons.js";
import { solve } from "../../../support/solve.js";

test("the grid gives the density and the population of an independent solver", () => {
  const document = solve(exampleWith("qcle-grid"));
  const rows = [
    within(valueAt(document, "adiabatic-density", 0, 0), 0.02154, 1e-6),
    within(valueAt(document, "adiabatic-density", 4, 0), 0.021371, 3e-5),
    within(valueAt(document, "diabatic-population", 4, 0), 0.5393, 5e-4),
  ];
  expect(misses(rows)).toEqual([]);
  expect(document.warnings).toEqual([]);
});

const LINEAR = {
  model: {
    coordinates: { x: { mass: 1.5 } },
    common: "x^2 / 2",
    potential: [
      ["0.7*x", "0.4 + 0.2*x"],
      ["0.4 + 0.2*x", "0.3 - x"],
    ],
  },
  initial: {
    state: {
      amplitudes: [
        [0.8, 0],
        [0, 0.6],
      ],
    },
    position: [-1],
    momentum: [1],
    width: [0.7],
  },
  time: { step: 0.05, end: 2, every: 1 },
};
const axis = (reach, points) => ({ from: -reach, to: reach, points });

test("for an oscillator with linear couplings the grid is exact quantum mechanics", () => {
  const liouville = solve({
    ...LINEAR,
    method: { name: "qcle-grid", grid: [axis(8, 64)], "momentum-grid": [axis(8, 63)] },
  });
  const quantum = solve({ ...LINEAR, method: { name: "wavepacket", grid: [axis(8, 64)] } });
  for (const name of ["diabatic-population", "position", "momentum", "energy"]) {
    expectNear(liouville.results[name].mean, quantum.results[name].mean, 1e-6);
  }
});

test.each([
  [axis(3, 64), axis(8, 64), /end of the grid in position.*method.grid.0/],
  [axis(8, 64), axis(3, 64), /end of the grid in momentum.*method.momentum-grid.0/],
  [axis(8, 16), axis(8, 64), /too fine for the grid in position/],
  [axis(8, 64), axis(8, 16), /too fine for the grid in momentum/],
])("a grid that cannot hold the density says which way it fails: %j, %j", (position, momentum, warning) => {
  const { warnings } = solve({
    ...LINEAR,
    method: { name: "qcle-grid", grid: [position], "momentum-grid": [momentum] },
  });
  expect(warnings).toContainEqual(expect.stringMatching(warning));
});

test("the diabats of the predissociation cross where the paper says, and its wave packet is that of an independent solver", () => {
  const job = exampleWith("semiclassical-liouville", { time: { step: 2, end: 3000, every: 300 } });
  for (const diabatic of [0, 1]) {
    const { results } = solve({
      ...job,
      initial: { state: { diabatic }, position: [6.15315] },
      method: { name: "ehrenfest" },
    });
    expectNear(results.energy.mean[0], -0.016612, 1e-6);
  }
  const document = solve({ ...job, method: { name: "wavepacket", grid: [{ from: 4, to: 16, points: 512 }] } });
  const rows = [
    [600, 0.1081],
    [900, 0.2346],
    [1200, 0.2634],
    [3000, 0.2513],
  ].map(([t, population]) => within(valueAt(document, "diabatic-population", t, 1), population, 5e-4));
  expect(misses(rows)).toEqual([]);
});

test("the coupled ensembles give the population and the coherence of an independent code, and profiles that add up to them", () => {
  const document = solve(exampleWith("semiclassical-liouville"));
  const rows = [
    [300, 0.0241, 0.0964, 0.0657],
    [600, 0.1047, 0.0777, 0.2015],
  ].flatMap(([t, population, re, im]) => [
    within(valueAt(document, "diabatic-population", t, 1), population, 0.001),
    within(valueAt(document, "diabatic-coherence", t, 0, 0), re, 0.001),
    within(valueAt(document, "diabatic-coherence", t, 0, 1), im, 0.001),
  ]);
  expect(misses(rows)).toEqual([]);
  const last = (name) => document.results[name].mean.at(-1);
  const integrals = last("position-density").map((profile) => 0.05 * profile.reduce((a, b) => a + b));
  expectNear(integrals, [last("diabatic-population"), last("diabatic-coherence")], 1e-5);
});

test("overlaps that cannot be factorised, and a lost trace, are reported", () => {
  const run = (settings) => solve(exampleWith("semiclassical-liouville", { "method.points": 8, ...settings }));
  expect(() => run({ "method.ridge": 0, "method.smoothing": 50 })).toThrow(
    /could not be factorised.*Raise method.ridge/,
  );
  expect(run({ "method.points": 5, "method.extent": 1, "time.end": 1200 }).warnings).toEqual([
    expect.stringMatching(/the trace is/),
  ]);
});

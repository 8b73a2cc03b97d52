/** Every method against the moments and the densities of its start, in a harmonic well where they are known. */
import { expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { solve } from "../support/solve.js";

const axis = (reach, points) => [{ from: -reach, to: reach, points }];
const OPTIONS = {
  afssh: { "energy-threshold": 0.01 },
  "spin-path-integral": { beads: 2, "energy-correction": false },
  "qcle-series": { order: 0 },
  "qcle-threads": { group: 64 },
  "qcle-grid": { grid: axis(8, 64), "momentum-grid": axis(8, 64) },
  "semiclassical-liouville": { points: 25, extent: 4 },
  "eulerian-hopping": { grid: axis(6, 70), "momentum-grid": axis(6, 70) },
  wavepacket: { grid: axis(32, 512) },
};
const OF_TRAJECTORIES = [
  "afssh",
  "spin-path-integral",
  "single-switch",
  "qcle-trotter",
  "qcle-series",
  "qcle-force-basis",
  "qcle-threads",
];

/** Mass and frequency are 1 on both states. The faint tilt gives the force a basis. */
const job = (name, initial, more) => ({
  samples: 4096,
  model: {
    coordinates: { x: { mass: 1 } },
    common: "x^2/2",
    potential: [
      ["1e-9 * x", 0],
      [0, 1],
    ],
  },
  initial: { state: { adiabatic: 0 }, ...initial },
  method: { name, ...OPTIONS[name] },
  time: { step: 0.01, end: 0.1 },
  ...more,
});

function expectWithin({ mean, stderr }, exact, bias) {
  for (const [k, value] of exact.entries()) {
    expect(stderr[0][k]).toBeLessThan(0.1 * Math.max(...exact));
    expectNear(mean[0][k], value, 4 * stderr[0][k] + bias);
  }
}

const observables = { x: "x", spread: "(x - 0.5)^2", kinetic: "p_x^2" };

test.each([...OF_TRAJECTORIES, "qcle-grid", "semiclassical-liouville"])(
  "%s starts from a thermal oscillator",
  (name) => {
    const thermal = job(name, { position: [0], momentum: [0], distribution: "wigner" }, { beta: 1, observables });
    const variance = 0.5 / Math.tanh(0.5);
    expectWithin(solve(thermal).results.observable, [0, variance + 0.25, variance], 1e-3);
  },
);

test.each(OF_TRAJECTORIES)("%s starts from given points, and from no others", (name) => {
  const points = [
    [0, 1],
    [0, 1],
    [3, -2],
  ];
  const given = job(
    name,
    { points: { file: points, units: ["au", "au"] } },
    { observables: { ...observables, cube: "x^3 / 9" } },
  );
  expectWithin(solve(given).results.observable, [1, 2.25, 2, 1], 1e-9);
});

/** The mean density of a Gaussian over each of the bins. */
function gaussian(centre, deviation, { from, to, bins }) {
  const at = (x) => Math.exp(-(((x - centre) / deviation) ** 2) / 2) / (deviation * Math.sqrt(2 * Math.PI));
  const inside = (k) => Array.from({ length: 100 }, (_, n) => from + ((k + (n + 0.5) / 100) * (to - from)) / bins);
  return Array.from({ length: bins }, (_, k) => inside(k).reduce((sum, x) => sum + at(x) / 100, 0));
}

// The bins fit no grid, so without the spread of each cell they would hold uneven numbers of points.
const BINS = { from: -1.3, to: 2, bins: 13 };

function expectGaussians(written, coordinate) {
  const distributions = { x: { of: coordinate, ...BINS }, p: { of: `p_${coordinate}`, ...BINS } };
  const { results } = solve({ ...written, distributions });
  expectWithin(results["distribution-x"], gaussian(0.5, 0.7, BINS), 0.01);
  expectWithin(results["distribution-p"], gaussian(0.2, 1 / 1.4, BINS), 0.01);
}

test.each([
  ...new Set([
    ...OF_TRAJECTORIES,
    ...Object.keys(OPTIONS),
    "adiabatic",
    "fssh",
    "fssh2",
    "ehrenfest",
    "mmst",
    "spin-mapping",
  ]),
])("the distributions of %s start as those of the packet", (name) =>
  expectGaussians(job(name, { position: [0.5], momentum: [0.2], width: [0.7] }, { samples: 16384 }), "x"),
);

test("so do those of the classical coordinate of ehrenfest-liouville", () => {
  const [[grid], [fine]] = [axis(6, 64), axis(8, 64)];
  const method = {
    name: "ehrenfest-liouville",
    quantum: { coordinate: "x", grid: fine },
    classical: { grid, "momentum-grid": grid },
  };
  const model = { coordinates: { x: { mass: 1 }, y: { mass: 1 } }, potential: "(x^2 + y^2) / 2" };
  expectGaussians({ ...job("", { position: 0.5, momentum: 0.2, width: 0.7 }), model, method }, "y");
});

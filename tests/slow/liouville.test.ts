import { expect, test } from "vitest";
import { misses, valueAt, withinErrors } from "../support/comparisons.js";
import { solve } from "../support/solve.js";

const THREE_LEVELS = {
  model: {
    coordinates: { x: { mass: 2 } },
    common: "x^2",
    potential: [
      ["0.3*x - 1", "0.2*x", 0.1],
      ["0.2*x", 0, "0.3*x"],
      [0.1, "0.3*x", "1.2 - 0.2*x"],
    ],
  },
  initial: {
    state: {
      amplitudes: [
        [0.6, 0],
        [0, 0.6],
        [0.5, 0.2],
      ],
    },
    position: [0],
    momentum: [1],
    width: [0.6],
  },
  time: { step: 0.025, end: 1 },
};
const PROBE = { position: [0.6], momentum: [0.9], states: [0, 1] };

test("the series of three levels agrees with the grid, however times and sequences are drawn", () => {
  const axis = { from: -8, to: 8, points: 64 };
  const exact = solve({
    ...THREE_LEVELS,
    method: { name: "qcle-grid", grid: [axis], "momentum-grid": [axis], probe: PROBE },
  });
  const agreeing = (document, name, places, margin) =>
    places.map((place) =>
      withinErrors(valueAt(document, name, 1, place), valueAt(exact, name, 1, place).measured, { margin }),
    );
  for (const [times, sequences, samples] of [
    ["low-discrepancy", "all", 32],
    ["random", "uniform", 2000],
    ["nested", "weighted", 2000],
  ]) {
    const document = solve({
      ...THREE_LEVELS,
      samples,
      method: { name: "qcle-series", probe: PROBE, times, sequences },
    });
    const rows = agreeing(document, "adiabatic-density", [0, 1], 5e-5);
    expect(misses(rows)).toEqual([]);
    const [adiabatic] = document.results["adiabatic-density-by-order"].mean[1];
    expect(Math.hypot(...rows.map(({ expected }, k) => expected - adiabatic[k]))).toBeGreaterThan(
      5 * rows[0].tolerance,
    );
  }
  const means = solve({
    ...THREE_LEVELS,
    samples: 2000,
    method: { name: "qcle-series", sequences: "uniform", "time-points": 1 },
  });
  expect(misses(agreeing(means, "adiabatic-population", [0, 1, 2], 1e-3))).toEqual([]);
});

test.each([
  [
    "two levels",
    [
      ["x", "0.3 + 0.5*x^2"],
      ["0.3 + 0.5*x^2", "-x"],
    ],
  ],
  [
    "forces that cross",
    [
      ["0.4*x^2", "0.5 + 0.3*x^2"],
      ["0.5 + 0.3*x^2", "-0.1*x^3"],
    ],
  ],
  [
    "three levels",
    [
      ["x", "0.3 + 0.4*x^2", 0.1],
      ["0.3 + 0.4*x^2", 0, "0.3*x"],
      [0.1, "0.3*x", "0.5 - x"],
    ],
  ],
])("where the force basis turns with the position, paths and threads agree with the grid: %s", (_, potential) => {
  const job = {
    model: { coordinates: { x: { mass: 2 } }, potential },
    initial: { state: { diabatic: 0 }, position: [-0.5], momentum: [4], width: [0.2] },
    time: { step: 0.05, end: 0.5 },
  };
  const method = (name, options) => ({ name, "momentum-width": [0.4], ...options });
  const grid = { position: { from: -2.5, to: 2.5, points: 64 }, momentum: { from: 0, to: 8, points: 64 } };
  const exact = solve({ ...job, method: method("qcle-grid", { grid }) });
  const cells = [
    ["diabatic-population", 0],
    ["diabatic-coherence", 0, 0],
    ["diabatic-coherence", 0, 1],
    ["momentum", 0],
  ];
  for (const [samples, options] of [
    [40_000, method("qcle-force-basis")],
    [80, method("qcle-threads", { threads: 4000, group: 10 })],
  ]) {
    const document = solve({ ...job, samples, method: options });
    const rows = cells.map(([name, ...places]) =>
      withinErrors(valueAt(document, name, 0.5, ...places), valueAt(exact, name, 0.5, ...places).measured, {
        margin: 0.003,
      }),
    );
    expect(misses(rows)).toEqual([]);
  }
});

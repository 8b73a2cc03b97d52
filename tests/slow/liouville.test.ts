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
    method: { name: "qcle-grid", grid: { position: axis, momentum: axis }, probe: PROBE },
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

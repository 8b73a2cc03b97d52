import fc from "fast-check";
import { expect, test } from "vitest";
import { merge } from "../../../../core/methods/liouville/force-basis/merge.js";
import { expectNear } from "../../../support/assertions.js";
import { exampleWith, misses, valueAt, within, withinErrors } from "../../../support/comparisons.js";
import { referenceRows } from "../../../support/paper-models.js";
import { solve } from "../../../support/solve.js";

const SINGLE_POINT = {
  model: { name: "proton-well" },
  initial: { state: { adiabatic: 0 }, position: [0], momentum: [-2] },
  time: { step: 0.125, end: 1 },
};

function groundEnergy(basis, x) {
  const { results } = solve({
    model: { name: "proton-well", parameters: { basis } },
    initial: { state: { adiabatic: 0 }, position: [x] },
    method: { name: "ehrenfest" },
    time: { step: 1, end: 1 },
  });
  return results.energy.mean[0] - (x * x) / 2;
}

test("the double well has the levels of an independent diagonalisation", () => {
  const [splitting, tilted] = [groundEnergy(2, 0), groundEnergy(2, -4)];
  expectNear([splitting, tilted, groundEnergy(8, -4)], [-1.18012, -10.2048, -10.7846], 1e-3);
  expectNear(Math.sqrt(tilted ** 2 - splitting ** 2) / 4, 2.53409, 1e-3);
});

test("unmerged threads give the sum of all 19683 branches, and random paths converge to it", () => {
  const rows = (document, compare) => [
    compare(valueAt(document, "position", 1, 0), -2.013775),
    compare(valueAt(document, "momentum", 1, 0), -2.242796),
    compare(valueAt(document, "position-squared", 1, 0), 5.047339),
    compare(valueAt(document, "adiabatic-population", 1, 0), 0.859161),
    compare(valueAt(document, "trace", 1), 1),
  ];
  const threads = solve({ ...SINGLE_POINT, method: { name: "qcle-threads", threads: 20_000, prune: 0 } });
  expect(threads.results.threads.mean).toEqual([1, 19_683]);
  expect(misses(rows(threads, (value, expected) => within(value, expected, 1e-5)))).toEqual([]);
  for (const exponent of [1, 0.7]) {
    const paths = solve({ ...SINGLE_POINT, samples: 200_000, method: { name: "qcle-force-basis", exponent } });
    expect(misses(rows(paths, withinErrors))).toEqual([]);
  }
});

test("in a field that turns steadily, the derivative coupling of the force basis gives Rabi's formula", () => {
  const document = solve({
    model: {
      coordinates: { x: { mass: 1e12 } },
      potential: [
        ["cos(x)", "sin(x)"],
        ["sin(x)", "-cos(x)"],
      ],
    },
    initial: { state: { adiabatic: 0 }, position: [0.3], momentum: [2e12] },
    method: { name: "qcle-threads", threads: 10 },
    time: { step: 0.1, end: 1 },
  });
  expectNear(document.results["adiabatic-population"].mean[1][1], Math.sin(Math.SQRT2) ** 2 / 2, 1e-9);
});

test("random paths from the packet follow the grid solution, with the weights of an independent code", () => {
  const document = solve(exampleWith("qcle-force-basis"));
  const rows = [
    [0.5, -0.973, -1.895, 0.793, 3.04],
    [1, -1.997, -2.219, 0.858, 9.2],
  ].flatMap(([t, x, p, ground, weight]) => [
    withinErrors(valueAt(document, "position", t, 0), x, { margin: 0.005 }),
    withinErrors(valueAt(document, "momentum", t, 0), p, { margin: 0.005 }),
    withinErrors(valueAt(document, "adiabatic-population", t, 0), ground, { margin: 0.005 }),
    within(valueAt(document, "mean-abs-weight", t), weight, 0.01 * weight),
  ]);
  expect(misses(rows)).toEqual([]);
  expect(document.warnings).toEqual([]);
});

test("2000 threads follow the grid solution to t = 2, and keep the trace", () => {
  const document = solve(exampleWith("qcle-threads", { samples: 100 }));
  const rows = [
    within(valueAt(document, "position", 0, 0), 0, 1e-12),
    within(valueAt(document, "position", 2, 0), -3.839, 0.08),
    within(valueAt(document, "momentum", 2, 0), -1.285, 0.08),
    within(valueAt(document, "adiabatic-population", 2, 0), 0.881, 0.015),
    within(valueAt(document, "trace", 2), 1, 1e-8),
  ];
  expect(misses(rows)).toEqual([]);
  expect(Math.max(...document.results.threads.mean)).toBeLessThanOrEqual(2000);
});

test("too few threads lose energy, and that is warned of", () => {
  const { warnings } = solve(exampleWith("qcle-threads", { samples: 200, "method.threads": 20 }));
  expect(warnings).toEqual([expect.stringMatching(/the energy has changed.*Raise method.threads/)]);
});

test("in a bath, paths give the exact spin that momentum jumps miss, until noise swamps it", () => {
  const document = solve({
    samples: 100_000,
    beta: 5,
    model: {
      name: "spin-boson",
      parameters: { bias: 1, tunnelling: -1, kondo: 0.4, cutoff: 1, highest: 3, modes: 10 },
    },
    initial: { state: { diabatic: 0 } },
    method: { name: "qcle-force-basis" },
    observables: {
      sz: [
        [1, 0],
        [0, -1],
      ],
    },
    time: { step: 0.1, end: 2, every: 0.5 },
  });
  const exact = referenceRows("trotter-exact").filter(({ set, t }) => set === "biased" && [0.5, 1].includes(t));
  expect(
    misses(exact.map(({ t, sz }) => withinErrors(valueAt(document, "observable", t, 0), sz, { margin: 0.005 }))),
  ).toEqual([]);
  expect(document.warnings).toEqual([expect.stringMatching(/From t = (1.5|2) noise swamps/)]);
});

test("merging keeps the sum of the matrices and the weighted centre, and meets the limit", () => {
  const number = fc.double({ min: -10, max: 10, noNaN: true });
  const thread = fc.tuple(number, number, number, fc.double({ min: 0.01, max: 1, noNaN: true }));
  fc.assert(
    fc.property(fc.array(thread, { minLength: 1, maxLength: 60 }), fc.integer({ min: 1, max: 20 }), (list, limit) => {
      const before = [0, 1, 2, 3].map((column) => Float64Array.from(list, (values) => values[column]));
      const after = merge(before, limit, 1, 0).threads;
      const sums = (threads) =>
        threads.map((values, column) =>
          values.reduce((sum, value, k) => sum + value * (column < 2 ? threads[3][k] : 1), 0),
        );
      expect(after[0].length).toBeLessThanOrEqual(limit);
      expectNear(sums(after), sums(before), 1e-10);
    }),
  );
});

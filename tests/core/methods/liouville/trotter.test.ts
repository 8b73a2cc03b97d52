import fc from "fast-check";
import { expect, test } from "vitest";
import { expectNear } from "../../../support/assertions.js";
import { exampleWith, misses, spinBoson, valueAt, within, withinErrors } from "../../../support/comparisons.js";
import { solve } from "../../../support/solve.js";

const twoModes = (settings) =>
  exampleWith("qcle-trotter", {
    observables: {
      sz: [
        [1, 0],
        [0, -1],
      ],
    },
    ...settings,
  });
const tenModes = (settings) =>
  exampleWith("validation/trotter-spin-boson", { "model.parameters.modes": 10, ...settings });

const twoModeRows = (document, compare) => [
  ...[0.73406, 0.49609, 0.80753].map((sz, k) => compare(valueAt(document, "observable", k + 1, 0), sz)),
  ...[0.93647, 0.95527, 0.9532].map((trace, k) => compare(valueAt(document, "trace", k + 1), trace)),
];
const threeLevelRows = (document, compare) =>
  [0.63807, 0.2009, 0.02039].map((population, n) =>
    compare(valueAt(document, "diabatic-population", 1.2, n), population),
  );

test("the sum of all branches of two levels is that of an independent code, and sampling converges to it", () => {
  const summed = solve(twoModes({ "method.exhaustive": true }));
  expect(misses(twoModeRows(summed, (value, expected) => within(value, expected, 2e-4)))).toEqual([]);
  expect(misses(twoModeRows(solve(twoModes({ samples: 40_000 })), withinErrors))).toEqual([]);
});

test("so it is for three levels, by pairwise factors", () => {
  const summed = solve(exampleWith("validation/trotter-three-levels", { "method.exhaustive": true }));
  expect(misses(threeLevelRows(summed, (value, expected) => within(value, expected, 3e-4)))).toEqual([]);
  // From one adiabatic state and over two slices, the noise of the weights is far below every population.
  const settings = { samples: 40_000, "initial.state": { adiabatic: 1 }, time: { step: 0.2, end: 0.8 } };
  const [all, sampled] = [true, false].map((exhaustive) =>
    solve(exampleWith("validation/trotter-three-levels", { ...settings, "method.exhaustive": exhaustive })),
  );
  const rows = all.results["diabatic-population"].mean[1].map((population, n) =>
    withinErrors(valueAt(sampled, "diabatic-population", 0.8, n), population),
  );
  expect(misses(rows)).toEqual([]);
  expect(Math.max(...rows.map(({ tolerance, expected }) => tolerance / expected))).toBeLessThan(0.2);
});

test("every jump conserves the energy on the mean surface, whatever the masses", () => {
  // Nuclei this heavy and a slice this short leave the error of the Verlet steps far below the gap that each hop pays.
  const mass = fc.double({ min: 1e9, max: 1e10, noNaN: true });
  fc.assert(
    fc.property(mass, mass, (first, second) => {
      const { results } = solve({
        samples: 64,
        model: {
          coordinates: { a: { mass: first }, b: { mass: second } },
          potential: [
            ["2e4*a", 0.1, 0.05],
            [0.1, "1e4*b", 0.2],
            [0.05, 0.2, 0.3],
          ],
        },
        initial: { state: { adiabatic: 1 }, position: [0, 0], momentum: [1e5, -2e5] },
        method: { name: "qcle-trotter", slice: 0.1, "by-hops": 1 },
        time: { step: 1e-3, end: 0.1 },
      });
      expect(Math.max(...results["diabatic-population-by-hops"].stderr[1][1])).toBeGreaterThan(0);
      expect(results["largest-energy-drift"].mean).toBeLessThan(1e-5);
    }),
    { numRuns: 2 },
  );
});

test("with no coupling the spin precesses in the right sense", () => {
  const document = solve(tenModes({ samples: 4000, "model.parameters.kondo": 0, "time.end": 3 }));
  const rows = [1, 2, 3].flatMap((t) => [
    withinErrors(valueAt(document, "observable", t, 0), Math.cos((2 * t) / 3)),
    // sigma_y is -2 Im rho_01.
    withinErrors(valueAt(document, "diabatic-coherence", t, 0, 1), -Math.sin((2 * t) / 3) / 2),
  ]);
  expect(misses(rows)).toEqual([]);
});

test("a biased spin has the weights, and the bias of the momentum jump, that an independent code finds", () => {
  const biased = spinBoson({ beta: 5, xi: 0.4, omega: 1, epsilon: 1 });
  const document = solve(
    tenModes({ ...biased, "method.slice": 0.25, "method.filter": "none", "time.step": 0.0625, "time.end": 4 }),
  );
  const rows = [
    [0.024, 0.002, 1.285],
    [0.45, 0.003, 1.708],
    [0.021, 0.004, 2.284],
    [0.128, 0.006, 3.091],
  ].flatMap(([sz, theirs, weight], k) => [
    withinErrors(valueAt(document, "observable", k + 1, 0), sz, { theirs }),
    within(valueAt(document, "mean-abs-weight", k + 1), weight, 0.015 * weight),
  ]);
  expect(misses(rows)).toEqual([]);
});

test("the filter bounds the weight, acts as often as in an independent code, and is warned of", () => {
  const document = solve(tenModes({ "method.filter": 3, time: { step: 1 / 12, end: 8, every: 2 } }));
  const rows = [
    [0.126, 0.003, 0.39],
    [-0.71, 0.004, 0.81],
    [-0.066, 0.004, 0.92],
    [0.616, 0.004, 0.95],
  ].flatMap(([sz, theirs, share], k) => [
    withinErrors(valueAt(document, "observable", 2 * k + 2, 0), sz, { theirs }),
    within(valueAt(document, "filtered-share", 2 * k + 2), share, 0.015),
  ]);
  expect(misses(rows)).toEqual([]);
  expect(Math.max(...document.results["largest-weight"].mean)).toBeLessThanOrEqual(3);
  expect(document.warnings).toEqual([expect.stringMatching(/By t = 2 the filter has acted on 39%/)]);
});

test("a cap on hops keeps the contributions up to it and no others", () => {
  const byHops = (settings) => solve(twoModes({ "method.exhaustive": true, "time.step": 0.25, ...settings })).results;
  const [free, capped] = [byHops({}), byHops({ "method.hop-cap": 1 })];
  const [none, one, two] = free["diabatic-population-by-hops"].mean.at(-1);
  expect(Math.max(...two.map(Math.abs))).toBeGreaterThan(0.01);
  expectNear(capped["diabatic-population"].mean.at(-1), [none[0] + one[0], none[1] + one[1]], 1e-12);
});

test.each([
  ["trotter", Math.sin(0.3) ** 2, 1],
  ["short-time", 0, 1 + 2 * 0.3 ** 2],
  ["adiabatic", 0, 1],
])("one slice of the %s variant is its matrix for the angle 0.3", (variant, lower, purity) => {
  // A nucleus too heavy to be deflected passes the crossing in the middle of the slice, where the coupling is 1/2.
  const { results } = solve({
    model: {
      coordinates: { x: { mass: 1e12 } },
      potential: [
        ["x", 1],
        [1, "-x"],
      ],
    },
    initial: { state: { adiabatic: 1 }, position: [-0.3], momentum: [6e11] },
    method: { name: "qcle-trotter", variant, slice: 1, exhaustive: true },
    time: { step: 0.1, end: 1 },
  });
  expectNear(results["adiabatic-population"].mean[1], [lower, 1 - lower], 1e-9);
  const [populations, [coherence]] = ["diabatic-population", "diabatic-coherence"].map((name) => results[name].mean[1]);
  expectNear(Math.hypot(...populations) ** 2 + 2 * Math.hypot(...coherence) ** 2, purity, 1e-9);
});

test("unfiltered weights are reported, with a warning from the time at which noise swamps the signal", () => {
  const document = solve(tenModes({ samples: 5000, "method.filter": "none", "time.end": 12 }));
  const { mean } = document.results["effective-samples"];
  const first = mean.findIndex((count) => count < 100);
  expect(document.warnings).toContainEqual(expect.stringContaining(`From t = ${first} noise swamps the signal`));
  expect(valueAt(document, "observable", 1, 0).error).toBeLessThan(0.05);
  expect(valueAt(document, "observable", first, 0).error).toBeGreaterThan(0.05);
  expect(valueAt(document, "largest-weight", 12).measured).toBeGreaterThan(
    valueAt(document, "mean-abs-weight", 12).measured,
  );
});

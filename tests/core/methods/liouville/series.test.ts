import { expect, test } from "vitest";
import { expectNear } from "../../../support/assertions.js";
import { exampleWith, misses, valueAt, within, withinErrors } from "../../../support/comparisons.js";
import { solve } from "../../../support/solve.js";

const point = (settings) => solve(exampleWith("validation/series-point", settings));
const density = (settings) => solve(exampleWith("validation/series-density", settings));

test("the ten modes of the weakly damped spin have the analytic mean energy", () => {
  const document = solve(exampleWith("validation/series-spin-boson", { "method.order": 0, "time.end": 0.05 }));
  expect(misses([withinErrors(valueAt(document, "energy", 0), 33.767)])).toEqual([]);
});

test.each([
  ["jump", [-0.2085, 1.2273, 0.2989]],
  ["difference", [-0.2085, 1.2353, 0.3031]],
  ["second-order-jump", [-0.2085, 1.2362, 0.3015]],
])("from one point, each order of the %s operator is that of a nested Gauss rule", (operator, orders) => {
  const step = operator === "difference" ? {} : { "method.difference-step": undefined };
  const document = point({ "method.operator": operator, "method.order": 2, ...step });
  const rows = orders.map((value, n) =>
    withinErrors(valueAt(document, "observable-by-order", 1, n, 0), value, { margin: 1e-3 }),
  );
  expect(misses(rows)).toEqual([]);
  expect(Math.max(...rows.map(({ error }) => error))).toBeLessThan(0.003);
  expect(document.warnings).toEqual([expect.stringMatching(/At t = 1 order 2 is still/)]);
});

test("where the gap is too small to matter, the orders are the Taylor series of the turn of the adiabatic states", () => {
  const document = solve({
    samples: 64,
    model: {
      coordinates: { x: { mass: 1e12 } },
      potential: [
        ["1e-9 * x", 1e-9],
        [1e-9, "-1e-9 * x"],
      ],
    },
    initial: { state: { adiabatic: 1 }, position: [-1], momentum: [2e12] },
    observables: {
      sz: [
        [1, 0],
        [0, -1],
      ],
    },
    method: { name: "qcle-series", order: 4, operator: "jump", "time-points": 16 },
    time: { step: 0.25, end: 1 },
  });
  // The spin stays where it is, a right angle beyond the final field, which points at pi / 4 from the z axis.
  const rows = [1, 1, 2, 6, 24].map((factorial, n) => {
    const term = ((Math.PI / 2) ** n / factorial) * Math.cos(Math.PI / 4 + (n * Math.PI) / 2);
    return within(valueAt(document, "observable-by-order", 1, n, 0), term, 0.02 * Math.abs(term));
  });
  expect(misses(rows)).toEqual([]);
});

test("the norm and the energy lie in order 0 alone", () => {
  const { results } = point({ samples: 2, "method.time-points": 2 });
  expectNear(results["trace-by-order"].mean[1], [1, 0, 0, 0], 1e-8);
  expectNear(results["energy-by-order"].mean[1], [results.energy.mean[0], 0, 0, 0], 1e-4);
});

test("with no coupling the spin precesses in the right sense", () => {
  const { results } = point({ samples: 2, "model.parameters.c": 0, "method.time-points": 1 });
  expectNear(results["diabatic-coherence"].mean[1], [0, -Math.sin(0.8) / 2], 1e-8);
});

test("the orders of the weakly damped spin are those of an independent code", () => {
  const document = solve(exampleWith("validation/series-spin-boson", { samples: 2000 }));
  const rows = [
    [0.1362, 3e-4],
    [0.1423, 9e-4],
    [-0.0082, 0.0011],
    [-0.0144, 7e-4],
  ].map(([value, theirs], n) =>
    withinErrors(valueAt(document, "observable-by-order", 2, n, 0), value, { margin: 0.002, theirs }),
  );
  expect(misses([...rows, withinErrors(valueAt(document, "observable", 2, 0), 0.2542, { margin: 0.002 })])).toEqual([]);
});

test("the density at a point has the orders of a nested Gauss rule", () => {
  expect(misses([within(valueAt(density({ "method.order": 0 }), "adiabatic-density", 0, 0), 0.02154, 1e-6)])).toEqual(
    [],
  );
  const document = density({
    "model.parameters.coupling": 0.3,
    "method.order": 4,
    "method.time-points": 32,
    "time.end": 1,
  });
  const rows = [
    ...[0.021613, 0.000183, -0.001014, 0.000036, 0.00004].map((value, n) =>
      withinErrors(valueAt(document, "adiabatic-density-by-order", 1, n, 0), value, { margin: 2e-5 }),
    ),
    withinErrors(valueAt(document, "adiabatic-density", 1, 0), 0.020858, { margin: 2e-5 }),
  ];
  expect(misses(rows)).toEqual([]);
  expect(Math.max(...rows.map(({ error }) => error))).toBeLessThan(2e-5);
});

test("a series that is taken too far warns of its noise", () => {
  const settings = {
    samples: 200,
    beta: 3,
    "model.parameters.kondo": 0.1,
    "method.sequences": "uniform",
    time: { step: 0.1, end: 6, every: 1 },
  };
  const document = solve(exampleWith("validation/series-spin-boson", { ...settings, "method.order": 3 }));
  const first = document.results["effective-samples"].mean.findIndex((count) => count < 100);
  expect(first).toBeGreaterThan(1);
  expect(document.warnings).toContainEqual(expect.stringContaining(`From t = ${first} noise swamps the signal`));
  expect(valueAt(document, "largest-weight", 6).measured).toBeGreaterThan(
    valueAt(document, "mean-abs-weight", 6).measured,
  );
});

test.each(["validation/series-density", "qcle-grid"])(
  "with no coupling a coherence turns and takes its phase: %s",
  (name) => {
    const f = "exp(-(x - 0.5)^2 - p_x^2 / 2)";
    const document = solve(
      exampleWith(name, {
        "model.parameters.coupling": 0,
        "method.initial-density": [
          [0, f],
          [f, 0],
        ],
        "method.probe.states": [0, 1],
        ...(name !== "qcle-grid" && { "method.order": 1, "method.time-points": 1 }),
        time: { step: 0.005, end: 1 },
      }),
    );
    const [x, p] = [-Math.cos(1) - Math.sin(1), Math.cos(1) - Math.sin(1)];
    const size = Math.exp(-((x - 0.5) ** 2) - p ** 2 / 2);
    expectNear(document.results["adiabatic-density"].mean[1], [size * Math.cos(1), size * Math.sin(1)], 1e-5);
  },
);

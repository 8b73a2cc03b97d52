import { describe, expect, test } from "vitest";
import { expectNear } from "../../support/assertions.js";
import { example, final, solve } from "../../support/solve.js";

const TWO_STATES = {
  coordinates: { x: { mass: 2000 } },
  potential: [
    ["0.01*tanh(1.6*x)", "0.005*exp(-x^2)"],
    ["0.005*exp(-x^2)", "-0.01*tanh(1.6*x)"],
  ],
};
const THREE_STATES = {
  coordinates: { x: { mass: 1 }, y: { mass: 3 } },
  common: "(x^2 + y^2)/2",
  potential: [
    ["x", "0.3*y", 0.2],
    ["0.3*y", "-x/2", "0.4*cos(x)"],
    [0.2, "0.4*cos(x)", "y - 0.5"],
  ],
};

function threeStates(method, step, end = 4) {
  const initial = {
    state: {
      amplitudes: [
        [0.6, 0],
        [0, 0.8],
        [0, 0],
      ],
    },
    position: [0.5, -0.4],
    momentum: [0.8, 1.1],
  };
  return solve({ model: THREE_STATES, initial, method: { name: "ehrenfest", ...method }, time: { step, end } });
}

const endPoint = (document) =>
  ["position", "momentum", "diabatic-coherence"].flatMap((name) => final(document, name).flat());

test("one trajectory at order 8 ends where an adaptive Runge-Kutta solver does", () => {
  const initial = { state: { diabatic: 0 }, position: [-5], momentum: [12] };
  const document = solve({
    model: TWO_STATES,
    initial,
    method: { name: "ehrenfest", order: 8 },
    time: { step: 10, end: 2000 },
  });
  expectNear(endPoint(document), [6.2649172804, 10.8760927447, 0.3689744595, -0.2862755777], 1e-9);
  expectNear(final(document, "diabatic-population")[0], 0.3213826944, 1e-9);
  expect(document.results.position.stderr).toEqual([[0], [0]]);
});

/** Ehrenfest's equations for THREE_STATES by classical Runge-Kutta, sharing nothing with the engine. */
function rungeKutta(steps, end) {
  const apply = (matrix, vector) => matrix.map((row) => row.reduce((sum, m, k) => sum + m * vector[k], 0));
  const rate = ([x, y, px, py, ...c]) => {
    const [re, im] = [c.slice(0, 3), c.slice(3)];
    const mean = (matrix) => [re, im].reduce((sum, part) => sum + apply([part], apply(matrix, part))[0], 0);
    const v = [
      [x, 0.3 * y, 0.2],
      [0.3 * y, -x / 2, 0.4 * Math.cos(x)],
      [0.2, 0.4 * Math.cos(x), y - 0.5],
    ];
    const byX = [
      [1, 0, 0],
      [0, -0.5, -0.4 * Math.sin(x)],
      [0, -0.4 * Math.sin(x), 0],
    ];
    const byY = [
      [0, 0.3, 0],
      [0.3, 0, 0],
      [0, 0, 1],
    ];
    return [px, py / 3, -x - mean(byX), -y - mean(byY), ...apply(v, im), ...apply(v, re).map((value) => -value)];
  };
  const h = end / steps;
  let state = [0.5, -0.4, 0.8, 1.1, 0.6, 0, 0, 0, 0.8, 0];
  const along = (slope, t) => state.map((value, k) => value + t * slope[k]);
  for (let step = 0; step < steps; step++) {
    const a = rate(state);
    const b = rate(along(a, h / 2));
    const c = rate(along(b, h / 2));
    const d = rate(along(c, h));
    state = along(
      a.map((value, k) => value + 2 * b[k] + 2 * c[k] + d[k]),
      h / 6,
    );
  }
  const [re, im] = [state.slice(4, 7), state.slice(7)];
  const coherences = [
    [0, 1],
    [0, 2],
    [1, 2],
  ].flatMap(([m, n]) => [re[m] * re[n] + im[m] * im[n], im[m] * re[n] - re[m] * im[n]]);
  return [...state.slice(0, 4), ...coherences];
}

describe("three states in two dimensions", () => {
  const exact = rungeKutta(20_000, 4);
  const errorAt = (method, step) =>
    Math.hypot(...endPoint(threeStates(method, step)).map((value, k) => value - exact[k]));

  test.each([
    [2, "optimal", 0.1],
    [4, "optimal", 0.2],
    [4, "triple-jump", 0.1],
    [6, "optimal", 0.25],
    [6, "suzuki", 0.25],
    [6, "triple-jump", 0.1],
    [8, "optimal", 0.5],
    [8, "triple-jump", 0.125],
  ])("order %i (%s) is the measured order", (order, composition, step) => {
    const measured = Math.log2(errorAt({ order, composition }, step) / errorAt({ order, composition }, step / 2));
    expectNear(measured, order, 0.6);
  });

  test("order 10 is at least that", () => {
    // Its leading error is so small that higher terms still add to the slope at the step where rounding takes over.
    expect(Math.log2(errorAt({ order: 10 }, 2 / 3) / errorAt({ order: 10 }, 1 / 3))).toBeGreaterThan(10 - 0.6);
  });

  test("orders beyond the tabulated ones go on improving", () => {
    expect(errorAt({ order: 12 }, 1)).toBeLessThan(errorAt({ order: 10 }, 1) / 30);
  });

  test("over a long run at a long step, the norm is exact and the energy does not drift away", () => {
    const document = threeStates({ order: 2 }, 0.2, 4000);
    expectNear(
      final(document, "diabatic-population").reduce((a, b) => a + b),
      1,
      1e-9,
    );
    expect(document.results["largest-energy-drift"].mean).toBeLessThan(0.03);
  });
});

test("with no bath coupling the spin-boson model gives Rabi's formula", () => {
  const job = example("bench-spin-boson", { samples: 2 });
  job.model.parameters.kondo = 0;
  const wanted = Array.from({ length: 11 }, (_, t) => 1 - Math.sin(Math.SQRT2 * t) ** 2 / 2);
  expectNear(
    solve(job).results["diabatic-population"].mean.map(([first]) => first),
    wanted,
    1e-12,
  );
});

test("the benchmark job gives its stated answer", () => {
  const { mean, stderr } = solve(example("bench-spin-boson")).results["diabatic-population"];
  for (const [t, wanted] of [
    [2, 0.794],
    [5, 0.601],
    [10, 0.393],
  ])
    expectNear(mean[t][0], wanted, 4 * Math.hypot(0.001, stderr[t][0]));
});

test("a cold, biased spin-boson ensemble matches an independent calculation", () => {
  const { results } = solve({
    samples: 10_000,
    beta: 12.5,
    model: {
      name: "spin-boson",
      parameters: { bias: 0.4, tunnelling: 0.4, kondo: 0.09, cutoff: 1, highest: 5, modes: 100 },
    },
    initial: { state: { diabatic: 0 } },
    method: { name: "ehrenfest" },
    time: { step: 0.02, end: 20, every: 5 },
  });
  expectNear(
    results["diabatic-population"].mean.map(([up, down]) => up - down),
    [1, 0.613, 0.2, -0.077, -0.195],
    0.025,
  );
});

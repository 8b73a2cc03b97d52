/** Rates that can go wrong with no sign of it. The expected values are from quadrature. */
import { describe, expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { expectWithinErrors } from "../support/rate-checks.js";
import { resolveJob } from "../support/resolve.js";
import { solve } from "../support/solve.js";

const TILTED = "0.011 * (x^2/1.69 - 1)^2 - 0.0013 * x + 0.0025 * exp(-(x - 0.25)^2 / 0.18)";
const TILTED_RATE = 1.549e-8;
const tilted = (method, model = {}) => ({
  samples: 64,
  temperature: "330 K",
  model: { coordinates: { x: { mass: 2400 } }, potential: TILTED, ...model },
  initial: { position: model.coordinates ? [-1.25, -1] : [-1.25] },
  method: { name: "rpmd-rate", variable: "x", surface: 0.15, friction: 0.008, chains: 8, ...method },
  time: { step: 20, end: 2400, every: 240 },
});
const ROW = { from: -1.9, to: 1.9, count: 33, spring: 0.15 };
const BRIEF = { records: 400 };

describe("a window with a second well", () => {
  test.each([0, 1e-4])(
    "a spring of %f in the reactant's well gives the right rate, and the confining is reported",
    (spring) => {
      const windows = [
        { centres: [-1.25], spring },
        { ...ROW, from: -0.9, count: 25 },
      ];
      const document = solve(tilted({ windows, sampling: BRIEF }));
      expectWithinErrors(document, "rate-tst", TILTED_RATE);
      expect(document.warnings.join()).toMatch(/Window 0 .* second well .* corrected the rate by [23]\.?\d? kT/);
    },
  );

  test("stiff windows need no confining", () => {
    expect(solve(tilted({ windows: [ROW], sampling: BRIEF })).warnings.join()).not.toMatch(/well/);
  });

  test.each(["mbar", "wham"])("a free second variable counts only in the well that it stays in, by %s", (estimator) => {
    const model = {
      coordinates: { x: { mass: 2400 }, y: { mass: 2400 } },
      potential: "0.01 * x^2 + 0.016 * (y^2 - 1)^2 - 0.001 * y",
    };
    const windows = [
      { centres: [1], spring: 0.02 },
      { centres: [0], spring: 0.02, second: { from: -1.2, to: 1.2, count: 21, spring: 0.25 } },
    ];
    const { results } = solve({
      ...tilted({}, model),
      method: {
        name: "free-energy",
        variable: "x",
        "second-variable": "y",
        windows,
        estimator,
        chains: 8,
        observables: { x: "x" },
        sampling: BRIEF,
      },
    });
    expectNear(results.observable.mean[0], 0, 3 * results.observable.stderr[0]);
    expect(results.observable.stderr[0]).toBeLessThan(0.01);
  });

  const falling = tilted({ windows: [ROW, { centres: [0.2], spring: 0.002 }], sampling: BRIEF });
  test("chains that fall off the barrier to both sides give no rate", () => {
    expect(() => solve(falling)).toThrow(/window 33 \(centre 0.2\) has fallen into another well.* there is no rate/);
  });

  test("they give a free energy with a warning", () => {
    const { surface: _, friction: __, ...method } = falling.method;
    expect(solve({ ...falling, method: { ...method, name: "free-energy" } }).warnings.join()).toMatch(/has fallen/);
  });
});

describe("a rate out of free space is a velocity", () => {
  const eckart = (variable, scale, model = { name: "eckart" }, asymptote = -3.5 * scale) => ({
    samples: 64,
    temperature: "600 K",
    model,
    method: {
      name: "rpmd-rate",
      variable,
      surface: 0,
      asymptote,
      chains: 8,
      windows: [{ from: -4 * scale, to: 0.25 * scale, count: 26, spring: 0.1 / scale ** 2 }],
      sampling: BRIEF,
    },
    time: { step: 10, end: 600, every: 60 },
  });
  const barrier = (distance) => `0.0156185 / cosh((${distance}) / 0.734)^2`;
  const pair = { coordinates: { a: { mass: 2122 }, b: { mass: 2122 } }, potential: barrier("a - b") };
  const bound = { coordinates: { R: { mass: 1061 }, r: { mass: 1000 } }, potential: `${barrier("R")} + 0.2 * r^2` };

  test.each([
    ["x / 10", 0.1, undefined],
    ["x + x^3 / 40", 1.3, undefined],
    ["2 * (a - b)", 2, pair],
    ["R / 2 + 0.6 * r", 0.5, bound],
  ])("in the variable %s", (variable, scale, model) => {
    const document = solve({ ...eckart(variable, scale, model), samples: model === bound ? 4000 : 64 });
    expectWithinErrors(document, "rate", 1.437e-7);
    expect(document.results.rate.stderr).toBeLessThan(0.15 * 1.437e-7);
    expect(document.results["log10-rate-per-second"]).toBeUndefined();
  });

  test("a variable that has no one slope along its free coordinates is said to keep its own units", () => {
    expect(solve(eckart("(a - b) * (1 + tanh(a + b) / 20)", 1, pair)).warnings.join()).toMatch(
      /velocity of the variable/,
    );
  });
});

test("windows that lie too densely to be joined are refused before sampling, and the same number spread out is not", () => {
  const job = (spring) => tilted({ windows: [{ ...ROW, count: 2000, spring }], chains: 4 });
  expect(() => resolveJob(job(0.1))).toThrow(/method.windows needs .* GB.* About \d+ windows overlap at each sample/);
  expect(resolveJob(job(100)).options.chains).toBe(4);
});

describe("the low-temperature limit of the instanton", () => {
  const soft = (kelvin, method = { solver: "low-temperature-limit" }) =>
    solve({
      temperature: `${kelvin} K`,
      model: { coordinates: { x: { mass: 1836 } }, potential: "0.03*exp(-x^2/0.1) + 0.00002*(x^2-4)^2 - 0.0004*x" },
      method: { name: "instanton", ...method },
    });

  test("is refused where a soft well is warm", () => {
    expect(() => soft(280)).toThrow(/The temperature, 280 K, is too high .* not in their ground states/);
  });

  test.each([120, 80])("at %i K is said to be off by the factor that beads find", (kelvin) => {
    const [limit, beads] = [soft(kelvin), soft(kelvin, { beads: 4096 })];
    const [, factor] = /factor of ([\d.]+\d)/.exec(limit.warnings.join());
    expectNear(Number(factor), beads.results.rate.mean / limit.results.rate.mean, 0.01);
  });

  test("has no warning in the cold", () => expect(soft(40).warnings).toEqual([]));
});

describe("a free direction changes no rate", () => {
  // The reduced mass is 1061.
  const pair = { a: { mass: 1591.5 }, b: { mass: 3183 } };
  const both = (potential, method, temperature) =>
    [
      [{ ...pair, idle: { mass: 5 } }, "(a - b)"],
      [{ x: { mass: 1061 } }, "x"],
    ].map(
      ([coordinates, x]) =>
        solve({ temperature, model: { coordinates, potential: potential.replaceAll("@", x) }, method }).results,
    );

  test("of an instanton out of free space", () => {
    const [free, relative] = both("0.01562 / cosh(@ / 0.734)^2", { name: "instanton" }, "200 K");
    expectNear(free["quantum-factor"].mean, 1819, 1);
    expectNear(free.rate.mean / relative.rate.mean, 1, 1e-6);
  });

  test.each([{ name: "instanton" }, { name: "rate-theory", friction: 0.003 }])("out of a well, by $name", (method) => {
    const [free, relative] = both("0.01 * (@^2 - 1)^2 - 0.002 * @", method, "150 K");
    expectNear(free["log10-rate-per-second"].mean, relative["log10-rate-per-second"].mean, 1e-6);
  });
});

describe("kc-rpmd at a strong coupling", () => {
  const strong = (coupling, method = {}) =>
    solve({
      temperature: "300 K",
      model: { name: "kc-a1", parameters: { coupling: `${coupling} cm^-1`, displacement: 1.5 } },
      method: { name: "kc-rpmd", ...method },
      time: { step: 0.1, end: 600, every: 60 },
    });

  test("finds a penalty that serves, and a rate a little below that of Marcus", () => {
    expectNear(strong(50).results.rate.mean / 1.78e-10, 0.9, 0.1);
  });

  test("says which penalties serve, or that none does", () => {
    expect(() => strong(50, { penalty: 1 })).toThrow(/between 0.059 and 0.18/);
    expect(() => strong(70)).toThrow(/No penalty serves/);
  });
});

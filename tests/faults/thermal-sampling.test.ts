import { expect, test } from "vitest";
import { storedFormOf } from "../../core/study/stored-form.js";
import { expectNear } from "../support/assertions.js";
import { resolveStudy } from "../support/resolve.js";
import { solve } from "../support/solve.js";

const oscillator = { coordinates: { x: { mass: 1 } }, common: "x^2 / 2" };
const thermal = (model, method = {}, samples = 20_000) => ({
  samples,
  beta: 1,
  model,
  method: { name: "mmst", sampling: "thermal", ...method },
  time: { step: 0.02, end: 0.02 },
});
/** Within four standard errors, which must themselves be below `most`. */
function expectSampled({ mean, stderr }, exact, most) {
  const [value, error] = [mean, stderr].map((values) => [values].flat(9)[0]);
  expect(error).toBeLessThan(most);
  expectNear(value, exact, 4 * error);
}

test.each(["mmst", "spin-mapping"])("%s has the thermal width of a coordinate, whatever its bath", (name) => {
  const baths = [{ coordinate: "x", viscous: { friction: 1, cutoff: 5, modes: 20 } }];
  const found = solve(
    thermal(
      {
        ...oscillator,
        potential: [
          [0, 0.5],
          [0.5, 0],
        ],
        baths,
      },
      { name },
    ),
  );
  expectSampled(found.results["position-correlation"], 1, 0.03);
});

test.each([
  [
    "a bath",
    {
      potential: [
        [0, 0],
        [0, -1],
      ],
      baths: [
        {
          operator: [
            [1, 0],
            [0, -1],
          ],
          frequencies: [1, 2],
          couplings: [4, 6],
        },
      ],
    },
  ],
  [
    "a coordinate",
    {
      ...oscillator,
      potential: [
        ["6*x", 0],
        [0, "-6*x - 1"],
      ],
    },
  ],
])("thermal mapping reaches both wells of %s when they are far apart", (_, model) => {
  expectSampled(solve(thermal(model)).results["equilibrium-population"], 1 / (1 + Math.E), 0.015);
});

test("mmst names split where the trace varies, the populations do not add up to 1 and the job did not choose", () => {
  const model = {
    coordinates: oscillator.coordinates,
    potential: [
      ["x^2/2 + x", 0.6],
      [0.6, "x^2/2 - x"],
    ],
  };
  const names = (job) => solve(job).warnings.some((warning) => warning.includes("method.split"));
  expect(names(thermal(model, {}, 8))).toBe(true);
  expect(names(thermal(model, { split: "as-written" }, 8))).toBe(false);
  expect(
    names(
      thermal(
        {
          ...oscillator,
          potential: [
            ["x + 1", 0.6],
            [0.6, "-x"],
          ],
        },
        {},
        8,
      ),
    ),
  ).toBe(false);
  expect(
    names({ ...thermal(model, { sampling: "focused" }, 8), initial: { state: { diabatic: 0 }, position: [0] } }),
  ).toBe(false);
  const [unsaid, said] = [{}, { split: "as-written" }].map((method) =>
    storedFormOf(resolveStudy(thermal(model, method)).points[0].job),
  );
  expect(unsaid).toEqual(said);
});

test("spin-path-integral names the energy correction when that rejects a packet at rest", () => {
  const found = solve({
    samples: 200,
    model: {
      ...oscillator,
      potential: [
        ["1 + x", 0.5],
        [0.5, "-1 - x"],
      ],
    },
    initial: { state: { diabatic: 1 }, position: [0], width: [Math.SQRT1_2] },
    method: { name: "spin-path-integral" },
    time: { step: 0.02, end: 0.02 },
  });
  expect(found.warnings.join()).toMatch(/rejected.*method\.energy-correction/);
});

test.each([
  ["pi-st", 0.01],
  ["mv-rpmd", 0.04],
  ["mean-field-rpmd", 0.01],
])("%s moves between the wells of a Marcus model", (name, most) => {
  const debye = { reorganisation: 0.01, cutoff: 0.001, highest: 0.005, modes: 5 };
  const found = solve({
    samples: 32,
    beta: 1000,
    model: {
      potential: [
        [0, 1e-4],
        [1e-4, -0.002],
      ],
      baths: [
        {
          operator: [
            [1, 0],
            [0, -1],
          ],
          debye,
        },
      ],
    },
    method: { name, beads: 4, sweeps: 500 },
  });
  expectSampled(found.results["diabatic-population"], 1 / (1 + Math.exp(2)), most);
  expect(found.warnings).toEqual([]);
});

test("chains move between three wells of different widths, along a coordinate and a bath at once", () => {
  const found = solve({
    samples: 32,
    beta: 1,
    model: {
      coordinates: { x: { mass: 1e4 }, y: { mass: 1e4 } },
      potential: [
        ["(x-20)^2 + y^2", 0, 0],
        [0, "4*x^2 + (y-20)^2", 0],
        [0, 0, "(x+20)^2 + y^2 + 51"],
      ],
      baths: [
        { state: 2, frequencies: [1], couplings: [10] },
        { coordinate: "x", frequencies: [1], couplings: [1] },
      ],
    },
    method: { name: "pi-st", beads: 1, sweeps: 1000 },
  });
  const weights = [1, 1 / 2, 1 / Math.E];
  expectNear(
    found.results["diabatic-population"].mean,
    weights.map((weight) => weight / (1.5 + 1 / Math.E)),
    0.025,
  );
  expect(found.warnings).toEqual([]);
});

test.each([{}, { time: { step: 0.01, end: 0.01 } }])(
  "chains that stay in different wells of one state say so: %o",
  (more) => {
    const found = solve({
      samples: 16,
      beta: 1,
      model: { coordinates: { x: { mass: 1 } }, potential: [["50 * (x^2 - 4)^2"]] },
      method: { name: "mean-field-rpmd", beads: 1, sweeps: 200, trajectories: 20 },
      ...more,
    });
    expect(found.warnings.join()).toMatch(/chains disagree on the mean of x/);
  },
);

test("a ring polymer from a fixed start that fails gives no result, and says why", () => {
  const job = {
    beta: 1,
    model: {
      ...oscillator,
      potential: [
        ["x", 1],
        [1, "-x"],
      ],
    },
    method: {
      name: "mean-field-rpmd",
      beads: 1,
      "force-call-limit": 12,
      "fixed-start": { position: [[1]], momentum: [[1]] },
    },
    time: { step: 0.1, end: 5 },
  };
  expect(() => solve(job)).toThrow(/no result.*method\.force-call-limit/);
});

test("a rate that is a velocity has no logarithm per second", () => {
  const windows = [{ from: -4.4, to: 0.4, count: 13, spring: 0.03 }];
  const method = { name: "rpmd-rate", variable: "x", surface: 0, chains: 4, windows };
  const job = { samples: 16, temperature: "3000 K", model: { name: "eckart" }, time: { step: 8, end: 80 } };
  const { results } = solve({ ...job, method: { ...method, asymptote: -4 } });
  expect(results.rate.mean).toBeGreaterThan(0);
  expect(results).not.toHaveProperty("log10-rate-per-second");
});

import { describe, expect, test } from "vitest";
import { wasmBackend } from "../../core/kernel/kernel.js";
import { expectNear } from "../support/assertions.js";
import { HOST_WIDTHS, native, TOOLCHAIN } from "../support/kernels.js";
import { ladderJob } from "../support/large-models.js";
import { expectWithinErrors, ivrJob as job } from "../support/mapping-checks.js";
import { threeStates } from "../support/mapping-jobs.js";
import { resolveJob } from "../support/resolve.js";
import { example, final, outcomeOf, solve } from "../support/solve.js";

const AT_ONCE = { time: { step: 1e-6, end: 1e-6 } };
const NEAR_PEAK = { from: 18.9, to: 20.9, points: 5 };
const gaussian = (c) => {
  const variance = 0.125 + (0.25 * c) / (0.25 + c);
  return [-1, -0.5, 0, 0.5, 1].map((p) => Math.exp((-p * p) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance));
};

test.each([0.1, 1, 10])("at the start, pairs with the filter %f give a Gaussian of area 1", (filter) => {
  const { results } = solve(
    job({ filter, "momentum-distribution": NEAR_PEAK, normalise: true }, { ...AT_ONCE, samples: 200_000 }),
  );
  expectNear([results.norm.mean, results["momentum-distribution"].mean], [1, gaussian(filter)], 0.03);
  expectNear(
    results["rescaled-momentum-distribution"].mean,
    results["momentum-distribution"].mean.map((value) => value / results.norm.mean),
    1e-12,
  );
});

test.each([
  ["pairs", 1, 20_000],
  ["all-pairs", 0.1, 2500],
])(
  "at the start, %s gives that Gaussian for two coordinates and a superposition of states",
  (estimator, filter, samples) => {
    const initial = {
      state: {
        amplitudes: [
          [0.6, 0],
          [0, -0.8],
        ],
      },
      position: [-5, 1],
      momentum: [19.9, 2],
      width: [Math.SQRT2, 0.6],
    };
    const { results } = solve(
      job(
        { estimator, filter, "momentum-distribution": NEAR_PEAK },
        { ...AT_ONCE, samples, model: { name: "well-2d" }, initial },
      ),
    );
    expectWithinErrors(results["momentum-distribution"], gaussian(filter), 0.15);
    expectWithinErrors(results.norm, 1, 0.15);
  },
);

test("at the start, pairs give that Gaussian for three states and an adiabatic one", () => {
  const initial = { state: { adiabatic: 1 }, position: [-20], momentum: [19.9], width: [Math.SQRT2] };
  const { results } = solve(
    job(
      { filter: 1, "momentum-distribution": NEAR_PEAK },
      { ...AT_ONCE, samples: 20_000, model: { name: "model-x" }, initial },
    ),
  );
  expectWithinErrors(results["momentum-distribution"], gaussian(1), 0.05);
});

test("the error bars of all-pairs and double-herman-kluk cover the scatter between seeds", () => {
  for (const [estimator, filter] of [
    ["all-pairs", 0.1],
    ["double-herman-kluk", 0],
  ]) {
    const runs = Array.from(
      { length: 24 },
      (_, seed) =>
        solve(job({ estimator, filter, "momentum-distribution": NEAR_PEAK }, { ...AT_ONCE, samples: 1024, seed }))
          .results["momentum-distribution"],
    );
    const scores = runs.map(({ mean, stderr }) => (mean[2] - gaussian(filter)[2]) / stderr[2]);
    // The root mean square of 24 standard normal numbers is 1 +- 0.15.
    expectNear(Math.hypot(...scores) / Math.sqrt(24), 1, 0.45);
  }
});

test.each(["mmst", "spin-mapping"])("a model of twelve states runs with %s, and keeps norm and energy", (name) => {
  const document = solve({ ...ladderJob(12), samples: 8, method: { name } });
  expectNear(
    final(document, "diabatic-population").reduce((a, b) => a + b),
    1,
    1e-10,
  );
  expect(Math.abs(final(document, "diabatic-population")[6] - 1)).toBeGreaterThan(0.01);
  expect(document.results["largest-energy-drift"].mean).toBeLessThan(1e-4);
});

function crowded(states, coordinates, method) {
  const names = Array.from({ length: coordinates }, (_, k) => `x${k}`);
  const element = (m, n) => `0.3 * tanh(${names.join(" + ")} + ${m * n + m + n})`;
  return {
    samples: 2,
    model: {
      coordinates: Object.fromEntries(names.map((name) => [name, { mass: 1 }])),
      potential: Array.from({ length: states }, (_, m) => Array.from({ length: states }, (_, n) => element(m, n))),
    },
    initial: { state: { diabatic: 0 }, position: names.map(() => -0.3), width: names.map(() => 0.2) },
    method: { splitting: "kick-drift-kick", ...method },
    time: { step: 0.1, end: 1 },
  };
}

test.each([
  [5, 9, { name: "mmst", diagnostics: true }],
  [5, 9, { name: "mqc-ivr", estimator: "all-pairs" }],
  [4, 4, { name: "mqc-ivr", estimator: "pairs" }],
])("%i states and %i coordinates run with %o, and one more of either is refused", (states, coordinates, method) => {
  const { results } = solve(crowded(states, coordinates, method));
  expect(results["failed-trajectories"].mean).toEqual([0, 0, 0, 0]);
  if (method.diagnostics) expect(results["symplectic-error"].mean[1]).toBeLessThan(1e-10);
  else expect(results.norm.mean).toBeTypeOf("number");
  expect(() => resolveJob(crowded(states + 1, 1, method))).toThrow(/This model has/);
  expect(() => resolveJob(crowded(states, coordinates + 1, method))).toThrow(/This model has/);
});

describe.skipIf(!TOOLCHAIN)("back ends that take turns at every pause give the same bits", () => {
  const morse = example("validation/spin-mapping-morse", { samples: 40 });
  test.each([
    ["pairs", job({ filter: 1 }, { samples: 40 })],
    [
      "stopped trajectories of three states",
      { ...morse, method: { name: "mmst", "stop-outside": { x: { above: 5 } } } },
    ],
    ["a monodromy matrix of three states", threeStates({ name: "spin-mapping", diagnostics: true }, 0.2, 3)],
    ["16 beads", example("spin-path-integral", { samples: 75, method: { name: "spin-path-integral", beads: 16 } })],
  ])("%s", (_, written) => {
    const resolved = resolveJob(written);
    const backends = [native(HOST_WIDTHS.at(-1)), wasmBackend];
    expect(outcomeOf(resolved, { backends, pause: true })).toEqual(outcomeOf(resolved));
  });
});

test("a path of spins follows a pulse, with a real field or with the same one turned by a phase", () => {
  const pulse = `${Math.sqrt(Math.PI) / 300} * exp(-((t - 500) / 150)^2) * cos(0.2 * t)`;
  const across = (above, below) => [
    [0, `${above} * ${pulse}`],
    [`${below} * ${pulse}`, 0],
  ];
  const withGap = ([top, [corner]]) => [top, [corner, 0.2]];
  for (const parts of [
    { potential: withGap(across(1, 1)) },
    { potential: withGap(across(0.6, 0.6)), imaginary: across(0.8, -0.8) },
  ]) {
    const { mean, stderr } = solve({
      samples: 4096,
      model: { time: "t", coordinates: { x: { mass: 2000 } }, common: "0.01 * x^2", ...parts },
      initial: { state: { adiabatic: 0 }, position: [0.3], momentum: [40] },
      method: { name: "spin-path-integral", beads: 2 },
      time: { step: 0.5, end: 1000 },
    }).results["diabatic-population"];
    // The pulse has the area pi/2.
    expect(stderr[1][1]).toBeLessThan(0.02);
    expectNear(mean[1][1], 0.5, 4 * stderr[1][1]);
  }
});

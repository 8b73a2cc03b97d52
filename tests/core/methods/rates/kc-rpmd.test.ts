import fc from "fast-check";
import { expect, test } from "vitest";
import { classicalElectronic } from "../../../../core/methods/rates/kinetic/weights.js";
import { expectNear } from "../../../support/assertions.js";
import { scalarOf } from "../../../support/comparisons.js";
import { compiled } from "../../../support/kernels.js";
import { referenceRows } from "../../../support/paper-models.js";
import { BETA, gated } from "../../../support/rate-jobs.js";
import { resolveJob } from "../../../support/resolve.js";
import { example, solve } from "../../../support/solve.js";
import { changed, validationJob } from "../../../support/validation-jobs.js";

/** Enough dynamics to get to the results of the statistics. */
const STATICS = { samples: 4, "method.sampling": { "burn-in": 0 }, time: { step: 0.01, end: 0.03, every: 0.01 } };
const statics = (settings) => solve(validationJob("kc-classical", { ...STATICS, ...settings })).results;
const reference = (system, x) => referenceRows("kc-rpmd-rates").find((row) => row.system === system && row.x === x);
const expectRatio = (measured, expected, tolerance) => expectNear(measured / expected, 1, tolerance);
const A2 = {
  "model.name": "kc-a2",
  method: { name: "kc-rpmd", beads: 128, penalty: 10 ** -1.5, sampling: { "burn-in": 0 } },
};

test("the example gives 0.9705 of the Marcus rate, and the free energy of its kinked paths", () => {
  const document = solve(changed(example("kc-rpmd"), STATICS));
  expectRatio(document.results["rate-tst"].mean, 2.037e-23, 0.005);
  const { axes, mean } = document.results["free-energy"];
  expectNear(BETA * (mean[axes[0].values.indexOf(0)] - mean[axes[0].values.indexOf(-1)]), 49.606, 0.003);
});

test("the weight of the kinked paths is the trace less the straight ones, even where that would cancel", () => {
  const beads = 13;
  const kinked = compiled(3, ([first, second, coupling]) => [
    classicalElectronic(
      [
        [first, coupling],
        [coupling, second],
      ],
      beads,
      1,
    ).kinked,
  ]);
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(between(0, 5), between(0.1, 3), (gap, coupling) => {
      const [a, b, c] = [1, Math.exp(-gap / beads), coupling / beads];
      const root = Math.sqrt((a - b) ** 2 / 4 + c * c * a * b);
      expectRatio(
        kinked([0, gap, coupling])[0][0],
        ((a + b) / 2 + root) ** beads + ((a + b) / 2 - root) ** beads - 1 - b ** beads,
        1e-9,
      );
    }),
  );
  expectRatio(kinked([0, 0, 1e-12])[0][0], 1e-24 * (1 - 1 / beads), 1e-12);
});

test.each([
  [0, 5.3, 0.9705],
  [0.118, 5.3, 0.9774],
  [0.236, 5.5, 1.0164],
])(
  "A1 with a driving force of %f has the paper's mass and friction, and its own share of the Marcus rate",
  (epsilon, digits, share) => {
    const results = statics({ "model.parameters.epsilon": epsilon, "method.penalty": 10 ** -digits });
    expectNear(results["rate-tst"].mean / reference("A1", epsilon).k_ref, share, 0.003);
    expectRatio(results["auxiliary-mass"].mean, 8.257e-3, 0.005);
    // The paper gives one friction, that of eq. 22 with its usual penalty.
    if (digits === 5.3) expectRatio(results["auxiliary-friction"].mean, 1.492e-2, 0.005);
    expectNear(results["kink-prefactor"].mean, 2 * Math.PI, 1e-9);
  },
);

test.each([
  ["A2", A2, 185.6, 1.337e-3, 4.717e-19],
  ["A3", { ...A2, "model.name": "kc-a3", temperature: "460 K" }, 267.6, 1.141e-3, 1.331e-7],
])("%s with classical nuclei has the expected mass, friction and rate", (_, settings, mass, friction, rate) => {
  const results = statics(settings);
  expectNear(
    [
      results["auxiliary-mass"].mean / mass,
      results["auxiliary-friction"].mean / friction,
      results["rate-tst"].mean / rate,
    ],
    [1, 1, 1],
    0.005,
  );
});

test.each([
  [4e-4, 1, { share: 0.994, prefactor: 0.774, mass: 2.353e-2 }],
  [7e-4, 3.3, { share: 0.9925 }],
  [3e-3, 4.3, { prefactor: 6.054, mass: 8.413e-3 }],
])(
  "B with a gate of frequency %f has the paper's seam averages, and nearly the averaged Marcus rate",
  (frequency, digits, { share, prefactor, mass }) => {
    const results = statics(gated(frequency, 10 ** -digits));
    if (share) expectNear(results["rate-tst"].mean / reference("B", frequency).k_ref, share, 0.004);
    if (mass)
      expectNear([results["kink-prefactor"].mean / prefactor, results["auxiliary-mass"].mean / mass], [1, 1], 0.005);
  },
);

test("deep in the inverted regime, the tail of the product's well captures no reactant", () => {
  const settings = {
    "model.parameters.epsilon": 0.236,
    "method.penalty": 10 ** -5.5,
    samples: 1000,
    "time.step": "0.005 fs",
  };
  expectNear(
    scalarOf(solve(validationJob("kc-classical", settings)), "transmission-coefficient").measured,
    0.932,
    0.035,
  );
});

test("rings keep their energy without the friction, which takes every force to be exact", () => {
  const coupling = "0.0003 * exp(-0.3 * q + 0.2 * s)";
  const model = {
    coordinates: { s: { mass: 1836 }, q: { mass: 900 } },
    common: "0.005 * q^2",
    potential: [
      ["0.005 * (s + 1)^2 + 0.001 * q", coupling],
      [coupling, "0.006 * (s - 1)^2"],
    ],
    baths: [{ state: 1, frequencies: [0.002], couplings: [2e-5] }],
  };
  const windows = [{ centres: [-0.3], spring: 0.001, second: { centres: [0], spring: 0.1 } }];
  const method = {
    "method.beads": 6,
    "method.windows": windows,
    "method.auxiliary-friction": 0,
    "method.stiffness": 60,
    "method.width": 0.5,
    "method.sampling": { duration: 20_000, step: 1 },
  };
  const driftAt = (step) =>
    solve(validationJob("kc-quantum", { model, ...method, samples: 16, time: { step, end: 600, every: 100 } })).results[
      "largest-energy-drift"
    ].mean;
  expectNear(Math.log2(driftAt(0.5) / driftAt(0.25)), 2, 0.3);
});

test("a bath on the states gives the Marcus rate of its reorganisation energy", () => {
  const [tunnelling, kondo, cutoff, highest] = [1e-6, 8, 0.001, 0.004];
  const model = { name: "spin-boson", parameters: { tunnelling, kondo, cutoff, highest, modes: 6, bias: 0.002 } };
  const document = solve(
    validationJob("kc-classical", {
      model,
      "method.penalty": undefined,
      samples: 400,
      time: { step: 0.2, end: 600, every: 20 },
    }),
  );
  const lambda = 2 * kondo * cutoff * (1 - Math.exp(-highest / cutoff));
  const marcus =
    tunnelling ** 2 * Math.sqrt((Math.PI * BETA) / lambda) * Math.exp((-BETA * (lambda - 0.004) ** 2) / (4 * lambda));
  expectRatio(document.results["rate-tst"].mean, marcus * (1 - 1 / 32), 0.01);
  expectNear(scalarOf(document, "transmission-coefficient").measured, 0.93, 0.06);
});

test("with four coordinates the seam is sampled, and windows give what quadrature gives without the idle two", () => {
  const coupling = "0.0002 * exp(-0.5 * q)";
  const modelOf = (idle) => ({
    coordinates: Object.fromEntries(["s", "q", ...idle].map((name) => [name, { mass: 1836 }])),
    common: `0.005 * (${["q", ...idle].map((name) => `${name}^2`).join(" + ")})`,
    potential: [
      ["0.005 * (s + 1.2)^2", coupling],
      [coupling, "0.005 * (s - 1.2)^2"],
    ],
  });
  const job = validationJob("kc-quantum", {
    ...STATICS,
    "method.nuclei": "classical",
    "method.sampling": { step: 1, duration: 80_000 },
  });
  const exact = solve(changed(job, { model: modelOf([]), "method.windows": undefined })).results;
  const sampled = solve(changed(job, { model: modelOf(["u", "v"]) })).results;
  expectRatio(sampled["kink-prefactor"].mean, exact["kink-prefactor"].mean, 0.02);
  expectNear(sampled["rate-tst"].mean, exact["rate-tst"].mean, 3 * sampled["rate-tst"].stderr);
  expect(sampled["rate-tst"].stderr / exact["rate-tst"].mean).toBeLessThan(0.08);
});

test.each([
  [{ "model.parameters.coupling": 0.005, "method.penalty": 10 }, /root of a negative number/],
  [{ "method.auxiliary-mass": undefined, time: { step: 0.1, end: 1 } }, /mass 0.00826.*Raise method.auxiliary-mass/],
  [{ "model.parameters.coupling": 0 }, /coupling is 0/],
])("%j gives no rate", (settings, message) => {
  expect(() => statics(settings)).toThrow(message);
});

test.each([
  [{ "method.nuclei": "quantum" }, /method.windows is missing.*quantum nuclei/],
  [{ model: { name: "double-well" } }, /takes 2 states, and this model has 1 state/],
  [{ "method.stiffness": 20 }, /walls between the wells of y reach its middle/],
  [{ "method.beads": 1 }, /from 2 to/],
])("%j is refused", (settings, message) => {
  expect(() => resolveJob(validationJob("kc-classical", settings))).toThrow(message);
});

import { expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { example, final, solve } from "../support/solve.js";
import { changed, validationJob } from "../support/validation-jobs.js";

const scattering = (samples, method, step = "0.5 fs") =>
  example("afssh", { samples, method: { name: "afssh", ...method }, time: { step, end: "85 fs" } });

test("without decoherence the reflection is that of plain hopping", () => {
  const { results } = solve(scattering(5000, { decoherence: false }));
  expectNear(results.reflection.mean, [0.33, 0.076], 0.025);
  expect(results.collapses.mean).toBe(0);
});

test("three states whose third is far away and uncoupled behave as two", () => {
  const job = scattering(1500, {});
  const coupling = "0.1 * if(x < 0, exp(-0.9*abs(x)), 2 - exp(-0.9*abs(x)))";
  const model = {
    coordinates: { x: { mass: 2000 } },
    potential: [
      [0.0006, coupling, 0],
      [coupling, -0.0006, 0],
      [0, 0, 0.21],
    ],
  };
  for (const states of [2, 3]) {
    const { mean, stderr } = solve({ ...job, model, method: { name: "afssh", states } }).results.reflection;
    expectNear(mean, [0.157, 0.24, 0], 4 * stderr[1]);
  }
});

test("the example gives its stated answer", () => {
  expectNear(solve(example("afssh")).results.reflection.mean, [0.157, 0.24], 0.025);
});

test("on a chain of three sites the original protocol at a short step agrees with the efficient one", () => {
  const chain = validationJob("holstein", {
    scan: undefined,
    samples: 512,
    "model.parameters": { sites: 3, coupling: "200 cm^-1" },
    "initial.position": [0, 0, 0],
    "initial.width": [1.09334, 1.09334, 1.09334],
    time: { step: "0.5 fs", end: "100 fs" },
  });
  const [efficient, original] = [chain, changed(chain, { "method.protocol": "original", "time.step": "0.1 fs" })].map(
    (job) => solve(job).results["diabatic-population"],
  );
  expect(efficient.mean[1][0]).toBeLessThan(0.9);
  expectNear(original.mean[1], efficient.mean[1], 4 * Math.hypot(efficient.stderr[1][0], original.stderr[1][0]));
});

const chainOf = (sites, changes = {}) =>
  validationJob("holstein", {
    scan: undefined,
    samples: 4,
    "model.parameters": { sites },
    "initial.position": Array(sites).fill(0),
    "initial.width": Array(sites).fill(1.09334),
    time: { step: "0.5 fs", end: "20 fs" },
    ...changes,
  });

test("a chain of twenty sites keeps norm and energy", () => {
  const document = solve(chainOf(20));
  expectNear(
    final(document, "diabatic-population").reduce((a, b) => a + b),
    1,
    1e-9,
  );
  expect(document.results["largest-energy-drift"].mean).toBeLessThan(1e-5);
});

test("refined steps pass the crossings of distant sites, lose no trajectory, and leave those sites empty", () => {
  const document = solve(chainOf(12, { samples: 128 }));
  expect(document.results["failed-trajectories"].mean).toEqual([0, 0, 0, 0]);
  // In 20 fs an excitation cannot travel six sites.
  expectNear(final(document, "diabatic-population").slice(6), Array(6).fill(0), 1e-3);
});

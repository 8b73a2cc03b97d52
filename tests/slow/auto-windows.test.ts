/** `windows: auto`, against quadrature. */
import { expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { expectWithinErrors, misfit } from "../support/rate-checks.js";
import { wellPotential, wellRate } from "../support/rate-jobs.js";
import { resolveJob } from "../support/resolve.js";
import { example, solve } from "../support/solve.js";
import { changed } from "../support/validation-jobs.js";

const BRIEF = { target: undefined, samples: 64, "method.chains": 8, "method.sampling": { duration: 200_000 } };
const well = (settings) => changed(example("auto-rate"), { ...BRIEF, ...settings });

test("the example meets its target of 3%, and its error bars cover the truth", () => {
  const document = solve(example("auto-rate"));
  expect(document.results.rate.stderr / document.results.rate.mean).toBeLessThanOrEqual(0.03);
  expectWithinErrors(document, "rate", 0.411 * wellRate());
  expect(document.results["least-overlap"].mean).toBeGreaterThan(0.1);
  expect(document.warnings).toEqual([]);
});

test("so does the Eckart barrier in free space, far narrower than the first windows", () => {
  const document = solve({
    samples: 1e5,
    target: { result: "rate", relative: 0.03 },
    temperature: "600 K",
    model: { name: "eckart" },
    method: {
      name: "rpmd-rate",
      variable: "x",
      reactant: -4,
      product: 2,
      asymptote: -4,
      windows: "auto",
      estimator: "wham",
    },
    time: { step: 10, end: 600, every: 60 },
  });
  expect(document.results.rate.stderr / document.results.rate.mean).toBeLessThanOrEqual(0.03);
  expectWithinErrors(document, "rate", 1.437e-7);
});

test("a barrier of 50 kT is crossed from above, and from a reactant that is given far from its well's bottom", () => {
  const barrier = 5 * 0.0095;
  const settings = { "model.parameters.barrier": barrier, "method.reactant": 1.5, "method.product": undefined };
  const document = solve(well({ ...settings, "method.surface": 0, "time.step": 8 }));
  expectWithinErrors(document, "rate-tst", wellRate(barrier));
  expect(document.results["least-overlap"].mean).toBeGreaterThan(0.05);
  expect(document.warnings.join()).not.toMatch(/window/i);
});

test("the windows that were chosen give the same rate when the job lists them", () => {
  const { results } = solve(well({}));
  const windows = [{ centres: results["window-centre"].mean, spring: results["window-spring"].mean }];
  expect(solve(well({ "method.windows": windows })).results.rate).toEqual(results.rate);
});

test("a free energy is covered over its profile", () => {
  const method = { name: "free-energy", variable: "x", windows: "auto", chains: 8, sampling: { duration: 200_000 } };
  const document = solve(well({ method: { ...method, profile: [{ from: -2.6, to: 2.6, points: 27 }] } }));
  expect(document.results["free-energy"].mean).not.toContain(null);
  expectNear(misfit(document, wellPotential), 0, 2);
});

test("a reactant with no wall behind it is told to give an asymptote", () => {
  expect(() => solve(well({ model: { name: "eckart" }, temperature: "2000 K" }))).toThrow(/give method.asymptote/);
});

test.each([
  [{ "method.reactant": "below" }, /method.reactant must be a value/],
  [{ "method.product": undefined }, /method.surface is missing/],
  [{ "method.product": undefined, "method.surface": "maximum" }, /method.product is missing/],
  [{ "method.surface": 3 }, /method.surface must lie past the reactant/],
  [{ "method.second-variable": "x^2" }, /places windows in one variable/],
  [{ "method.windows": "automatic" }, /method.windows .*auto/],
])("%j is refused", (settings, message) => expect(() => resolveJob(well(settings))).toThrow(message));

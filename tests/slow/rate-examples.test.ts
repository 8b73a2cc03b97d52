/** The examples of the rate methods at their full length. */
import { expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { expectWithinErrors, kappaOf, misfit } from "../support/rate-checks.js";
import { wellPotential, wellRate } from "../support/rate-jobs.js";
import { example, solve } from "../support/solve.js";

test("the double well gives the free energy, the rate of quadrature and the recrossing of Kramers, with no warning", () => {
  const document = solve(example("double-well-rate"));
  expectNear(wellRate() / 2.2802e-8, 1, 1e-4);
  expectWithinErrors(document, "rate-tst", 2.2802e-8);
  expect(document.results["log-surface-density"].stderr).toBeLessThan(0.05);
  expectNear(kappaOf(document), 0.411, 0.025);
  expectNear(document.results["least-overlap"].mean, 0.2, 0.02);
  expectNear(misfit(document, wellPotential), 0, 2);
  expect(document.warnings).toEqual([]);
  for (const row of document.results.overlap.mean)
    expectNear(
      row.reduce((a, b) => a + b),
      1,
      1e-5,
    );
});

test("kc-rpmd gives the recrossing that the friction on y causes, with no warning", () => {
  const document = solve(example("kc-rpmd"));
  expectNear(document.results["rate-tst"].mean / 2.037e-23, 1, 0.005);
  expectNear(kappaOf(document), 0.93, 0.035);
  expect(document.warnings).toEqual([]);
});

test("H + H2 has the bimolecular rate of direct sampling, and trajectories pass the pole of its variable", () => {
  const document = solve(example("bimolecular-rate"));
  const unit = 6.126159e-9;
  expectWithinErrors(document, "rate-tst", 8.731e-13 / unit);
  expect(document.results["rate-tst"].stderr).toBeLessThan((0.1 * 8.731e-13) / unit);
  expectNear(kappaOf(document), 0.983, 0.01);
  expectNear(document.results["rate-in-cm3-per-second"].mean / document.results.rate.mean / unit, 1, 1e-6);
});

/** Against values computed independently, by another program, for the set-ups of Araujo, Lasser and Schmidt (2024). */
import { expect, test } from "vitest";
import { expectNear } from "../../support/assertions.js";
import { paperJob, referenceCurve, secondPopulation } from "../../support/paper-models.js";
import { example, final, solve } from "../../support/solve.js";

test("Tully 1: the final population, and a different mean momentum on each state", () => {
  const document = solve(paperJob("tully1", "fssh2", 32, { "by-state": true }));
  expectNear(secondPopulation(document).at(-1), 0.33, 0.017);
  expectNear(final(document, "momentum-by-state"), [14.98, 12.1], 0.06);
  expect(document.results["momentum-by-state"].mean[0][1]).toEqual([null]);
  expect(document.warnings).toEqual([]);
});

test.each([
  ["fssh2", 0.652],
  ["fssh", 0.307],
])("Tully 2 at two substeps: %s ends at %d", (method, wanted) => {
  expectNear(secondPopulation(solve(paperJob("tully2", method, 2))).at(-1), wanted, 0.025);
});

test.each([
  ["fssh2", 0.007, 0.005],
  ["fssh", 0.415, 0.03],
])("the conical intersection at four substeps: %s has %d left at t = 400", (method, wanted, tolerance) => {
  expectNear(secondPopulation(solve(paperJob("lvc2d", method, 4)))[4], wanted, tolerance);
});

test("model X at sixteen substeps: all three final populations", () => {
  expectNear(final(solve(paperJob("modelx", "fssh2", 16)), "adiabatic-population"), [0.167, 0.741, 0.092], 0.02);
});

test.each(["tully2", "well2d", "modelx"])(
  "at a short step, standard hopping follows its reference curve on %s",
  (key) => {
    // Both curves have a standard error of up to 0.005, and model X is not quite converged.
    expectNear(
      secondPopulation(solve(paperJob(key, "fssh", key === "modelx" ? 96 : 32))),
      referenceCurve(key, "fssh_P2"),
      0.025,
    );
  },
);

test("the benchmark job gives its stated answer", () => {
  const document = solve(example("bench-tully"));
  // Four standard errors of the difference, of 0.001 and 0.0016.
  expectNear(final(document, "adiabatic-population")[1], 0.5, 0.0075);
  expectNear(final(document, "momentum"), [18.94], 0.02);
});

test("a typed-in model gives its stated answer", () => {
  expectNear(final(solve(example("own-model")), "adiabatic-population"), [0.167, 0.741, 0.092], 0.02);
});

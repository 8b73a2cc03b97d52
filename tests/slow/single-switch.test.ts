import { expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { referenceRows } from "../support/paper-models.js";
import { example, final, solve } from "../support/solve.js";
import { changed, validationJob } from "../support/validation-jobs.js";

const H = 0.01;

test("the scan over the initial momentum has the momenta at the minima, and the populations, of an independent calculation", () => {
  const { results } = solve(validationJob("single-switch-momentum"));
  expectNear(
    [0, 2, 4].map((k) => H * results["momentum-at-minima"].mean[k]),
    [1.61, 1.87, 3.37],
    0.03,
  );
  for (const [point, k] of [0, 0.5, 1, 2, 3].entries()) {
    const wanted = referenceRows("single-switch-populations").filter((row) => row.h === H && row.k === k);
    expectNear(
      results["adiabatic-population"].mean[point].map((row) => row[1]),
      wanted.map((row) => row.m16),
      0.002,
    );
  }
});

test("a gap cut-off of 6 sqrt(h) loses no branch, and one of 4 sqrt(h) loses only some of no weight", () => {
  const [wide, narrow] = [0.6, 0.4].map((cutoff) =>
    solve(changed(example("single-switch"), { "method.gap-cutoff": cutoff / H })),
  );
  expectNear(final(wide, "branches"), 4, 1e-12);
  expect(final(narrow, "branches")).toBeLessThan(3.999);
  expectNear(final(narrow, "adiabatic-population"), final(wide, "adiabatic-population"), 1e-4);
});

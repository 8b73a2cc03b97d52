import { expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { expectNearInShare } from "../support/shares.js";
import { final, solve } from "../support/solve.js";
import { crossingOnMesh, validationJob } from "../support/validation-jobs.js";

test("in one coordinate eulerian-hopping on a finer mesh tends to the result of trajectories, faster at second order", () => {
  const particles = solve({
    ...crossingOnMesh(50, 2),
    method: { name: "single-switch", sampling: "grid", points: 40, coverage: 1 },
  });
  const errors = (points, order) => {
    const document = solve(crossingOnMesh(points, order));
    return ["adiabatic-population", "position"].map((name) =>
      Math.abs(final(document, name)[0] - final(particles, name)[0]),
    );
  };
  const [coarse, fine, first] = [errors(100, 2), errors(400, 2), errors(400, 1)];
  expectNear(fine, [0, 0], 0.002);
  expect(fine[0]).toBeLessThan(coarse[0] / 3);
  expect(fine[1]).toBeLessThan(first[1]);
});

test("the Shin-Metiu model converges with every composition as in an independent calculation", () => {
  const wanted = [
    5.58e-3, 1.34e-3, 1.94e-3, 7.95e-5, 3.9e-4, 7.01e-6, 1.89e-3, 2.39e-5, 1.03e-5, 2.33e-8, 1.93e-5, 2e-7, 9.91e-7,
    3.95e-10, 1.96e-8, 1.5e-12,
  ];
  const found = solve(validationJob("shin-metiu-orders")).results.distance.mean.flat();
  for (const [k, value] of wanted.entries()) expectNear(found[k], value, 0.03 * value + 3e-13);
});

test("ehrenfest-liouville has an error in the wave function that grows as 1/hbar, and errors in the densities that do not", () => {
  const job = validationJob("ehrenfest-liouville-2");
  const { results } = solve({ ...job, scan: job.scan.slice(0, 3) });
  expectNearInShare(
    results["relative-difference"].mean.flat(2),
    [0.0248, 1.54e-3, 2.1e-3, 0.0542, 1.68e-3, 2.3e-3, 0.113, 1.76e-3, 2.39e-3],
    0.02,
  );
});

import { expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { biasedSpin, expectExactWithoutBath, relaxing, scattered } from "../support/estimator-jobs.js";
import { ladderJob } from "../support/large-models.js";
import { referenceRows } from "../support/paper-models.js";
import { final, solve } from "../support/solve.js";

const CURVES = referenceRows("mash-spin-boson");
const column = (name) => CURVES.map((row) => row[name]);
const firstOf = ({ results }, name) => results[name].mean.map(([first]) => first);

test("mash follows an independent calculation in a Debye bath, coherences included", () => {
  const found = solve(biasedSpin({ name: "mash" }, 100_000));
  expectNear(firstOf(found, "diabatic-population"), column("mash"), 0.02);
  expectNear(firstOf(found, "adiabatic-population"), column("mash_adiabatic"), 0.02);
  expectNear(
    firstOf(found, "diabatic-coherence"),
    CURVES.map((row) => [row.mash_re, row.mash_im]),
    0.02,
  );
});

test.each(["cap", "focused"])("multi-state-mash with %s sampling follows an independent calculation", (sampling) => {
  const found = solve(biasedSpin({ name: "multi-state-mash", sampling }, 50_000));
  expectNear(firstOf(found, "diabatic-population"), column(sampling), 0.012);
});

test.each(["mash", "multi-state-mash"])("%s relaxes two levels to their equilibrium with a classical bath", (name) => {
  const found = solve(relaxing(2, { name }, 40_000));
  expectNear([final(found, "diabatic-population")[0], final(found, "adiabatic-population")[0]], [0.134, 0.935], 0.025);
});

test("multi-state-mash relaxes three levels to theirs", () => {
  expectNear(
    final(solve(relaxing(3, { name: "multi-state-mash" }, 40_000)), "diabatic-population"),
    [0.093, 0.27, 0.638],
    0.02,
  );
});

test("mash transmits through the dual crossing as an independent calculation does", () => {
  const { results } = solve(scattered("tully-2", -10, 30, { name: "mash" }, { step: 2, end: 1600 }, 20_000));
  expectNear(results.transmission.mean[0], 0.337, 0.02);
});

test.each([
  [{ name: "mash" }, 2, { adiabatic: 1 }],
  [
    { name: "mash" },
    2,
    {
      amplitudes: [
        [0.6, 0],
        [0, 0.8],
      ],
    },
  ],
  [{ name: "multi-state-mash" }, 3, { adiabatic: 1 }],
  [{ name: "multi-state-mash", sampling: "focused" }, 6, { diabatic: 2 }],
  [
    { name: "multi-state-mash" },
    6,
    {
      amplitudes: [
        [0.6, 0],
        [0, 0],
        [0, 0.8],
        [0, 0],
        [0.3, 0.1],
        [0, 0],
      ],
    },
  ],
])("with no nuclei, %o is exact for %i states from %j", (method, states, state) => {
  expectExactWithoutBath(method, states, { state });
});

test.each(["mash", "multi-state-mash"])("%s is exact for a complex potential with no nuclei", (name) => {
  expectExactWithoutBath({ name }, 2, {
    model: {
      imaginary: [
        [0, 0.4],
        [-0.4, 0],
      ],
    },
  });
});

test.each([
  [4.3, 2000, 5600, "centroid", 0.939],
  [12, 4000, 2400, "centroid", 0.772],
  [12, 4000, 2400, "bead", 0.919],
])(
  "a ring of momentum %d at beta = %d, until %d in the %s form, transmits as an independent calculation does",
  (p, beta, end, form, lower) => {
    const job = scattered("tully-1", -5, p, { name: "ring-polymer-hopping", form }, { step: 4, end }, 10_000, { beta });
    const { results } = solve(job);
    expectNear(results.transmission.mean[0], lower, 0.025);
    expect(results["largest-energy-drift"].mean).toBeLessThan(1e-4);
  },
);

test.each(["centroid", "bead"])("one bead in the %s form is fssh, also for six states", (form) => {
  const job = { ...ladderJob(6), beta: 1000, samples: 64 };
  const [ring, classical] = [{ name: "ring-polymer-hopping", form, beads: 1 }, { name: "fssh" }].map((method) =>
    solve({ ...job, method }),
  );
  expect(classical.results.hops.mean).toBeGreaterThan(0.2);
  for (const name of ["diabatic-population", "position"]) expectNear(final(ring, name), final(classical, name), 1e-7);
});

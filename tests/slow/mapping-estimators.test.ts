import { expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { absorbing, biasedSpin, expectExactWithoutBath } from "../support/estimator-jobs.js";
import { referenceRows } from "../support/paper-models.js";
import { final, solve } from "../support/solve.js";

const CURVES = referenceRows("mapping-estimators-spin-boson");
const CORRELATIONS = referenceRows("mapping-estimators-absorption");
const partsOf = (name) => CORRELATIONS.map((row) => [row[`${name}_re`], row[`${name}_im`]]);

test.each([
  ["sqc_adjusted", { name: "sqc" }, 0.012],
  ["sqc_fixed", { name: "sqc", "zero-point": "fixed" }, 0.012],
  ["pldm", { name: "pldm" }, 0.028],
  ["spin_pldm", { name: "spin-pldm" }, 0.028],
  ["spin_pldm_full", { name: "spin-pldm", sampling: "full" }, 0.028],
])("%s follows an independent calculation in a Debye bath", (column, method, tolerance) => {
  const { results, warnings } = solve(biasedSpin(method, 100_000));
  expectNear(
    results["diabatic-population"].mean.map(([first]) => first),
    CURVES.map((row) => row[column]),
    tolerance,
  );
  expect(warnings).toEqual([]);
  if (column === "spin_pldm")
    expectNear(
      results["diabatic-coherence"].mean,
      CURVES.map((row) => [row.spin_pldm_re, row.spin_pldm_im]),
      tolerance,
    );
});

test.each([
  ["pldm", 40_000, 0.015],
  ["spin-pldm", 200_000, 0.02],
])("%s has the analytic dipole correlation and spectrum of a state in a bath", (name, samples, tolerance) => {
  const { results } = solve(absorbing([[2]], [1], 64, { name }, samples));
  expectNear(results["dipole-correlation"].mean, partsOf("a1"), tolerance);
  expectNear(
    [20, 24, 28].map((k) => results.absorption.mean[k]),
    [0.275, 0.474, 0.148],
    tolerance,
  );
});

test("pldm has the dipole correlation of a dimer that an independent calculation has", () => {
  const { results } = solve(
    absorbing(
      [
        [2.5, -1],
        [-1, 1.5],
      ],
      [1, 0.5],
      32,
      { name: "pldm" },
      40_000,
    ),
  );
  expectNear(results["dipole-correlation"].mean, partsOf("a2_pldm"), 0.025);
});

test("one mode at 0 K absorbs in a Poisson progression, and undamped lines are warned of", () => {
  const [S, damping] = [0.5, 0.05];
  const job = (spectrum) => ({
    samples: 8000,
    model: {
      coordinates: { x: { mass: 1 } },
      common: "x^2 / 2",
      potential: [
        [0, 0],
        [0, "3 + x"],
      ],
      dipole: [
        [0, -1],
        [-1, 0],
      ],
    },
    initial: { state: { diabatic: 0 }, position: [0], width: [Math.SQRT1_2] },
    method: { name: "pldm", spectrum: { from: 2.5, to: 4.5, points: 3, ...spectrum } },
    time: { step: 0.025, end: 120, every: 0.25 },
  });
  const { results, warnings } = solve(job({ damping }));
  const weights = [1, S, S ** 2 / 2, S ** 3 / 6].map((weight) => weight * Math.exp(-S));
  const lines = (k) =>
    weights.reduce((sum, weight, n) => sum + (weight * damping) / Math.PI / (damping ** 2 + (k - n) ** 2), 0);
  expectNear(results.absorption.mean, [0, 1, 2].map(lines), 4 * Math.max(...results.absorption.stderr) + 0.01);
  expect(warnings).toEqual([]);
  expect(solve({ ...job({}), samples: 1000 }).warnings).toEqual([expect.stringMatching(/lines ring/)]);
});

test("from a population, focused pldm is Ehrenfest dynamics", () => {
  const [focused, meanField] = [{ name: "pldm", sampling: "focused" }, { name: "ehrenfest" }].map((method) =>
    solve(biasedSpin(method, 64)),
  );
  expectNear(final(focused, "diabatic-population"), final(meanField, "diabatic-population"), 1e-9);
});

test.each([
  [{ name: "pldm" }, 3, { adiabatic: 1 }],
  [
    { name: "spin-pldm" },
    3,
    {
      amplitudes: [
        [0.6, 0],
        [0, 0],
        [0, 0.8],
      ],
    },
  ],
  [{ name: "spin-pldm", sampling: "full" }, 6, { diabatic: 2 }],
  [{ name: "spin-pldm" }, 6, { adiabatic: 2 }],
])("with no nuclei, %o is exact for %i states from %j", (method, states, state) => {
  expectExactWithoutBath(method, states, { state, samples: 50_000 });
});

test.each(["sqc", "pldm", "spin-pldm"])("%s is exact for a complex potential of two states with no nuclei", (name) => {
  expectExactWithoutBath({ name }, 2, {
    model: {
      imaginary: [
        [0, 0.4],
        [-0.4, 0],
      ],
    },
  });
});

test("sqc takes 1,024 states, and warns that few trajectories then lie in a window", () => {
  const { warnings } = solve({
    samples: 500,
    model: { ring: { sites: 1024, energies: 0, hopping: -1 } },
    initial: { state: { diabatic: 0 } },
    method: { name: "sqc" },
    time: { step: 0.5, end: 4, every: 4 },
  });
  expect(warnings).toEqual([expect.stringMatching(/lie in a window/)]);
});

import { expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { aggregate, blochOf, brownian, debye, fmo, lineBroadening, SZ, spinBoson } from "../support/heom-jobs.js";
import { referenceRows } from "../support/paper-models.js";
import { solve } from "../support/solve.js";

test.each([
  ["sb", spinBoson(debye(0.25, 1), 0.5), 3e-4],
  ["sb", spinBoson(debye(0.25, 1), 0.5, { method: { expansion: "matsubara" } }), 3e-4],
  ["relaxed", spinBoson(debye(0.25, 1), 0.5, { centre: "relaxed" }), 3e-4],
  ["cold", spinBoson(debye(0.125, 2.5), 5), 3e-4],
  ["brownian", spinBoson(brownian(0.2, 2, 0.5), 1), 3e-4],
  ["ohmic", spinBoson({ ohmic: { kondo: 0.1, cutoff: 2.5 } }, 5), 5e-4],
  ["ohmic", spinBoson({ ohmic: { kondo: 0.1, cutoff: 2.5 } }, 5, { method: { terms: 8 } }), 5e-4],
  ["ohmic", { ...spinBoson({}, 5), model: { name: "spin-boson", parameters: { bias: 1 } } }, 5e-4],
])("the whole spin-boson curve %s (%#)", (name, job, tolerance) => {
  expectNear(
    blochOf(solve(job)),
    referenceRows("heom-spin-boson").map((row) => [row[name], row[`${name}_re`], row[`${name}_im`]]),
    tolerance,
  );
});

test("FMO at depth 6 with no thermal term", () => {
  const { results } = solve(fmo({ depth: 6, terms: 0, tolerance: 1e-4 }));
  expect(results.matrices.mean).toBe(1716);
  expectNear(
    results["diabatic-population"].mean.map((row) => row.slice(0, 3)),
    referenceRows("heom-fmo").map((row) => [0, 1, 2].map((site) => row[`depth6_terms0_p${site}`])),
    2e-4,
  );
});

test("FMO with no options is within the tolerance and the reference's own error", () => {
  const { results, warnings } = solve(fmo({}));
  expectNear(
    results["diabatic-population"].mean,
    referenceRows("heom-fmo").map((row) => [0, 1, 2, 3, 4, 5, 6].map((site) => row[`p${site}`])),
    1e-3 + 4e-4,
  );
  expect(warnings).toEqual([]);
});

const DIMER = [
  [2.5, -1],
  [-1, 1.5],
];

test.each([
  ["monomer", aggregate([[2]], [1]), 3e-4],
  ["dimer", aggregate(DIMER, [1, 0.5]), 1e-3],
])("the dipole correlation of a %s", (name, job, tolerance) => {
  expectNear(
    solve(job).results["dipole-correlation"].mean,
    referenceRows("heom-absorption").map((row) => [row[`${name}_re`], row[`${name}_im`]]),
    tolerance,
  );
});

const debyeJ = (w) => (2 * 0.2 * w * 1.5) / (w * w + 2.25);
const brownianJ = (damping) => (w) => (2 * 0.2 * damping * 4 * w) / ((4 - w * w) ** 2 + (damping * w) ** 2);
const twoPeaks = (w) => (w < 12 ? 0.1 * w * (Math.exp(-w) + 2 * Math.exp(-8 * (w - 3) ** 2)) : 0);
const comb = (w) => [2, 2.5, 3.3, 3.6].reduce((sum, peak) => sum + 0.06 * w * Math.exp(-200 * (w - peak) ** 2), 0);
const combRows = Array.from({ length: 2001 }, (_, k) => [k / 400, comb(k / 400)]);
const rows = Array.from({ length: 2401 }, (_, k) => [k / 200, twoPeaks(k / 200)]);

test.each([
  [
    "a Debye pole on the first Matsubara pole",
    debye(0.2, 1.5),
    debyeJ,
    (2 * Math.PI) / 1.5,
    { expansion: "matsubara", terms: 16 },
  ],
  ["a Debye pole on a Padé pole", debye(0.2, 1.5), debyeJ, (2 * Math.PI) / 1.5, { terms: 8 }],
  ["a critically damped oscillator", brownian(0.2, 2, 4), brownianJ(4), 1],
  ["an overdamped oscillator", brownian(0.2, 2, 9), brownianJ(9), 1],
  ["a cold and barely damped oscillator", brownian(0.2, 2, 0.05), brownianJ(0.05), 6],
  [
    "a table of peaks that the run cannot tell apart",
    { tabulated: { file: combRows, units: ["au"], convention: "j" } },
    comb,
    2,
  ],
  ["a table with two peaks", { tabulated: { file: rows, units: ["au"], convention: "j" } }, twoPeaks, 2],
  [
    "a cubic formula",
    { formula: { density: "0.2 * w^3 * exp(-w)", highest: 40 } },
    (w) => 0.2 * w ** 3 * Math.exp(-w),
    2,
  ],
  [
    "a sub-Ohmic formula",
    { formula: { density: "0.05 * w^0.75 * exp(-w)", highest: 30 } },
    (w) => 0.05 * w ** 0.75 * Math.exp(-w),
    2,
  ],
])("pure dephasing from a relaxed start is exact with %s", (_, density, J, beta, method = {}) => {
  const amplitudes = [
    [0.6, 0],
    [0.8, 0],
  ];
  const document = solve(
    spinBoson({}, beta, {
      end: 5,
      method,
      model: { potential: SZ, baths: [{ state: 1, ...density }] },
      initial: { state: { amplitudes }, bath: { centre: "relaxed" } },
    }),
  );
  const exact = Array.from({ length: 11 }, (_, k) => {
    const [re, im] = lineBroadening(J, beta, k / 2, 100_000);
    // The bath starts displaced by the population 0.64 of state 1. Its pull is the sine part of the broadening.
    const pull = im - lineBroadening(J, beta, 1e4 * k, 100_000)[1] / 2e4;
    const phase = im - k - 2 * 0.64 * pull;
    return [0.36, 0.48 * Math.exp(-re) * Math.cos(phase), 0.48 * Math.exp(-re) * Math.sin(phase)];
  });
  expectNear(blochOf(document), exact, 2e-4);
});

test("seven sites with no bath, in wavenumbers, follow the eigenvectors of their Hamiltonian", () => {
  const job = { ...fmo({ tolerance: 1e-6 }), model: { name: "fmo", parameters: { reorganisation: 0 } } };
  const exact = solve({ ...job, samples: 1, method: { name: "ehrenfest" }, time: { ...job.time, step: "0.1 fs" } });
  expectNear(solve(job).results["diabatic-population"].mean, exact.results["diabatic-population"].mean, 1e-6);
});

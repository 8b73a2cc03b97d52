import { expect, test } from "vitest";
import { expectNear } from "../../../support/assertions.js";
import { valueAt, withinErrors } from "../../../support/comparisons.js";
import { referenceRows } from "../../../support/paper-models.js";
import { expectAgreement, expectConservation, expectRows } from "../../../support/path-integral-checks.js";
import { fixedStart, oscillators } from "../../../support/path-integral-jobs.js";
import { final, solve } from "../../../support/solve.js";
import { changed } from "../../../support/validation-jobs.js";

const job = (numeral, method, rest = {}) =>
  changed({ seed: 1, samples: 64, method: { name: "mv-rpmd", ...method }, ...rest }, oscillators(numeral));
const means = (document, name) => document.results[name].mean;
const PRECISE = { tolerance: 1e-9 };
const TO_TWO = { time: { step: 0.0001, end: 2, every: 1 } };

test.each([PRECISE, { integrator: "adams-bashforth-moulton" }])(
  "one trajectory of model II meets the reference: %o",
  (method) => {
    const document = solve(job("II", { ...method, "fixed-start": fixedStart(5, 2) }, TO_TWO));
    expectNear(means(document, "traced-position"), [-0.247164, 0.018732, 0.286898], 1e-4);
    expectNear(means(document, "traced-theta"), [0.241125, 0.279305, 0.313354], 1e-4);
    expectNear(
      means(document, "traced-population"),
      [-0.743662, 0.828944, -0.116942].map((first) => [first, 1 - first]),
      1e-4,
    );
    expectNear(means(document, "traced-reduced-energy"), Array(3).fill(17.900146), 1e-4);
  },
);

test("so does the mean-field trajectory from the same beads", () => {
  const document = solve(job("II", { name: "mean-field-rpmd", ...PRECISE, "fixed-start": fixedStart(5, 0) }, TO_TWO));
  expectNear(means(document, "traced-position").slice(1), [-0.156323, -0.028386], 1e-5);
  expectNear(means(document, "traced-theta")[0], 2.921205, 1e-5);
  expectNear(means(document, "traced-reduced-energy"), Array(3).fill(5.152614), 1e-5);
});

test("the fixed steps are of fourth order, and take two force calls each", () => {
  const run = (method, step) =>
    solve(
      job("II", { name: "mean-field-rpmd", ...method, "fixed-start": fixedStart(5, 0) }, { time: { step, end: 2 } }),
    );
  const exact = final(run({ tolerance: 1e-13 }, 0.1), "traced-theta");
  const [coarse, fine] = [0.005, 0.0025].map((step) => run({ integrator: "adams-bashforth-moulton" }, step));
  const errors = [coarse, fine].map((document) => final(document, "traced-theta") - exact);
  expectNear(Math.log2(errors[0] / errors[1]), 4, 0.3);
  expect(means(fine, "force-calls") - means(coarse, "force-calls")).toBe(800);
});

test("the mean-field correlation of model I, from the squared displacement", () => {
  const method = {
    name: "mean-field-rpmd",
    correlation: "displacement",
    sweeps: 1000,
    trajectories: 10,
    "sweeps-between": 6,
  };
  const document = solve(job("I", method, { samples: 200, time: { step: 0.1, end: 4, every: 0.5 } }));
  const at = (t) => valueAt(document, "position-correlation", t, 0);
  const rows = referenceRows("mv-rpmd-correlation").filter(({ t }) => t <= 4);
  expectRows(rows.map(({ t, I_mf, I_mf_err }) => withinErrors(at(t), I_mf, { sigmas: 4, theirs: I_mf_err })));
});

test("mapping trajectories of model I, with the sign left out, start along the reference", () => {
  const time = { step: 0.05, end: 1.5, every: 0.5 };
  const document = solve(job("I", { trajectories: 16, biased: true, "force-call-limit": 20_000 }, { time }));
  const rows = referenceRows("mv-rpmd-correlation").filter(({ t }) => t <= 1.5);
  const at = (t) => valueAt(document, "biased-position-correlation", t, 0);
  expectRows(rows.map((row) => withinErrors(at(row.t), row.I_mv_nosign, { sigmas: 4, theirs: row.I_mv_nosign_err })));
  expect(at(0).error).toBeLessThan(0.1);
});

test("the correlation of semiclassical populations starts at its value for two beads", () => {
  const method = { name: "mv-rpmd", beads: 2, trajectories: 100, "sweeps-between": 3, "burn-in": 20 };
  const document = solve({
    seed: 1,
    samples: 128,
    beta: 1,
    model: { name: "two-level" },
    method,
    time: { step: 1e-9, end: 1e-9 },
  });
  const slice = [Math.exp(-0.25), Math.exp(0.25)].map((decay, n) => [0, 1].map((k) => (n === k ? decay : -decay / 2)));
  const paths = slice.map((row, n) => row.map((element, k) => element * slice[k][n]));
  const [partition, sum] = [paths.flat().reduce((a, b) => a + b), (row) => row[0] + row[1]];
  // At one bead the square of (|z|^2 - 1) / 2 stands for the projector plus 1/4.
  const expected = paths.map((row, n) =>
    row.map((weight, k) => (weight / partition + (n === k ? sum(row) / partition + 0.25 : 0)) / 2),
  );
  expectAgreement(document, { "semiclassical-population-correlation": [expected, expected] }, 0.03);
});

test.each([
  [5, 3, "symmetric", "mv-rpmd"],
  [3, 34, "asymmetric", "mean-field-rpmd"],
])(
  "the forces conserve the energy of %i states on %i beads, with %s slices and both kinds of bath: %s",
  expectConservation,
);

test("a bath moves as its modes do when they are typed in as coordinates", () => {
  const start = fixedStart(3, 2);
  const padded = {
    ...start,
    position: start.position.map(([x]) => [x, 0, 0]),
    momentum: start.momentum.map(([p]) => [p, 0, 0]),
  };
  const run = (model, beads) =>
    solve({ beta: 1, model, method: { name: "mv-rpmd", beads: 3, ...PRECISE, "fixed-start": beads }, ...TO_TWO });
  const [withBaths, typedIn] = [
    run(
      {
        coordinates: { x: { mass: 2 } },
        common: "x^2",
        potential: [
          ["x", 0.5],
          [0.5, "-x"],
        ],
        baths: [
          { coordinate: "x", frequencies: [1.5], couplings: [0.9], mass: 3 },
          { state: 1, frequencies: [0.8], couplings: [0.6] },
        ],
      },
      start,
    ),
    run(
      {
        coordinates: { x: { mass: 2 }, a: { mass: 3 }, b: { mass: 1 } },
        common: "x^2 + 3 * 1.5^2 * (a - 0.9 * x / (3 * 1.5^2))^2 / 2 + 0.8^2 * b^2 / 2",
        potential: [
          ["x", 0.5],
          [0.5, "-x + 0.6 * b"],
        ],
      },
      padded,
    ),
  ];
  for (const name of ["traced-population", "traced-reduced-energy"])
    expectNear(means(withBaths, name), means(typedIn, name), 1e-6);
  expectNear(
    means(withBaths, "traced-position"),
    means(typedIn, "traced-position").map(([x]) => x),
    1e-6,
  );
});

test("work is capped by force calls, and each failure is counted by its cause", () => {
  const run = (method, step) =>
    solve(job("I", { trajectories: 4, "burn-in": 20, ...method }, { time: { step, end: 2 } }));
  const capped = run({ "force-call-limit": 600 }, 0.05);
  const [, , stalled, crossed] = means(capped, "failed-trajectories");
  expect([stalled > 20, crossed]).toEqual([true, 0]);
  expect(means(capped, "force-calls")).toBeLessThanOrEqual(606);
  expect(capped.warnings).toContainEqual(
    expect.stringContaining(`${stalled} of 256 trajectories needed more than method.force-call-limit`),
  );

  const [, drifted, none, nodes] = means(run({ integrator: "adams-bashforth-moulton" }, 0.02), "failed-trajectories");
  expect([drifted > 0, none, nodes > 0]).toEqual([true, 0, true]);
  expect(() => run({ "force-call-limit": 12 }, 0.05)).toThrow(/There is no result: 256 of 256/);
});

test("a trajectory that reaches a hole in the potential counts as not finite", () => {
  const document = solve({
    samples: 16,
    beta: 1,
    model: { coordinates: { x: { mass: 1 } }, potential: "x^2 / 2 + 1e-9 * (x + 1.5) * sqrt(x + 1.5)" },
    method: { name: "mean-field-rpmd", beads: 1, trajectories: 20 },
    time: { step: 0.1, end: 7 },
  });
  // The energy is exponentially distributed, less the share of starts that lie in the hole.
  const [holed, ...others] = means(document, "failed-trajectories");
  expectNear(holed / 320, (Math.exp(-1.125) - 0.0668) / (1 - 0.0668), 0.1);
  expect(others).toEqual([0, 0, 0]);
});

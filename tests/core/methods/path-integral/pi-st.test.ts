import { expect, test } from "vitest";
import { expectNear } from "../../../support/assertions.js";
import { valueAt, within } from "../../../support/comparisons.js";
import { referenceRows } from "../../../support/paper-models.js";
import { expectAgreement, expectRows } from "../../../support/path-integral-checks.js";
import { PI_ST_MODELS, rowsOf } from "../../../support/path-integral-jobs.js";
import { example, solve } from "../../../support/solve.js";
import { changed } from "../../../support/validation-jobs.js";

const job = (numeral, method, rest = {}) => ({
  seed: 1,
  samples: 64,
  ...PI_ST_MODELS[numeral],
  method: { name: "pi-st", ...method },
  ...rest,
});
const CORRELATIONS = referenceRows("pi-st-correlation");

test("eight beads on model I give the transfer matrix's density on each state", () => {
  const density = { from: -4.125, to: 4.125, bins: 33 };
  const document = solve(changed(example("pi-st"), { "method.sweeps": 1500, "method.density": density }));
  const rows = referenceRows("pi-st-model1-density").filter(({ R }) => Math.abs(R) <= 4);
  const byState = ["b8_1", "b8_2"].map((column) => rows.map((row) => row[column]));
  expectAgreement(document, { "state-density": byState, density: rows.map((row) => row.b8_1 + row.b8_2) }, 0.01);
});

test("one bead has no sign and the classical energy", () => {
  const [row] = referenceRows("pi-st-equilibrium").filter(({ model, beads }) => model === "II" && beads === 1);
  const document = solve(job("II", { beads: 1, sweeps: 6000 }));
  expectAgreement(document, { energy: row.energy }, 4e-5);
  expectAgreement(document, { "diabatic-population": [row.pop_1, row.pop_2, row.pop_3], position: row.mean_R }, 0.01);
  expectNear(document.results["mean-sign"].mean, 1, 0.01);
});

test.each(["linearised", "herman-kluk"])(
  "%s trajectories are exact for two levels with no nuclei",
  (representation) => {
    const document = solve(
      job(
        "III",
        { beads: 8, sweeps: 4000, trajectories: 16_000, representation },
        { time: { step: 0.5, end: 3, every: 1 } },
      ),
    );
    const rows = CORRELATIONS.filter(({ t }) => [0, 1, 2, 3].includes(t));
    const at = (t, part) => valueAt(document, "population-correlation", t, 0, 0, part);
    expectRows(
      rows.flatMap(({ t, III_b8, III_exact_im }) => [
        within(at(t, 0), III_b8, 0.03),
        within(at(t, 1), III_exact_im, 0.03),
      ]),
    );
    expectRows(rowsOf(document, { "mean-sign": [0.391, 0.015] }));
  },
);

test("linearised trajectories on model IV follow the Wigner function of four beads", () => {
  const document = solve(
    job("IV", { beads: 4, sweeps: 4000, trajectories: 16_000 }, { time: { step: 0.1, end: 2, every: 0.5 } }),
  );
  const rows = CORRELATIONS.filter(({ t }) => [0.5, 1, 1.5, 2].includes(t));
  expectRows(
    rows.map(({ t, IV_lsc_b4 }) => within(valueAt(document, "population-correlation", t, 0, 0, 0), IV_lsc_b4, 0.012)),
  );
});

test("a sign that the samples cannot tell from zero is reported, and one that they can is not", () => {
  const warnings = (beads) => solve(job("I", { beads, sweeps: 100 })).warnings;
  expect(warnings(40)).toEqual([expect.stringMatching(/^The mean sign, .* cannot be told from zero/)]);
  expect(warnings(4)).toEqual([]);
});

test("a correlation whose norm is lost in noise is reported", () => {
  const { warnings } = solve(job("IV", { beads: 4, sweeps: 50, trajectories: 2 }, { time: { step: 0.1, end: 0.1 } }));
  expect(warnings).toEqual([
    expect.stringMatching(/At t = 0 the norm of the correlation from state \d cannot be told/),
  ]);
});

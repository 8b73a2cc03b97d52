import { expect, test } from "vitest";
import { compilePointwise } from "../../../../core/kernel/pointwise.js";
import { real } from "../../../../core/kernel/values.js";
import { linearised } from "../../../../core/methods/path-integral/correlation/initial-values.js";
import { expectNear } from "../../../support/assertions.js";
import { valueAt, within } from "../../../support/comparisons.js";
import { referenceRows } from "../../../support/paper-models.js";
import { expectAgreement, expectRows } from "../../../support/path-integral-checks.js";
import { PI_ST_MODELS, rowsOf } from "../../../support/path-integral-jobs.js";
import { resolveJob } from "../../../support/resolve.js";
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

test("the Wigner transforms give the overlap of the two half slices, and one projector on a state between them", () => {
  const [{ model }, tau, apart] = [resolveJob(job("IV", {})), 0.7, 0.9];
  const [first, last] = [
    [0.6, -1.1],
    [0.8, 0.5],
  ];
  const ends = [first, last].map((vector, k) => ({ position: [real(k * apart)], vector: vector.map(real) }));
  const representation = linearised({ model, tau });
  const sample = compilePointwise(6, (normals) => {
    const unused = [...normals];
    const {
      points: [end],
      factors,
    } = representation.draw(ends, { normalPair: () => unused.splice(0, 2) });
    const evolved = representation.evolved(undefined, { paths: [{ end }] });
    return factors.flatMap((factor) => evolved.map((later) => factor.mul(later).re));
  });
  // Quadratures of a unit Gaussian, as [point, weight]. The first is exact for the quartic in the mapping variables.
  const hermite = [-1, 0, 1].map((k) => [k * Math.sqrt(3), k === 0 ? 2 / 3 : 1 / 6]);
  const even = Array.from({ length: 33 }, (_, k) => k / 2 - 8).map((x) => [
    x,
    Math.exp((-x * x) / 2) / Math.sqrt(8 * Math.PI),
  ]);
  const rules = [hermite, even, hermite, hermite, hermite, hermite];
  const nodes = rules.reduce((so, rule) => so.flatMap((node) => rule.map((one) => [...node, one])), [[]]);
  const weights = nodes.map((node) => node.reduce((product, [, weight]) => product * weight, 1));
  const means = sample(rules.map((_, k) => nodes.map((node) => node[k][0]))).map((values) =>
    values.reduce((sum, value, k) => sum + value * weights[k], 0),
  );
  // Two half slices of a free particle make a whole one. Each of the two transforms leaves out a factor 2.
  const overlap = Math.exp((-model.coordinates[0].mass * apart ** 2) / (2 * tau)) / 4;
  expectNear(means, [first[0] * last[0] * overlap, 0, 0, first[1] * last[1] * overlap], 1e-10);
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

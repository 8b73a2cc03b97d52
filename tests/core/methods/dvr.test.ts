import { expect, test } from "vitest";
import { expectNear } from "../../support/assertions.js";
import { referenceRows } from "../../support/paper-models.js";
import { oscillators, PCET_MODELS, PCET_STATES, PI_ST_GRIDS, PI_ST_MODELS } from "../../support/path-integral-jobs.js";
import { resolveJob } from "../../support/resolve.js";
import { example, outcomeOf, solve } from "../../support/solve.js";
import { axis, changed } from "../../support/validation-jobs.js";

const exact = (rest, ...grid) => ({ ...rest, method: { name: "dvr", grid } });
const exactRow = (file, numeral) =>
  referenceRows(file).find(({ model, beads }) => model === numeral && beads === "exact");

/** The density on a state at the points of the reference, which are among those of the grid. */
function expectDensity({ results }, state, rows, coordinate, column, tolerance) {
  const { axes, mean } = results["state-density"];
  const found = rows.map((row) => mean[state][axes[1].values.findIndex((x) => Math.abs(x - row[coordinate]) < 1e-9)]);
  expectNear(
    found,
    rows.map((row) => row[column]),
    tolerance,
  );
}

test.each([
  ["I", "pi-st-model1-density"],
  ["II", "pi-st-model2-density"],
])("the equilibrium of model %s of Ananth and Miller", (numeral, densities) => {
  const document = solve(exact(PI_ST_MODELS[numeral], PI_ST_GRIDS[numeral]));
  const { energy, "diabatic-population": populations, position } = document.results;
  const row = exactRow("pi-st-equilibrium", numeral);
  expectNear(
    [energy.mean / row.energy, populations.mean[0] / row.pop_1, position.mean[0] / row.mean_R],
    [1, 1, 1],
    1e-4,
  );
  for (const state of populations.mean.keys())
    expectDensity(document, state, referenceRows(densities), "R", `exact_${state + 1}`, 1e-5);
  expect(document.warnings).toEqual([]);
});

test.each(["I", "II", "III", "IV"])("the Kubo correlation of model %s of Ananth (2013)", (numeral) => {
  const document = solve(changed(example("dvr"), { model: oscillators(numeral).model }));
  expectNear(
    document.results["position-correlation"].mean,
    referenceRows("mv-rpmd-kubo").map((row) => row[numeral]),
    1e-5,
  );
  expectNear(document.results.energy.mean, exactRow("mv-rpmd-equilibrium", numeral).energy, 1e-5);
  expectDensity(document, 0, referenceRows("mv-rpmd-density"), "R", `${numeral}_exact_1`, 2e-5);
});

test("the correlation of populations, with and without nuclei", () => {
  const time = { step: 0.25, end: 5, every: 0.25 };
  const [bare, coupled] = [
    solve(exact({ ...PI_ST_MODELS.III, time })),
    solve(exact({ ...PI_ST_MODELS.IV, time }, axis(-8, 8, 64))),
  ];
  const rows = referenceRows("pi-st-correlation");
  const first = (document) => document.results["population-correlation"].mean.map(([[parts]]) => parts);
  expectNear(
    first(bare),
    rows.map((row) => [row.III_exact, row.III_exact_im]),
    1e-5,
  );
  expectNear(
    first(coupled).map(([re]) => re),
    rows.map((row) => row.IV_exact),
    1e-5,
  );
  // For two levels at +-r, the part of sz along the field stays, and the rest turns at 2 r with the weight tanh(r) / r.
  const r = Math.hypot(0.5, 1);
  const kubo = (t) => (1 - Math.tanh(r) / r + (0.25 + (Math.cos(2 * r * t) * Math.tanh(r)) / r) / r ** 2) / 4;
  expectNear(
    bare.results["kubo-population-correlation"].mean.map(([[value]]) => value),
    rows.map(({ t }) => kubo(t)),
    1e-12,
  );
});

test("the three models of proton-coupled electron transfer, without their bath", () => {
  for (const [numeral, name] of Object.entries(PCET_MODELS)) {
    const { results } = solve(
      exact({ model: { name, parameters: { modes: 0 } }, temperature: "300 K" }, axis(-6, 8, 100)),
    );
    const row = exactRow("pcet-equilibrium", numeral);
    expectNear(
      results["diabatic-population"].mean,
      PCET_STATES.map((state) => row[state]),
      2e-5,
    );
    expectNear([results.energy.mean * 100, ...results.position.mean], [row.energy * 100, row.mean_s], 1e-4);
  }
});

const PLANE = { coordinates: { x: { mass: 1 }, y: { mass: 4 } }, potential: "x^2 / 2 + 4.5 * (y - 0.5)^2" };

test("two coordinates have the levels, density and Kubo correlations of two oscillators", () => {
  const written = exact(
    { model: PLANE, beta: 4, time: { step: 1, end: 2, every: 1 } },
    axis(-5, 5.5, 19),
    axis(-1.5, 2.7, 18),
  );
  const { results } = solve(changed(written, { "method.levels": 4, "method.density": { coordinate: "y" } }));
  expectNear(results["level-energy"].mean, [1.25, 2.25, 2.75, 3.25], 1e-5);
  expectNear(
    results["position-correlation"].mean,
    [0, 1, 2].map((t) => [Math.cos(t) / 4, 0.25 + Math.cos(1.5 * t) / 36]),
    1e-5,
  );
  const variance = 1 / (12 * Math.tanh(3));
  const gaussian = (y) => Math.exp(-((y - 0.5) ** 2) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);
  expectNear(results.density.mean, results.density.axes[0].values.map(gaussian), 1e-4);
});

test("a grid that is too narrow or too coarse is reported", () => {
  const { warnings } = solve(exact({ model: PLANE, beta: 4 }, axis(-1.5, 1.5, 10), axis(-3, 4, 10)));
  expect(warnings).toContainEqual(expect.stringMatching(/ends of the grid in x/));
  expect(warnings).toContainEqual(expect.stringMatching(/highest momentum of the grid in y/));
});

test("with no temperature there are only levels", () => {
  expect(solve(exact({ model: { name: "two-level" } })).results).toEqual({
    "level-energy": expect.objectContaining({
      mean: [-1, 1].map((side) => expect.closeTo(side * Math.hypot(0.5, 1), 12)),
    }),
  });
});

test("pauses change no bit", () => {
  const job = resolveJob(changed(example("dvr"), { "method.grid": [axis(-6, 6, 16)], "time.end": 1 }));
  expect(outcomeOf(job, { pause: true })).toEqual(outcomeOf(job));
});

test.each([
  [{ model: { name: "pcet-1" } }, /cannot treat a bath/],
  [{ "method.grid": [] }, /0 axes for 1 coordinate/],
  [{ "method.grid": [axis(0, 1, 3000)] }, /6000 basis functions/],
  [{ beta: undefined }, /^temperature is missing/],
  [{ model: { coordinates: { x: { mass: 1 } }, potential: "log(x)" } }, /not finite at every point/],
])("it refuses %j", (settings, message) => {
  expect(() => solve(changed(example("dvr"), settings))).toThrow(message);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { wasmBackend } from "../../core/kernel/kernel.js";
import { expectNear } from "../support/assertions.js";
import { exampleWith, valueAt, within } from "../support/comparisons.js";
import { native, TOOLCHAIN } from "../support/kernels.js";
import { referenceRows } from "../support/paper-models.js";
import {
  expectAgreement,
  expectConservation,
  expectRows,
  expectWeightedStart,
} from "../support/path-integral-checks.js";
import { cellsOfResult, entangled, oscillators, PI_ST_MODELS, pcetJob, rowsOf } from "../support/path-integral-jobs.js";
import { diabat, jobFile, resultText } from "../support/processes.js";
import { resolveJob } from "../support/resolve.js";
import { example, outcomeOf, solve } from "../support/solve.js";
import { changed, validationJob } from "../support/validation-jobs.js";

const fastest = () => ({ backends: [TOOLCHAIN ? native(TOOLCHAIN.width) : wasmBackend] });

test("eight beads on model I give the transfer matrix's values with the sign, and others without it", () => {
  const density = { from: -4.125, to: 4.125, bins: 33 };
  const document = solve(changed(example("pi-st"), { "method.biased": true, "method.density": density }));
  expectRows(
    rowsOf(document, {
      energy: [5.3064e-5, 5e-7],
      "diabatic-population": [0.6439, 0.012],
      "mean-sign": [0.647, 0.006],
      "biased-energy": [5.94e-5, 5e-7],
      "biased-diabatic-population": [0.606, 0.012],
    }),
  );
  const rows = referenceRows("pi-st-model1-density").filter(({ R }) => Math.abs(R) <= 4);
  const byState = ["b8_1", "b8_2"].map((column) => rows.map((row) => row[column]));
  expectAgreement(document, { "state-density": byState, density: rows.map((row) => row.b8_1 + row.b8_2) }, 0.01);
  expect(document.warnings).toEqual([]);
});

test("four beads on the three states of model II", () => {
  expectRows(
    rowsOf(
      solve({
        seed: 1,
        samples: 64,
        ...PI_ST_MODELS.II,
        method: { name: "pi-st", beads: 4, sweeps: 16_000, biased: true },
      }),
      {
        energy: [6.833e-3, 8e-5],
        "diabatic-population": [[0.6816, 0.2179, 0.1004], 0.008],
        "mean-sign": [0.67, 0.012],
        "biased-energy": [7.85e-3, 8e-5],
        "biased-diabatic-population": [0.583, 0.008],
      },
    ),
  );
});

test("the equilibrium of model IV needs its sign", () => {
  expectRows(
    rowsOf(
      solve(
        changed({ seed: 1, samples: 64, method: { name: "mv-rpmd", sweeps: 16_000, biased: true } }, oscillators("IV")),
      ),
      {
        position: [0.904, 0.07],
        "squared-centroid": [1.999, 0.11],
        "diabatic-population": [0.0479, 0.026],
        "mean-sign": [0.097, 0.007],
        "biased-position": [0.57, 0.07],
        "biased-squared-centroid": [1.61, 0.11],
        "biased-diabatic-population": [0.215, 0.026],
      },
    ),
  );
});

test("the mean-field correlation of model I, by either estimator", () => {
  const time = { step: 0.1, end: 4, every: 0.5 };
  const run = (method) =>
    solve(
      changed(
        { seed: 1, samples: 200, method: { name: "mean-field-rpmd", "sweeps-between": 6, ...method }, time },
        oscillators("I"),
      ),
    );
  const [product, displacement] = [run({}), run({ correlation: "displacement", sweeps: 1000, trajectories: 10 })];
  const at = (document, t) => valueAt(document, "position-correlation", t, 0);
  expectRows([within(at(product, 2), 0.353, 0.08), within(at(product, 4), -1.714, 0.14)]);
  // It has a tenth of the trajectories.
  expect(at(displacement, 0.5).error).toBeLessThan(at(product, 0.5).error);
});

test("sums are merged and divided once: chains of one sweep, whose own ratios know nothing of the sign, give the signed mean", () => {
  const written = changed(
    { seed: 1, samples: 192_000, method: { name: "mv-rpmd", sweeps: 1, "burn-in": 24, biased: true } },
    oscillators("IV"),
  );
  const document = solve(written);
  expectAgreement(document, { "diabatic-population": [0.0478727, 0.9521273] }, 0.0119);
  // The mean of the chains' own ratios is this, and that of small blocks has no value at all, as their signs often cancel.
  expectNear(document.results["biased-diabatic-population"].mean[0], 0.215, 0.02);
});

test("both estimators of the population give the equilibrium of the symmetric slices", () => {
  const model = { name: "displaced-oscillators", parameters: { offset: 1, coupling: 1 } };
  const { temperature: _, ...written } = pcetJob("", { beads: 4, sweeps: 16_000, biased: true }, { model, beta: 1 });
  expectRows(
    rowsOf(solve(written), {
      "diabatic-population": [0.3057, 0.025],
      "semiclassical-population": [0.3057, 0.025],
      position: [0.404, 0.05],
      "mean-sign": [0.161, 0.01],
      "biased-diabatic-population": [0.37, 0.025],
      "biased-position": [0.262, 0.05],
    }),
  );
});

test.each([
  ["pcet-2", [0.419, 0.111, 0.045, 0.426]],
  ["pcet-3", [0.312, 0.01, 0.395, 0.283]],
])(
  "the weighted start of %s holds the surface, and has the reference populations without the sign",
  expectWeightedStart,
);

test("three thousand mapping trajectories of model I, with the sign left out", () => {
  const settings = { samples: 24, "method.trajectories": 125, time: { step: 0.05, end: 6, every: 2 } };
  const document = solve(validationJob("mv-rpmd-oscillators", settings), fastest());
  const at = (t) => valueAt(document, "biased-position-correlation", t, 0);
  expectRows([1.549, 0.061, -0.732, 0.933].map((expected, k) => within(at(2 * k), expected, 0.15)));
});

test("the forces conserve the energy for any number of states and beads", () => {
  const [states, beads] = [fc.integer({ min: 1, max: 6 }), fc.constantFrom(1, 2, 3, 7, 33)];
  const [slice, name] = [fc.constantFrom("asymmetric", "symmetric"), fc.constantFrom("mv-rpmd", "mean-field-rpmd")];
  fc.assert(fc.property(states, beads, slice, name, expectConservation), {
    numRuns: 6,
    examples: [[2, 40, "asymmetric", "mv-rpmd"]],
  });
});

test("the three weights give one equilibrium for five states, two coordinates and two baths", () => {
  const run = (name, sweeps) =>
    solve({ seed: 1, samples: 32, beta: 0.7, model: entangled(5), method: { name, beads: 2, sweeps } });
  const reference = run("mean-field-rpmd", 4000);
  for (const document of [run("pi-st", 2000), run("mv-rpmd", 3000)]) {
    for (const name of ["energy", "diabatic-population", "position"]) {
      const theirs = cellsOfResult(reference, name);
      const rows = cellsOfResult(document, name).map((cell, k) =>
        within(cell, theirs[k].measured, 4 * Math.hypot(cell.error, theirs[k].error)),
      );
      expectRows(rows);
      expect(Math.max(...rows.map(({ error }) => error))).toBeLessThan(0.1);
    }
  }
});

test("Herman-Kluk pairs on model IV start along the reference, at any width", () => {
  const settings = { samples: 64, "method.sweeps": 4000, "method.trajectories": 12_000, time: { step: 0.1, end: 0.5 } };
  const document = solve(validationJob("pi-st-herman-kluk", { ...settings, "method.widths": [0.55] }));
  const rows = [0.5, 0.388].map((expected, k) => {
    const found = valueAt(document, "population-correlation", k / 2, 0, 0, 0);
    return within(found, expected, 4 * found.error);
  });
  expectRows(rows);
  expect(rows[1].error).toBeLessThan(0.012);
});

test("the errors of signed means are as large as their spread over seeds", () => {
  const seeds = 60;
  const document = solve(
    exampleWith("pi-st", { samples: 32, "method.sweeps": 1000, scan: { seed: [...Array(seeds).keys()] } }),
  );
  const exact = { energy: 5.30637e-5, position: -0.505153, "mean-sign": 0.647 };
  for (const [name, expected] of Object.entries(exact)) {
    const squares = cellsOfResult(document, name).map(({ measured, error }) => ((measured - expected) / error) ** 2);
    expectNear(Math.sqrt(squares.reduce((a, b) => a + b) / seeds), 1, 3 / Math.sqrt(2 * seeds));
  }
});

const SMALL = [
  ["mv-rpmd", { samples: 20, "method.sweeps": 50, "method.trajectories": 5, "method.force-call-limit": 20_000 }],
  [
    "pi-st-correlation",
    { samples: 20, "method.sweeps": 3000, "method.trajectories": 300, "method.representation": "herman-kluk" },
  ],
  [
    "pcet",
    { samples: 10, "method.trajectories": 2, "method.surface.ensemble": "plain", "method.force-call-limit": 3000 },
  ],
];

test.skipIf(!TOOLCHAIN).each(SMALL)(
  "%s gives the same bits when the back ends take turns at every pause",
  (name, settings) => {
    const job = resolveJob(exampleWith(name, settings));
    expect(outcomeOf(job, { backends: [wasmBackend, native(TOOLCHAIN.width)], pause: true })).toEqual(outcomeOf(job));
  },
);

test("trajectories of very different costs give the same bytes on more threads, and in an extended run", async () => {
  const { file, out } = jobFile(exampleWith("mv-rpmd", { ...SMALL[0][1], samples: 45 }));
  const run = async (folder, ...flags) => {
    expect((await diabat(["run", file, "--out", folder, "--backend", "wasm", ...flags])).code).toBe(0);
    return resultText(folder);
  };
  await run(`${out}-extended`, "--threads", 1, "--set", "samples=19");
  expect(await run(`${out}-extended`, "--threads", 1)).toBe(await run(out, "--threads", 3));
});

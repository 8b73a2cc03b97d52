import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { reorganisationEnergy } from "../../../core/models/bath.js";
import { resolveModel } from "../../../core/models/declaration.js";
import { warningsBefore } from "../../../core/study/guards/guards.js";
import { loadStudy } from "../../../library/job-file/load.js";
import { expectNear } from "../../support/assertions.js";
import { resolveStudy } from "../../support/resolve.js";

const bathOf = (bath, parameters = {}) =>
  resolveModel({ parameters, potential: 0, baths: [{ state: 0, ...bath }] }).model.baths[0];

/** The integral of J(w) cos(w t) / (pi w), by the modes. */
const memoryOf = ({ frequencies, couplings }, t) =>
  couplings.reduce((sum, c, j) => sum + ((c / frequencies[j]) ** 2 / 2) * Math.cos(frequencies[j] * t), 0);

const WAVENUMBER = 1 / 219474.6313632;
const ohmic = (w) => 0.3 * w * Math.exp(-w / 2);
const rowsOf = (f, count = 3000) => Array.from({ length: count }, (_, k) => [k / 100, f(k / 100)]);

const jobWith = (bath, parameters = {}) => ({
  beta: 1,
  model: {
    parameters,
    potential: [
      [1, 1],
      [1, -1],
    ],
    baths: [{ state: 0, ...bath }],
  },
  initial: { state: { diabatic: 0 } },
  method: { name: "ehrenfest" },
  time: { step: 0.01, end: 1 },
});

test("the modes of a Brownian density remember like a damped oscillator", () => {
  const bath = bathOf({ brownian: { reorganisation: 0.2, frequency: 2, damping: 0.5, highest: 60, modes: 20_000 } });
  const turning = Math.sqrt(4 - 0.25 ** 2);
  for (const t of [0, 1, 3]) {
    const exact = 0.2 * Math.exp(-0.25 * t) * (Math.cos(turning * t) + (0.25 / turning) * Math.sin(turning * t));
    expectNear(memoryOf(bath, t), exact, 5e-5);
  }
});

test("by default the modes of any Brownian density hold nearly all of its reorganisation energy", () => {
  const property = fc.property(fc.double({ min: -4, max: 2, noNaN: true }), (power) => {
    const share = reorganisationEnergy(
      bathOf({ brownian: { reorganisation: 1, frequency: 3, damping: 3 * 10 ** power } }),
    );
    expect(share).toBeGreaterThan(0.98);
    expect(share).toBeLessThan(1 + 1e-5);
  });
  fc.assert(property, { seed: 1, numRuns: 8 });
});

describe.each([
  ["j", "a * w * exp(-w / 2)", ohmic],
  ["j-over-w", "a * exp(-w / 2)", (w) => 0.3 * Math.exp(-w / 2)],
  ["j-over-pi", "a * w * exp(-w / 2) / pi", (w) => ohmic(w) / Math.PI],
  ["huang-rhys-density", "a * exp(-w / 2) / (pi * w)", (w) => ohmic(w || 1e-9) / (Math.PI * (w || 1e-9) ** 2)],
])("the convention %s", (convention, density, value) => {
  const expectOhmic = (bath, tolerance) => {
    for (const t of [0, 0.4]) expectNear(memoryOf(bath, t), 0.6 / Math.PI / (1 + 4 * t * t), tolerance);
  };
  test("gives an Ohmic bath from a formula", () => {
    expectOhmic(bathOf({ formula: { density, convention, highest: 30, modes: 5000 } }, { a: 0.3 }), 5e-5);
  });
  test("gives it from a table in other units", () => {
    const scale = { "j-over-w": 1, "huang-rhys-density": WAVENUMBER }[convention] ?? 1 / WAVENUMBER;
    const file = rowsOf(value).map(([w, y]) => [(w || 1e-9) / WAVENUMBER, scale * (w ? y : value(1e-9))]);
    expectOhmic(bathOf({ tabulated: { file, units: ["cm^-1"], convention, modes: 5000 } }), 5e-5);
  });
});

test("a sub-Ohmic formula has its whole reorganisation energy", () => {
  const bath = bathOf({ formula: { density: "sqrt(w) * exp(-w)", highest: 30 } });
  expectNear(reorganisationEnergy(bath), 1 / Math.sqrt(Math.PI), 1e-5);
});

test("a table of Huang-Rhys factors is a list of modes", () => {
  const file = [
    [200, 0.5],
    [1500, 0.1],
  ];
  const bath = bathOf({ tabulated: { file, units: ["cm^-1"], convention: "huang-rhys" } });
  expect(bath.density).toBeUndefined();
  expectNear(reorganisationEnergy(bath) / WAVENUMBER, 250, 1e-6);
});

test("a table may fall in frequency, and have its own unit of J", () => {
  const file = rowsOf(ohmic).map(([w, j]) => [w, j * 27.211386245988]);
  const bath = bathOf({ tabulated: { file: file.toReversed(), units: ["au", "eV"], convention: "j" } });
  expectNear(bath.density.reorganisation, 0.6 / Math.PI, 1e-5);
});

const table = (file, more = {}) => ({ tabulated: { file, units: ["au"], convention: "j", ...more } });

test.each([
  [table(rowsOf((w) => 1 - w / 100)), /file\.0 has J = 1 at frequency 0.*j-over-w/],
  [table(rowsOf((w) => Math.sin(w), 400)), /file\.315 has the negative value/],
  [table([...rowsOf(ohmic, 5), [0.04, 1]]), /file\.5 repeats a frequency/],
  [table([[1, 2, 3]]), /has 3 columns/],
  [table(rowsOf(ohmic, 2)), /has 2 rows/],
  [table(rowsOf(ohmic, 5), { convention: undefined }), /convention is missing/],
  [table(rowsOf(ohmic, 5), { units: ["angstrom"] }), /units needs a unit of energy/],
  [{ formula: { density: "exp(-w)", highest: 10 } }, /does not vanish at w = 0/],
  [{ formula: { density: "w * (5 - w)", highest: 10 } }, /is negative at w = 10/],
  [{ formula: { density: "w * sqrt(5 - w)", highest: 10 } }, /is not finite/],
  [{ formula: { density: "omega", highest: 10 } }, /formula\.density.*omega/],
  [{ brownian: { reorganisation: "1 fs", frequency: 1, damping: 1 } }, /reorganisation needs a unit of energy/],
])("a bad density is refused: %#", (bath, message) => {
  expect(() => bathOf(bath)).toThrow(message);
});

test("a formula that is cut too low gets a warning, and its parameters count as used", () => {
  const warningsAt = (highest) =>
    warningsBefore(
      resolveStudy(jobWith({ formula: { density: "a * w * exp(-w)", highest } }, { a: 0.1 })).points[0].job,
    );
  expect(warningsAt(10)).toEqual([]);
  expect(warningsAt(1)[0]).toMatch(/formula\.highest drops 37%/);
});

test("a table comes from a file, and a bad row is shown at its line", async () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "density-"));
  const open = (rows) => {
    fs.writeFileSync(path.join(folder, "j.dat"), `# w J\n${rows.map((row) => row.join(" ")).join("\n")}\n`);
    fs.writeFileSync(path.join(folder, "job.json"), JSON.stringify(jobWith(table("j.dat"))));
    return loadStudy(path.join(folder, "job.json"), [], () => {});
  };
  try {
    const study = await open(rowsOf(ohmic));
    expectNear(resolveStudy(study.spec).points[0].job.model.baths[0].density.reorganisation, 0.6 / Math.PI, 1e-5);
    await expect(open([...rowsOf(ohmic, 3), [1, -1]])).rejects.toThrow(/j\.dat:5.*negative/);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
});

import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { parsePath, withValue } from "../../core/job/paths.js";
import { parseQuantity } from "../../core/job/units.js";
import { reorganisationEnergy } from "../../core/models/bath.js";
import { unusedGuard } from "../../core/study/guards/unused.js";
import { expectNear } from "../support/assertions.js";
import { resolveJob, resolveStudy } from "../support/resolve.js";
import { EXAMPLE_FILES, example, final, solve } from "../support/solve.js";

const changed = (job, changes) =>
  Object.entries(changes).reduce((so, [path, value]) => withValue(so, parsePath(path), value), job);
const noticed = (job) => resolveStudy(job).notices.map(({ path }) => path.join("."));

const band = { cutoff: "106 cm^-1", highest: "1000 cm^-1", modes: 20 };
const dimer = (bath) => ({
  samples: 200,
  temperature: "300 K",
  model: {
    potential: [
      ["100 cm^-1", "50 cm^-1"],
      ["50 cm^-1", 0],
    ],
    baths: [{ state: 0, ...bath }],
  },
  initial: { state: { diabatic: 0 } },
  method: { name: "ehrenfest" },
  time: { step: "1 fs", end: "200 fs" },
});
const debye = (reorganisation) => dimer({ debye: { reorganisation, ...band } });

const typed = (element, parameters, more = {}) =>
  changed(
    {
      model: {
        parameters,
        coordinates: { x: { mass: 2000 } },
        potential: [
          [0, "1 eV"],
          ["1 eV", element],
        ],
      },
      initial: { state: { diabatic: 0 }, position: [0] },
      method: { name: "mmst" },
      time: { step: 1, end: 20 },
    },
    more,
  );
const damped = (bath, mass = 2000) =>
  typed(
    0,
    {},
    { temperature: "300 K", "model.coordinates.x.mass": mass, "model.baths": [{ coordinate: "x", ...bath }] },
  );
const viscous = (friction) => ({ viscous: { friction, cutoff: "100 cm^-1", modes: 4 } });

describe("baths", () => {
  test.each([
    [debye("35 fs"), /debye\.reorganisation needs a unit of energy/],
    [debye("35 nm"), /debye\.reorganisation needs a unit of energy/],
    [debye("35 cm"), /reorganisation .* Did you mean "cm\^-1"/],
    [dimer({ ohmic: { kondo: "0.1 eV", ...band } }), /kondo is a pure number/],
    [dimer(viscous("2 ps^-1")), /friction is a pure number/],
    [dimer({ frequencies: [0.001], couplings: ["3 fs"] }), /couplings\.0 needs a unit of energy/],
    [dimer({ frequencies: [0.001], "huang-rhys": ["3 meV"] }), /huang-rhys\.0 is a pure number/],
    [dimer({ frequencies: [0.001], "huang-rhys": [1, 2] }), /huang-rhys has 2 values for 1 frequency/],
    [dimer({ frequencies: [0.001], "huang-rhys": [1], couplings: [1] }), /huang-rhys and couplings/],
    [damped(viscous("2 ps^-1")), /friction needs a unit of mass per time/],
    [damped({ debye: { reorganisation: "1 fs", ...band } }), /reorganisation needs a unit of energy per area/],
    [changed(debye("1 fs"), { "model.potential": undefined, "model.name": "two-level" }), /reorganisation needs/],
  ])("refuse a unit of the wrong dimension (%#)", (job, message) => {
    expect(() => resolveStudy(job)).toThrow(message);
  });

  test("on a coordinate take the units of a length, of a pure number, or of a mass-weighted coordinate", () => {
    const perBohr = { debye: { reorganisation: "35 cm^-1", ...band } };
    const jobs = [damped(viscous("5 amu/ps"), "1 amu"), damped(viscous("2 ps^-1"), 1), damped(perBohr)];
    expect(jobs.flatMap(noticed)).toEqual([]);
    expect(noticed(damped(perBohr, "1 amu"))).toEqual(["model.baths.0.debye.reorganisation"]);
  });

  test.each([
    [{ couplings: ["100 cm^-1"] }, 50],
    [{ couplings: ["100 cm^-1"], mass: "12 amu" }, 50],
    [{ "huang-rhys": [0.25] }, 50],
    [{ "huang-rhys": [0.25], mass: 7 }, 50],
    // On the dimensionless normal coordinate the coupling is kappa, and kappa^2 / 2 w is 25.
    [{ couplings: ["100 cm^-1"], mass: 1097.373 }, 25],
  ])("a mode of 200 cm^-1 with %o has the reorganisation energy %d cm^-1, also once resolved", (mode, energy) => {
    const job = resolveJob(dimer({ frequencies: ["200 cm^-1"], ...mode }));
    for (const { model } of [job, resolveJob(job.spec)])
      expectNear(reorganisationEnergy(model.baths[0]) / parseQuantity("1 cm^-1"), energy, 1e-4);
  });

  test.each([
    [dimer({ frequencies: ["200 cm^-1"], couplings: ["100 cm^-1"] }), 0.38],
    [debye("35 cm^-1"), 0.46],
  ])("given in wavenumbers, relax a dimer (%#)", (job, population) => {
    expectNear(final(solve(job), "diabatic-population")[0], population, 0.04);
  });
});

describe("formulas", () => {
  const [E, L, T] = ["0.1 eV", "400 nm", "5 fs"];

  test.each([
    ["gap", { gap: L }, /potential\.1\.1 .* a length \(from gap = 400 nm\)/],
    ["gap / 2", { gap: L }, /a length \(from gap = 400 nm\).*1239.84 eV/],
    ["E - 0.5 * (a - b)", { E, a: T, b: T }, /a time \(from a =/],
    ["0.01*x - gap", { gap: T }, /a time \(from gap/],
    ["A * exp(-x^2)", { A: L }, /from A =/],
    ["if(x > 0, A, 0)", { A: L }, /from A =/],
    ["x * (A + x + B)", { A: E, B: L }, /from B = .* beside .*from A =/],
    ["x * max(A, B)", { A: E, B: T }, /from B =/],
    ["if(A < B, 0, 0.1)", { A: E, B: T }, /from B =/],
    ["0.1 * (1 - exp(-a*(x - x0)))^2", { a: "2 angstrom", x0: "1 angstrom" }, /argument of exp/],
    ["0.1 * tanh(A)", { A: E }, /argument of tanh/],
    ["x^A", { A: E }, /an exponent/],
    ["J^2", { J: E }, /energy squared/],
    ["sqrt(A^2 + B^2)", { A: E, B: L }, /from B =/],
    ["k * (x - x0)^2", { k: "1 eV/angstrom", x0: "1 angstrom" }, /from k =/],
  ])("%s is refused with %o", (element, parameters, message) => {
    expect(() => resolveStudy(typed(element, parameters))).toThrow(message);
  });

  test.each([
    [{ "model.common": "L" }, /model\.common .*from L/],
    [
      {
        "model.imaginary": [
          [0, "L"],
          ["-L", 0],
        ],
      },
      /model\.imaginary\.0\.1 .*from L/,
    ],
    [{ observables: { odd: "x * (L + E)" } }, /observables\.odd .*from E/],
    [
      {
        "model.time": "t",
        "model.coordinates": {},
        "initial.position": undefined,
        "model.common": "E * cos(L*t)",
        method: example("laser-pulse").method,
      },
      /argument of cos/,
    ],
    [{ "model.common": "E", scan: { "model.parameters.E": [E, L] } }, /from E = 400 nm/],
  ])("are checked in %o", (more, message) => {
    expect(() => resolveStudy(typed(0, { L, E }, more))).toThrow(message);
  });

  test.each([
    ["kappa * x + w * x^2 / 2", { kappa: E, w: E }],
    ["k * (x - x0)^2 / 2", { k: "1 eV/angstrom^2", x0: "1 angstrom" }],
    ["0.013 * (x - x0)^2", { x0: "1 angstrom" }],
    ["D * (1 - exp(-a*(x - x0)))^2", { D: E, a: "2 angstrom^-1", x0: "1 angstrom" }],
    ["A * exp(-(x - x0)^2) + exp(-x)", { A: E, x0: "1 angstrom" }],
    ["m * w^2 * d^2 / 2 + w * sqrt(m * E / 2) * x", { m: "1 amu", w: E, d: "1 angstrom", E }],
    ["E - 1/R + R^-1 + 1/sqrt(R^2 + x^2)", { E, R: "2 angstrom" }],
    ["4*eps*((s/r)^12 - (s/r)^6) + 1/tau", { eps: E, s: "3 angstrom", r: "4 angstrom", tau: T }],
    ["F * (x - tanh(x)) + J^2 / E * exp(-E/kT)", { F: "1 eV/angstrom", J: E, E, kT: "300 K" }],
    ["gap", { gap: "0.1 au" }],
    ["0.5 * k * x0^2", { k: 0.02, x0: "1 angstrom" }],
    ["F * x0 / 2", { F: 0.02, x0: "1 angstrom" }],
  ])("%s is sound with %o", (element, parameters) => {
    expect(noticed(typed(element, parameters))).toEqual([]);
  });

  test("one that is right only if a 2 has a unit gets a notice", () => {
    expect(noticed(typed("x / 2 - x0 / 2", { x0: L }))).toEqual(["model.potential.1.1"]);
    expect(noticed(typed("0.5 * x0^2", { x0: L }))).toEqual(["model.potential.1.1"]);
  });

  test("a gap in eV gives Rabi's population", () => {
    const [gap, J] = ["3.0996 eV", "1 eV"].map((text) => parseQuantity(text));
    const rabi = Math.hypot(gap / 2, J);
    const job = typed("gap", { gap: "3.0996 eV" }, { "method.name": "ehrenfest" });
    expectNear(final(solve(job), "diabatic-population")[1], ((J / rabi) * Math.sin(20 * rabi)) ** 2, 1e-9);
  });
});

describe("keys", () => {
  const rate = (more) => changed(example("double-well-rate"), more);

  test.each([
    [
      typed(0, {}, { model: { name: "displaced-oscillators", parameters: { k: "1 eV" } } }),
      /k needs a unit of energy per area/,
    ],
    [typed(0, {}, { target: { result: "energy", stderr: "1 fs" } }), /target\.stderr .* energy is an energy/],
    [rate({ "method.surface": "0 eV" }), /method\.surface .* is a coordinate/],
    [
      rate({ "method.surface": "0 angstrom", "method.windows.0.spring": "1 eV/angstrom" }),
      /does not fit|is a coordinate/,
    ],
  ])("check their dimension (%#)", (job, message) => {
    expect(() => resolveStudy(job)).toThrow(message);
  });

  test("of windows take lengths, with springs to match", () => {
    expect(noticed(rate({ "method.surface": "0 angstrom", "method.windows.0.spring": "4 eV/angstrom^2" }))).toEqual([]);
  });

  test.each([
    ["5 cm", "energy", /Did you mean "cm\^-1"/],
    ["5 kcal", "energy", /Did you mean "kcal\/mol"/],
    ["5 eV/angstom", "force", /Did you mean "eV\/angstrom"/],
    ["5 cm", "length", /one of: bohr, angstrom, nm, pm, au/],
    ["5 um", "length", /one of: bohr/],
    ["5 ms", "time", /one of: fs, ps, ns, au/],
    ["5 as", "time", /one of: fs/],
    ["5 keV", "energy", /one of: hartree/],
    ["5 mK", "energy", /one of: hartree/],
    ["5 mEh", "energy", /one of: hartree/],
    ["5 mhartree", "energy", /one of: hartree/],
    ["5 mk", "energy", /one of: hartree/],
    ["5 kDa", "mass", /one of: me/],
    ["5 fss", "energy", /one of: hartree/],
    ["5 eV/um", "force", /like "0.5 eV\/angstrom"/],
  ])("advice for %s as %s is never another size or dimension", (text, dimension, advice) => {
    expect(() => parseQuantity(text, dimension)).toThrow(advice);
  });
});

describe("a forgotten unit", () => {
  const pulse = (parameters) => ({
    ...example("laser-pulse"),
    model: { name: "driven-electron-transfer", parameters },
  });

  const levels = (first, coupling, second) =>
    changed(debye("35 cm^-1"), {
      "model.potential": [
        [first, coupling],
        [coupling, second],
      ],
    });

  test("is named at both places of a coupling between levels in eV", () => {
    expect(noticed(levels("2 eV", 0.1, 0))).toEqual(["model.potential.0.1", "model.potential.1.0"]);
  });

  test("is not suspected where atomic units and eV are mixed soundly", () => {
    const jobs = [
      levels("2 eV", "0.1 eV", 0.08),
      levels("2 eV", 0.004, 0),
      levels("100 cm^-1", 0.001, 0),
      levels(0.01, 0.005, -0.01),
      dimer({ frequencies: ["0.2 eV"], couplings: [0.0005] }),
      dimer({ frequencies: ["0.2 eV"], couplings: [0.1], mass: "12 amu" }),
    ];
    expect(jobs.flatMap(noticed)).toEqual([]);
  });

  test.each([
    ["model.potential.1.1", levels("2 eV", "0.1 eV", 2.1)],
    ["model.potential.1.1", levels("0.05 eV", "0.01 eV", 0.06)],
    ["model.parameters.gap", typed("gap", { gap: 0.8 })],
    ["model.baths.0.couplings.0", dimer({ frequencies: ["0.2 eV"], couplings: [0.1] })],
    ["model.baths.0.debye.reorganisation", debye(35)],
    ["model.baths.0.debye.cutoff", changed(debye("35 cm^-1"), { "model.baths.0.debye.cutoff": 106 })],
    ["model.baths.0.couplings.0", dimer({ frequencies: ["200 cm^-1"], couplings: [100] })],
    ["model.potential.0.0", changed(debye("35 cm^-1"), { "model.potential.0.0": 100 })],
    ["time.end", changed(debye("35 cm^-1"), { time: { step: 1, end: 200 } })],
    ["beta", changed(debye("35 cm^-1"), { temperature: undefined, beta: 1 })],
    ["model.parameters.gap", typed("gap / 2", { gap: 3.1 })],
    ["model.parameters.A", typed("A * tanh(x)", { A: 250 })],
    ["model.parameters.x0", typed("0.1 * exp(-((x - x0)/s)^2)", { x0: 74, s: "30 pm" })],
    ["model.coordinates.x.mass", typed(0, {}, { "model.coordinates.x.mass": 12, "initial.position": ["1 angstrom"] })],
    ["model.parameters.fwhm", pulse({ fwhm: 50, peak: "100 fs" })],
  ])("is named at %s", (path, job) => {
    expect(noticed(job)).toEqual([path]);
  });

  test("is not suspected in a number marked au, a usual energy, a total energy or a steepness", () => {
    const jobs = [
      debye("35 au"),
      typed("A * tanh(B*x)", { A: 0.1, B: 1.6 }, { temperature: "8 K" }),
      typed(-76.2, {}, { "model.potential.0.0": -76.4, "model.common": 100 }),
    ];
    expect(jobs.flatMap(noticed)).toEqual([]);
  });
});

test("no example earns a notice, or has input with no effect", () => {
  const complaints = EXAMPLE_FILES.flatMap((file) => {
    const { notices, points } = resolveStudy(parse(fs.readFileSync(file, "utf8"), { merge: true }));
    return [...notices, ...points.flatMap(({ job }) => unusedGuard.before(job))].map((complaint) => [file, complaint]);
  });
  expect(complaints).toEqual([]);
});

/** What a typed model may say: derived parameters, definitions, units, families, chains, tables and atoms. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { resolveModel } from "../../../core/models/declaration.js";
import { expectNear } from "../../support/assertions.js";
import { AMU, ANGSTROM, EV, matrixAt, WAVENUMBER } from "../../support/model-files.js";
import { resolveJob, resolveStudy } from "../../support/resolve.js";

const x = { x: { mass: 1 } };
const energyOf = (model, position) => matrixAt(resolveModel(model).model, position).re[0][0];
const jobOf = (model, more = {}) => ({
  model,
  initial: { position: 0 },
  method: { name: "ehrenfest" },
  time: { step: 1, end: 1 },
  ...more,
});

test("parameters and masses follow the parameters of their formulas, in any order and through a scan", () => {
  const model = {
    parameters: { k: "m * w^2", m: "2 * K", w: "1/200", K: 1000, T: "300 K" },
    coordinates: { x: { mass: "m" } },
    potential: "k * x^2 + T",
  };
  const study = resolveStudy(jobOf(model, { scan: { "model.parameters.K": [1000, 2000] } }));
  expect(study.points.map(({ job }) => [job.model.coordinates[0].mass, job.model.parameters.k])).toEqual([
    [2000, 0.05],
    [4000, 0.1],
  ]);
  expect(resolveStudy(study.spec).spec).toEqual(study.spec);
});

test.each([
  ["0.5 eV/angstrom^2 * (x - 1.2 Å)^2", 0.5 * EV * (2 / ANGSTROM - 1.2) ** 2],
  ["200 cm-1 * x + 1 kcal/mol - 1", 400 * WAVENUMBER + 4.184 / 2625.4996394799 - 1],
  ["2eV / x * cos(60°)", EV / 2],
  ["sum(i, 1, 3, sum(j, 1, i, j * x)) + sum(k, 1, 0, 5)", 20],
  ["ln(x) + log10(1000) + log2(8) + heaviside(x) + mod(-1, 3) + floor(-x / 4) + pow(x, 3)", Math.LN2 + 16],
])("%s has its value", (potential, wanted) => expectNear(energyOf({ coordinates: x, potential }, [2]), wanted, 1e-14));

test("a formula that is too long to run from left to right keeps its signs and quotients", () => {
  const links = fc.array(
    fc.tuple(fc.constantFrom("+", "-"), fc.constantFrom("*", "/"), fc.integer({ min: 1, max: 9 })),
    { minLength: 2, maxLength: 9 },
  );
  fc.assert(
    fc.property(links, (all) => {
      const potential = `x${all.map(([sign, , n]) => `${sign}${n}`).join("")} + x${all.map(([, op, n]) => `${op}${n}`).join("")}`;
      const both = resolveModel({
        parameters: { x: 2, short: potential, long: potential + "+0".repeat(1500) },
        potential: 0,
      }).model.parameters;
      expectNear(both.long / both.short || 1, 1, 1e-12);
    }),
    { numRuns: 20 },
  );
});

test("a family with a sum and a definition is the model that could be typed out", () => {
  const family = {
    parameters: { w: [1, 2, 3], c: { count: 3, value: "w[i] / 10" } },
    coordinates: { q: { count: 3, mass: "1 / w[i]" } },
    definitions: { wells: "sum(i, w[i] * q[i]^2) / 2 + bonds", bonds: "sum(i, c[i] * q[i] * q[mod(i + 1, 3)])" },
    potential: "wells + q2",
  };
  expect(resolveModel(family).model.coordinates.map(({ name, mass }) => [name, 1 / mass])).toEqual([
    ["q0", 1],
    ["q1", 2],
    ["q2", 3],
  ]);
  expectNear(energyOf(family, [1, 2, 4]), (1 + 8 + 48) / 2 + 0.2 + 1.6 + 1.2 + 4, 1e-14);
});

test("a ring has its hopping between neighbours and a bath on every site", () => {
  const ring = { sites: 3, energies: [1, "2 eV", 3], hopping: "-1 + a * q[i]" };
  const baths = [{ state: "each", frequencies: [2], couplings: [0.5] }];
  const { model } = resolveModel({ parameters: { a: 0.1 }, coordinates: { q: { count: 3, mass: 1 } }, ring, baths });
  expectNear(
    matrixAt(model, [1, 2, 3, 10, 20, 30]).re.flat(),
    [11, -0.9, -0.7, -0.9, 20 + 2 * EV, -0.8, -0.7, -0.8, 33],
    1e-14,
  );
  expect(matrixAt(resolveModel({ chain: { sites: 3, hopping: "i + 1" } }).model, []).re).toEqual([
    [0, 1, 0],
    [1, 0, 2],
    [0, 2, 0],
  ]);
});

test("lengths, angles and dihedrals are those of the atoms", () => {
  const positions = [1, 0, -1, 0, 0, 0, 0, 0, 2, Math.cos(0.7), Math.sin(0.7), 2];
  const atoms = { symbols: ["H", "O", "O", "H"], masses: [1, 2, 2, 1], positions };
  const values = ["distance(0, 2)", "angle(0, 1, 2)", "dihedral(0, 1, 2, 3)"].map((potential) =>
    energyOf({ atoms, potential }, positions),
  );
  expectNear(values, [Math.sqrt(10), 0.75 * Math.PI, 0.7], 1e-15);
  const { coordinates } = resolveModel({ atoms, masses: { h: "2 amu", 3: 7 }, potential: 0 }).model;
  expect([0, 3, 9].map((k) => coordinates[k].mass)).toEqual([2 * AMU, 2, 7]);
});

test("a range is the list of its values, and times in unlike units are made to fit", () => {
  const scanned = (range) =>
    resolveStudy(jobOf({ coordinates: x, potential: 0 }, { scan: { "initial.position": range } })).spec.scan[
      "initial.position"
    ];
  expect(scanned({ from: -0.1, to: 0.2, step: 0.1 })).toEqual([-0.1, 0, 0.1, 0.2]);
  expect(scanned({ from: "1 angstrom", to: "10 nm", points: 3, spacing: "log" })).toEqual([
    "1 angstrom",
    "10 angstrom",
    "100 angstrom",
  ]);
  expect(() => scanned({ from: 0, to: 1, step: 0.3 })).toThrow(/goes 3.33333 times/);
  expect(() => scanned({ from: 1, to: "2 nm", points: 2 })).toThrow(/kind of unit/);
  const study = resolveStudy(
    jobOf({ potential: 0 }, { initial: {}, time: { step: 5, end: "50 fs" }, scan: { "time.step": [5, 10] } }),
  );
  expectNear(
    study.points.map(({ job }) => job.spec.time.end / job.spec.time.step),
    [414, 207],
    1e-9,
  );
  expect(study.notices[0].problem).toMatch(/is shortened from/);
  expect(resolveStudy(study.spec).points[1].job.spec).toEqual(study.points[1].job.spec);
});

const doubling = Object.fromEntries(Array.from({ length: 40 }, (_, k) => [`d${k + 1}`, `d${k} + d${k}`]));

test.each([
  [{ parameters: { a: "b", b: "2 * a" } }, /parameters.a depends on itself \(a, b, a\)/],
  [{ parameters: { a: "log(0)" } }, /parameters.a comes to -Infinity/],
  [{ parameters: { a: "x" } }, /unknown name "x"/],
  [{ parameters: { m: 1 }, coordinates: { x: { mass: "-m" } } }, /mass comes to -1, but must be greater than 0/],
  [{ parameters: { E: "1 eV", L: "1 nm", a: "E + L" } }, /parameters.a has a term that is a length/],
  [{ parameters: { L: "1 nm", a: "2 eV * L" }, potential: "a" }, /potential has a term/],
  [{ potential: "x * 1 eV + 1 eV * exp(2 fs)" }, /the argument of exp must be a pure number/],
  [{ potential: "1/2 eV * x" }, /could belong to more than that number/],
  [{ definitions: { d0: "x", ...doubling } }, /over 2000000 symbols/],
  [
    {
      tables: {
        V: {
          file: [
            [1, 1],
            [2, 2],
          ],
          units: ["au", "eV"],
        },
      },
      potential: "V(x)",
    },
    /initial.position lies beyond the ends of a table/,
  ],
  [{ definitions: { x: "1" } }, /also the name of a coordinate/],
  [
    { coordinates: { q: { count: 2, mass: 1 } }, potential: "sum(i, q[i] * q[i + 1])" },
    /has q\[2\], but the members count from 0 to 1/,
  ],
  [{ coordinates: { q: { count: 2, mass: 1 } }, potential: "q[q0]" }, /only numbers and parameters/],
  [{ ring: { sites: 3, hopping: [1, 2] }, potential: [] }, /has 2 values, but this ring has 3 bonds/],
  [
    {
      tables: {
        V: {
          file: [
            [0, 1, 2],
            [1, 2, 3],
          ],
          units: ["au", "eV"],
        },
      },
    },
    /Say which are meant/,
  ],
  [
    {
      tables: {
        V: {
          file: [
            [0, 1],
            [1, 2],
            [0, 3],
          ],
          units: ["au", "eV"],
        },
      },
    },
    /file.2 gives a second value at 0/,
  ],
  [
    {
      tables: {
        V: {
          file: [
            [0, 0, 1],
            [0, 1, 2],
            [1, 0, 3],
          ],
          units: ["au", "au", "eV"],
        },
      },
    },
    /no value at 1, 1/,
  ],
])("a faulty model is refused with its cause: case %#", (changes, message) => {
  expect(() => resolveJob(jobOf({ coordinates: x, potential: "x", ...changes }))).toThrow(message);
});

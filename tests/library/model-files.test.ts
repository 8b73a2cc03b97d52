/** The files of other programs: what they mean, how they may be saved, and what is refused. */

import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { resolveModel } from "../../core/models/declaration.js";
import { initialConditions } from "../../core/models/initial.js";
import { readMatrix } from "../../library/data-files/matrix.js";
import { readMctdh } from "../../library/data-files/mctdh/operator.js";
import { readSharc } from "../../library/data-files/sharc.js";
import { readAtoms, readVibrations } from "../../library/data-files/vibrations.js";
import { readWham } from "../../library/data-files/wham.js";
import { expectNear } from "../support/assertions.js";
import { fuzz, loadWith, read } from "../support/data-files.js";
import {
  AMU,
  ANGSTROM,
  EV,
  MOLDEN,
  matrixAt,
  OPERATOR,
  template,
  V0,
  WATER,
  WAVENUMBER,
} from "../support/model-files.js";
import { scratchFolder } from "../support/processes.js";

const RUN = { initial: { state: { diabatic: 1 } }, method: { name: "spin-mapping" }, time: { step: 1, end: 1 } };
const folder = scratchFolder();
const beside = (name, text) => {
  fs.writeFileSync(path.join(folder, name), text);
  return path.join(folder, name);
};
const TEMPLATE = template(beside("V0.txt", V0));
const onWindows = (text) => `\ufeff${text.replaceAll(" ", "\t").replaceAll("\n", "\r\n\r\n").toUpperCase()}`;

describe("SHARC's template", () => {
  const load = (text, job = {}, modes = V0) =>
    loadWith(
      { model: { "sharc-lvc": "in/LVC.template" }, ...RUN, ...job },
      { "in/LVC.template": text, "in/V0.txt": modes },
    );

  test("gives each block's terms for every Ms, in the modes whose frequency is not 0", async () => {
    const { model } = await load(template());
    expect(model.coordinates).toEqual([
      { name: "q5", mass: 1 / 0.004 },
      { name: "q6", mass: 1 / 0.018 },
    ]);
    expect(model.labels).toEqual(["S0", "S1", "T1(-1)", "T2(-1)", "T1(0)", "T2(0)", "T1(+1)", "T2(+1)"]);
    expect(model.vibronic.multiplets[3]).toEqual({ label: "T2", multiplicity: 3, states: [3, 5, 7] });
    const [a, b] = [0.7, -1.3];
    const { re, im } = matrixAt(model, [a, b]);
    const [well, second] = [0.002 * a * a + 0.009 * b * b, 0.13 + 1e-3 * a];
    const diagonal = [0, 0.15 - 4e-3 * b + 2e-4 * a * b, 0.11, second, 0.11, second, 0.11, second];
    expectNear(
      re.map((row, n) => row[n] - well),
      diagonal,
      1e-15,
    );
    expectNear([re[0][1], re[1][2], re[2][3], re[6][7], re[3][4]], [3e-3 * a, 5e-4, 0.002, 0.002, 0], 1e-15);
    expectNear([im[0][7], im[7][0], im[4][1], im[1][4]], [7e-4, -7e-4, 2e-4 * b, -2e-4 * b], 1e-15);
  });

  test("a selection is the part of the matrix that it names, with the other modes at 0", async () => {
    const select = { modes: ["q6"], multiplets: [2, 0, 1] };
    const [whole, part] = await Promise.all(
      [undefined, select].map((own) => load(template(), { model: { "sharc-lvc": "in/LVC.template", select: own } })),
    );
    const [wanted, found] = [matrixAt(whole.model, [0, 0.8]), matrixAt(part.model, [0.8])];
    const kept = [0, 1, 2, 4, 6];
    for (const key of ["re", "im"])
      expectNear(
        found[key],
        kept.map((m) => kept.map((n) => wanted[key][m][n])),
        1e-16,
      );
    expect(part.model.labels).toEqual(kept.map((n) => whole.model.labels[n]));
  });

  test("gives the same job as saved on Windows, and with the path of another machine", async () => {
    const clean = await load(template());
    expect((await load(onWindows(template()), {}, onWindows(V0))).spec).toEqual(clean.spec);
    const moved = await load(template("$SHARC/../examples/V0.txt"));
    expect([moved.spec, moved.notes]).toEqual([clean.spec, [expect.stringMatching(/LVC.template:1 .* is read/)]]);
  });

  test("a geometry is projected on the modes, and a field acts on the dipoles", async () => {
    const shift = 0.1;
    const geometry = beside("geom", `H 1 0 0 ${-1 - 0.95 * shift} 1.0\nF 9 0 0 ${0.75 + 0.05 * shift} 19.0`);
    const { model } = resolveModel({ "sharc-lvc": read(readSharc, TEMPLATE), time: "t", field: { z: "0.01 * t" } });
    expectNear(matrixAt(model, [0, 0], 2).re[0][1], -0.4 * 0.02, 1e-15);
    const placed = await load(template(), { initial: { ...RUN.initial, geometry } });
    expectNear(placed.spec.initial.position, [0, shift * Math.sqrt(0.95 * AMU * 0.018)], 1e-12);
  });

  test.each([
    ["kappa\n2", "kappa\n3", /:14 {2}This line says 3 rows, and 2 follow/],
    ["kappa", "kapa", /:13 .* Did you mean "kappa"/],
    ["1 2 6 -4", "1 2 7 -4", /:15 {2}"7" is the number of a mode/],
    ["3 2 0.13", "2 1 0.13", /no states of multiplicity 2/],
    ["1 2 1 5 3.0", "1 2 1 5 4.0", /:20 .* same element as line 19/],
    ["-0.0007", "0.0007", /Make the matrix Hermitian/],
    ["2 0 2", "2 0 3", /This block has 8 rows. Give 11/],
  ])("with %j changed to %j is refused", (from, to, message) => {
    expect(() => read(readSharc, TEMPLATE.replace(from, to).replace("charge", "# a line\ncharge"))).toThrow(message);
  });
});

describe("an operator file of MCTDH", () => {
  const load = (text) => loadWith({ model: { mctdh: "h.op" }, ...RUN }, { "h.op": text });

  test("gives the masses of its kinetic terms, the matrix of the others, and the ground state as the start", async () => {
    const { model, spec, notes } = await load(OPERATOR);
    const [w1, w2, gap, a, b] = [0.12 * EV, 1500 * WAVENUMBER, 0.4 * EV, 0.7, -1.3];
    expectNear(
      model.coordinates.map(({ mass }) => mass),
      [1 / w1, 1 / w2],
      1e-10,
    );
    const { re, im } = matrixAt(model, [a, b]);
    const [well, coupling] = [(w1 * a * a + w2 * b * b) / 2, (-0.5 * w1 * w1 * a * b * b) / gap];
    expectNear([...re.flat(), im[0][1]], [well, coupling, coupling, well + gap, gap / 10], 1e-15);
    expectNear(initialConditions(spec.initial, model, undefined).width, [Math.SQRT1_2, Math.SQRT1_2], 1e-15);
    expect(notes).toEqual([expect.stringMatching(/h.op:31 {2}HAMILTONIAN-SECTION_dipole is not used/)]);
    expect((await load(onWindows(OPERATOR))).spec.model.mctdh.terms).toEqual(spec.model.mctdh.terms);
  });

  test.each([
    ["modes | el | a", "modes | a", /:22 .* column 3, but the modes line has 2.*modes \| el/],
    ["-I*gap/10 ", "I*gap/10", /:27 {2}The Hamiltonian is not Hermitian/],
    ["|2 q^2", "|2 morse", /:21 {2}"morse" is no operator/],
    ["|2 KE", "|1 S1&1 |2 KE", /:20 .* differs between states/],
    ["|2 KE", "|2 dq |3 dq", /:20 .* not the kinetic energy of one mode/],
    ["w2/2 ", "W2/2", /:23 {2}"W2" is no parameter .* Did you mean "w2"/],
    ["0.12 , ev", "0,12 , ev", /:8 /],
    ["cm-1", "nm", /:9 {2}"nm" is no unit/],
    ["end-hamiltonian-section\n", "", /has not ended/],
  ])("with %j changed to %j is refused", (from, to, message) => {
    expect(() => read(readMctdh, OPERATOR.replace(from, to))).toThrow(message);
  });
});

test("an XYZ file is in angstrom unless its comment says otherwise, and has the commonest isotopes", () => {
  const atoms = read(readAtoms, WATER);
  expectNear(
    [atoms.positions[4] / ANGSTROM, atoms.masses[0] / AMU, atoms.masses[2] / AMU],
    [0.7572, 15.99491462, 1.00782503],
    1e-8,
  );
  for (const text of [
    WATER.replace("water", ""),
    WATER.replace("O ", "8 ").replace("H ", "h1,"),
    WATER.replace("water", "# 1 2 3"),
  ])
    expect(read(readAtoms, text)).toEqual(atoms);
  expect(read(readAtoms, WATER.replace("water", "# CELL positions{atomic_unit}")).positions[4]).toBe(0.7572);
  expect(() => read(readAtoms, WATER + WATER)).toThrow(/:6 .* Keep one geometry/);
  expect(() => read(readAtoms, WATER.replace("3", "4"))).toThrow(/:1 {2}This line says 4 atoms/);
  expect(() => read(readAtoms, WATER.replace("O", "Ow"))).toThrow(/:3 {2}"Ow" stands where an element/);
});

test("a Molden file loses its imaginary modes with a notice, and its slow ones", () => {
  const notes = [];
  expectNear(read(readVibrations, MOLDEN, notes).frequencies, [4000 * WAVENUMBER], 1e-15);
  expect(notes).toEqual([expect.stringMatching(/:3 .* 1 mode of imaginary frequency/)]);
});

test("a matrix may be a triangle or have names, and one that is not symmetric is refused at its line", async () => {
  for (const text of ["1\n-2 3", "site,A,B\nA,1,-2\nB,-2,3", ",0,1\n0,1,-2\n1,-2,3", "A B\n1 -2\n-2 3"])
    expect(read(readMatrix, text)).toEqual([
      [1, -2],
      [-2, 3],
    ]);
  const load = (text) => loadWith({ model: { excitons: { file: "h.dat", unit: "cm-1" } }, ...RUN }, { "h.dat": text });
  expectNear(
    matrixAt((await load("1 -2\n-2 3")).model, []).re.flat(),
    [1, -2, -2, 3].map((x) => x * WAVENUMBER),
    1e-18,
  );
  await expect(load("# H\n1 -2\n2 3")).rejects.toThrow(/h.dat:3 .* Make the matrix symmetric/);
});

test("a scan and --set may name files, and the resolved job holds their numbers and no names", async () => {
  const job = {
    model: { excitons: { file: "a.dat", unit: "eV" } },
    ...RUN,
    scan: { "model.excitons.file": ["a.dat", "b.dat"] },
  };
  const files = { "a.dat": "0 1\n1 0", "b.dat": "0 2\n2 0", "c.dat": "0 1\n3 0" };
  const { spec, axes, points } = await loadWith(job, files);
  expect(points.map((point) => point.job.spec.model.excitons.file[0][1])).toEqual([1, 2]);
  expect([axes[0].values, JSON.stringify(spec).includes(".dat")]).toEqual([[0, 1], false]);
  await expect(loadWith(job, files, ["scan.model.excitons.file=[a.dat, c.dat]"])).rejects.toThrow(/c.dat:2 /);
  await expect(loadWith(job, {})).rejects.toThrow(
    /job.yaml:1:\d+ {2}model.excitons.file names .*a.dat, which cannot be read: there is no such file/,
  );
});

test.each([
  ["template", readSharc, TEMPLATE],
  ["operator file", readMctdh, OPERATOR],
  ["XYZ file", readAtoms, WATER],
  ["Molden file", readVibrations, MOLDEN],
  ["V0.txt", readVibrations, V0],
  ["matrix", readMatrix, "site A B\nA 1 -2\nB -2 3\n"],
  ["WHAM metadata", readWham, `${beside("w.dat", "0 1.5\n1 1.25\n")} 1.5 20\n${folder}/w.dat 2.0 20 1\n`],
])("the reader of the %s survives any damage", (_, reader, text) => fuzz(reader, text, 120));

import { expect, test } from "vitest";
import { Group } from "../../../../core/dynamics/rings/group.js";
import { entry } from "../../../../core/kernel/control.js";
import { Kernel, wasmBackend } from "../../../../core/kernel/kernel.js";
import { LaneArray } from "../../../../core/kernel/memory.js";
import { trace } from "../../../../core/kernel/trace.js";
import { WaterBox } from "../../../../core/methods/rates/water/box.js";
import { expectNear } from "../../../support/assertions.js";
import { resolveJob } from "../../../support/resolve.js";
import { validationJob } from "../../../support/validation-jobs.js";
import { ANGSTROM, forceMiss, KCAL, settle, waterBench } from "../../../support/water.js";

const SMALL = { molecules: 40, box: "10.7 angstrom", site: "2.5 angstrom" };

test("two molecules and four beads have the energies of direct sums", () => {
  const [u, v] = [Math.sqrt(1 / 3), Math.sqrt(2 / 3)];
  const atoms = [
    [2, 0, 3.25],
    [2 + u, v, 3.25],
    [2 + u, -v, 3.25],
    [0, 2.1, -3.25],
    [0, 2.1 + u, -3.25 + v],
    [0, 2.1 + u, -3.25 - v],
  ]
    .flat()
    .map((x) => x * ANGSTROM);
  const beads = [
    [0, 0, 3],
    [2.5, 0.5, 3],
    [0, 0, 0],
    [0, 0.5, -2],
  ].map((bead) => bead.map((x) => x * ANGSTROM));
  const parameters = { epsilon: 0.2, molecules: 2 };

  const { solvent } = resolveJob(validationJob("water-gap", { "model.parameters": parameters })).model;
  const { program, handles: out } = trace(() => {
    const electron = [0, 1, 2].map(
      () => new Group({ name: "", beads: 4, masses: { dynamics: [1], sampling: [1] } }, 1),
    );
    const [box, out] = [new WaterBox(solvent, electron, 1), new LaneArray(3)];
    entry("evaluate", () => {
      box.water.atoms.position.setAll(atoms);
      for (const [axis, ring] of electron.entries())
        ring.position.setAll(
          beads.map((bead) => bead[axis]),
          1,
        );
      const { water, ions, electron: solvation } = box.forces();
      out.setAll([water, ions, solvation]);
    });
    return out;
  });
  const kernel = new Kernel(program, wasmBackend, 1);
  kernel.run("evaluate");
  const parts = [0, 1, 2].map((k) => kernel.get(out, k, 0) / KCAL);
  expectNear(parts, [0.0412, -183.018, 50.412], 0.002);

  const bench = waterBench(parameters, 4);
  for (const [k, x] of atoms.entries()) bench.position[3].set(k, x);
  for (const [k, bead] of beads.entries()) for (const [axis, x] of bead.entries()) bench.position[axis].set(k, x);
  const { potential, gap, beadCount } = bench.measure();
  expectNear([potential / KCAL - parts[0] - parts[1] - parts[2], gap / KCAL], [-513.397, 2.521], 0.002);
  expectNear(beadCount, 0.6264, 1e-5);
});

test("in a small box the forces are those of the energy, molecules stay rigid, and the energy is kept to second order", () => {
  const settled = waterBench(SMALL, 1, { settlingStep: 40 });
  settle(settled, 40, 20);
  const drifts = [40, 20].map((step) => {
    const bench = waterBench(SMALL, 8, { settlingStep: step });
    bench.startFrom(settled);
    for (const [axis, ring] of bench.position.slice(0, 3).entries()) {
      for (let bead = 0; bead < 8; bead++) ring.set(bead, ring.get(bead) + 1.5 * Math.sin(bead + 2 * axis));
    }
    // The electron is kept still, since its potential has corners.
    bench.run("draw sampling");
    const first = bench.measure("sampling").energy;
    const changes = Array.from({ length: 20 }, () => {
      bench.run("sampling", 120 / step);
      return Math.abs(bench.measure("sampling").energy - first);
    });
    const water = bench.position[3];
    const distance = (molecule, a, b) =>
      Math.hypot(
        ...[0, 1, 2].map((axis) => water.get(9 * molecule + 3 * a + axis) - water.get(9 * molecule + 3 * b + axis)),
      );
    for (const molecule of [0, 17, 39])
      expectNear(
        [distance(molecule, 0, 1), distance(molecule, 0, 2), distance(molecule, 1, 2)].map((r) => r / ANGSTROM),
        [1, 1, Math.sqrt(8 / 3)],
        1e-9,
      );
    const { miss, force } = forceMiss(bench, 8, [
      [0, 0],
      [1, 3],
      [2, 7],
      ...[0, 4, 8, 100, 203, 359].map((k) => [3, k]),
    ]);
    expectNear(miss / force, 0, 1e-6);
    return bench.beta * Math.max(...changes);
  });
  // The kinetic energy is 120 kT.
  expectNear(drifts[0], 0, 1.2);
  expect(drifts[1]).toBeLessThan(drifts[0] / 2);
});

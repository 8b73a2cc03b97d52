/** Runs the system of `electron-in-water` by hand, one entry at a time. */

import { Motion } from "../../core/dynamics/rings/motion.js";
import { parseQuantity } from "../../core/job/units.js";
import { entry, forEach } from "../../core/kernel/control.js";
import { Kernel, wasmBackend } from "../../core/kernel/kernel.js";
import { LaneArray } from "../../core/kernel/memory.js";
import { RandomStream, stageKey } from "../../core/kernel/random.js";
import { trace } from "../../core/kernel/trace.js";
import { oneSurface, variableOf } from "../../core/methods/rates/umbrella/one-surface.js";
import { resolveJob } from "./resolve.js";
import { validationJob } from "./validation-jobs.js";

export const ANGSTROM = parseQuantity("1 angstrom");
export const KCAL = parseQuantity("1 kcal/mol");
const BEAD_COUNT = `mean((1 + tanh(${1.25 / ANGSTROM} * z)) / 2)`;

/** The electron starts on the donor. `masses` are its own while the water settles, with steps of `settlingStep`. */
export function waterBench(
  parameters,
  beads,
  { backend = wasmBackend, step = 0.3, substeps = 1, settlingStep = 80 } = {},
) {
  const job = resolveJob(validationJob("water-gap", { "model.parameters": parameters, "method.beads": beads }));
  const system = oneSurface(job, settlingStep, [variableOf(BEAD_COUNT, job.model, [])]);
  const { program, handles } = trace(() => {
    const [random, mechanics, out] = [new RandomStream(stageKey(1, "water")), system.build(), new LaneArray(4)];
    const slopes = mechanics.groups[3].array();
    entry("start", () => {
      random.start(out.get(0));
      mechanics.place([], random);
    });
    for (const [purpose, length] of [
      ["sampling", settlingStep],
      ["dynamics", step],
    ] as const) {
      const motion = new Motion(
        mechanics,
        { purpose, step: length, beta: system.beta, substeps: purpose === "dynamics" ? substeps : 1 },
        random,
      );
      entry(`draw ${purpose}`, () => motion.drawVelocities());
      entry(purpose, (steps) =>
        forEach(steps, () => {
          mechanics.forces();
          motion.leap();
        }),
      );
      entry(`measure ${purpose}`, () => {
        const [potential, [gap]] = [mechanics.forces(), mechanics.variables];
        motion.catchUp();
        out.setAll([potential, potential.add(motion.energy()), gap.measure(true), ...mechanics.observe()]);
        if (substeps > 1) mechanics.forces();
        const slope = gap.slopeOn(mechanics.groups[3]);
        mechanics.groups[3].each((site) => slopes.set(site.at, slope(site)));
      });
    }
    return { groups: mechanics.groups, out, slopes };
  });
  const kernel = new Kernel(program, backend, 1);
  const { groups, out, slopes } = handles;
  const view = (array, count, offset = 0) => ({
    get: (k) => kernel.get(array, k + offset, 0),
    set: (k, value) => kernel.set(array, k + offset, 0, value),
    count,
  });
  const [position, force] = ["position", "force"].map((what) =>
    groups.map((group) => view(group[what], group.rings * group.beads, Number(group.beads > 1))),
  );
  return {
    run: (name, argument = 0) => kernel.run(name, argument),
    /** Views of the electron's x, y and z, and then of the water, which has nine numbers to a molecule. */
    position,
    force,
    gapSlope: view(slopes, slopes.length),
    measure(purpose = "dynamics") {
      for (const ring of beads > 1 ? position.slice(0, 3) : []) {
        ring.set(-1, ring.get(beads - 1));
        ring.set(beads, ring.get(0));
      }
      kernel.run(`measure ${purpose}`);
      const [potential, energy, gap, beadCount] = [0, 1, 2, 3].map((k) => kernel.get(out, k, 0));
      return { potential, energy, gap, beadCount };
    },
    /** Takes the water of another bench. */
    startFrom(other) {
      kernel.run("start");
      for (let k = 0; k < position[3].count; k++) position[3].set(k, other.position[3].get(k));
    },
    beta: system.beta,
  };
}

/** The largest miss of a force from the central difference of the energy, over some beads and atoms, and the largest force. */
export function forceMiss(bench, beads, places) {
  const shift = 1e-5;
  const rows = places.map(([group, k]) => {
    const [position, scale] = [bench.position[group], group < 3 ? beads : 1];
    const origin = position.get(k);
    const [plus, minus] = [shift, -shift, 0].map((by) => {
      position.set(k, origin + by);
      const { potential, gap } = bench.measure();
      const stretch =
        group < 3 && beads > 1
          ? (position.get(k) - position.get(k - 1)) ** 2 + (position.get(k) - position.get(k + 1)) ** 2
          : 0;
      return { energy: potential + (stretch * beads) / bench.beta ** 2 / 2, gap };
    });
    const gapMiss = group < 3 ? 0 : Math.abs((plus.gap - minus.gap) / (2 * shift) - bench.gapSlope.get(k));
    const force = bench.force[group].get(k) / scale;
    return {
      force: Math.abs(force),
      miss: Math.max(gapMiss, Math.abs(force + (plus.energy - minus.energy) / (2 * shift))),
    };
  });
  return { miss: Math.max(...rows.map(({ miss }) => miss)), force: Math.max(...rows.map(({ force }) => force)) };
}

/** Relaxes the water about the resting electron, with velocities drawn afresh `cycles` times. */
export function settle(bench, cycles, steps) {
  bench.run("start");
  for (let cycle = 0; cycle < cycles; cycle++) {
    bench.run("draw sampling");
    bench.run("sampling", Math.min(steps, 2 + cycle));
  }
}

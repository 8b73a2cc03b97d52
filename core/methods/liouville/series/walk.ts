/** Walks the trees of a block of samples depth first. The number of a leaf spells its turns, so a walk can pause at any. */

import { batchRunner, numberLanes } from "../../../dynamics/batches.js";
import type { Runner } from "../../../dynamics/method.js";
import { inTurn, once, stepsPerChunk } from "../../../dynamics/schedule.js";
import { CROSSINGS } from "../../../dynamics/trajectories/crossings.js";
import { addSample } from "../../../estimators/moments.js";
import { addRatioSample } from "../../../estimators/ratios.js";
import type { Tally, TallyShape } from "../../../estimators/tally.js";
import type { Kernel } from "../../../kernel/kernel.js";
import type { SeriesForm } from "./forms.js";
import { type DysonTerm, power } from "./term.js";
import type { TreeArrays } from "./tree.js";

export function termShape({ time, width }: DysonTerm): TallyShape {
  const outputs = time.intervals + 1;
  return {
    values: { kind: "ratios", columns: outputs * width },
    // The weight of a sample is the norm of what it adds to the density.
    weights: { kind: "moments", columns: outputs },
    largest: { kind: "max", columns: outputs },
    failures: { kind: "sum", columns: 1 },
    crossings: CROSSINGS,
  };
}

export function termRunner(
  kernel: Kernel,
  { unit, record, crossings }: TreeArrays,
  form: SeriesForm,
  term: DysonTerm,
): Runner {
  const { order, width, branching, leavesPerTree, leavesPerSample, timePoints, firstOutput } = term;
  const outputs = term.time.intervals + 1;
  const leavesPerChunk = stepsPerChunk(term.operationsPerLeaf);
  const leavesBelow = Array.from({ length: order + 1 }, (_, level) => power(branching, order - level));
  const roots = form.roots.length;

  function visit(leaf: number, lanes: number): void {
    const run = (name: string, argument: number): void => kernel.run(name, argument, lanes);
    const [tree, turns] = [Math.floor(leaf / leavesPerTree), leaf % leavesPerTree];
    const output = firstOutput + Math.floor(tree / (roots * timePoints));
    if (turns === 0) {
      run("target", output);
      if (tree % roots === 0) run("schedule", (tree / roots) % timePoints);
      run("pop", 0);
      run("root", tree % roots);
      run("propagate", 0);
    }
    // The path to this leaf leaves that to the one before at the first level whose subtree starts here.
    const fork = turns === 0 ? 0 : leavesBelow.findIndex((count) => turns % count === 0);
    for (let level = Math.max(1, fork); level <= order; level++) {
      run(level === fork ? "pop" : "push", level);
      // A sequence is drawn on the central branch, and all the others follow it.
      if (turns === 0) run("draw", level);
      run("choose", Math.floor(turns / leavesBelow[level]) % branching);
      run("turn", level);
      run("propagate", level);
    }
    run("collect", output);
  }

  function addSampleOf(lane: number, tally: Tally): void {
    const { values, weights, largest, failures } = tally;
    const row = Float64Array.from({ length: record.length }, (_, k) => kernel.get(record, k, lane));
    const moduli = Float64Array.from({ length: outputs }, (_, k) =>
      form.size((column) => row[k * (width + 1) + column]),
    );
    if (!row.every(Number.isFinite) || !moduli.every(Number.isFinite)) {
      failures[0]++;
      return;
    }
    tally.crossings[0] += kernel.get(crossings, 0, lane);
    addSample(weights, moduli);
    for (let output = 0, first = 0; output < outputs; output++, first += width + 1) {
      const importance = output < firstOutput ? 1 : row[first + width];
      for (let k = 0; k < width; k++) addRatioSample(values, output * width + k, row[first + k], importance);
      largest[output] = Math.max(largest[output], moduli[output]);
    }
  }

  return batchRunner(kernel, termShape(term), {
    scheduleOf: ({ first, count }) =>
      inTurn(
        once(() => {
          numberLanes(kernel, unit, first);
          for (const name of ["start", "push"]) kernel.run(name, 0, count);
        }),
        {
          chunks: Math.ceil(leavesPerSample / leavesPerChunk),
          run(chunk) {
            const end = Math.min(leavesPerSample, (chunk + 1) * leavesPerChunk);
            for (let leaf = chunk * leavesPerChunk; leaf < end; leaf++) visit(leaf, count);
          },
        },
        once((tally) => {
          for (let lane = 0; lane < count; lane++) addSampleOf(lane, tally);
        }),
      ),
  });
}

/** Walks the trees of a block of samples depth first. The number of a leaf spells its turns, so a walk can pause at any. */

import type { Runner } from "../../../dynamics/method.js";
import { BATCH } from "../../../dynamics/trajectories/runner.js";
import { addSample } from "../../../estimators/moments.js";
import { addRatioSample } from "../../../estimators/ratios.js";
import {
  emptyTally,
  packedLength,
  packTally,
  type Tally,
  type TallyShape,
  unpackTally,
} from "../../../estimators/tally.js";
import type { Kernel } from "../../../kernel/kernel.js";
import { concatenate } from "../../../numerics/arrays.js";
import type { Form } from "./forms.js";
import { power, type Term } from "./term.js";
import type { TreeArrays } from "./tree.js";

/** Operations of one sample between two chances to pause. */
const OPERATIONS_PER_CHUNK = 2e6;

export function termShape({ time, width }: Term): TallyShape {
  const outputs = time.intervals + 1;
  return {
    values: { kind: "ratios", columns: outputs * width },
    // The weight of a sample is the norm of what it adds to the density.
    weights: { kind: "moments", columns: outputs },
    largest: { kind: "max", columns: outputs },
    failures: { kind: "sum", columns: 1 },
  };
}

export function termRunner(kernel: Kernel, { unit, record }: TreeArrays, form: Form, term: Term): Runner {
  const { order, width, branching, leavesPerTree, leavesPerSample, timePoints, firstOutput } = term;
  const shape = termShape(term);
  const outputs = term.time.intervals + 1;
  const leavesPerChunk = Math.ceil(OPERATIONS_PER_CHUNK / term.operationsPerLeaf);
  const leavesBelow = Array.from({ length: order + 1 }, (_, level) => power(branching, order - level));
  const roots = form.roots.length;

  function visit(leaf: number, lanes: number): void {
    const run = (name: string, argument: number): void => kernel.run(name, argument, lanes);
    const [tree, turns] = [Math.floor(leaf / leavesPerTree), leaf % leavesPerTree];
    const output = firstOutput + Math.floor(tree / (roots * timePoints));
    if (turns === 0) {
      run("aim", output);
      if (tree % roots === 0) run("schedule", (tree / roots) % timePoints);
      run("pop", 0);
      run("root", tree % roots);
      run("fly", 0);
    }
    // The path to this leaf leaves that to the one before at the first level whose subtree starts here.
    const fork = turns === 0 ? 0 : leavesBelow.findIndex((count) => turns % count === 0);
    for (let level = Math.max(1, fork); level <= order; level++) {
      run(level === fork ? "pop" : "push", level);
      // A sequence is drawn on the central branch, and all the others follow it.
      if (turns === 0) run("draw", level);
      run("choose", Math.floor(turns / leavesBelow[level]) % branching);
      run("turn", level);
      run("fly", level);
    }
    run("collect", output);
  }

  function addSampleOf(lane: number, { values, weights, largest, failures }: Tally): void {
    const row = Float64Array.from({ length: record.length }, (_, k) => kernel.get(record, k, lane));
    const moduli = Float64Array.from({ length: outputs }, (_, k) =>
      form.size((column) => row[k * (width + 1) + column]),
    );
    if (!row.every(Number.isFinite) || !moduli.every(Number.isFinite)) {
      failures[0]++;
      return;
    }
    addSample(weights, moduli);
    for (let output = 0, first = 0; output < outputs; output++, first += width + 1) {
      const importance = output < firstOutput ? 1 : row[first + width];
      for (let k = 0; k < width; k++) addRatioSample(values, output * width + k, row[first + k], importance);
      largest[output] = Math.max(largest[output], moduli[output]);
    }
  }

  /** A saved state is the count of leaves done, the tally so far, and the kernel's memory. */
  return (block, saved, shouldPause) => {
    const tallyEnd = 1 + packedLength(shape, 0);
    const tally = saved ? unpackTally(shape, 0, saved.slice(1, tallyEnd)) : emptyTally(shape);
    if (saved) kernel.restore(saved.subarray(tallyEnd));
    const [done, leaves] = [saved?.[0] ?? 0, leavesPerSample * Math.ceil(block.count / BATCH)];
    for (let at = done; at < leaves; at++) {
      if (at > done && at % leavesPerChunk === 0 && shouldPause()) {
        return { state: concatenate([[at], packTally(shape, 0, tally), kernel.snapshot()]), progress: at / leaves };
      }
      const [before, leaf] = [BATCH * Math.floor(at / leavesPerSample), at % leavesPerSample];
      const lanes = Math.min(BATCH, block.count - before);
      if (leaf === 0) {
        for (let lane = 0; lane < BATCH; lane++) kernel.set(unit, 0, lane, block.first + before + lane);
        kernel.run("start", 0, lanes);
        kernel.run("push", 0, lanes);
      }
      visit(leaf, lanes);
      if (leaf === leavesPerSample - 1) for (let lane = 0; lane < lanes; lane++) addSampleOf(lane, tally);
    }
    return { tally };
  };
}

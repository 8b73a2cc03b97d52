/** One initial point with all its branches, walked depth first, so that its sums have one order whatever runs beside it. */

import type { Saveable } from "../../../dynamics/resumable.js";
import { failureCode } from "../../../dynamics/trajectories/failures.js";
import { WATCH } from "../../../dynamics/trajectories/record.js";
import { CalculationError } from "../../../job/errors.js";
import { total } from "../../../numerics/arrays.js";
import { type BranchAdvance, type BranchRecord, packRecord, recordLength, unpackRecord } from "./kernels.js";
import type { SwitchJob } from "./options.js";
import type { Recorder } from "./results.js";

/** Branches double at every passage, and a tree that reaches this many would not end in any useful time. */
const MAX_BRANCHES = 20_000;

interface WeightedBranch {
  readonly weight: number;
  /** The output time that it is heading for. */
  readonly output: number;
  /** What it started with, and should keep. NaN until it is first seen. */
  readonly energy: number;
  readonly record: BranchRecord;
}

export class Tree implements Saveable {
  /** Minima of the gap met so far. */
  minima = 0;
  readonly row: Float64Array;
  private splits = 0;
  /** The last one is moving. */
  private readonly stack: WeightedBranch[] = [];

  /** `scale` is the weight of the whole tree, such that the mean over trees is the result. */
  constructor(
    private readonly job: SwitchJob,
    private readonly recorder: Recorder,
    readonly unit: number,
    private readonly scale: number,
  ) {
    this.row = new Float64Array(recorder.layout.columns);
  }

  /** Undefined once the tree is finished. */
  get moving(): BranchRecord | undefined {
    return this.stack.at(-1)?.record;
  }

  start(roots: readonly { weight: number; record: BranchRecord }[]): void {
    for (const { weight, record } of roots) this.keep({ weight, output: 0, energy: Number.NaN, record });
  }

  /** Takes the moving branch to where the kernel has brought it. */
  receive(advance: BranchAdvance): void {
    const { row, recorder } = this;
    const { record, energies } = advance;
    const before = this.stack.pop() as WeightedBranch;
    const energy = energies[record.level];
    const watch = row.subarray(recorder.layout.watchStart);
    const observed = record.remaining > 0 ? 0 : total(advance.observed);
    if (!Number.isFinite(energy + advance.chance + record.opening + record.remaining + observed)) {
      watch[WATCH.failure] = failureCode("not-finite");
      this.stack.length = 0;
      return;
    }
    const branch = { ...before, record, energy: Number.isNaN(before.energy) ? energy : before.energy };
    watch[WATCH.drift] = Math.max(watch[WATCH.drift], Math.abs(energy - branch.energy));
    watch[WATCH.kinetic] = Math.max(watch[WATCH.kinetic], advance.kinetic);
    const { intervals, every } = recorder.layout.time;
    const { "gap-cutoff": widest = Number.POSITIVE_INFINITY } = this.job.options;
    if (advance.atMinimum && energies[1] - energies[0] <= widest) {
      this.split(branch, advance);
    } else if (record.remaining > 0) {
      this.stack.push(branch);
    } else {
      recorder.observe(row, branch.output, this.scale * branch.weight, advance);
      if (branch.output < intervals)
        this.stack.push({ ...branch, output: branch.output + 1, record: { ...record, remaining: every } });
    }
  }

  /** All but the row. */
  snapshot(): number[] {
    const branches = this.stack.flatMap((each) => [each.weight, each.output, each.energy, ...packRecord(each.record)]);
    return [this.minima, this.splits, ...branches];
  }

  restore(saved: Float64Array): void {
    const length = 3 + recordLength(this.job.model);
    [this.minima, this.splits] = saved;
    for (let at = 2; at < saved.length; at += length) {
      const [weight, output, energy, ...record] = saved.subarray(at, at + length);
      this.stack.push({ weight, output, energy, record: unpackRecord(this.job.model, record) });
    }
  }

  /** The new branch starts on the other level at the same position and momentum, so its energy is off by the gap. */
  private split(branch: WeightedBranch, { chance, draw, energies, crossedSpinor }: BranchAdvance): void {
    const { record, weight } = branch;
    const level = 1 - record.level;
    const crossed = { ...branch, energy: energies[level], record: { ...record, level, spinor: crossedSpinor } };
    this.minima++;
    this.recorder.noteMinimum(this.row, chance, record.momentum);
    if (this.job.options.switching === "voronin") {
      this.stack.push(chance >= draw ? crossed : branch);
      return;
    }
    if (++this.splits > MAX_BRANCHES) {
      throw new CalculationError(
        `A trajectory splits over ${MAX_BRANCHES} times. Raise method.weight-cutoff, or use switching: voronin.`,
      );
    }
    this.keep({ ...branch, weight: weight * (1 - chance) });
    this.keep({ ...crossed, weight: weight * chance });
  }

  private keep(branch: WeightedBranch): void {
    if (branch.weight <= this.job.options["weight-cutoff"])
      this.recorder.drop(this.row, branch.output, this.scale * branch.weight);
    else this.stack.push(branch);
  }
}

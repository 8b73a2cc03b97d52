/** One initial point with all its branches, walked depth first, so that its sums have one order whatever runs beside it. */

import type { Saveable } from "../../../dynamics/resumable.js";
import { failureCode } from "../../../dynamics/trajectories/failures.js";
import { WATCH } from "../../../dynamics/trajectories/record.js";
import { CalculationError } from "../../../job/errors.js";
import { total } from "../../../numerics/arrays.js";
import { type Arrival, type Place, packPlace, placeLength, unpackPlace } from "./kernels.js";
import type { SwitchJob } from "./options.js";
import type { Recorder } from "./results.js";

/** Branches double at every passage, and a tree that reaches this many would not end in any useful time. */
const MAX_BRANCHES = 20_000;

interface Branch {
  readonly weight: number;
  /** The output time that it is heading for. */
  readonly output: number;
  /** What it was born with, and should keep. NaN until it is first seen. */
  readonly energy: number;
  readonly place: Place;
}

export class Tree implements Saveable {
  /** Minima of the gap met so far. */
  minima = 0;
  readonly row: Float64Array;
  private born = 0;
  /** The last one is moving. */
  private readonly waiting: Branch[] = [];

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
  get moving(): Place | undefined {
    return this.waiting.at(-1)?.place;
  }

  plant(roots: readonly { weight: number; place: Place }[]): void {
    for (const { weight, place } of roots) this.keep({ weight, output: 0, energy: Number.NaN, place });
  }

  /** Takes the moving branch to where the kernel has brought it. */
  receive(arrival: Arrival): void {
    const { row, recorder } = this;
    const { place, energies } = arrival;
    const before = this.waiting.pop() as Branch;
    const energy = energies[place.level];
    const watch = row.subarray(recorder.layout.watchStart);
    const observed = place.remaining > 0 ? 0 : total(arrival.observed);
    if (!Number.isFinite(energy + arrival.chance + place.opening + place.remaining + observed)) {
      watch[WATCH.failure] = failureCode("not-finite");
      this.waiting.length = 0;
      return;
    }
    const branch = { ...before, place, energy: Number.isNaN(before.energy) ? energy : before.energy };
    watch[WATCH.drift] = Math.max(watch[WATCH.drift], Math.abs(energy - branch.energy));
    watch[WATCH.kinetic] = Math.max(watch[WATCH.kinetic], arrival.kinetic);
    const { intervals, every } = recorder.layout.time;
    if (
      arrival.atMinimum &&
      energies[1] - energies[0] <= (this.job.options["gap-cutoff"] ?? Number.POSITIVE_INFINITY)
    ) {
      this.split(branch, arrival);
    } else if (place.remaining > 0) {
      this.waiting.push(branch);
    } else {
      recorder.observe(row, branch.output, this.scale * branch.weight, arrival);
      if (branch.output < intervals)
        this.waiting.push({ ...branch, output: branch.output + 1, place: { ...place, remaining: every } });
    }
  }

  /** All but the row. */
  snapshot(): number[] {
    const branches = this.waiting.map(({ weight, output, energy, place }) => [
      weight,
      output,
      energy,
      ...packPlace(place),
    ]);
    return [this.minima, this.born, ...branches.flat()];
  }

  restore(saved: Float64Array): void {
    const length = 3 + placeLength(this.job.model);
    [this.minima, this.born] = saved;
    for (let at = 2; at < saved.length; at += length) {
      const [weight, output, energy, ...place] = saved.subarray(at, at + length);
      this.waiting.push({ weight, output, energy, place: unpackPlace(this.job.model, place) });
    }
  }

  /** The new branch starts on the other level at the same position and momentum, so its energy is off by the gap. */
  private split(branch: Branch, { chance, draw, energies, crossedSpinor }: Arrival): void {
    const { place, weight } = branch;
    const level = 1 - place.level;
    const crossed = { ...branch, energy: energies[level], place: { ...place, level, spinor: crossedSpinor } };
    this.minima++;
    this.recorder.noteMinimum(this.row, chance, place.momentum);
    if (this.job.options.switching === "voronin") {
      this.waiting.push(chance >= draw ? crossed : branch);
      return;
    }
    if (++this.born > MAX_BRANCHES) {
      throw new CalculationError(
        `A trajectory splits over ${MAX_BRANCHES} times. Raise method.weight-cutoff, or use switching: voronin.`,
      );
    }
    this.keep({ ...branch, weight: weight * (1 - chance) });
    this.keep({ ...crossed, weight: weight * chance });
  }

  private keep(branch: Branch): void {
    if (branch.weight <= this.job.options["weight-cutoff"])
      this.recorder.drop(this.row, branch.output, this.scale * branch.weight);
    else this.waiting.push(branch);
  }
}

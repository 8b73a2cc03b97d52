/** What a tree of branches adds to its row. A row holds sums over branches, and results are means over trees. */

import { coordinateAxis, stateAxis, timeAxis } from "../../../dynamics/axes.js";
import { adiabaticPopulations, divideOf } from "../../../dynamics/observables.js";
import { valuesOf } from "../../../dynamics/ranges.js";
import { answer, diagnostic, type Quantities } from "../../../dynamics/results.js";
import type { Derived } from "../../../dynamics/trajectories/dynamics.js";
import { type Declared, RecordLayout } from "../../../dynamics/trajectories/record.js";
import type { Axis } from "../../../estimators/result.js";
import { timeGridOf } from "../../../job/schema.js";
import { type BranchAdvance, branchObservables } from "./kernels.js";
import type { SwitchJob } from "./options.js";

export const SWITCH_RESULTS: Quantities = {
  "weighted-position": answer("Position on a state, times its population", { length: 1 }),
  "weighted-momentum": answer("Momentum on a state, times its population", { momentum: 1 }),
  "weighted-energy": answer("Energy on a state, times its population", { energy: 1 }, "linear"),
  "energy-by-state": answer("Mean energy on a state", { energy: 1 }, "linear"),
  trees: diagnostic("Initial points"),
  branches: diagnostic("Branches per initial point"),
  "dropped-weight": diagnostic("Weight of the dropped branches"),
  minima: diagnostic("Minima of the gap per initial point"),
  "chance-at-minima": diagnostic("Mean Landau-Zener probability at the minima"),
  "momentum-at-minima": diagnostic("Mean size of the momentum at the minima", { momentum: 1 }),
  "chance-histogram": diagnostic("Minima per initial point, by Landau-Zener probability", {}, "histogram"),
  "momentum-histogram": diagnostic("Minima per initial point, by size of the momentum", {}, "histogram"),
};

const binAxis = (name: string, points: number, to: number): Axis => ({
  name,
  values: [...valuesOf({ from: 0, to, points }, 0.5)],
});

function declare(job: SwitchJob): Declared[] {
  const { model, options } = job;
  const [state, coordinate] = [stateAxis(model), coordinateAxis(model)];
  const { bins, "largest-momentum": largest } = options;
  const timed = {
    position: [coordinate],
    momentum: [coordinate],
    energy: [],
    "weighted-position": [state, coordinate],
    "weighted-momentum": [state, coordinate],
    "weighted-energy": [state],
    branches: [],
    "dropped-weight": [],
  };
  const final = {
    transmission: [state],
    reflection: [state],
    minima: [],
    "chance-histogram": [binAxis("chance", bins, 1)],
    ...(largest && { "momentum-histogram": [binAxis("momentum", bins, largest)] }),
  };
  return [
    adiabaticPopulations(model),
    ...branchObservables(job),
    ...Object.entries(timed).map(([name, axes]) => ({ name, axes })),
    ...Object.entries(final).map(([name, axes]) => ({ name, axes, final: true })),
    ...["chance-at-minima", "momentum-at-minima"].map((name) => ({ name, axes: [], final: true, over: "minima" })),
  ];
}

export class Recorder {
  readonly layout: RecordLayout;
  readonly derived: readonly Derived[];
  private readonly firstColumn: Readonly<Record<string, number>>;

  constructor(private readonly job: SwitchJob) {
    const layout = new RecordLayout(declare(job), timeGridOf(job.spec));
    this.layout = layout;
    const oneTime = new RecordLayout(layout.observables, { ...layout.time, intervals: 0 });
    this.firstColumn = Object.fromEntries(
      layout.observables.map((item) => [item.name, (item.final ? layout : oneTime).columnsOf(item)[0]]),
    );
    this.derived = (job.options["by-state"] ? ["position", "momentum", "energy"] : []).map((name) => ({
      name: `${name}-by-state`,
      axes: [timeAxis(layout.time), ...layout.named(`weighted-${name}`).axes],
      from: [`weighted-${name}`, "adiabatic-population"],
      compute: (sums, populations) =>
        sums.map((sum, k) => sum / populations[Math.floor((k * populations.length) / sums.length)]),
    }));
  }

  /** A branch at an output time. */
  observe(row: Float64Array, output: number, weight: number, { record, energies, observed }: BranchAdvance): void {
    const { level, position, momentum, spinor } = record;
    const energy = energies[level];
    const add = (name: string, values: readonly number[], share = 1, offset = 0): void => {
      const first = this.firstColumn[name] + output * this.layout.perTime + offset * values.length;
      for (let k = 0; k < values.length; k++) row[first + k] += weight * share * values[k];
    };
    // The columns of the kernel's other observables follow these.
    add("diabatic-population", observed);
    add("position", position);
    add("momentum", momentum);
    add("energy", [energy]);
    row[this.firstColumn.branches + output * this.layout.perTime]++;
    // A twofold level has one adiabatic state in each pair of diabatic ones.
    const shares = spinor.length === 4 ? [1] : [observed[0] + observed[1], observed[2] + observed[3]];
    for (const [pair, share] of shares.entries()) {
      const state = level * shares.length + pair;
      add("adiabatic-population", [1], share, state);
      add("weighted-position", position, share, state);
      add("weighted-momentum", momentum, share, state);
      add("weighted-energy", [energy], share, state);
      if (output < this.layout.time.intervals) continue;
      const above = (1 + Math.sign(position[0] - divideOf(this.job))) / 2;
      row[this.firstColumn.transmission + state] += weight * share * above;
      row[this.firstColumn.reflection + state] += weight * share * (1 - above);
    }
  }

  /** Weight that is missing from this output time on. */
  drop(row: Float64Array, output: number, weight: number): void {
    const { time, perTime } = this.layout;
    for (let later = output; later <= time.intervals; later++)
      row[this.firstColumn["dropped-weight"] + later * perTime] += weight;
  }

  /** Minima are counted, whatever the weight of the branch. The last bin holds all that lies beyond it. */
  noteMinimum(row: Float64Array, chance: number, momentum: readonly number[]): void {
    const { firstColumn } = this;
    const { bins, "largest-momentum": largest } = this.job.options;
    const size = Math.sqrt(momentum.reduce((sum, p) => sum + p * p, 0));
    const binOf = (share: number): number => Math.min(bins - 1, Math.floor(share * bins));
    row[firstColumn.minima]++;
    row[firstColumn["chance-at-minima"]] += chance;
    row[firstColumn["momentum-at-minima"]] += size;
    row[firstColumn["chance-histogram"] + binOf(chance)]++;
    if (largest) row[firstColumn["momentum-histogram"] + binOf(size / largest)]++;
  }
}

/** What a tree of branches adds to its row. A row holds sums over branches, and results are means over trees. */

import { coherenceAxes, coherencePairs, coordinateAxis, stateAxis, timeAxis } from "../../../dynamics/axes.js";
import type { Derived } from "../../../dynamics/trajectories/dynamics.js";
import { type Declared, RecordLayout } from "../../../dynamics/trajectories/record.js";
import type { Axis } from "../../../estimators/result.js";
import { timeGridOf } from "../../../job/schema.js";
import type { Place } from "./kernels.js";
import type { SwitchJob } from "./options.js";

const binAxis = (name: string, bins: number, to: number): Axis => ({
  name,
  values: Array.from({ length: bins }, (_, k) => ((k + 0.5) * to) / bins),
});

function declare({ model, options }: SwitchJob): Declared[] {
  const [state, coordinate] = [stateAxis(model), coordinateAxis(model)];
  const { bins, "largest-momentum": largest } = options;
  const timed = {
    "adiabatic-population": [state],
    "diabatic-population": [state],
    "diabatic-coherence": coherenceAxes(model),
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
    ...Object.entries(timed).map(([name, axes]) => ({ name, axes })),
    ...Object.entries(final).map(([name, axes]) => ({ name, axes, final: true })),
    ...["chance-at-minima", "momentum-at-minima"].map((name) => ({ name, axes: [], final: true, over: "minima" })),
  ];
}

export class Recorder {
  readonly layout: RecordLayout;
  readonly derived: readonly Derived[];
  private readonly firstColumn: Readonly<Record<string, number>>;
  private readonly pairs: readonly (readonly number[])[];

  constructor(private readonly job: SwitchJob) {
    const layout = new RecordLayout(declare(job), timeGridOf(job.spec));
    this.layout = layout;
    this.pairs = coherencePairs(job.model);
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
  observe(
    row: Float64Array,
    output: number,
    weight: number,
    { level, position, momentum, spinor }: Place,
    energy: number,
  ): void {
    const add = (name: string, values: readonly number[], share = 1, offset = 0): void => {
      const first = this.firstColumn[name] + output * this.layout.perTime + offset * values.length;
      for (let k = 0; k < values.length; k++) row[first + k] += weight * share * values[k];
    };
    const coherence = (m: number, n: number): number[] => [
      spinor[2 * m] * spinor[2 * n] + spinor[2 * m + 1] * spinor[2 * n + 1],
      spinor[2 * m + 1] * spinor[2 * n] - spinor[2 * m] * spinor[2 * n + 1],
    ];
    const diabatic = Array.from({ length: spinor.length / 2 }, (_, a) => coherence(a, a)[0]);
    add("diabatic-population", diabatic);
    for (const [k, [m, n]] of this.pairs.entries()) add("diabatic-coherence", coherence(m, n), 1, k);
    add("position", position);
    add("momentum", momentum);
    add("energy", [energy]);
    row[this.firstColumn.branches + output * this.layout.perTime]++;
    // A twofold level has one adiabatic state in each pair of diabatic ones.
    const shares = diabatic.length === 2 ? [1] : [diabatic[0] + diabatic[1], diabatic[2] + diabatic[3]];
    for (const [pair, share] of shares.entries()) {
      const state = level * shares.length + pair;
      add("adiabatic-population", [1], share, state);
      add("weighted-position", position, share, state);
      add("weighted-momentum", momentum, share, state);
      add("weighted-energy", [energy], share, state);
      if (output < this.layout.time.intervals) continue;
      const above = (1 + Math.sign(position[0])) / 2;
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

/** The size and the cost of one order of the series. */
import { rowWidth } from "../../../dynamics/trajectories/record.js";
import { operationsPerForce } from "../../../dynamics/trajectories/start.js";
import { type TimeGrid, timeGridOf } from "../../../job/schema.js";
import type { SeriesForm } from "./forms.js";
import type { SeriesJob } from "./options.js";
import { changeCount, shiftsOf } from "./vertex.js";

export const power = (base: number, exponent: number): number =>
  Array(exponent)
    .fill(base)
    .reduce((a, b) => a * b, 1);

/** A sample has a tree for each output time, set of transition times and root. */
export interface DysonTerm {
  readonly order: number;
  readonly time: TimeGrid;
  /** Values at each output time. */
  readonly width: number;
  /** At time 0 only order 0 is left. */
  readonly firstOutput: number;
  readonly timePoints: number;
  /** At each transition. */
  readonly branching: number;
  readonly leavesPerTree: number;
  readonly leavesPerSample: number;
  readonly operationsPerLeaf: number;
  readonly deterministic: boolean;
}

export function termOf({ spec, model, options }: SeriesJob, form: SeriesForm, order: number): DysonTerm {
  const time = timeGridOf(spec);
  const branching = shiftsOf(options).length * (options.sequences === "all" ? changeCount(model.states) : 1);
  const [firstOutput, timePoints] = order === 0 ? [0, 1] : [1, options["time-points"]];
  const leavesPerTree = power(branching, order);
  // Lanes wait for the longest of their segments, which is about twice the mean.
  const stepsPerSegment = ((time.intervals + 1) * time.stepsPerInterval) / (order + 2);
  const segmentsPerLeaf = branching === 1 ? order + 1 : branching / (branching - 1);
  return {
    order,
    time,
    width: rowWidth(form.observables),
    firstOutput,
    timePoints,
    branching,
    leavesPerTree,
    leavesPerSample: (time.intervals + 1 - firstOutput) * timePoints * form.roots.length * leavesPerTree,
    operationsPerLeaf: Math.ceil(segmentsPerLeaf * (stepsPerSegment + 3) * operationsPerForce(model)),
    deterministic: order === 0 && form.isFixed,
  };
}

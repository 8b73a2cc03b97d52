/**
 * The kernel that walks the trees of one order. Each lane has a sample of its own, and all take the same turns. A lane
 * holds the branch that it is on, and a stack with one earlier state for each transition.
 */

import { systemWithDistinctStates } from "../../../dynamics/trajectories/degeneracy.js";
import { math } from "../../../formulas/math.js";
import { Complex } from "../../../kernel/complex.js";
import { entry, forEach, repeatWhile } from "../../../kernel/control.js";
import { factorial, round } from "../../../kernel/elementary/series.js";
import { Stored } from "../../../kernel/holder.js";
import { LaneArray, Table } from "../../../kernel/memory.js";
import { RandomStream } from "../../../kernel/random.js";
import { currentProgram } from "../../../kernel/trace.js";
import { type Index, type Real, real, select } from "../../../kernel/values.js";
import type { System } from "../../../models/nuclear/system.js";
import { changePair, type PairTrajectory, pairStep, startOnPair } from "../mean-surface.js";
import type { SeriesForm } from "./forms.js";
import type { SeriesJob } from "./options.js";
import { type DysonTerm, power } from "./term.js";
import { TransitionTimes } from "./times.js";
import { changeCount, drawChange, shiftsOf, transition } from "./vertex.js";

interface SeriesBranch {
  readonly trajectory: PairTrajectory;
  /** All but the phase and the importance. */
  readonly weight: Complex;
  /** The density of even sampling over that which was used. Its mean normalises the order. */
  readonly importance: Real;
}

export interface TreeArrays {
  readonly unit: LaneArray;
  /** For each output time, the sample's values and then its mean importance. */
  readonly record: LaneArray;
  /** The mean over its branches, at the last output time, of the crossings passed within a step. */
  readonly crossings: LaneArray;
}

/** What `allocate` returns, and all the lane memory that it claims as one array. */
function claimedBy<Value>(allocate: () => Value): [Value, LaneArray] {
  const program = currentProgram();
  const first = program.slots;
  const value = allocate();
  const length = program.slots - first;
  program.slots = first;
  return [value, new LaneArray(length)];
}

/** Declares the entries `push` and `pop`, which copy these arrays to and from a level of a stack. */
function declareStack(arrays: readonly LaneArray[], levels: number): void {
  const stacks = arrays.map(({ length }) => new LaneArray(levels * length));
  const eachElement = (level: Index, copy: (k: number, element: Index, place: Index) => void): void => {
    for (const [k, { length }] of arrays.entries()) forEach(length, (j) => copy(k, j, level.mul(length).add(j)));
  };
  entry("push", (level) => eachElement(level, (k, element, place) => stacks[k].set(place, arrays[k].get(element))));
  entry("pop", (level) => eachElement(level, (k, element, place) => arrays[k].set(element, stacks[k].get(place))));
}

/** Equal steps, none longer than `longest`. Their number depends on the duration alone, so all branches share it. */
function propagate(
  system: System,
  trajectory: PairTrajectory,
  duration: Real,
  longest: number,
  cap: number,
): PairTrajectory {
  const steps = round(math("abs(duration) / longest + 0.499999", { duration, longest })).max(1);
  const step = duration.div(steps);
  return repeatWhile(
    cap,
    { trajectory, left: steps },
    ({ left }) => left.greaterThan(0),
    (now) => ({ trajectory: pairStep(system, now.trajectory, step), left: now.left.sub(1) }),
  ).trajectory;
}

/** To be traced. `walk.ts` calls the entries. Level k is the k-th transition and the segment after it. */
export function declareTree(
  { model, options }: SeriesJob,
  form: SeriesForm,
  term: DysonTerm,
  key: readonly number[],
): TreeArrays {
  const { order, time, width } = term;
  const isSampled = options.sequences !== "all";
  const random = new RandomStream(key);
  const times = new TransitionTimes(options.times, order, random);
  const [system, bathMemory] = claimedBy(() => systemWithDistinctStates(model, form));
  const branch = new Stored<SeriesBranch>();
  const [unit, finalTime, timeImportance, shift, change, crossings] = [1, 1, 1, 1, 1, 1].map(
    (length) => new LaneArray(length),
  );
  const [segments, drawnChanges, drawnImportances] = [0, 1, 2].map(() => new LaneArray(order + 1));
  const record = new LaneArray((time.intervals + 1) * (width + 1));
  const roots = new Table(form.roots.flat());
  const shifts = shiftsOf(options);
  const turns = Array.from({ length: term.branching }, (_, k) => [
    shifts[k % shifts.length],
    Math.floor(k / shifts.length),
  ]);
  const turnTable = new Table(turns.flat());
  const memory = [bathMemory];

  entry("start", () => {
    random.start(unit.get(0));
    const nuclei = form.origin(system, random);
    const trajectory = startOnPair(nuclei, system.surfacesAt(nuclei), [real(0), real(0)]);
    const origin = {
      trajectory: { ...trajectory, frame: form.orient(trajectory.frame) },
      weight: new Complex(1),
      importance: real(1),
    };
    memory.push(claimedBy(() => branch.save(origin))[1]);
    times.startSample();
    crossings.set(0, 0);
    forEach(record.length, (k) => record.set(k, 0));
  });
  declareStack(memory, order + 1);

  entry("target", (output) => finalTime.set(0, output.toReal().mul(time.every)));
  entry("schedule", (point) => {
    const drawn = times.draw(point.toReal());
    segments.setAll(
      math("share * time * direction", { share: drawn.segments, time: finalTime.get(0), direction: form.direction }),
    );
    timeImportance.set(0, drawn.importance);
  });
  entry("root", (root) => {
    const origin = branch.load().trajectory;
    const pair = [0, 1].map((side) => roots.get(root.mul(2).add(side)));
    const surfaces = system.surfacesAt(origin.nuclei);
    const trajectory = changePair(origin, surfaces, pair);
    // The volume of the ordered times and of the sequences that one tree stands for, with the sign of the transitions.
    const count = power(form.direction * (isSampled ? changeCount(model.states) : 1), order) / factorial(order);
    const volume = Array.from({ length: order }, () => finalTime.get(0)).reduce((a, b) => a.mul(b), real(count));
    branch.save({
      trajectory,
      weight: form.atRoot(trajectory, surfaces).scale(volume),
      importance: timeImportance.get(0),
    });
  });
  entry("draw", (level) => {
    if (!isSampled) return;
    const drawn = drawChange(system, branch.load().trajectory, options, random);
    drawnChanges.set(level, drawn.change);
    drawnImportances.set(level, drawn.importance);
  });
  entry("choose", (turn) => {
    shift.set(0, turnTable.get(turn.mul(2)));
    change.set(0, turnTable.get(turn.mul(2).add(1)));
  });
  entry("turn", (level) => {
    const { trajectory, weight, importance } = branch.load();
    const turn = { shift: shift.get(0), change: isSampled ? drawnChanges.get(level) : change.get(0) };
    const after = transition(system, trajectory, turn, options);
    branch.save({
      trajectory: after.trajectory,
      weight: weight.scale(after.factor),
      importance: isSampled ? importance.mul(drawnImportances.get(level)) : importance,
    });
  });
  const runSegment = (level: Index): void => {
    const current = branch.load();
    const cap = time.intervals * time.stepsPerInterval + 2;
    branch.save({ ...current, trajectory: propagate(system, current.trajectory, segments.get(level), time.step, cap) });
  };
  entry("propagate", runSegment, { hot: true });
  entry("collect", (output) => {
    const { trajectory, weight, importance } = branch.load();
    const values = form.atLeaf(system, trajectory, weight.mul(Complex.phase(trajectory.phase)).scale(importance));
    const shares = [
      ...values.map((value) => value.div(term.timePoints)),
      importance.div(term.timePoints * form.roots.length * term.leavesPerTree),
    ];
    const branches = term.timePoints * form.roots.length * term.leavesPerTree;
    crossings.set(
      0,
      crossings.get(0).add(select(output.toReal().equals(time.intervals), trajectory.unresolved.div(branches), 0)),
    );
    const first = output.mul(width + 1);
    for (const [k, share] of shares.entries()) record.set(first.add(k), record.get(first.add(k)).add(share));
  });
  return { unit, record, crossings };
}

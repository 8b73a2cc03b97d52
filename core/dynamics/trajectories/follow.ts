/** Runs the first trajectories of an ensemble again, and hands them over one by one. A seed gives the same ones every time. */

import type { Axis } from "../../estimators/result.js";
import type { TimeGrid } from "../../job/schema.js";
import { entry } from "../../kernel/control.js";
import { Stored } from "../../kernel/holder.js";
import { type Backend, Kernel } from "../../kernel/kernel.js";
import { LaneArray } from "../../kernel/memory.js";
import { RandomStream } from "../../kernel/random.js";
import { trace } from "../../kernel/trace.js";
import { numberLanes } from "../batches.js";
import { rounded } from "../ranges.js";
import { stepsPerChunk, throughOutputs } from "../schedule.js";
import type { Dynamics, View } from "./dynamics.js";
import { rowWidth } from "./record.js";

/** Few, since all their outputs are held until the last has ended. */
const LANES = 8;

/** At the end of the step in which it happened. A frustrated hop has no `to`. */
export interface Hop {
  readonly time: number;
  readonly from: number;
  readonly to: number | undefined;
}

export interface FollowedTrajectory {
  readonly number: number;
  /** For each output time, the numbers of each quantity in turn. */
  readonly rows: readonly Float64Array[];
  readonly hops: readonly Hop[];
}

export interface Following {
  readonly quantities: readonly { readonly name: string; readonly axes: readonly Axis[] }[];
  readonly hasHops: boolean;
  /** They come in order. Between them it yields nothing every few hundredths of a second, so that its caller can attend to other things. */
  trajectories(count: number, backend: Backend): Generator<FollowedTrajectory | undefined>;
}

export function following<State, Seen extends View>(
  dynamics: Dynamics<State, Seen>,
  time: TimeGrid,
  key: readonly number[],
): Following | undefined {
  const { followed, walkerOf } = dynamics;
  if (!followed) return undefined;
  const declare = (): Record<"unit" | "row" | "walker", LaneArray> => {
    const [random, state] = [new RandomStream(key), new Stored<State>()];
    const [unit, row, walker] = [1, rowWidth(followed), 3].map((length) => new LaneArray(length));
    const propagator = dynamics.build(random, () => unit.get(0));
    entry("start", () => {
      random.start(unit.get(0));
      state.save(propagator.start());
    });
    entry("advance", (steps) => state.save(propagator.advance(state.load(), steps)), { hot: true });
    entry("observe", () => {
      const seen = propagator.inspect(state.load());
      for (const [k, { measure }] of followed.entries()) row.setAll(measure(seen), rowWidth(followed.slice(0, k)));
    });
    entry("count", () => {
      const counts = walkerOf?.(propagator.inspect(state.load()));
      if (counts) walker.setAll([counts.active, counts.hops, counts.frustrated]);
    });
    return { unit, row, walker };
  };
  function* trajectories(count: number, backend: Backend): Generator<FollowedTrajectory | undefined> {
    const { program, handles } = trace(declare);
    const kernel = new Kernel(program, backend, LANES);
    const read = (array: LaneArray, lane: number): Float64Array =>
      Float64Array.from({ length: array.length }, (_, k) => kernel.get(array, k, lane));
    const total = dynamics.deterministic ? 1 : count;
    for (let first = 0; first < total; first += LANES) {
      const batch = Array.from({ length: Math.min(LANES, total - first) }, (_, lane) => ({
        number: first + lane,
        rows: [] as Float64Array[],
        hops: [] as Hop[],
      }));
      const counted = (): Float64Array[] => {
        kernel.run("count");
        return batch.map((_, lane) => read(handles.walker, lane));
      };
      const observe = (): void => {
        kernel.run("observe");
        for (const [lane, { rows }] of batch.entries()) rows.push(read(handles.row, lane));
      };
      numberLanes(kernel, handles.unit, first);
      kernel.run("start");
      observe();
      let [steps, before] = [0, counted()];
      // Hopping rounds alike however its steps are grouped. Other methods must have the chunks of the ensemble.
      const stepOnce = (): void => {
        kernel.run("advance", 1);
        const [now, after] = [rounded(++steps * time.step, 15), counted()];
        for (const [lane, [active, hops, frustrated]] of after.entries()) {
          const [from, hopsBefore, frustratedBefore] = before[lane];
          if (hops > hopsBefore || frustrated > frustratedBefore)
            batch[lane].hops.push({ time: now, from, to: hops > hopsBefore ? active : undefined });
        }
        before = after;
      };
      const schedule = throughOutputs(time, stepsPerChunk(dynamics.operationsPerStep), (name, argument) => {
        if (name === "observe") observe();
        else if (walkerOf) for (let k = 0; k < argument; k++) stepOnce();
        else kernel.run(name, argument);
      });
      for (let chunk = 0; chunk < schedule.chunks; chunk++) {
        schedule.run(chunk, {});
        yield undefined;
      }
      yield* batch;
    }
  }
  return {
    quantities: followed.map(({ name, axes }) => ({ name, axes })),
    hasHops: walkerOf !== undefined,
    trajectories,
  };
}

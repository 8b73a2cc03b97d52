/** Traces a method's dynamics into the kernel that runs a batch of trajectories. */

import { clearAlarm, isAlarmRaised } from "../../kernel/alarms.js";
import { anyOf } from "../../kernel/algebra.js";
import { entry } from "../../kernel/control.js";
import type { Program } from "../../kernel/graph.js";
import { computed, Stored } from "../../kernel/holder.js";
import type { Place } from "../../kernel/kernel.js";
import { viewOf } from "../../kernel/lists.js";
import { LaneArray } from "../../kernel/memory.js";
import { RandomStream } from "../../kernel/random.js";
import { trace } from "../../kernel/trace.js";
import { type IndexLike, index, type Mask, mask, type Real, real, select } from "../../kernel/values.js";
import { LEFT_TABLE } from "../../models/nuclear/system.js";
import type { Observable } from "../observables.js";
import type { Dynamics, View } from "./dynamics.js";
import type { FailureCause } from "./failures.js";
import { type RecordLayout, rowWidth, WATCH } from "./record.js";

export interface TrajectoryArrays {
  /** In: the number of the lane's trajectory. */
  readonly unit: Place;
  /** Out: its row. */
  readonly record: Place;
}

/** The entries are `start`, `advance` (by a number of steps) and `observe` (at an output time, counted from 0). */
export function traceTrajectories<State, Seen extends View>(
  dynamics: Dynamics<State, Seen>,
  layout: RecordLayout<Observable<Seen>>,
  key: readonly number[],
  { energyTolerance, causes }: { readonly energyTolerance: number; readonly causes: readonly FailureCause[] },
): { program: Program; handles: TrajectoryArrays } {
  return trace(() => {
    const random = new RandomStream(key);
    const state = new Stored<State>();
    const [unit, firstEnergy, record] = [1, 1, layout.columns].map((length) => new LaneArray(length));
    const propagator = dynamics.build(random, () => unit.get(0));
    const [drift, kinetic, failure] = [WATCH.drift, WATCH.kinetic, WATCH.failure].map(
      (column) => layout.watchStart + column,
    );

    const write = (observables: readonly Observable<Seen>[], seen: Seen, start: IndexLike): Mask => {
      let column = 0;
      const broken = observables.map(({ measure, conditional }) => {
        const values = computed(measure(seen));
        record.setAll(values, index(start).add(column));
        column += values.length;
        return conditional ? mask(false) : anyOf(viewOf([values], (value) => value.isFinite().not()));
      });
      return anyOf(broken);
    };

    entry("start", () => {
      random.start(unit.get(0));
      if (causes.includes(LEFT_TABLE)) clearAlarm(LEFT_TABLE);
      state.save(propagator.start());
    });
    entry("advance", (steps) => state.save(propagator.advance(state.load(), steps)), { hot: true });
    entry("observe", (output) => {
      const seen = propagator.inspect(state.load());
      const broken = anyOf(
        layout.groups.map(({ observables, start, isTimed }) =>
          write(observables, seen, isTimed ? output.mul(rowWidth(observables)).add(start) : start),
        ),
      );
      const earlier = (value: Real, atStart = real(0)): Real => select(output.toReal().equals(0), atStart, value);
      const reference = earlier(firstEnergy.get(0), seen.energy);
      const largest = earlier(record.get(drift)).max(seen.energy.sub(reference).abs());
      firstEnergy.set(0, reference);
      const isBroken = broken.or(seen.energy.isFinite().not());
      const failed: Record<FailureCause, Mask | undefined> = {
        "not-finite": isBroken,
        "left-table": causes.includes(LEFT_TABLE) ? isBroken.and(isAlarmRaised(LEFT_TABLE)) : undefined,
        "energy-drift": largest.greaterThan(energyTolerance),
        "step-cap": seen.capped,
        rejected: seen.rejected,
      };
      // A method's own verdict stands above the NaN that may follow from it.
      const cause = causes.reduce((code, name, k) => select(failed[name] ?? mask(false), k + 1, code), real(0));
      record.set(failure, select(earlier(record.get(failure)).equals(0), cause, record.get(failure)));
      record.set(drift, largest);
      record.set(kinetic, earlier(record.get(kinetic)).max(seen.kinetic));
    });
    return { unit: { firstSlot: unit.firstSlot }, record: { firstSlot: record.firstSlot } };
  });
}

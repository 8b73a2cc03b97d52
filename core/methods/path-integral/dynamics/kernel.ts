/**
 * The kernel of ring-polymer trajectories. Their costs differ a hundredfold, so the lanes do not keep step: each goes
 * through the activities below by itself, and every entry works on the lanes of one activity. The pipeline of
 * dynamics/trajectories cannot serve, since there all lanes take the same steps and no chain lives on from one
 * trajectory to the next.
 */

import { type FailureCause, failureCode } from "../../../dynamics/trajectories/failures.js";
import type { TimeGrid } from "../../../job/schema.js";
import { entry, forEach, onlyWhere, repeatWhile } from "../../../kernel/control.js";
import { LaneArray } from "../../../kernel/memory.js";
import { RandomStream } from "../../../kernel/random.js";
import { type Mask, select } from "../../../kernel/values.js";
import { PathChain } from "../sampling/chain.js";
import type { PathEnsemble } from "../sampling/ensemble.js";
import type { Theta } from "../theta.js";
import { Flow, type Measurement } from "./flow.js";
import { adamsBashforthMoulton, adaptive } from "./integrators.js";
import type { RingOptions } from "./options.js";
import { startFixed, startFromChain } from "./starts.js";

/** A lane stops at each output time, and when its trajectory fails. */
export const ACTIVITY = { idle: 0, sweeping: 1, moving: 2, stopped: 3 } as const;

/**
 * The columns of a lane's `clock`. `remaining` counts sweeps to the next launch, or time.steps to the next output.
 * `failure` is 1 + the place of its cause, or 0. The last two are for the runner alone.
 */
export const CLOCK = {
  unit: 0,
  activity: 1,
  remaining: 2,
  calls: 3,
  sign: 4,
  failure: 5,
  output: 6,
  finished: 7,
} as const;

export interface RingDynamics {
  readonly ensemble: PathEnsemble<Theta>;
  readonly options: RingOptions;
  readonly time: TimeGrid;
}

/** Where each part of a `Measurement` starts in a row of numbers. */
export function measurementLayout({ model, mapping }: PathEnsemble): Record<keyof Measurement | "columns", number> {
  const populations = 3 + model.states;
  const occupations = populations + model.states;
  const centroids = occupations + (mapping === "none" ? 0 : model.states);
  const columns = centroids + model.coordinates.length;
  return { sign: 0, theta: 1, energy: 2, lastPopulations: 3, populations, occupations, centroids, columns };
}

export interface TrajectoryArrays {
  readonly clock: LaneArray;
  /** What `observe` saw. */
  readonly measurement: LaneArray;
  /** Room for the runner to keep the measurements of a trajectory until it is known not to have failed. */
  readonly record: LaneArray;
  /** Those of the chain, if there is one. */
  readonly counts: LaneArray | undefined;
  readonly spreads: LaneArray | undefined;
}

/** The entries are `start`, `sweep` and `advance` (each at most a number of times), `launch` and `observe`. */
export function declareTrajectories(
  { ensemble, options, time }: RingDynamics,
  key: readonly number[],
): TrajectoryArrays {
  const random = new RandomStream(key);
  const fixed = options["fixed-start"];
  const chain = fixed ? undefined : new PathChain(ensemble, random);
  const flow = new Flow(ensemble, ensemble.mapping !== "none");
  const isAdaptive = options.integrator === "adaptive";
  const integrator = isAdaptive ? adaptive(flow, time.step, options.tolerance) : adamsBashforthMoulton(flow, time.step);
  const layout = measurementLayout(ensemble);
  const clock = new LaneArray(Object.keys(CLOCK).length);
  const [measurement, record] = [1, time.intervals + 1].map((rows) => new LaneArray(rows * layout.columns, "scratch"));
  const isIn = (activity: keyof typeof ACTIVITY): Mask => clock.get(CLOCK.activity).equals(ACTIVITY[activity]);
  const isDue = (): Mask => clock.get(CLOCK.remaining).equals(0);

  const sweep = (): undefined => {
    chain?.sweep();
    clock.set(CLOCK.remaining, clock.get(CLOCK.remaining).sub(1));
  };
  const launch = (): void => {
    if (fixed) startFixed(fixed, flow, integrator.state);
    if (chain) startFromChain(ensemble, chain, flow.phaseIn(integrator.state), random);
    integrator.reset();
    for (const column of [CLOCK.calls, CLOCK.failure, CLOCK.output]) clock.set(column, 0);
    clock.set(CLOCK.activity, ACTIVITY.moving);
  };
  const step = (): undefined => {
    const [before, sign, isFirst] = [clock.get(CLOCK.remaining), clock.get(CLOCK.sign), isDue()];
    const attempt = integrator.attempt(before, sign);
    const [remaining, calls] = [before.sub(attempt.elapsed), clock.get(CLOCK.calls).add(attempt.calls)];
    const causes: [FailureCause, Mask][] = [
      ["step-cap", calls.greaterThan(isAdaptive ? options["force-call-limit"] : Number.POSITIVE_INFINITY)],
      ["rejected", attempt.sign.equals(sign).or(isFirst).not()],
      ["not-finite", attempt.isBroken],
    ];
    const failure = causes.reduce(
      (code, [cause, holds]) => select(holds, failureCode(cause), code),
      clock.get(CLOCK.failure),
    );
    clock.setAll([remaining, calls, attempt.sign, failure], CLOCK.remaining);
    clock.set(
      CLOCK.activity,
      select(remaining.equals(0).or(failure.greaterThan(0)), ACTIVITY.stopped, ACTIVITY.moving),
    );
  };
  const observe = (): void => {
    forEach(flow.size, (k) => flow.point.set(k, integrator.state.get(k)));
    for (const [name, values] of Object.entries(flow.inspect()))
      measurement.setAll([values].flat(), layout[name as keyof Measurement]);
  };

  entry("start", () => {
    random.start(clock.get(CLOCK.unit));
    chain?.start();
  });
  /** An entry that acts on each lane while that is to go on, and at most as often as its argument says. */
  const repeating = (name: string, goesOn: () => Mask, act: () => undefined): void =>
    entry(name, (most) => repeatWhile(most, undefined, goesOn, act), { hot: true });
  repeating("sweep", () => isIn("sweeping").and(isDue().not()), sweep);
  entry("launch", () => onlyWhere(isIn("sweeping").and(isDue()), launch), { hot: true });
  repeating("advance", () => isIn("moving"), step);
  entry("observe", () => onlyWhere(isIn("stopped"), observe), { hot: true });
  return { clock, measurement, record, counts: chain?.counts, spreads: chain?.spreads };
}

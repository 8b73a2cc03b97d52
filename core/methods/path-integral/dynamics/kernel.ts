/**
 * The kernel of ring-polymer trajectories. Their costs differ a hundredfold, so the lanes do not keep step: each goes
 * through the phases below by itself, and every entry works on the lanes that are in its phase.
 */

import type { FailureCause } from "../../../dynamics/trajectories/failures.js";
import { failureCode } from "../../../dynamics/trajectories/failures.js";
import type { TimeGrid } from "../../../job/schema.js";
import { entry, forEach, onlyWhere, repeatWhile } from "../../../kernel/control.js";
import { LaneArray } from "../../../kernel/memory.js";
import { RandomStream } from "../../../kernel/random.js";
import { type Mask, select } from "../../../kernel/values.js";
import { Chain } from "../sampling/chain.js";
import type { Ensemble } from "../sampling/ensemble.js";
import type { Theta } from "../theta.js";
import { Flow, type Sight } from "./flow.js";
import { adamsBashforthMoulton, adaptive } from "./integrators.js";
import type { RingOptions } from "./options.js";
import { startFixed, startFromChain } from "./starts.js";

/** A lane stops at each output time, and when its trajectory fails. */
export const PHASE = { idle: 0, sweeping: 1, flying: 2, stopped: 3 } as const;

/**
 * The columns of a lane's `clock`. `remaining` counts sweeps to the next launch, or time.steps to the next output.
 * `failure` is 1 + the place of its cause, or 0. The last two are for the runner alone.
 */
export const CLOCK = {
  unit: 0,
  phase: 1,
  remaining: 2,
  calls: 3,
  sign: 4,
  failure: 5,
  output: 6,
  finished: 7,
} as const;

export interface Flights {
  readonly ensemble: Ensemble<Theta>;
  readonly options: RingOptions;
  readonly time: TimeGrid;
}

/** Where each part of a `Sight` starts in a row of numbers. */
export function sightLayout({ model, mapping }: Ensemble): Record<keyof Sight | "columns", number> {
  const populations = 3 + model.states;
  const occupations = populations + model.states;
  const centroids = occupations + (mapping === "none" ? 0 : model.states);
  const columns = centroids + model.coordinates.length;
  return { sign: 0, theta: 1, energy: 2, lastPopulations: 3, populations, occupations, centroids, columns };
}

export interface FlightArrays {
  readonly clock: LaneArray;
  /** What `observe` saw. */
  readonly sight: LaneArray;
  /** Room for the runner to keep the sights of a trajectory until it is known not to have failed. */
  readonly record: LaneArray;
  /** Those of the chain, if there is one. */
  readonly counts: LaneArray | undefined;
}

/** The entries are `start`, `sweep` and `advance` (each at most a number of times), `launch` and `observe`. */
export function declareFlights({ ensemble, options, time }: Flights, key: readonly number[]): FlightArrays {
  const random = new RandomStream(key);
  const fixed = options["fixed-start"];
  const chain = fixed ? undefined : new Chain(ensemble, random);
  const flow = new Flow(ensemble, ensemble.mapping !== "none");
  const isAdaptive = options.integrator === "adaptive";
  const integrator = isAdaptive ? adaptive(flow, time.step, options.tolerance) : adamsBashforthMoulton(flow, time.step);
  const layout = sightLayout(ensemble);
  const clock = new LaneArray(Object.keys(CLOCK).length);
  const [sight, record] = [1, time.intervals + 1].map((rows) => new LaneArray(rows * layout.columns, "scratch"));
  const isIn = (phase: keyof typeof PHASE): Mask => clock.get(CLOCK.phase).equals(PHASE[phase]);
  const isDue = (): Mask => clock.get(CLOCK.remaining).equals(0);

  const sweep = (): void => {
    chain?.sweep();
    clock.set(CLOCK.remaining, clock.get(CLOCK.remaining).sub(1));
  };
  const launch = (): void => {
    if (fixed) startFixed(fixed, flow, integrator.state);
    if (chain) startFromChain(ensemble, chain, flow.phaseIn(integrator.state), random);
    integrator.reset();
    for (const column of [CLOCK.calls, CLOCK.failure, CLOCK.output]) clock.set(column, 0);
    clock.set(CLOCK.phase, PHASE.flying);
  };
  const step = (): void => {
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
    clock.set(CLOCK.phase, select(remaining.equals(0).or(failure.greaterThan(0)), PHASE.stopped, PHASE.flying));
  };
  const observe = (): void => {
    forEach(flow.size, (k) => flow.point.set(k, integrator.state.get(k)));
    for (const [name, values] of Object.entries(flow.inspect()))
      sight.setAll([values].flat(), layout[name as keyof Sight]);
  };

  entry("start", () => {
    random.start(clock.get(CLOCK.unit));
    chain?.start();
  });
  entry(
    "sweep",
    (most) =>
      repeatWhile(
        most,
        undefined,
        () => isIn("sweeping").and(isDue().not()),
        () => void sweep(),
      ),
    { hot: true },
  );
  entry("launch", () => onlyWhere(isIn("sweeping").and(isDue()), launch), { hot: true });
  entry(
    "advance",
    (most) =>
      repeatWhile(
        most,
        undefined,
        () => isIn("flying"),
        () => void step(),
      ),
    { hot: true },
  );
  entry("observe", () => onlyWhere(isIn("stopped"), observe), { hot: true });
  return { clock, sight, record, counts: chain?.counts };
}

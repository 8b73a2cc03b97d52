/**
 * Drives a batch of chains through their trajectories. Which entry runs when depends on all the lanes, but what a lane
 * computes does not, and each adds to a row of its own. So the order changes no bit.
 */

import { batchRunner, copyRow } from "../../../dynamics/batches.js";
import type { Runner } from "../../../dynamics/method.js";
import { OPERATIONS_PER_CHUNK, stepsPerChunk } from "../../../dynamics/schedule.js";
import { failureCode } from "../../../dynamics/trajectories/failures.js";
import type { Tally } from "../../../estimators/tally.js";
import type { Kernel } from "../../../kernel/kernel.js";
import { operationsPerSweep, operationsPerWeight } from "../sampling/ensemble.js";
import type { Averages } from "./averages.js";
import { ACTIVITY, CLOCK, measurementLayout, type RingDynamics, type TrajectoryArrays } from "./kernel.js";

/** Few, since a batch lasts as long as its slowest chain. */
export const CHAINS_PER_BATCH = 8;
/** Steps between two looks at the lanes. One that has stopped waits for half as many. */
const STEPS_PER_ROUND = 4;

/** Roughly, with the integrator's share. */
export const operationsPerEvaluation = ({ ensemble }: RingDynamics): number => 4 * operationsPerWeight(ensemble);

class LaneScheduler {
  private readonly layout: ReturnType<typeof measurementLayout>;
  private readonly trajectories: number;
  private readonly series: Float64Array;

  constructor(
    private readonly kernel: Kernel,
    private readonly arrays: TrajectoryArrays,
    private readonly dynamics: RingDynamics,
    private readonly averages: Averages,
  ) {
    this.layout = measurementLayout(dynamics.ensemble);
    this.trajectories = arrays.counts ? dynamics.options.trajectories : 1;
    this.series = new Float64Array(arrays.record.length);
  }

  start(first: number, count: number): void {
    const { ensemble, options } = this.dynamics;
    for (let lane = 0; lane < this.kernel.lanes; lane++) {
      this.set(lane, {
        unit: first + lane,
        activity: lane < count ? ACTIVITY.sweeping : ACTIVITY.idle,
        finished: 0,
        output: 0,
      });
      this.set(lane, { remaining: this.arrays.counts ? ensemble.burnIn + options["sweeps-between"] : 0 });
    }
    this.kernel.run("start", 0, count);
  }

  /** Runs for a few hundredths of a second. */
  advance(count: number, tally: Tally, place: number): void {
    const { kernel, dynamics } = this;
    const perSweep = operationsPerSweep(dynamics.ensemble);
    const perRound = 6 * STEPS_PER_ROUND * operationsPerEvaluation(dynamics);
    const sweeps = Math.min(dynamics.options["sweeps-between"], stepsPerChunk(perSweep));
    // Sweeps cost the same for one lane as for all, so lanes wait for them until they have lost as much as they cost.
    for (let spent = 0, lost = 0; spent < OPERATIONS_PER_CHUNK; ) {
      const [sweeping, moving] = [this.lanesIn(ACTIVITY.sweeping, count), this.lanesIn(ACTIVITY.moving, count)];
      if (sweeping + moving === 0) return;
      lost += (perRound * sweeping) / count;
      if (sweeping > 0 && (moving === 0 || lost >= sweeps * perSweep || spent === 0)) {
        kernel.run("sweep", sweeps, count);
        kernel.run("launch", 0, count);
        [spent, lost] = [spent + sweeps * perSweep, 0];
      }
      kernel.run("advance", STEPS_PER_ROUND, count);
      spent += perRound;
      if (this.lanesIn(ACTIVITY.stopped, count) === 0) continue;
      kernel.run("observe", 0, count);
      for (let lane = 0; lane < count; lane++) {
        if (this.get(lane, CLOCK.activity) === ACTIVITY.stopped) this.collect(lane, tally, place + lane);
      }
    }
  }

  shareDone(count: number): number {
    if (this.lanesIn(ACTIVITY.idle, count) === count) return 1;
    const { intervals, stepsPerInterval } = this.dynamics.time;
    let done = 0;
    for (let lane = 0; lane < count; lane++) {
      const outputs = this.get(lane, CLOCK.output) - this.get(lane, CLOCK.remaining) / stepsPerInterval;
      done +=
        this.get(lane, CLOCK.finished) + (this.get(lane, CLOCK.activity) === ACTIVITY.moving ? outputs / intervals : 0);
    }
    return Math.min(Math.max(done / (count * this.trajectories), 1e-9), 1 - 1e-9);
  }

  /** Keeps what a lane has seen, and sends it on to its next output time or its next trajectory. */
  private collect(lane: number, tally: Tally, row: number): void {
    const { kernel, layout, series } = this;
    const { record, counts, spreads } = this.arrays;
    const { time, options } = this.dynamics;
    const output = this.get(lane, CLOCK.output);
    for (let k = 0; k < layout.columns; k++) {
      kernel.set(record, output * layout.columns + k, lane, kernel.get(this.arrays.measurement, k, lane));
    }
    const failure = this.failureOf(lane);
    if (!failure && output < time.intervals) {
      this.set(lane, { activity: ACTIVITY.moving, output: output + 1, remaining: time.stepsPerInterval });
      return;
    }
    const seen = series.subarray(0, (failure ? output : output + 1) * layout.columns);
    for (let k = 0; k < seen.length; k++) seen[k] = kernel.get(record, k, lane);
    const finished = this.get(lane, CLOCK.finished) + 1;
    const isFirst = finished === 1 && this.get(lane, CLOCK.unit) === 0;
    this.averages.add(tally, row, { series: seen, failure, calls: this.get(lane, CLOCK.calls), isFirst });
    const isLast = finished === this.trajectories;
    this.set(lane, {
      finished,
      activity: isLast ? ACTIVITY.idle : ACTIVITY.sweeping,
      remaining: options["sweeps-between"],
    });
    if (isLast && counts) copyRow(kernel, counts, lane, tally.moves, row);
    if (isLast && spreads) copyRow(kernel, spreads, lane, tally.spreads, row);
  }

  /** A trajectory that has drifted onto a node of Theta stops being finite there, and the drift is the cause. */
  private failureOf(lane: number): number {
    const { kernel, layout, arrays } = this;
    const [own, notFinite] = [this.get(lane, CLOCK.failure), failureCode("not-finite")];
    if (own > 0 && own !== notFinite) return own;
    const drift = Math.abs(
      kernel.get(arrays.measurement, layout.energy, lane) - kernel.get(arrays.record, layout.energy, lane),
    );
    if (drift > this.dynamics.options["reduced-energy-tolerance"]) return failureCode("energy-drift");
    for (let k = 0; k < layout.columns; k++) {
      // Theta itself may lie beyond the range of doubles.
      if (k !== layout.theta && !Number.isFinite(kernel.get(arrays.measurement, k, lane))) return notFinite;
    }
    return own;
  }

  private lanesIn(activity: number, count: number): number {
    let lanes = 0;
    for (let lane = 0; lane < count; lane++) if (this.get(lane, CLOCK.activity) === activity) lanes++;
    return lanes;
  }

  private get(lane: number, column: number): number {
    return this.kernel.get(this.arrays.clock, column, lane);
  }

  private set(lane: number, values: Partial<Record<keyof typeof CLOCK, number>>): void {
    for (const [name, value] of Object.entries(values)) {
      this.kernel.set(this.arrays.clock, CLOCK[name as keyof typeof CLOCK], lane, value);
    }
  }
}

export function trajectoriesRunner(
  kernel: Kernel,
  arrays: TrajectoryArrays,
  dynamics: RingDynamics,
  averages: Averages,
): Runner {
  const scheduler = new LaneScheduler(kernel, arrays, dynamics, averages);
  return batchRunner(kernel, averages.shape, {
    scheduleOf: ({ first, count }, place) => ({
      chunks: 1,
      run(_, tally) {
        if (tally.begun[0] === place) {
          scheduler.start(first, count);
          tally.begun[0] += count;
        }
        scheduler.advance(count, tally, place);
      },
      shareDone: () => scheduler.shareDone(count),
    }),
  });
}

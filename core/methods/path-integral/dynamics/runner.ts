/**
 * Drives a batch of chains through their trajectories. Which entry runs when depends on all the lanes, but what a lane
 * computes does not, and each adds to a row of its own. So the order changes no bit.
 */

import { batchRunner, copyRow } from "../../../dynamics/batches.js";
import type { Runner } from "../../../dynamics/method.js";
import { OPERATIONS_PER_CHUNK } from "../../../dynamics/schedule.js";
import { failureCode } from "../../../dynamics/trajectories/failures.js";
import type { Tally } from "../../../estimators/tally.js";
import type { Kernel } from "../../../kernel/kernel.js";
import { operationsPerSweep, operationsPerWeight } from "../sampling/ensemble.js";
import { CLOCK, type FlightArrays, type Flights, PHASE, sightLayout } from "./kernel.js";
import type { Ledger } from "./ledger.js";

/** Few, since a batch lasts as long as its slowest chain. */
export const CHAINS_IN_FLIGHT = 8;
/** Steps between two looks at the lanes. One that has stopped waits for half as many. */
const STEPS_PER_ROUND = 4;

/** Roughly, with the integrator's share. */
export const operationsPerForce = ({ ensemble }: Flights): number => 4 * operationsPerWeight(ensemble);

class Pilot {
  private readonly sight: ReturnType<typeof sightLayout>;
  private readonly trajectories: number;
  private readonly sights: Float64Array;

  constructor(
    private readonly kernel: Kernel,
    private readonly arrays: FlightArrays,
    private readonly flights: Flights,
    private readonly ledger: Ledger,
  ) {
    this.sight = sightLayout(flights.ensemble);
    this.trajectories = arrays.counts ? flights.options.trajectories : 1;
    this.sights = new Float64Array(arrays.record.length);
  }

  start(first: number, count: number): void {
    const { ensemble, options } = this.flights;
    for (let lane = 0; lane < this.kernel.lanes; lane++) {
      this.set(lane, { unit: first + lane, phase: lane < count ? PHASE.sweeping : PHASE.idle, finished: 0, output: 0 });
      this.set(lane, { remaining: this.arrays.counts ? ensemble.burnIn + options["sweeps-between"] : 0 });
    }
    this.kernel.run("start", 0, count);
  }

  /** Runs for a few hundredths of a second. */
  fly(count: number, tally: Tally, place: number): void {
    const { kernel, flights } = this;
    const [perSweep, perRound] = [
      operationsPerSweep(flights.ensemble),
      6 * STEPS_PER_ROUND * operationsPerForce(flights),
    ];
    const sweeps = Math.min(flights.options["sweeps-between"], Math.ceil(OPERATIONS_PER_CHUNK / perSweep));
    // Sweeps cost the same for one lane as for all, so lanes wait for them until they have lost as much as they cost.
    for (let spent = 0, lost = 0; spent < OPERATIONS_PER_CHUNK; ) {
      const [sweeping, flying] = [this.lanesIn(PHASE.sweeping, count), this.lanesIn(PHASE.flying, count)];
      if (sweeping + flying === 0) return;
      lost += (perRound * sweeping) / count;
      if (sweeping > 0 && (flying === 0 || lost >= sweeps * perSweep || spent === 0)) {
        kernel.run("sweep", sweeps, count);
        kernel.run("launch", 0, count);
        [spent, lost] = [spent + sweeps * perSweep, 0];
      }
      kernel.run("advance", STEPS_PER_ROUND, count);
      spent += perRound;
      if (this.lanesIn(PHASE.stopped, count) === 0) continue;
      kernel.run("observe", 0, count);
      for (let lane = 0; lane < count; lane++) {
        if (this.get(lane, CLOCK.phase) === PHASE.stopped) this.attend(lane, tally, place + lane);
      }
    }
  }

  shareDone(count: number): number {
    if (this.lanesIn(PHASE.idle, count) === count) return 1;
    const { intervals, stepsPerInterval } = this.flights.time;
    let done = 0;
    for (let lane = 0; lane < count; lane++) {
      const outputs = this.get(lane, CLOCK.output) - this.get(lane, CLOCK.remaining) / stepsPerInterval;
      done += this.get(lane, CLOCK.finished) + (this.get(lane, CLOCK.phase) === PHASE.flying ? outputs / intervals : 0);
    }
    return Math.min(Math.max(done / (count * this.trajectories), 1e-9), 1 - 1e-9);
  }

  /** Keeps what a lane has seen, and sends it on to its next output time or its next trajectory. */
  private attend(lane: number, tally: Tally, row: number): void {
    const { kernel, sight, sights } = this;
    const { record, counts } = this.arrays;
    const { time, options } = this.flights;
    const output = this.get(lane, CLOCK.output);
    for (let k = 0; k < sight.columns; k++) {
      kernel.set(record, output * sight.columns + k, lane, kernel.get(this.arrays.sight, k, lane));
    }
    const failure = this.failureOf(lane);
    if (!failure && output < time.intervals) {
      this.set(lane, { phase: PHASE.flying, output: output + 1, remaining: time.stepsPerInterval });
      return;
    }
    const seen = sights.subarray(0, (failure ? output : output + 1) * sight.columns);
    for (let k = 0; k < seen.length; k++) seen[k] = kernel.get(record, k, lane);
    const finished = this.get(lane, CLOCK.finished) + 1;
    const isFirst = finished === 1 && this.get(lane, CLOCK.unit) === 0;
    this.ledger.add(tally, row, { sights: seen, failure, calls: this.get(lane, CLOCK.calls), isFirst });
    const isLast = finished === this.trajectories;
    this.set(lane, { finished, phase: isLast ? PHASE.idle : PHASE.sweeping, remaining: options["sweeps-between"] });
    if (isLast && counts) copyRow(kernel, counts, lane, tally.moves, row);
  }

  /** A trajectory that has drifted onto a node of Theta stops being finite there, and the drift is the cause. */
  private failureOf(lane: number): number {
    const { kernel, sight, arrays } = this;
    const [own, notFinite] = [this.get(lane, CLOCK.failure), failureCode("not-finite")];
    if (own > 0 && own !== notFinite) return own;
    const drift = Math.abs(
      kernel.get(arrays.sight, sight.energy, lane) - kernel.get(arrays.record, sight.energy, lane),
    );
    if (drift > this.flights.options["reduced-energy-tolerance"]) return failureCode("energy-drift");
    for (let k = 0; k < sight.columns; k++) {
      // Theta itself may lie beyond the range of doubles.
      if (k !== sight.theta && !Number.isFinite(kernel.get(arrays.sight, k, lane))) return notFinite;
    }
    return own;
  }

  private lanesIn(phase: number, count: number): number {
    let lanes = 0;
    for (let lane = 0; lane < count; lane++) if (this.get(lane, CLOCK.phase) === phase) lanes++;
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

export function flightRunner(kernel: Kernel, arrays: FlightArrays, flights: Flights, ledger: Ledger): Runner {
  const pilot = new Pilot(kernel, arrays, flights, ledger);
  return batchRunner(kernel, ledger.shape, {
    scheduleOf: ({ first, count }, place) => ({
      chunks: 1,
      run(_, tally) {
        if (tally.begun[0] === place) {
          pilot.start(first, count);
          tally.begun[0] += count;
        }
        pilot.fly(count, tally, place);
      },
      shareDone: () => pilot.shareDone(count),
    }),
  });
}

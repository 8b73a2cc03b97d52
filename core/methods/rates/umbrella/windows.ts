/** The stage that samples the windows. A unit is one chain, and its row is the series that it records. */

import { batchRunner, copyRow, numberLanes } from "../../../dynamics/batches.js";
import type { Runner, Stage } from "../../../dynamics/method.js";
import type { ThermalSystem } from "../../../dynamics/rings/mechanics.js";
import { inTurn, once, repeated, type Schedule } from "../../../dynamics/schedule.js";
import type { Block } from "../../../estimators/reduction.js";
import { splitRows } from "../../../estimators/signed-sums.js";
import type { Tally } from "../../../estimators/tally.js";
import { unpackTally } from "../../../estimators/tally.js";
import type { SampleLayout, Window } from "../../../estimators/umbrella/samples.js";
import { entry } from "../../../kernel/control.js";
import { type Backend, Kernel } from "../../../kernel/kernel.js";
import { LaneArray } from "../../../kernel/memory.js";
import { SAVED_STREAM, stageKey } from "../../../kernel/random.js";
import { trace } from "../../../kernel/trace.js";
import type { Real } from "../../../kernel/values.js";
import { addMultiple } from "../../../numerics/fields.js";
import { Cycles, type Sampling, UmbrellaChain } from "./chain.js";
import { INHERITED, identityOf, recordOf, STATES, UNTHINNED, windowsLineage, windowsShape } from "./continuation.js";

export const WINDOWS = "windows";
/** Enough for the widest vector, and few enough that a large ring stays in the cache. */
export const FEW_LANES = 8;

export interface TimedWindow extends Window {
  /** The mean steps between draws of the velocities and between samples, and the samples after the burn-in. */
  readonly redraw: number;
  readonly every: number;
  readonly cycles: number;
}

export interface Umbrella extends SampleLayout {
  readonly system: ThermalSystem;
  readonly sampling: Sampling;
  readonly windows: readonly TimedWindow[];
  /** Whether chains are held at their centres. A record then has the weight of the sample in place of the variable. */
  readonly isHeld?: boolean;
  /** What the system is made from, if that comes from an earlier stage. */
  readonly input?: Float64Array;
}

export function windowsStage(umbrella: Umbrella): Stage {
  const { system, sampling, windows, chains, input } = umbrella;
  // The chains of a block run in step, so they must belong to one window.
  let blockSize = FEW_LANES;
  while (chains % blockSize !== 0) blockSize--;
  const steps = windows.reduce((sum, { every, cycles }) => sum + every * cycles, 0) / windows.length;
  return {
    name: WINDOWS,
    unitName: "chains",
    units: windows.length * chains,
    blockSize,
    stepsPerUnit: Math.round(sampling.burnIn + steps),
    operationsPerStep: system.operationsPerStep,
    shape: windowsShape(umbrella),
    lineage: () => (umbrella.isHeld ? { identity: identityOf(system, sampling) } : windowsLineage(umbrella, blockSize)),
    ...(input && { input }),
  };
}

export function windowsRunner(umbrella: Umbrella, seed: number, stage: Stage, backend: Backend): Runner {
  const { system, sampling, windows, chains, records, width, isHeld = false } = umbrella;
  const { program, handles } = trace(() => {
    const chain = new UmbrellaChain(system, sampling, stageKey(seed, stage.name), isHeld);
    const record = new LaneArray(width);
    const { variables, observe } = chain.mechanics;
    const place = (): Real[] => (isHeld ? [chain.weight()] : variables.map((variable) => variable.measure(false)));
    entry("record", () => record.setAll([...place(), ...observe()]));
    const stream = new LaneArray(SAVED_STREAM);
    entry("leave", () => stream.setAll(chain.random.save()));
    entry("return", () => {
      chain.random.restore(stream.toArray());
      chain.motion.resume();
    });
    const state = [stream, ...chain.mechanics.groups.flatMap(({ position, velocity }) => [position, velocity])];
    return { chain, record, state, inheritedCycles: new LaneArray(1) };
  });
  const { chain, record, state, inheritedCycles } = handles;
  const kernel = new Kernel(program, backend, stage.blockSize);
  const driver = new Cycles(kernel, sampling, system.operationsPerStep);
  /** The segment that the block now starting has inherited. */
  let inherited: Float64Array | undefined;

  function eachOfState(lanes: number, use: (array: LaneArray, k: number, lane: number, at: number) => void): void {
    for (let lane = 0, at = 0; lane < lanes; lane++)
      for (const array of state) for (let k = 0; k < array.length; k++) use(array, k, lane, at++);
  }

  function takeOver(tally: Tally, lanes: number): void {
    kernel.set(inheritedCycles, 0, 0, inherited?.[1] ?? 0);
    if (!inherited) return;
    for (const [name, rows] of Object.entries(unpackTally(stage.shape, lanes, inherited.subarray(2))))
      tally[name].set(rows);
    eachOfState(lanes, (array, k, lane, at) => kernel.set(array, k, lane, tally[STATES][at]));
    kernel.run("return", 0, lanes);
  }

  function leave(tally: Tally, lanes: number): void {
    if (isHeld) return;
    kernel.run("leave", 0, lanes);
    eachOfState(lanes, (array, k, lane, at) => {
      tally[STATES][at] = kernel.get(array, k, lane);
    });
  }

  /** What belongs to this cycle is passed over if an earlier job has done it. The burn-in goes with the first. */
  const unlessDone = (cycle: number, { chunks, run }: Schedule): Schedule => ({
    chunks,
    run: (chunk, tally) => cycle >= kernel.get(inheritedCycles, 0, 0) && run(chunk, tally),
  });

  const scheduleOf = ({ first, count: lanes }: Block): Schedule => {
    const { centre, spring, redraw, every, cycles } = windows[Math.floor(first / chains)];
    const fill = (): void => {
      numberLanes(kernel, chain.number, first);
      for (let lane = 0; lane < lanes; lane++) {
        for (const k of centre.keys()) {
          kernel.set(chain.centre, k, lane, centre[k]);
          kernel.set(chain.spring, k, lane, spring[k]);
        }
      }
    };
    const keep = (tally: Tally, cycle: number): void => {
      const [place, all] = [recordOf(cycle, cycles, records), tally[UNTHINNED]];
      if (place === undefined && !all) return;
      kernel.run("record", 0, lanes);
      for (let lane = 0; lane < lanes; lane++) {
        if (place !== undefined) copyRow(kernel, record, lane, tally.series, lane * records + place);
        if (all) copyRow(kernel, record, lane, all, (lane * all.length) / (lanes * width) + cycle);
      }
    };
    const sample = (cycle: number): Schedule =>
      inTurn(
        driver.cycle(cycle, lanes, every, (cycle * Math.SQRT2) % 1 < every / redraw),
        once((tally) => keep(tally, cycle)),
      );
    return inTurn(
      once((tally) => {
        fill();
        takeOver(tally, lanes);
      }),
      unlessDone(0, driver.burnIn(lanes, fill, every)),
      repeated(cycles, (cycle) => unlessDone(cycle, sample(cycle))),
      once((tally) => leave(tally, lanes)),
    );
  };
  const run = batchRunner(kernel, stage.shape, {
    batchSize: stage.blockSize,
    chunksPerCheck: driver.chunksPerCheck,
    scheduleOf,
  });
  return (block, saved, shouldPause) => {
    inherited = saved?.[0] === INHERITED ? saved : undefined;
    return run(block, inherited ? undefined : saved, shouldPause);
  };
}

/** For each held chain, the sum of its weights, and then the weighted sum of each thing that it observes. */
export function heldSums({ records, width }: SampleLayout, series: Float64Array): Float64Array[] {
  return splitRows(series, records * width).map((chain) => {
    const sums = new Float64Array(width);
    for (const [weight, ...values] of splitRows(chain, width)) addMultiple(sums, weight, Float64Array.of(1, ...values));
    return sums;
  });
}

/** The stage that samples the windows. A unit is one chain, and its row is the series that it records. */

import { batchRunner, copyRow, numberLanes } from "../../../dynamics/batches.js";
import type { Runner, Stage } from "../../../dynamics/method.js";
import type { ThermalSystem } from "../../../dynamics/rings/mechanics.js";
import { inTurn, once, repeated, type Schedule } from "../../../dynamics/schedule.js";
import type { Block } from "../../../estimators/reduction.js";
import { splitRows } from "../../../estimators/signed-sums.js";
import type { SampleLayout, Window } from "../../../estimators/umbrella/samples.js";
import { entry } from "../../../kernel/control.js";
import { type Backend, Kernel } from "../../../kernel/kernel.js";
import { LaneArray } from "../../../kernel/memory.js";
import { stageKey } from "../../../kernel/random.js";
import { trace } from "../../../kernel/trace.js";
import type { Real } from "../../../kernel/values.js";
import { addMultiple } from "../../../numerics/fields.js";
import { Cycles, type Sampling, UmbrellaChain } from "./chain.js";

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

export function windowsStage({ system, sampling, windows, chains, records, width, input }: Umbrella): Stage {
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
    shape: { series: { kind: "rows", columns: records * width } },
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
    return { chain, record };
  });
  const { chain, record } = handles;
  const kernel = new Kernel(program, backend, stage.blockSize);
  const driver = new Cycles(kernel, sampling, system.operationsPerStep);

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
    const recordsAfter = (cycle: number): number => Math.floor((cycle * records) / cycles);
    const keep = (series: Float64Array, cycle: number): void => {
      const place = recordsAfter(cycle);
      if (recordsAfter(cycle + 1) === place) return;
      kernel.run("record", 0, lanes);
      for (let lane = 0; lane < lanes; lane++) copyRow(kernel, record, lane, series, lane * records + place);
    };
    return inTurn(
      driver.burnIn(lanes, fill, every),
      repeated(cycles, (cycle) =>
        inTurn(
          driver.cycle(cycle, lanes, every, (cycle * Math.SQRT2) % 1 < every / redraw),
          once(({ series }) => keep(series, cycle)),
        ),
      ),
    );
  };
  return batchRunner(kernel, stage.shape, {
    batchSize: stage.blockSize,
    chunksPerCheck: driver.chunksPerCheck,
    scheduleOf,
  });
}

/** For each held chain, the sum of its weights, and then the weighted sum of each thing that it observes. */
export function heldSums({ records, width }: SampleLayout, series: Float64Array): Float64Array[] {
  return splitRows(series, records * width).map((chain) => {
    const sums = new Float64Array(width);
    for (const [weight, ...values] of splitRows(chain, width)) addMultiple(sums, weight, Float64Array.of(1, ...values));
    return sums;
  });
}

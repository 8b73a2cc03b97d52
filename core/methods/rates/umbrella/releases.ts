/**
 * The stage that measures recrossing. A chain is held on the dividing surface, and now and then lets go a pair of
 * trajectories with opposite velocities. A unit is one pair, and a block is a batch of chains with all their pairs. The
 * pairs of a chain are correlated and are summed by chain, so the pipeline of independent trajectories cannot serve.
 */

import { batchRunner, numberLanes } from "../../../dynamics/batches.js";
import type { Runner, Stage } from "../../../dynamics/method.js";
import { degreesOfFreedom, type ThermalSystem } from "../../../dynamics/rings/mechanics.js";
import { Motion } from "../../../dynamics/rings/motion.js";
import { SavedCopy } from "../../../dynamics/rings/saved-copy.js";
import { inTurn, once, repeated, type Schedule, throughOutputs } from "../../../dynamics/schedule.js";
import { addSample } from "../../../estimators/moments.js";
import type { Block } from "../../../estimators/reduction.js";
import type { Tally } from "../../../estimators/tally.js";
import { math } from "../../../formulas/math.js";
import type { TimeGrid } from "../../../job/schema.js";
import type { Vector } from "../../../kernel/algebra.js";
import { entry, repeat } from "../../../kernel/control.js";
import { MAX_TILE_LANES } from "../../../kernel/emit/layout.js";
import { type Backend, Kernel } from "../../../kernel/kernel.js";
import { LaneArray } from "../../../kernel/memory.js";
import { stageKey } from "../../../kernel/random.js";
import { trace } from "../../../kernel/trace.js";
import { type Real, select } from "../../../kernel/values.js";
import { Cycles, type Sampling, UmbrellaChain } from "./chain.js";
import { identityOf } from "./continuation.js";
import { FEW_LANES } from "./windows.js";

export const RELEASES = "releases";
/** A chain's jackknife group is its number modulo this. */
export const CHAIN_GROUPS = 64;
/** The sums of a group: of the weight w, of w g, and then of w g times the sides at each output time after 0. */
export const [WEIGHT, FLUX, FIRST_SIDE] = [0, 1, 2];
/** Up to this many degrees of freedom, a full batch of lanes fits in the cache. */
const SMALL_SYSTEM = 64;

export interface Recrossing {
  readonly system: ThermalSystem;
  readonly sampling: Sampling;
  readonly time: TimeGrid;
  /** 1 if the product lies above the surface, and -1 if below. */
  readonly forward: number;
  readonly pairsPerChain: number;
  readonly cyclesPerPair: number;
  readonly substeps?: number;
  /** From what the system observes, a number whose sign says on which side it is; by default the variable less the surface. */
  beyond?(observed: Vector, surface: Real): Real;
}

const lanesFor = (system: ThermalSystem): number =>
  degreesOfFreedom(system) > SMALL_SYSTEM ? FEW_LANES : MAX_TILE_LANES;

/** `input` is the value of the variable on the surface, and then whatever else the system is made from. */
export function releasesStage(recrossing: Recrossing, pairs: number, input: Float64Array): Stage {
  const { system, sampling, time, pairsPerChain, cyclesPerPair } = recrossing;
  const held = sampling.burnIn / pairsPerChain + cyclesPerPair * sampling.redraw;
  return {
    name: RELEASES,
    unitName: "pairs",
    units: pairs,
    blockSize: lanesFor(system) * pairsPerChain,
    stepsPerUnit: Math.round(held) + 2 * time.intervals * time.stepsPerInterval,
    operationsPerStep: system.operationsPerStep,
    shape: {
      groups: { kind: "sum", columns: CHAIN_GROUPS * (FIRST_SIDE + time.intervals) },
      // Pairs that stopped being finite, and those whose chain lost the surface.
      failures: { kind: "sum", columns: 2 },
      drift: { kind: "moments", columns: 1 },
      largestDrift: { kind: "max", columns: 1 },
    },
    input,
    lineage: () => ({ identity: identityOf(system, sampling) }),
  };
}

/** Adds the entries `launch`, `advance` (by steps), `observe` (at an output time), and `reverse`, which turns back for the other of the pair. */
function traceReleases(
  chain: UmbrellaChain,
  { system: { beta }, time, forward, substeps, beyond }: Recrossing,
): { row: LaneArray; drift: LaneArray } {
  const { mechanics, random } = chain;
  const [variable] = mechanics.variables;
  const motion = new Motion(mechanics, { purpose: "dynamics", step: time.step, beta, substeps }, random);
  const [positions, velocities] = (["position", "velocity"] as const).map(
    (what) => new SavedCopy(mechanics.groups, what),
  );
  const [row, drift, sense, firstEnergy, heat] = [FIRST_SIDE + time.intervals, 1, 1, 1, 1].map(
    (length) => new LaneArray(length),
  );

  entry("launch", () => {
    mechanics.redraw(random);
    const [weight, gradient] = [chain.weight(), motion.mobility(variable).sqrt()];
    motion.drawVelocities();
    // The speed across the surface is drawn in proportion to the flux that it carries.
    const speed = math("sqrt(-2 / beta * log(u))", { beta, u: random.uniform() });
    motion.setRate(variable, speed.mul(gradient.mul(forward)));
    positions.save();
    velocities.save();
    row.setAll([weight, weight.mul(gradient)]);
    firstEnergy.set(0, mechanics.forces().add(motion.energy()));
    for (const array of [drift, heat]) array.set(0, 0);
    sense.set(0, 1);
  });
  const step = (gained: Real): Real => {
    mechanics.forces();
    return gained.add(motion.leap());
  };
  entry("advance", (steps) => heat.set(0, repeat(steps, heat.get(0), step)), { hot: true });
  entry("observe", (output) => {
    const surface = chain.centre.get(0);
    const offset = beyond?.(mechanics.observe(), surface) ?? variable.measure(false).sub(surface);
    const side = select(offset.mul(forward).greaterThan(0), row.get(FLUX), 0);
    row.set(
      output.add(FIRST_SIDE - 1),
      select(sense.get(0).greaterThan(0), side, row.get(output.add(FIRST_SIDE - 1)).sub(side)),
    );
  });
  entry("reverse", () => {
    const potential = mechanics.forces();
    motion.catchUp();
    const energies = { potential, ring: motion.energy(), heat: heat.get(0), first: firstEnergy.get(0) };
    const change = math("abs(potential + ring - heat - first)", energies);
    drift.set(0, select(change.isFinite(), drift.get(0).max(change), change));
    positions.restore();
    velocities.restore(-1);
    heat.set(0, 0);
    sense.set(0, -1);
  });
  return { row, drift };
}

export function releasesRunner(recrossing: Recrossing, seed: number, stage: Stage, backend: Backend): Runner {
  const { system, sampling, time, cyclesPerPair } = recrossing;
  const lanes = lanesFor(system);
  const { program, handles } = trace(() => {
    const chain = new UmbrellaChain(system, sampling, stageKey(seed, RELEASES), true);
    return { chain, ...traceReleases(chain, recrossing) };
  });
  const { chain, row, drift } = handles;
  const kernel = new Kernel(program, backend, lanes);
  const driver = new Cycles(kernel, sampling, system.operationsPerStep);

  function add({ groups, failures, drift: drifts, largestDrift }: Tally, number: number, lane: number): void {
    const change = kernel.get(drift, 0, lane);
    const isLost = kernel.get(chain.lost, 0, lane) > 0;
    if (isLost || !Number.isFinite(change + kernel.get(row, FLUX, lane))) {
      failures[Number(isLost)]++;
      return;
    }
    for (let k = 0; k < row.length; k++) groups[(number % CHAIN_GROUPS) * row.length + k] += kernel.get(row, k, lane);
    addSample(drifts, Float64Array.of(change));
    largestDrift[0] = Math.max(largestDrift[0], change);
  }

  const scheduleOf = ({ first, count }: Block): Schedule => {
    const firstChain = Math.floor(first / stage.blockSize) * lanes;
    const fill = (): void => {
      numberLanes(kernel, chain.number, firstChain);
      for (let lane = 0; lane < lanes; lane++) kernel.set(chain.centre, 0, lane, stage.input?.[0] ?? 0);
    };
    const pair = (turn: number): Schedule => {
      const busy = Math.min(lanes, count - turn * lanes);
      const call = (name: string, argument = 0): Schedule => once(() => kernel.run(name, argument, busy));
      const outputs = throughOutputs(time, driver.stepsPerChunk, (entry, argument) =>
        kernel.run(entry, argument, busy),
      );
      const trajectory = inTurn(outputs, call("reverse"));
      return inTurn(
        repeated(cyclesPerPair, (cycle) => driver.cycle(turn * cyclesPerPair + cycle, busy)),
        call("launch"),
        trajectory,
        trajectory,
        once((tally) => {
          for (let lane = 0; lane < busy; lane++) add(tally, firstChain + lane, lane);
        }),
      );
    };
    return inTurn(driver.burnIn(Math.min(lanes, count), fill), repeated(Math.ceil(count / lanes), pair));
  };
  return batchRunner(kernel, stage.shape, {
    batchSize: stage.blockSize,
    chunksPerCheck: driver.chunksPerCheck,
    scheduleOf,
  });
}

/**
 * A Markov chain by molecular dynamics with redrawn velocities: in a window, or held on a surface. It moves by the
 * leapfrog of dynamics/rings, since a ring of thousands of beads lives in memory and has constraints, and `verletStep`
 * holds its nuclei in registers.
 */

import type { Mechanics, ThermalSystem } from "../../../dynamics/rings/mechanics.js";
import { Motion } from "../../../dynamics/rings/motion.js";
import { steer } from "../../../dynamics/rings/placement.js";
import { SavedCopy } from "../../../dynamics/rings/saved-copy.js";
import { inTurn, once, repeated, type Schedule, stepping, stepsPerChunk } from "../../../dynamics/schedule.js";
import { math } from "../../../formulas/math.js";
import { dot, type Vector } from "../../../kernel/algebra.js";
import { entry, forEach, onlyWhere } from "../../../kernel/control.js";
import { log } from "../../../kernel/elementary/exponential.js";
import type { Kernel } from "../../../kernel/kernel.js";
import { LaneArray } from "../../../kernel/memory.js";
import { RandomStream } from "../../../kernel/random.js";
import { type Mask, type Real, select } from "../../../kernel/values.js";

/** Times are counted in steps. */
export interface Sampling {
  readonly step: number;
  readonly burnIn: number;
  /** The mean length of a cycle, from one draw of the velocities to the next. */
  readonly redraw: number;
  /** Whether a cycle is accepted or undone by its change in energy, which removes the error of the step. */
  readonly metropolis: boolean;
}

/** Traces the entries `start`, `refresh`, `sample` (by a number of steps) and `accept`. */
export class UmbrellaChain {
  readonly random: RandomStream;
  readonly mechanics: Mechanics;
  readonly motion: Motion;
  /** In: the number of the chain, and the centre and spring for each variable. */
  readonly number = new LaneArray(1);
  readonly centre: LaneArray;
  readonly spring: LaneArray;
  /** Out: 1 once the constraint has failed. */
  readonly lost = new LaneArray(1);

  /** A chain that `isHeld` keeps its first variable at the centre, and has no bias. */
  constructor(
    { beta, build }: ThermalSystem,
    { step, metropolis }: Sampling,
    key: readonly number[],
    private readonly isHeld: boolean,
  ) {
    this.random = new RandomStream(key);
    this.mechanics = build();
    this.motion = new Motion(this.mechanics, { purpose: "sampling", step, beta }, this.random);
    const { mechanics, motion, random } = this;
    [this.centre, this.spring] = [0, 1].map(() => new LaneArray(mechanics.variables.length));
    const [origin, firstEnergy] = [metropolis && new SavedCopy(mechanics.groups, "position"), new LaneArray(1)];

    entry("start", () => {
      random.start(this.number.get(0));
      this.lost.set(0, 0);
      this.approach(mechanics.place(this.centre.toArray(), random));
    });
    entry("refresh", () => {
      mechanics.redraw(random);
      motion.drawVelocities();
      if (!origin) return;
      origin.save();
      firstEnergy.set(0, this.energy());
    });
    entry("sample", (steps) => forEach(steps, () => this.step()), { hot: true });
    entry("accept", () => {
      if (!origin) return;
      const gain = math("beta * (before - after)", { beta, before: firstEnergy.get(0), after: this.energy() });
      onlyWhere(log(random.uniform()).lessThan(gain).not().or(this.isLost()), () => origin.restore());
      this.lost.set(0, 0);
    });
  }

  /** Of a held chain's sample. RATTLE favours a configuration by g, formed with the masses of the sampling. */
  weight(): Real {
    const [variable] = this.mechanics.variables;
    variable.measure(true);
    return this.motion.mobility(variable).sqrt().reciprocal();
  }

  private isLost(): Mask {
    return this.lost.get(0).greaterThan(0);
  }

  /** Steers the variables in turn, and the first one last. A variable of rigid molecules is left to its bias. */
  private approach(isNear: boolean): void {
    const { variables, rigid } = this.mechanics;
    if (isNear && !this.isHeld) return;
    const free = [...variables.entries()]
      .slice(0, this.isHeld ? 1 : undefined)
      .filter(([, variable]) => !rigid?.groups.some((group) => variable.slopeOn(group)));
    forEach(free.length * free.length, () => {
      for (const [k, variable] of free.toReversed()) {
        const isBound = this.spring.get(k).add(Number(this.isHeld)).greaterThan(0);
        onlyWhere(isBound, () => steer(this.motion, variable, this.centre.get(k)));
      }
    });
  }

  private step(): void {
    this.mechanics.forces();
    this.motion.leap(this.bias().pushes);
    if (!this.isHeld) return;
    const hasFailed = this.motion.hold(this.mechanics.variables[0], this.centre.get(0));
    this.lost.set(0, select(hasFailed, 1, this.lost.get(0)));
  }

  /** It also stores the gradients of the variables. */
  private bias(): { energy: Real; pushes: Vector } {
    const variables = this.mechanics.variables.slice(0, this.isHeld ? 1 : undefined);
    const offsets = variables.map((variable, k) => this.centre.get(k).sub(variable.measure(true)));
    const pushes = this.isHeld ? [] : offsets.map((offset, k) => offset.mul(this.spring.get(k)));
    return { pushes, energy: dot(pushes, offsets).mul(0.5) };
  }

  private energy(): Real {
    const potential = this.mechanics.forces();
    const { energy, pushes } = this.bias();
    this.motion.catchUp(pushes);
    if (this.isHeld) this.motion.setRate(this.mechanics.variables[0], 0);
    return potential.add(energy).add(this.motion.energy());
  }
}

/** The multiples of this spread evenly between 0 and 1, modulo 1. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** The first part of the burn-in has short cycles, which carry off the heat of a poor start. */
const QUENCH = { share: 0.25, shortening: 8 };

/** Drives the entries of an `UmbrellaChain`. */
export class Cycles {
  readonly stepsPerChunk: number;
  readonly chunksPerCheck: number;

  constructor(
    private readonly kernel: Kernel,
    private readonly sampling: Sampling,
    operationsPerStep: number,
  ) {
    this.stepsPerChunk = stepsPerChunk(operationsPerStep);
    this.chunksPerCheck = Math.ceil(this.stepsPerChunk / sampling.redraw);
  }

  /** Lengths vary from a half to one and a half times the mean, so that no period of the system resonates with them. */
  cycle(number: number, lanes: number, mean = this.sampling.redraw, redraws = true): Schedule {
    const { kernel } = this;
    const steps = Math.max(1, Math.round(mean * (0.5 + ((number * GOLDEN) % 1))));
    return inTurn(
      once(() => redraws && kernel.run("refresh", 0, lanes)),
      stepping(steps, this.stepsPerChunk, (count) => kernel.run("sample", count, lanes), Math.ceil(1.5 * mean)),
      once(() => kernel.run("accept", 0, lanes)),
    );
  }

  /** `fill` gives the lanes their inputs. */
  burnIn(lanes: number, fill: () => void, mean = this.sampling.redraw): Schedule {
    const part = (share: number, length: number): Schedule =>
      repeated(Math.ceil((share * this.sampling.burnIn) / length), (number) => this.cycle(number, lanes, length));
    const start = once(() => {
      fill();
      this.kernel.run("start", 0, lanes);
    });
    return inTurn(start, part(QUENCH.share, Math.ceil(mean / QUENCH.shortening)), part(1 - QUENCH.share, mean));
  }
}

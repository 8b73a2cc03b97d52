/** The compiled side of single switch hopping. It keeps nothing between calls: a branch goes in and comes out as numbers. */

import type { Job } from "../../../dynamics/method.js";
import type { Observable, PhaseSpaceView } from "../../../dynamics/observables.js";
import { densityObservables, densityOf } from "../../../dynamics/observables.js";
import { math } from "../../../formulas/math.js";
import { dot, type Vector } from "../../../kernel/algebra.js";
import { Complex } from "../../../kernel/complex.js";
import { type Backend, wasmBackend } from "../../../kernel/kernel.js";
import { compilePointwise } from "../../../kernel/pointwise.js";
import { RandomStream } from "../../../kernel/random.js";
import { type Real, real, select } from "../../../kernel/values.js";
import type { Amplitudes } from "../../../models/electronic/adiabats.js";
import type { InitialConditions } from "../../../models/initial.js";
import type { Model } from "../../../models/model.js";
import { System } from "../../../models/nuclear/system.js";
import { Cone, directionOf } from "../cone.js";
import { applyField, initialParts } from "../spinor.js";
import { Transport } from "./transport.js";

/** Where a branch is. The spinor lies flat, as re, im, re, im... */
export interface Place {
  readonly level: number;
  readonly remaining: number;
  readonly opening: number;
  readonly position: readonly number[];
  readonly momentum: readonly number[];
  readonly spinor: readonly number[];
}

export const placeLength = ({ coordinates, states }: Model): number => 3 + 2 * (coordinates.length + states);

type Packable<Value> = Record<"level" | "remaining" | "opening", Value> &
  Record<"position" | "momentum" | "spinor", readonly Value[]>;

export function packPlace<Value>({ level, remaining, opening, position, momentum, spinor }: Packable<Value>): Value[] {
  return [level, remaining, opening].concat(position, momentum, spinor);
}

/** From `start` on. */
export function unpackPlace<Value>(
  { coordinates: { length }, states }: Model,
  row: readonly Value[],
  start = 0,
): Packable<Value> {
  const [momentum, spinor] = [start + 3 + length, start + 3 + 2 * length];
  return {
    level: row[start],
    remaining: row[start + 1],
    opening: row[start + 2],
    position: row.slice(start + 3, momentum),
    momentum: row.slice(momentum, spinor),
    spinor: row.slice(spinor, spinor + 2 * states),
  };
}

export interface Arrival {
  readonly place: Place;
  readonly atMinimum: boolean;
  readonly chance: number;
  /** Uniform between 0 and 1, and the same for the same tree and count of minima. */
  readonly draw: number;
  readonly kinetic: number;
  /** The total on each level. */
  readonly energies: readonly number[];
  /** What a branch that changes level here starts with. */
  readonly crossedSpinor: readonly number[];
  /** The values of `branchObservables`. */
  readonly observed: readonly number[];
}

export interface BranchKernels {
  /** For each tree, its first branch on each level. `offsets` are in standard deviations; without them a point is drawn. */
  plant(trees: readonly { unit: number; offsets: readonly number[] }[]): { weight: number; place: Place }[][];
  advance(branches: readonly { unit: number; minima: number; place: Place }[]): Arrival[];
}

export interface KernelSettings {
  readonly initial: InitialConditions;
  readonly step: number;
  readonly onGrid: boolean;
  readonly isFitted: boolean;
  readonly key: readonly number[];
}

/** Those that the kernel measures. The diabatic populations come first. */
export function branchObservables(job: Job): Observable<PhaseSpaceView>[] {
  const { populations, coherences, own } = densityObservables(job);
  return [populations, coherences, own];
}

const flat = (spinor: Amplitudes): Real[] => spinor.flatMap(({ re, im }) => [re, im]);

function byRows(
  inputs: number,
  body: (inputs: Real[]) => Vector,
  backend: Backend,
): (rows: readonly number[][]) => number[][] {
  const run = compilePointwise(inputs, body, backend);
  return (rows) => {
    const columns = run(Array.from({ length: inputs }, (_, k) => rows.map((row) => row[k])));
    return rows.map((_, lane) => columns.map((column) => column[lane]));
  };
}

function tracePlanting(model: Model, { initial, onGrid, key }: KernelSettings, [unit, ...offsets]: Vector): Vector {
  const random = new RandomStream(key);
  random.start(unit);
  const { width = [] } = initial;
  const { position, momentum } = onGrid
    ? {
        position: width.map((spread, k) => offsets[k].mul(spread).add(initial.position[k])),
        momentum: width.map((spread, k) => offsets[width.length + k].div(2 * spread).add(initial.momentum[k])),
      }
    : new System(model).sample(initial, random);
  const cone = new Cone(model, position);
  return initialParts(initial, model.states, cone.v).flatMap(({ weight, state }, level) => [
    select(weight.lessThan(1e-20), 0, weight),
    ...packPlace({
      level: real(level),
      remaining: real(0),
      opening: cone.opening(momentum),
      position,
      momentum,
      spinor: flat(state),
    }),
  ]);
}

function traceAdvance(job: Job, { step, isFitted, key }: KernelSettings, [unit, minima, ...packed]: Vector): Vector {
  const { model } = job;
  const { level, spinor: parts, ...place } = unpackPlace(model, packed);
  const spinor = Array.from({ length: model.states }, (_, a) => new Complex(parts[2 * a], parts[2 * a + 1]));
  const { traveller, atMinimum, chance } = new Transport(model, level, step).travel({ ...place, spinor }, isFitted);
  const { position, momentum } = traveller;
  const cone = new Cone(model, position);
  const kinetic = dot(
    math("momentum^2", { momentum }),
    model.coordinates.map(({ mass }) => 0.5 / mass),
  );
  const random = new RandomStream(key);
  random.start(unit, minima);
  // Eq. 8 turns the branch that stays, which would take it off its level, and turns about v x dv/dt. About dv/dt, the
  // branch that changes level leaves in the state that it came in with, as the Schrödinger equation has it.
  const crossed = applyField(directionOf(cone.rate(momentum)), traveller.spinor);
  return [
    atMinimum.toReal(),
    chance,
    isFitted ? random.uniform() : real(0),
    kinetic,
    ...[0, 1].map((n) => cone.energy(n).add(kinetic)),
    ...packPlace({ ...traveller, level, spinor: flat(traveller.spinor) }),
    ...flat(crossed),
    ...branchObservables(job).flatMap(({ measure }) =>
      measure({ position, momentum, density: densityOf(traveller.spinor) }),
    ),
  ];
}

export function branchKernels(job: Job, settings: KernelSettings, backend: Backend): BranchKernels {
  const { model } = job;
  const length = placeLength(model);
  const plant = byRows(
    1 + (settings.onGrid ? 2 * model.coordinates.length : 0),
    (inputs) => tracePlanting(model, settings, inputs),
    wasmBackend,
  );
  const advance = byRows(2 + length, (inputs) => traceAdvance(job, settings, inputs), backend);
  return {
    plant: (trees) =>
      plant(trees.map(({ unit, offsets }) => [unit, ...offsets])).map((row) =>
        [0, 1 + length].map((at) => ({ weight: row[at], place: unpackPlace(model, row, at + 1) })),
      ),
    advance: (branches) =>
      advance(branches.map(({ unit, minima, place }) => [unit, minima].concat(packPlace(place)))).map((row) => ({
        atMinimum: row[0] === 1,
        chance: row[1],
        draw: row[2],
        kinetic: row[3],
        energies: row.slice(4, 6),
        place: unpackPlace(model, row, 6),
        crossedSpinor: row.slice(6 + length, 6 + length + 2 * model.states),
        observed: row.slice(6 + length + 2 * model.states),
      })),
  };
}

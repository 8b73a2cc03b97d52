/** The compiled side of single switch hopping. It keeps nothing between calls: a branch goes in and comes out as numbers. */

import type { Job } from "../../../dynamics/method.js";
import { densityObservables, type Observable, type PhaseSpaceView } from "../../../dynamics/observables.js";
import { NUDGE, ON_INTERSECTION } from "../../../dynamics/trajectories/degeneracy.js";
import { math } from "../../../formulas/math.js";
import { dot, type Vector } from "../../../kernel/algebra.js";
import { Complex } from "../../../kernel/complex.js";
import { type Backend, wasmBackend } from "../../../kernel/kernel.js";
import { compilePointwise } from "../../../kernel/pointwise.js";
import { RandomStream } from "../../../kernel/random.js";
import { type Real, real, select } from "../../../kernel/values.js";
import type { Amplitudes } from "../../../models/electronic/adiabats.js";
import { densityOf } from "../../../models/electronic/basis.js";
import type { InitialConditions } from "../../../models/initial.js";
import type { Model } from "../../../models/model.js";
import { System } from "../../../models/nuclear/system.js";
import { Cone, directionOf, lengthOf } from "../cone.js";
import { applyField, initialParts } from "../spinor.js";
import { BranchMotion, clearOpening } from "./motion.js";

/** A `BranchState` with its level, as a row of numbers has it. The spinor lies flat, as re, im, re, im... */
export interface BranchRecord<Value = number> {
  readonly level: Value;
  readonly remaining: Value;
  readonly opening: Value;
  readonly position: readonly Value[];
  readonly momentum: readonly Value[];
  readonly spinor: readonly Value[];
}

export const recordLength = ({ coordinates, states }: Model): number => 3 + 2 * (coordinates.length + states);

export const packRecord = <Value>(record: BranchRecord<Value>): Value[] =>
  [record.level, record.remaining, record.opening].concat(record.position, record.momentum, record.spinor);

/** From `start` on. */
export function unpackRecord<Value>(
  { coordinates: { length }, states }: Model,
  row: readonly Value[],
  start = 0,
): BranchRecord<Value> {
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

export interface BranchAdvance {
  readonly record: BranchRecord;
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
  start(trees: readonly { unit: number; offsets: readonly number[] }[]): { weight: number; record: BranchRecord }[][];
  advance(branches: readonly { unit: number; minima: number; record: BranchRecord }[]): BranchAdvance[];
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

/** The levels are undefined at the tip of a cone, so a point of a sampling grid that lies there moves a little along its velocity. */
function offTip(model: Model, position: Vector, momentum: Vector, step: number): Vector {
  const cone = new Cone(model, position);
  const isOnTip = lengthOf(cone.v).lessThan(lengthOf(cone.rate(momentum)).mul(ON_INTERSECTION * step));
  const masses = model.coordinates.map(({ mass }) => mass);
  const t = select(isOnTip, NUDGE * step, 0);
  return math("position + momentum / masses * t", { position, momentum, masses, t });
}

function traceStart(model: Model, { initial, step, onGrid, key }: KernelSettings, [unit, ...offsets]: Vector): Vector {
  const random = new RandomStream(key);
  random.start(unit);
  const { width = [] } = initial;
  const { position: drawn, momentum } = onGrid
    ? {
        position: math("position + offset * width", { ...initial, width, offset: offsets.slice(0, width.length) }),
        momentum: math("momentum + offset / (2 * width)", { ...initial, width, offset: offsets.slice(width.length) }),
      }
    : new System(model).sample(initial, random);
  const position = onGrid ? offTip(model, drawn, momentum, step) : drawn;
  const cone = new Cone(model, position);
  return initialParts(initial, model.states, cone.v).flatMap(({ weight, state }, level) => [
    select(weight.lessThan(1e-20), 0, weight),
    ...packRecord({
      level: real(level),
      remaining: real(0),
      opening: clearOpening(cone, momentum),
      position,
      momentum,
      spinor: flat(state),
    }),
  ]);
}

function traceAdvance(job: Job, { step, isFitted, key }: KernelSettings, [unit, minima, ...packed]: Vector): Vector {
  const { model } = job;
  const { level, spinor: parts, ...rest } = unpackRecord(model, packed);
  const spinor = Array.from({ length: model.states }, (_, a) => new Complex(parts[2 * a], parts[2 * a + 1]));
  const { branch, atMinimum, chance } = new BranchMotion(model, level, step).propagate({ ...rest, spinor }, isFitted);
  const { position, momentum } = branch;
  const cone = new Cone(model, position);
  const kinetic = dot(
    math("momentum^2", { momentum }),
    model.coordinates.map(({ mass }) => 0.5 / mass),
  );
  const random = new RandomStream(key);
  random.start(unit, minima);
  // Eq. 8 turns the branch that stays, which would take it off its level, and turns about v x dv/dt. About dv/dt, the
  // branch that changes level leaves in the state that it came in with, as the Schrödinger equation has it.
  const crossed = applyField(directionOf(cone.rate(momentum)), branch.spinor);
  return [
    atMinimum.toReal(),
    chance,
    isFitted ? random.uniform() : real(0),
    kinetic,
    ...[0, 1].map((n) => cone.energy(n).add(kinetic)),
    ...packRecord({ ...branch, level, spinor: flat(branch.spinor) }),
    ...flat(crossed),
    ...branchObservables(job).flatMap(({ measure }) =>
      measure({ position, momentum, density: densityOf(branch.spinor) }),
    ),
  ];
}

export function branchKernels(job: Job, settings: KernelSettings, backend: Backend): BranchKernels {
  const { model } = job;
  const length = recordLength(model);
  const start = byRows(
    1 + (settings.onGrid ? 2 * model.coordinates.length : 0),
    (inputs) => traceStart(model, settings, inputs),
    wasmBackend,
  );
  const advance = byRows(2 + length, (inputs) => traceAdvance(job, settings, inputs), backend);
  return {
    start: (trees) =>
      start(trees.map(({ unit, offsets }) => [unit, ...offsets])).map((row) =>
        [0, 1 + length].map((at) => ({ weight: row[at], record: unpackRecord(model, row, at + 1) })),
      ),
    advance: (branches) =>
      advance(branches.map(({ unit, minima, record }) => [unit, minima].concat(packRecord(record)))).map((row) => ({
        atMinimum: row[0] === 1,
        chance: row[1],
        draw: row[2],
        kinetic: row[3],
        energies: row.slice(4, 6),
        record: unpackRecord(model, row, 6),
        crossedSpinor: row.slice(6 + length, 6 + length + 2 * model.states),
        observed: row.slice(6 + length + 2 * model.states),
      })),
  };
}

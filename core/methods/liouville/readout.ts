/**
 * What every solver of the Liouville equation measures. Each has terms of the density, a Hermitian matrix at a point of
 * phase space, and every result is linear in them.
 */

import type { Job } from "../../dynamics/method.js";
import {
  type AdiabaticView,
  adiabaticPopulations,
  densityObservables,
  ENERGY,
  expectation,
  moment,
  type Observable,
  type PhaseSpaceView,
  scattering,
  traceOf,
} from "../../dynamics/observables.js";
import { math } from "../../formulas/math.js";
import { type Matrix, pickRow, sandwich, type Vector } from "../../kernel/algebra.js";
import type { Complex } from "../../kernel/complex.js";
import { realPart } from "../../kernel/complex-algebra.js";
import { complexVector, dyad, element, type Hermitian, unpack } from "../../kernel/hermitian.js";
import { compilePointwise } from "../../kernel/pointwise.js";
import type { Real } from "../../kernel/values.js";
import { type Nuclei, nucleiAt, System } from "../../models/nuclear/system.js";
import type { Cell } from "../../models/operators.js";
import { potentialAt } from "../../models/potential/potential.js";
import { total } from "../../numerics/arrays.js";

/** A pair of states (a, b) in a basis, whose vectors are the rows of `frame`. */
export interface StatePair {
  readonly frame: Matrix;
  readonly pair: readonly Real[];
}

export const statesOf = ({ frame, pair }: StatePair): Vector[] => pair.map((state) => pickRow(frame, state));

/** <b|matrix|a>, the weight with which a matrix enters a trajectory on the pair. */
export function weightOn(states: StatePair, matrix: Hermitian): Complex {
  const [a, b] = statesOf(states);
  return element(b, matrix, a);
}

/** The term of the density that such a trajectory stands for: the Hermitian part of weight |b><a|. */
export function densityOn(states: StatePair, weight: Complex): Hermitian {
  const [a, b] = statesOf(states).map(complexVector);
  return dyad(weight, b, a);
}

export function viewOf(system: System, nuclei: Nuclei, density: Hermitian): AdiabaticView {
  const { position, momentum } = nuclei;
  const { common, matrix } = potentialAt(system.model, position);
  const { kinetic, springs } = system.energies(nuclei);
  const parts = { kinetic, springs, common, trace: traceOf(density), electronic: expectation(density, matrix) };
  return {
    position,
    momentum,
    density,
    isTerm: true,
    adiabatic: system.solve(matrix).vectors.map((vector) => sandwich(vector, realPart(density), vector)),
    meanEnergy: math("trace * (kinetic + springs + common) + electronic", parts),
  };
}

/** The diabatic populations and coherences come first. */
export function matrixObservables(job: Job): Observable<PhaseSpaceView>[] {
  const { populations, coherences, trace, own } = densityObservables(job);
  return [populations, coherences, trace, own];
}

export function termObservables(job: Job): Observable<AdiabaticView>[] {
  const { model } = job;
  const moments = ([1, 2] as const).flatMap((power) => [
    moment(model, "position", power),
    moment(model, "momentum", power),
  ]);
  return [...matrixObservables(job), adiabaticPopulations(model), ...moments, ENERGY, ...scattering(job)];
}

/** For one coordinate. Takes columns of positions, momenta and packed matrices, and adds up `termObservables`. */
export function compileSums(job: Job, cell?: Cell): (terms: readonly Float64Array[]) => number[] {
  const { model } = job;
  const observables = termObservables(job);
  const measure = compilePointwise(2 + model.states * model.states, ([position, momentum, ...packed]) => {
    const view = viewOf(new System(model), nucleiAt([position], [momentum]), unpack(packed));
    return observables.flatMap((observable) => observable.measure({ ...view, ...(cell && { cell }) }));
  });
  return (terms) => measure(terms).map(total);
}

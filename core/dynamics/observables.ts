/** What every method that propagates a state can measure, over positions, momenta and its estimate of the density matrix. */

import type { Axis } from "../estimators/result.js";
import { math } from "../formulas/math.js";
import { diagonalOf, entriesAt, type Matrix, scaled, sum, traceOfProduct, type Vector } from "../kernel/algebra.js";
import { realPart } from "../kernel/complex-algebra.js";
import { pow } from "../kernel/elementary/exponential.js";
import type { Hermitian } from "../kernel/hermitian.js";
import { flattened, sliceOf, viewOf } from "../kernel/lists.js";
import { type Real, real } from "../kernel/values.js";
import type { Model } from "../models/model.js";
import { MOST_DIAGONALISED } from "../models/model.js";
import type { Cell } from "../models/operators.js";
import { coherenceAxes, coherencePairs, coordinateAxis, stateAxis } from "./axes.js";
import type { Job } from "./method.js";
import { multipletObservables } from "./multiplets.js";
import { isLeftOut } from "./results.js";

/** A result that is a mean over trajectories, unless `over` or `largest` says otherwise. */
export interface Observable<Seen> {
  readonly name: string;
  /** Besides time. An observable with an empty axis is left out. */
  readonly axes: readonly Axis[];
  /** Measured at the end alone, with no time axis. */
  readonly final?: boolean;
  /** NaN leaves the trajectory out of that one mean. In any other observable it makes the trajectory a failure. */
  readonly conditional?: boolean;
  /** The result is the sum of this observable over the sum of the named one, which has no axes: a weighted mean. */
  readonly over?: string;
  /** The result is the largest value of any trajectory. */
  readonly largest?: boolean;
  /** It gives no result, but is kept for each trajectory apart and handed to the `laterStages`. */
  readonly kept?: boolean;
  /** Its sums are a `supplementary` field of the tally. It is left out where the output would be too large. */
  readonly supplementary?: boolean;
  /** Nothing else depends on it, so it is computed only if the job wants it. Above 32 states it must ask for a `costly` one. */
  readonly optional?: "cheap" | "costly";
  measure(seen: Seen): readonly Real[];
}

/** A trajectory at an output time, or one of the terms that a density over phase space is a sum of. */
export interface PhaseSpaceView {
  /** It starts with the named coordinates. */
  readonly position: Vector;
  readonly momentum: Vector;
  /** In the diabatic basis. */
  readonly density: Hermitian;
  /** A term counts as much as its trace. A trajectory counts once, whatever its populations add up to. */
  readonly isTerm?: boolean;
  /** For a term that stands for a cell of a grid. */
  readonly cell?: Cell;
}

export interface AdiabaticView extends PhaseSpaceView {
  readonly adiabatic: Vector;
  readonly meanEnergy: Real;
}

export const populationsOf = (density: Hermitian): Vector => viewOf([diagonalOf(density)], ({ re }) => re);
export const traceOf = (density: Hermitian): Real => sum(populationsOf(density));
export const expectation = (density: Hermitian, operator: Matrix): Real => traceOfProduct(realPart(density), operator);

/** The axes of `observable`, the result that holds the job's own observables. */
export const ownAxes = ({ observables }: Job): Axis[] => [{ name: "name", values: [...observables.keys()] }];

/** Those that need no potential. The coherence of states m and n is c_m conj(c_n). */
export function densityObservables(
  job: Job,
): Record<"populations" | "coherences" | "trace" | "own", Observable<PhaseSpaceView>> {
  const { model, observables } = job;
  return {
    populations: {
      name: "diabatic-population",
      axes: [stateAxis(model)],
      optional: "cheap",
      measure: ({ density }) => populationsOf(density),
    },
    coherences: {
      name: "diabatic-coherence",
      axes: isLeftOut(job, "diabatic-coherence") ? [] : coherenceAxes(model),
      optional: "costly",
      measure: ({ density }) =>
        flattened(
          viewOf([entriesAt(density, coherencePairs(model))], ({ re, im }) => [re, im]),
          2,
        ),
    },
    trace: { name: "trace", axes: [], measure: ({ density }) => [traceOf(density)] },
    own: {
      name: "observable",
      axes: ownAxes(job),
      optional: "cheap",
      measure({ position, momentum, density, isTerm, cell }) {
        const trace = isTerm ? traceOf(density) : real(1);
        return [...observables.values()].map((operator) =>
          operator.meanIn(density, trace, { position, momentum }, cell),
        );
      },
    },
  };
}

export function moment(model: Model, of: "position" | "momentum", power: 1 | 2 = 1): Observable<PhaseSpaceView> {
  return {
    name: power === 2 ? `${of}-squared` : of,
    axes: [coordinateAxis(model)],
    optional: "cheap",
    measure(seen) {
      const weight = seen.isTerm ? traceOf(seen.density) : 1;
      return viewOf([sliceOf(seen[of], 0, model.coordinates.length)], (value) => pow(value, power).mul(weight));
    },
  };
}

export function adiabaticPopulations(model: Model): Observable<Pick<AdiabaticView, "adiabatic">> {
  return {
    name: "adiabatic-population",
    axes: [stateAxis(model)],
    optional: "costly",
    measure: ({ adiabatic }) => adiabatic,
  };
}

export const ENERGY: Observable<AdiabaticView> = {
  name: "energy",
  axes: [],
  measure: ({ meanEnergy }) => [meanEnergy],
};

/** The value of the first coordinate that parts transmission from reflection. */
export const divideOf = ({ spec }: Pick<Job, "spec">): number => spec.divide ?? 0;

/** Transmission and reflection: the final population of each adiabatic state on either side of the divide. */
export function scattering(job: Job): Observable<Pick<AdiabaticView, "position" | "adiabatic">>[] {
  const beyond = (name: string, side: number): Observable<Pick<AdiabaticView, "position" | "adiabatic">> => ({
    name,
    axes: [stateAxis(job.model)],
    final: true,
    optional: "costly",
    measure: ({ position: [x], adiabatic }) =>
      scaled(adiabatic, math("(1 + sign((x - divide) * side)) / 2", { x, divide: divideOf(job), side })),
  });
  return job.model.coordinates.length > 0 ? [beyond("transmission", 1), beyond("reflection", -1)] : [];
}

/** The share that ends on its way to the divide. It is measured if the packet starts out along the first coordinate. */
export const APPROACHING = "approaching-share";

export const startsMoving = ({ spec }: Pick<Job, "spec">): boolean => Boolean(spec.initial?.momentum?.[0]);

function approaching(job: Job): Observable<PhaseSpaceView>[] {
  const measure = ({ position: [x], momentum: [p] }: PhaseSpaceView): Real[] => [
    math("if((x - divide) * p < 0, 1, 0)", { x, p, divide: divideOf(job) }),
  ];
  return startsMoving(job) ? [{ name: APPROACHING, axes: [], final: true, supplementary: true, measure }] : [];
}

/** Those of every method of independent trajectories. Their order is that of the stored sums. */
export function trajectoryObservables(job: Job, { supplementaryCoherence = true } = {}): Observable<AdiabaticView>[] {
  const { model } = job;
  const { populations, coherences, own } = densityObservables(job);
  return [
    adiabaticPopulations(model),
    populations,
    moment(model, "position"),
    moment(model, "momentum"),
    ENERGY,
    { ...coherences, supplementary: supplementaryCoherence },
    own,
    ...scattering(job),
    ...approaching(job),
    ...multipletObservables(model),
  ];
}

/** What is written down of a single trajectory. */
export function followedObservables(job: Job): Observable<AdiabaticView & { readonly kinetic: Real }>[] {
  const { model } = job;
  return [
    moment(model, "position"),
    moment(model, "momentum"),
    { name: "kinetic-energy", axes: [], measure: ({ kinetic }) => [kinetic] },
    { name: "potential-energy", axes: [], measure: ({ meanEnergy, kinetic }) => [meanEnergy.sub(kinetic)] },
    ENERGY,
    densityObservables(job).populations,
    ...(model.states > MOST_DIAGONALISED ? [] : [adiabaticPopulations(model)]),
  ];
}

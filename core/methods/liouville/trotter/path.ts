/**
 * One path of the Trotter scheme (Mac Kernan, Ciccotti and Kapral 2008). It follows an element (a, b) of the observable
 * forward in time, and so stands for the term w |b><a| of the density.
 */

import { stateAxis } from "../../../dynamics/axes.js";
import { type AdiabaticView, type Observable, traceOf } from "../../../dynamics/observables.js";
import { isUnresolved } from "../../../dynamics/trajectories/crossings.js";
import { systemWithDistinctStates } from "../../../dynamics/trajectories/degeneracy.js";
import type { View } from "../../../dynamics/trajectories/dynamics.js";
import type { SignedView } from "../../../dynamics/trajectories/signed-weights.js";
import { energyView } from "../../../dynamics/trajectories/view.js";
import { math } from "../../../formulas/math.js";
import { dot, pick, scaled, sum, transpose, type Vector } from "../../../kernel/algebra.js";
import { Complex } from "../../../kernel/complex.js";
import { repeat } from "../../../kernel/control.js";
import { sincos } from "../../../kernel/elementary/trigonometric.js";
import { type Real, real, select } from "../../../kernel/values.js";
import type { Surfaces } from "../../../models/electronic/surfaces.js";
import type { Nuclei, System } from "../../../models/nuclear/system.js";
import { changePair, couplingOf, leastOverlap, type PairTrajectory, pairStep, startOnPair } from "../mean-surface.js";
import { densityOn, termObservables, viewOf, weightOn } from "../readout.js";
import { initialMatrix, type PhaseSpaceStart } from "../start.js";
import { type TrotterJob, timeSlicesOf } from "./options.js";

export interface TrotterPath {
  readonly trajectory: PairTrajectory;
  /** The element of the initial density, over the chance of starting on it. */
  readonly origin: Complex;
  /** W, the product of the factors of the transitions. */
  readonly weight: Real;
  readonly hops: Real;
  /** 1 once the filter has acted. */
  readonly filtered: Real;
}

export interface TrotterView extends AdiabaticView, SignedView, View {
  readonly path: TrotterPath;
}

/** A path in the middle of a slice. Its trajectory's force is brought up to date when the transitions are over. */
export interface Midpoint {
  readonly path: TrotterPath;
  readonly velocity: Vector;
}

/** A transition between two states changes neither index of the pair, the first, the second, or both. */
export const OUTCOMES = [
  [0, 0],
  [1, 0],
  [0, 1],
  [1, 1],
] as const;

/** The couples of states (upper, lower) whose factors make up the transition matrix, in the order of Eq. 45. */
export function couplesOf({ model, options }: TrotterJob): [number, number][] {
  if (options.variant === "adiabatic") return [];
  return Array.from({ length: model.states }, (_, upper) =>
    Array.from({ length: upper }, (_, lower): [number, number] => [upper, lower]),
  ).flat();
}

export function pathObservables(job: TrotterJob): Observable<TrotterView>[] {
  const most = job.options["by-hops"];
  const counts = Array.from({ length: most + 1 }, (_, hops) => hops);
  return [
    ...termObservables(job),
    {
      name: "diabatic-population-by-hops",
      axes: [{ name: "hops", values: counts }, stateAxis(job.model)],
      measure: ({ path, density }) =>
        counts.flatMap((hops) => density.map((row, n) => select(path.hops.min(most).equals(hops), row[n].re, 0))),
    },
    { name: "filtered-share", axes: [], measure: ({ path }) => [select(path.weight.equals(0), 0, path.filtered)] },
  ];
}

export class Trotter {
  readonly system: System;

  constructor(
    private readonly job: TrotterJob,
    private readonly initial: PhaseSpaceStart,
  ) {
    this.system = systemWithDistinctStates(job.model, initial);
  }

  /** `pairs` is the number of pairs of which this one was chosen. */
  start(nuclei: Nuclei, pair: readonly Real[], pairs: number): TrotterPath {
    const surfaces = this.system.surfacesAt(nuclei);
    const trajectory = startOnPair(nuclei, surfaces, pair);
    const origin = weightOn(trajectory, initialMatrix(this.job.model, this.initial, nuclei.position, surfaces)).scale(
      pairs,
    );
    return { trajectory, origin, weight: real(1), hops: real(0), filtered: real(0) };
  }

  halfSlice(path: TrotterPath): TrotterPath {
    const { time, stepsPerHalfSlice } = timeSlicesOf(this.job);
    const step = time.step / (2 * stepsPerHalfSlice);
    const before = path.trajectory;
    const after = repeat(stepsPerHalfSlice, before, (trajectory) => pairStep(this.system, trajectory, step));
    // The coupling is seen once in a slice, however short the steps.
    const unresolved = before.unresolved.add(isUnresolved(leastOverlap(before, after)));
    return { ...path, trajectory: { ...after, unresolved } };
  }

  /** One factor of the transition matrix (Eqs. 25 and 54). `decide` is given the chances of the `OUTCOMES`, and picks one. */
  transition(
    { path, velocity }: Midpoint,
    surfaces: Surfaces,
    [upper, lower]: readonly Real[],
    decide: (chances: readonly Real[]) => Real,
  ): Midpoint {
    const { system } = this;
    const { filter, variant, "hop-cap": cap } = this.job.options;
    const { trajectory } = path;
    const { direction, along, rate, gap } = couplingOf(trajectory, surfaces, velocity, upper, lower);
    const angle = rate.mul(timeSlicesOf(this.job).time.step);
    const { sin, cos } = variant === "short-time" ? { sin: angle, cos: real(1) } : sincos(angle);
    // 1 for an index that can step down, -1 for one that can step up, and 0 for one outside the couple.
    const descents = trajectory.pair.map((state) => state.equals(upper).toReal().sub(state.equals(lower).toReal()));
    const amplitudes = descents.map((descent) => [select(descent.equals(0), 1, cos), sin.mul(descent)]);

    // A jump of g times `direction` raises the square of `along` by 2 inertia times the gain in kinetic energy.
    const inertia = dot(math("direction^2", { direction }), system.inverseMasses);
    const drops = OUTCOMES.map((changes) => dot(descents, changes));
    const squares = math("along^2 + inertia * gap * drops", { along, inertia, gap, drops });
    const elements = OUTCOMES.map(([first, second], k) =>
      variant === "short-time" && first && second
        ? real(0)
        : select(squares[k].lessThan(0), 0, amplitudes[0][first].mul(amplitudes[1][second])),
    );

    const rowSum = sum(elements.map((value) => value.abs()));
    const bound = filter === "none" ? Number.POSITIVE_INFINITY : filter;
    const isHeld = path.weight.abs().mul(rowSum).greaterThan(bound);
    const outcome = decide(elements.map((value, k) => select(isHeld, k === 0 ? 1 : 0, value.abs().div(rowSum))));
    const weight = select(isHeld, path.weight, path.weight.mul(rowSum).withSignOf(pick(elements, outcome)));
    const hops = path.hops.add(outcome.min(1));
    const after = pick(squares, outcome).max(0).sqrt().withSignOf(along);
    const isStill = pick(drops, outcome).equals(0).or(inertia.equals(0));
    const jump = scaled(direction, select(isStill, 0, after.sub(along).div(inertia)));
    const changes = transpose(OUTCOMES).map((side) => pick(side, outcome));
    const pair = math("pair + changes * descents * (lower - upper)", {
      ...trajectory,
      changes,
      descents,
      lower,
      upper,
    });
    return {
      path: {
        trajectory: { ...trajectory, pair, nuclei: system.kick(trajectory.nuclei, jump, 0) },
        origin: path.origin,
        weight: cap === undefined ? weight : select(hops.greaterThan(cap), 0, weight),
        hops,
        filtered: path.filtered.max(isHeld.toReal()),
      },
      velocity: math("velocity + jump * inverseMass", { velocity, jump, inverseMass: system.inverseMasses }),
    };
  }

  /** Lets `transitions` act at the path's present position. */
  atMidpoint(path: TrotterPath, transitions: (midpoint: Midpoint, surfaces: Surfaces) => Midpoint): TrotterPath {
    const { nuclei } = path.trajectory;
    const surfaces = this.system.surfacesAt(nuclei);
    const after = transitions({ path, velocity: this.system.velocity(nuclei) }, surfaces).path;
    return { ...after, trajectory: changePair(after.trajectory, surfaces, after.trajectory.pair) };
  }

  inspect(path: TrotterPath): TrotterView {
    const { nuclei, pair, phase } = path.trajectory;
    const weight = path.origin.mul(Complex.phase(phase)).scale(path.weight);
    const density = densityOn(path.trajectory, weight);
    const surfaces = this.system.surfacesAt(nuclei);
    return {
      ...viewOf(this.system, nuclei, density),
      ...energyView(this.system, nuclei, sum(pair.map((state) => surfaces.energy(state))).mul(0.5)),
      path,
      signedWeight: traceOf(density),
      squaredWeight: weight.squaredModulus(),
      absWeight: path.weight.abs(),
    };
  }
}

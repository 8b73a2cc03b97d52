/**
 * One path of the Trotter scheme (Mac Kernan, Ciccotti and Kapral 2008). It follows an element (a, b) of the observable
 * forward in time, and so stands for the piece w |b><a| of the density.
 */

import { stateAxis } from "../../../dynamics/axes.js";
import type { AdiabaticView, Observable } from "../../../dynamics/observables.js";
import { traceOf } from "../../../dynamics/observables.js";
import type { View } from "../../../dynamics/trajectories/dynamics.js";
import type { SignedView } from "../../../dynamics/trajectories/signed-weights.js";
import { energyView } from "../../../dynamics/trajectories/view.js";
import { dot, pickRow, scaled, sum, type Vector } from "../../../kernel/algebra.js";
import { Complex } from "../../../kernel/complex.js";
import { repeat } from "../../../kernel/control.js";
import { sincos } from "../../../kernel/elementary/trigonometric.js";
import { complexVector, dyad, element } from "../../../kernel/hermitian.js";
import { pick, type Real, real, select } from "../../../kernel/values.js";
import type { Surfaces } from "../../../models/electronic/surfaces.js";
import { type Nuclei, System } from "../../../models/nuclear/system.js";
import { couplingOf, launch, moveTo, type PairWalker, pairStep } from "../pair-flight.js";
import { termObservables, viewOf } from "../readout.js";
import { initialMatrix, type Start } from "../start.js";
import { slicingOf, type TrotterJob } from "./options.js";

export interface Path {
  readonly walker: PairWalker;
  /** The element of the initial density, over the chance of starting on it. */
  readonly origin: Complex;
  /** W, the product of the factors of the transitions. */
  readonly weight: Real;
  readonly hops: Real;
  /** 1 once the filter has acted. */
  readonly filtered: Real;
}

export interface PathView extends AdiabaticView, SignedView, View {
  readonly path: Path;
}

/** A path in the middle of a slice. Its walker's force is brought up to date when the transitions are over. */
export interface Junction {
  readonly path: Path;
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

export function pathObservables(job: TrotterJob): Observable<PathView>[] {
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

  constructor(private readonly job: TrotterJob) {
    this.system = new System(job.model);
  }

  /** `pairs` is the number of pairs of which this one was chosen. */
  start(start: Start, nuclei: Nuclei, pair: readonly Real[], pairs: number): Path {
    const walker = launch(nuclei, this.system.surfacesAt(nuclei), pair);
    const [bra, ket] = pair.map((state) => pickRow(walker.frame, state));
    const origin = element(ket, initialMatrix(this.job.model, start, nuclei.position), bra).scale(pairs);
    return { walker, origin, weight: real(1), hops: real(0), filtered: real(0) };
  }

  halfFlight(path: Path): Path {
    const { time, stepsPerFlight } = slicingOf(this.job);
    const step = time.step / (2 * stepsPerFlight);
    return { ...path, walker: repeat(stepsPerFlight, path.walker, (walker) => pairStep(this.system, walker, step)) };
  }

  /** One factor of the transition matrix (Eqs. 25 and 54). `decide` is given the chances of the `OUTCOMES`, and picks one. */
  transition(
    { path, velocity }: Junction,
    surfaces: Surfaces,
    [upper, lower]: readonly Real[],
    decide: (chances: readonly Real[]) => Real,
  ): Junction {
    const { system } = this;
    const { filter, variant, "hop-cap": cap } = this.job.options;
    const { walker } = path;
    const { direction, along, rate, gap } = couplingOf(walker, surfaces, velocity, upper, lower);
    const angle = rate.mul(slicingOf(this.job).time.step);
    const { sin, cos } = variant === "short-time" ? { sin: angle, cos: real(1) } : sincos(angle);
    // 1 for an index that can step down, -1 for one that can step up, and 0 for one outside the couple.
    const descents = walker.pair.map((state) => state.equals(upper).toReal().sub(state.equals(lower).toReal()));
    const amplitudes = descents.map((descent) => [select(descent.equals(0), 1, cos), sin.mul(descent)]);

    // A jump of g times `direction` raises the square of `along` by 2 inertia times the gain in kinetic energy.
    const inertia = dot(
      direction.map((component) => component.square()),
      system.inverseMasses,
    );
    const drops = OUTCOMES.map((changes) => dot(descents, changes));
    const squares = drops.map((drop) => along.square().add(inertia.mul(gap).mul(drop)));
    const elements = OUTCOMES.map(([first, second], k) =>
      variant === "short-time" && first && second
        ? real(0)
        : select(squares[k].lessThan(0), 0, amplitudes[0][first].mul(amplitudes[1][second])),
    );

    const rowSum = sum(elements.map((value) => value.abs()));
    const isHeld = path.weight
      .abs()
      .mul(rowSum)
      .greaterThan(filter === "none" ? Number.POSITIVE_INFINITY : filter);
    const outcome = decide(elements.map((value, k) => select(isHeld, k === 0 ? 1 : 0, value.abs().div(rowSum))));
    const weight = select(isHeld, path.weight, path.weight.mul(rowSum).withSignOf(pick(elements, outcome)));
    const hops = path.hops.add(outcome.min(1));
    const after = pick(squares, outcome).max(0).sqrt().withSignOf(along);
    const isStill = pick(drops, outcome).equals(0).or(inertia.equals(0));
    const jump = scaled(direction, select(isStill, 0, after.sub(along).div(inertia)));
    const pair = walker.pair.map((state, side) => {
      const changes = pick(
        OUTCOMES.map((sides) => sides[side]),
        outcome,
      );
      return state.add(changes.mul(descents[side]).mul(lower.sub(upper)));
    });
    return {
      path: {
        walker: { ...walker, pair, nuclei: system.kick(walker.nuclei, jump, 0) },
        origin: path.origin,
        weight: cap === undefined ? weight : select(hops.greaterThan(cap), 0, weight),
        hops,
        filtered: path.filtered.max(isHeld.toReal()),
      },
      velocity: velocity.map((component, k) => component.add(jump[k].mul(system.inverseMasses[k]))),
    };
  }

  /** Lets `transitions` act at the path's present position. */
  atJunction(path: Path, transitions: (junction: Junction, surfaces: Surfaces) => Junction): Path {
    const { nuclei } = path.walker;
    const surfaces = this.system.surfacesAt(nuclei);
    const after = transitions({ path, velocity: this.system.velocity(nuclei) }, surfaces).path;
    return { ...after, walker: moveTo(after.walker, surfaces, after.walker.pair) };
  }

  inspect(path: Path): PathView {
    const { nuclei, frame, pair, phase } = path.walker;
    const [bra, ket] = pair.map((state) => complexVector(pickRow(frame, state)));
    const weight = path.origin.mul(Complex.phase(phase)).scale(path.weight);
    const density = dyad(weight, ket, bra);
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

/**
 * Nuclei in the field of several mapping vectors, each of which obeys i dc/dt = V c. The force is -Tr(M grad V), where M is
 * the sum of c c^+ over the driving vectors, less a zero-point term for each state and the multiple of the identity that
 * makes its trace 1. The step is MInt, as in `mmst`.
 */

import { type Moves, takeSteps } from "../../dynamics/mapping/splitting.js";
import type { Job } from "../../dynamics/method.js";
import { followedObservables, type Observable } from "../../dynamics/observables.js";
import { Refusal } from "../../dynamics/takes.js";
import type { Dynamics } from "../../dynamics/trajectories/dynamics.js";
import { operationsOnTables, startOf } from "../../dynamics/trajectories/start.js";
import { type TrajectoryView, trajectoryView } from "../../dynamics/trajectories/view.js";
import { math } from "../../formulas/math.js";
import { dot, sum, type Vector } from "../../kernel/algebra.js";
import { innerProduct } from "../../kernel/complex-algebra.js";
import type { Hermitian } from "../../kernel/hermitian.js";
import { listOf, viewOf } from "../../kernel/lists.js";
import type { RandomStream } from "../../kernel/random.js";
import type { RealLike } from "../../kernel/values.js";
import { index, real } from "../../kernel/values.js";
import type { Amplitudes } from "../../models/electronic/adiabats.js";
import { squaredModuli } from "../../models/electronic/basis.js";
import type { Surfaces } from "../../models/electronic/surfaces.js";
import type { InitialConditions } from "../../models/initial.js";
import type { Model } from "../../models/model.js";
import { hasManyStates, MOST_DIAGONALISED } from "../../models/model.js";
import type { Nuclei, System } from "../../models/nuclear/system.js";
import { TabledSystem } from "../../models/nuclear/tabled-system.js";

/** All share a phase that is left out, so only products of one with the conjugate of another have a meaning. */
export interface Vectors<Own> {
  readonly driving: readonly Amplitudes[];
  /** They exert no force. */
  readonly carried: readonly Amplitudes[];
  /** What else the trajectory keeps from its start. */
  readonly own: Own;
}

/** What is known when the vectors are drawn. */
export interface Outset {
  readonly system: System;
  readonly initial: InitialConditions;
  readonly nuclei: Nuclei;
  readonly random: RandomStream;
}

/** What sets a method apart: its sampling, and what it measures. */
export interface Estimator<Own> {
  /** The number of its vectors. */
  readonly vectors: number;
  /** A zero-point term that is the same for all states changes nothing. */
  draw(outset: Outset): Vectors<Own> & { readonly zeroPoint?: Vector };
  density(vectors: Vectors<Own>): Hermitian;
  adiabatic(vectors: Vectors<Own>, surfaces: Surfaces): Vector;
}

export interface VectorView<Own> extends TrajectoryView {
  readonly vectors: Vectors<Own>;
  readonly surfaces: Surfaces;
}

export interface VectorState<Own> {
  readonly nuclei: Nuclei;
  readonly vectors: Vectors<Own>;
  /** What is taken from the diagonal of M. */
  readonly removed: Vector;
}

function movesOf<Own>(system: TabledSystem): Moves<VectorState<Own>> {
  return {
    drift: (now, t) => ({ ...now, nuclei: system.drift(now.nuclei, t) }),
    interact({ nuclei, vectors, removed }, t) {
      const surfaces = system.surfacesAt(nuclei);
      const [driving, carried] = [vectors.driving, vectors.carried].map((some) =>
        some.map((c) => surfaces.evolve(c, t)),
      );
      const [squares, ...coherences] = driving
        .map(({ weights }) => weights)
        .reduce((total, weights) => total.map((list, k) => math("list + more", { list, more: weights[k] })));
      const impulse = surfaces.potential.force(
        [math("squares - removed * t", { squares, removed, t }), ...coherences],
        t,
      );
      const [drivingNow, carriedNow] = [driving, carried].map((some) => some.map(({ amplitudes }) => amplitudes));
      return {
        nuclei: system.kick(nuclei, impulse, t),
        vectors: { driving: drivingNow, carried: carriedNow, own: vectors.own },
        removed,
      };
    },
    watch: (now) => now,
  };
}

export function vectorDynamics<Own>(
  job: Job,
  estimator: Estimator<Own>,
  observables: readonly Observable<VectorView<Own>>[],
): Dynamics<VectorState<Own>, VectorView<Own>> {
  const { model } = job;
  const { states } = model;
  const { initial, dt } = startOf(job);
  return {
    observables,
    followed: followedObservables(job),
    deterministic: false,
    operationsPerStep: operationsOnTables(model, false) + (estimator.vectors - 1) * (states > 2 ? 250 : 20) * states,
    build(random) {
      const system = new TabledSystem(model);
      return {
        start() {
          const nuclei = system.sample(initial, random);
          const { zeroPoint = listOf(states, hasManyStates(model), () => real(0)), ...vectors } = estimator.draw({
            system,
            initial,
            nuclei,
            random,
          });
          const trace = sum(vectors.driving.map((c) => sum(squaredModuli(c)))).sub(sum(zeroPoint));
          return { nuclei, vectors, removed: viewOf([zeroPoint], (g) => g.add(trace.sub(1).div(states))) };
        },
        advance: (state, steps) => takeSteps(movesOf(system), { splitting: "drift-kick-drift", dt }, state, steps),
        inspect({ nuclei, vectors, removed }) {
          const surfaces = system.surfacesAt(nuclei);
          const { common, hamiltonian } = surfaces.potential;
          const mapped = sum(vectors.driving.map((c) => innerProduct(c, hamiltonian.times(c)).re));
          const view = trajectoryView(system, nuclei, {
            energy: common.add(mapped).sub(dot(removed, hamiltonian.diagonal)),
            density: estimator.density(vectors),
            adiabatic: states > MOST_DIAGONALISED ? [] : estimator.adiabatic(vectors, surfaces),
          });
          return { ...view, vectors, surfaces };
        },
      };
    },
  };
}

/** 1 for a state, which may differ from lane to lane, and 0 for the others. */
export const onState = (model: Model, state: RealLike): Vector =>
  listOf(model.states, hasManyStates(model), (n) => real(state).equals(index(n).toReal()).toReal());

/** The number of the initial state, for a method that needs a diabatic one for this `purpose`. */
export function diabaticStart(job: Job, purpose: string): number {
  const { state } = startOf(job).initial;
  const filled = "amplitudes" in state ? state.amplitudes.flatMap((pair, n) => (pair.some(Boolean) ? [n] : [])) : [];
  if (filled.length !== 1)
    throw new Refusal(`needs a start on one diabatic state ${purpose}, such as initial.state: { diabatic: 0 }.`);
  return filled[0];
}

/** An ensemble of independent mapping trajectories, each with a fixed weight. */

import { operationsPerMonodromy } from "../../dynamics/mapping/monodromy.js";
import { MappingPropagator, type Scheme, type Trajectory } from "../../dynamics/mapping/propagator.js";
import type { PhasePoint } from "../../dynamics/mapping/representations.js";
import type { Sampler } from "../../dynamics/mapping/sampling.js";
import { type Moves, takeSteps } from "../../dynamics/mapping/splitting.js";
import type { Observable } from "../../dynamics/observables.js";
import type { Dynamics, Propagator } from "../../dynamics/trajectories/dynamics.js";
import { operationsPerForce } from "../../dynamics/trajectories/start.js";
import { type TrajectoryView, trajectoryView } from "../../dynamics/trajectories/view.js";
import { exactResult, type Outcome } from "../../estimators/result.js";
import { math } from "../../formulas/math.js";
import type { Matrix, Vector } from "../../kernel/algebra.js";
import type { RandomStream } from "../../kernel/random.js";
import { type Mask, mask, type Real, real } from "../../kernel/values.js";
import { precessionIn } from "../../models/electronic/precession.js";
import { densityOfSpin } from "../../models/electronic/spin.js";
import type { Model } from "../../models/model.js";
import type { Nuclei } from "../../models/nuclear/system.js";

export interface Ensemble<Electrons> {
  readonly scheme: Scheme<Electrons>;
  readonly sampler: Sampler;
  readonly escapes: ((nuclei: Nuclei) => Mask) | undefined;
  readonly monodromy: boolean;
}

/** What a trajectory remembers of its start. */
interface Origin {
  readonly position: Vector;
  readonly momentum: Vector;
  readonly energy: Real;
  readonly weight: Real;
  readonly shares: Vector;
  readonly rejected: Mask;
}

interface Moving<Electrons> {
  readonly trajectory: Trajectory<Electrons>;
  readonly stopped: Mask;
}

export interface MappingState<Electrons> {
  readonly moving: Moving<Electrons>;
  readonly origin: Origin;
}

export interface MappingView extends TrajectoryView {
  readonly origin: Origin;
  readonly stopped: Mask;
  readonly spin: Vector;
  readonly field: Vector;
  /** The canonical variables of the electrons. */
  readonly electrons: PhasePoint;
  readonly monodromy: Matrix;
}

function propagator<Electrons>(
  model: Model,
  { scheme, sampler, escapes, monodromy }: Ensemble<Electrons>,
  random: RandomStream,
): Propagator<MappingState<Electrons>, MappingView> {
  const mapping = new MappingPropagator(model, scheme);
  const moves: Moves<Moving<Electrons>> = {
    drift: (now, t) => ({ ...now, trajectory: mapping.drift(now.trajectory, t) }),
    interact: (now, t, part) => ({ ...now, trajectory: mapping.interact(now.trajectory, t, part) }),
    watch: (now) => (escapes ? { ...now, stopped: now.stopped.or(escapes(now.trajectory.point.nuclei)) } : now),
    running: escapes && (({ stopped }) => stopped.not()),
  };
  return {
    start() {
      const {
        nuclei,
        variables,
        weight = real(1),
        shares = [],
        rejected = mask(false),
      } = sampler.draw(mapping.system, random);
      const trajectory = mapping.start(nuclei, variables, { monodromy });
      const { energy } = mapping.energies(trajectory.point);
      const { position, momentum } = nuclei;
      return {
        moving: { trajectory, stopped: rejected },
        origin: { position, momentum, energy, weight, shares, rejected },
      };
    },
    advance: ({ moving, origin }, steps) => ({ moving: takeSteps(moves, scheme, moving, steps), origin }),
    inspect({ moving: { trajectory, stopped }, origin }) {
      const { nuclei, electrons } = trajectory.point;
      const potential = mapping.potentialAt(nuclei);
      const spin = scheme.representation.spin(electrons);
      const excess = precessionIn(potential.field, false).populations(spin.vector);
      const adiabatic = math("excess + trace / states", { excess, trace: spin.trace, states: model.states });
      return {
        ...trajectoryView(mapping.system, nuclei, {
          energy: potential.energy(spin),
          density: densityOfSpin(spin),
          adiabatic,
        }),
        rejected: origin.rejected,
        origin,
        stopped,
        spin: spin.vector,
        field: potential.field,
        electrons: scheme.representation.canonical(electrons),
        monodromy: mapping.monodromy(trajectory),
      };
    },
  };
}

/** Makes weighted means of `observables`, and adds the mean weight under this name. */
export function weightedBy(name: string, observables: readonly Observable<MappingView>[]): Observable<MappingView>[] {
  const weigh = (observable: Observable<MappingView>): Observable<MappingView> => ({
    ...observable,
    over: name,
    measure: (seen) => observable.measure(seen).map((value) => value.mul(seen.origin.weight)),
  });
  return [...observables.map(weigh), { name, axes: [], final: true, measure: ({ origin }) => [origin.weight] }];
}

export const STOPPED = "stopped-trajectories";

/** Where there are bounds, the results include a count of the trajectories that stopped at them. */
export function mappingDynamics<Electrons>(
  model: Model,
  ensemble: Ensemble<Electrons>,
  observables: readonly Observable<MappingView>[],
  finish: (outcome: Outcome, counts: { counted: number; stopped: number }) => Outcome,
): Dynamics<MappingState<Electrons>, MappingView> {
  const share: Observable<MappingView> = {
    name: STOPPED,
    axes: [],
    final: true,
    measure: ({ stopped }) => [stopped.toReal()],
  };
  return {
    observables: ensemble.escapes ? [...observables, share] : observables,
    deterministic: ensemble.sampler.deterministic,
    operationsPerStep: operationsPerForce(model) + (ensemble.monodromy ? operationsPerMonodromy(model) : 0),
    build: (random) => propagator(model, ensemble, random),
    finish({ results, warnings }, counted) {
      if (!ensemble.escapes) return finish({ results, warnings }, { counted, stopped: 0 });
      const stopped = Math.round(results[STOPPED].mean[0] * counted);
      return finish({ results: { ...results, [STOPPED]: exactResult([], [stopped]) }, warnings }, { counted, stopped });
    },
  };
}

/** Ratios and their errors mean little unless the mean weight is well away from 0. */
export function weightWarnings({ results }: Outcome, name: string): string[] {
  const { mean, stderr } = results[name] ?? { mean: [1], stderr: [0] };
  if (!(stderr[0] > 0.2 * Math.abs(mean[0]))) return [];
  return [
    `${name} is within five standard errors of 0, so the weighted means and their errors are unreliable. Raise samples.`,
  ];
}

/** An ensemble of independent mapping trajectories, each with a fixed weight. */

import { operationsPerMonodromy } from "../../dynamics/mapping/monodromy.js";
import type { MappingMotion, MappingSeen } from "../../dynamics/mapping/motion.js";
import { smallMotion, tabledMotion } from "../../dynamics/mapping/motion.js";
import type { Scheme } from "../../dynamics/mapping/propagator.js";
import type { Sampler } from "../../dynamics/mapping/sampling.js";
import { type Moves, takeSteps } from "../../dynamics/mapping/splitting.js";
import type { Observable } from "../../dynamics/observables.js";
import type { Dynamics, Propagator } from "../../dynamics/trajectories/dynamics.js";
import { operationsOnTables, operationsPerForce } from "../../dynamics/trajectories/start.js";
import { exactResult, type Outcome } from "../../estimators/result.js";
import { scaled, type Vector } from "../../kernel/algebra.js";
import type { RandomStream } from "../../kernel/random.js";
import { type Mask, mask, type Real, real } from "../../kernel/values.js";
import type { Model } from "../../models/model.js";
import type { Nuclei } from "../../models/nuclear/system.js";

export interface Ensemble<Electrons> {
  readonly scheme: Scheme<Electrons>;
  readonly sampler: Sampler;
  readonly escapes: ((nuclei: Nuclei) => Mask) | undefined;
  readonly monodromy: boolean;
  /** Whether it loops over the tables of the model. */
  readonly isTabled?: boolean;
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

interface Moving<Trajectory> {
  readonly trajectory: Trajectory;
  readonly stopped: Mask;
}

export interface MappingState<Trajectory = unknown> {
  readonly moving: Moving<Trajectory>;
  readonly origin: Origin;
}

export interface MappingView extends MappingSeen {
  readonly origin: Origin;
  readonly stopped: Mask;
}

function propagator<Electrons, Trajectory>(
  motion: MappingMotion<Trajectory>,
  { scheme, sampler, escapes }: Ensemble<Electrons>,
  random: RandomStream,
): Propagator<MappingState<Trajectory>, MappingView> {
  const moves: Moves<Moving<Trajectory>> = {
    drift: (now, t) => ({ ...now, trajectory: motion.drift(now.trajectory, t) }),
    interact: (now, t, part) => ({ ...now, trajectory: motion.interact(now.trajectory, t, part) }),
    watch: (now) => (escapes ? { ...now, stopped: now.stopped.or(escapes(motion.nucleiOf(now.trajectory))) } : now),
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
      } = sampler.draw(motion.system, random);
      const trajectory = motion.start(nuclei, variables);
      const { energy } = motion.inspect(trajectory);
      const { position, momentum } = nuclei;
      return {
        moving: { trajectory, stopped: rejected },
        origin: { position, momentum, energy, weight, shares, rejected },
      };
    },
    advance: ({ moving, origin }, steps) => ({ moving: takeSteps(moves, scheme, moving, steps), origin }),
    inspect: ({ moving: { trajectory, stopped }, origin }) => ({
      ...motion.inspect(trajectory),
      rejected: origin.rejected,
      origin,
      stopped,
    }),
  };
}

/** Makes weighted means of `observables`, and adds the mean weight under this name. */
export function weightedBy(name: string, observables: readonly Observable<MappingView>[]): Observable<MappingView>[] {
  const weigh = (observable: Observable<MappingView>): Observable<MappingView> => ({
    ...observable,
    over: name,
    measure: (seen) => scaled(observable.measure(seen), seen.origin.weight),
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
): Dynamics<MappingState, MappingView> {
  const share: Observable<MappingView> = {
    name: STOPPED,
    axes: [],
    final: true,
    measure: ({ stopped }) => [stopped.toReal()],
  };
  const operations = operationsPerForce(model) + (ensemble.monodromy ? operationsPerMonodromy(model) : 0);
  return {
    observables: ensemble.escapes ? [...observables, share] : observables,
    deterministic: ensemble.sampler.deterministic,
    operationsPerStep: ensemble.isTabled ? operationsOnTables(model, false) : operations,
    operationsForBlocks: operations,
    build(random) {
      const { isTabled, scheme, monodromy } = ensemble;
      const motion: MappingMotion<unknown> = isTabled
        ? tabledMotion(model, scheme)
        : smallMotion(model, scheme, monodromy);
      return propagator(motion, ensemble, random);
    },
    finish({ results, warnings }, counted) {
      if (!ensemble.escapes) return finish({ results, warnings }, { counted, stopped: 0 });
      const stopped = Math.round(results[STOPPED].mean[0] * counted);
      return finish({ results: { ...results, [STOPPED]: exactResult([], [stopped]) }, warnings }, { counted, stopped });
    },
  };
}

/** The dynamics of an estimator, from the way that it draws a bundle and the prefactor that it needs. */

import {
  type Bundle,
  type BundleStart,
  type BundleView,
  branchWarnings,
  bundlePropagator,
  DOUBTFUL,
} from "../../dynamics/mapping/bundle.js";
import { checkMonodromy, operationsPerMonodromy } from "../../dynamics/mapping/monodromy.js";
import type { Observable } from "../../dynamics/observables.js";
import type { Dynamics } from "../../dynamics/trajectories/dynamics.js";
import { operationsPerForce } from "../../dynamics/trajectories/start.js";
import type { Outcome } from "../../estimators/result.js";
import type { Matrix } from "../../kernel/algebra.js";
import type { Complex } from "../../kernel/complex.js";
import type { RandomStream } from "../../kernel/random.js";
import type { IvrView } from "./means.js";
import type { IvrProblem } from "./problem.js";

export interface BundleSampling {
  /** Trajectories in a bundle. */
  readonly size: number;
  draw(problem: IvrProblem, random: RandomStream): BundleStart;
  /** Without it no monodromy matrix is followed, and the prefactor is 1. */
  squaredPrefactor?(problem: IvrProblem, ...monodromies: Matrix[]): Complex;
}

export type BundleDynamics = Dynamics<Bundle, IvrView>;

export function bundleDynamics(
  problem: IvrProblem,
  sampling: BundleSampling,
  observables: readonly Observable<IvrView>[],
  amend: (results: Outcome["results"]) => Outcome["results"] = (results) => results,
): BundleDynamics {
  const { model, options } = problem;
  const hasPrefactor = sampling.squaredPrefactor !== undefined;
  if (hasPrefactor) checkMonodromy(model, ["method", "estimator"], `is ${options.estimator}`, sampling.size);
  const doubtfulBranches: Observable<BundleView> = {
    name: DOUBTFUL,
    axes: [],
    final: true,
    measure: ({ leapt }) => [leapt.toReal()],
  };
  return {
    observables: hasPrefactor ? [...observables, doubtfulBranches] : observables,
    deterministic: false,
    operationsPerStep: sampling.size * (operationsPerForce(model) + (hasPrefactor ? operationsPerMonodromy(model) : 0)),
    build(random) {
      const propagator = bundlePropagator(
        problem,
        () => sampling.draw(problem, random),
        sampling.squaredPrefactor?.bind(sampling, problem),
        options["relative-energy-tolerance"],
      );
      return { ...propagator, inspect: (bundle) => ({ ...propagator.inspect(bundle), random }) };
    },
    finish: (outcome) => ({
      results: amend(outcome.results),
      warnings: [...problem.warnings, ...outcome.warnings, ...branchWarnings(outcome)],
    }),
  };
}

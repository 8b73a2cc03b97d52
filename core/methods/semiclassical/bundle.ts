/** The dynamics of an estimator, from the way that it draws a bundle and the prefactor that it needs. */
import type { Bundle, BundleStart, BundleView } from "../../dynamics/mapping/bundle.js";
import { branchWarnings, bundlePropagator, DOUBTFUL } from "../../dynamics/mapping/bundle.js";
import { checkMonodromy, operationsPerMonodromy } from "../../dynamics/mapping/monodromy.js";
import type { Observable } from "../../dynamics/observables.js";
import type { Dynamics } from "../../dynamics/trajectories/dynamics.js";
import { operationsPerForce } from "../../dynamics/trajectories/start.js";
import type { Outcome } from "../../estimators/result.js";
import type { Matrix } from "../../kernel/algebra.js";
import type { Complex } from "../../kernel/complex.js";
import type { RandomStream } from "../../kernel/random.js";
import type { Problem } from "./problem.js";

export interface Recipe {
  /** Trajectories in a bundle. */
  readonly size: number;
  draw(problem: Problem, random: RandomStream): BundleStart;
  /** Without it no monodromy matrix is followed, and the prefactor is 1. */
  squaredPrefactor?(problem: Problem, ...monodromies: Matrix[]): Complex;
}

export type BundleDynamics = Dynamics<Bundle, BundleView>;

export function bundleDynamics(
  problem: Problem,
  recipe: Recipe,
  observables: readonly Observable<BundleView>[],
  amend: (results: Outcome["results"]) => Outcome["results"] = (results) => results,
): BundleDynamics {
  const { model, options } = problem;
  const hasPrefactor = recipe.squaredPrefactor !== undefined;
  if (hasPrefactor) checkMonodromy(model, ["method", "estimator"], `is ${options.estimator}`, recipe.size);
  const doubt: Observable<BundleView> = {
    name: DOUBTFUL,
    axes: [],
    final: true,
    measure: ({ leapt }) => [leapt.toReal()],
  };
  return {
    observables: hasPrefactor ? [...observables, doubt] : observables,
    deterministic: false,
    operationsPerStep: recipe.size * (operationsPerForce(model) + (hasPrefactor ? operationsPerMonodromy(model) : 0)),
    build: (random) =>
      bundlePropagator(
        problem,
        () => recipe.draw(problem, random),
        recipe.squaredPrefactor?.bind(recipe, problem),
        options["relative-energy-tolerance"],
      ),
    finish: (outcome) => ({
      results: amend(outcome.results),
      warnings: [...problem.warnings, ...outcome.warnings, ...branchWarnings(outcome)],
    }),
  };
}

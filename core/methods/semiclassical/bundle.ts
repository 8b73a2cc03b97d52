/** One trajectory or a pair, in step with each other, with their actions and a prefactor whose branch is followed. */
import type { Outcome } from "../../estimators/result.js";
import { brief } from "../../job/errors.js";
import { type Matrix, sum } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import type { RandomStream } from "../../kernel/random.js";
import { anyOf, type Mask, type Real } from "../../kernel/values.js";
import { checkMonodromy, operationsPerMonodromy } from "../mapping/monodromy.js";
import { MappingPropagator, type Trajectory } from "../mapping/propagator.js";
import type { PhasePoint, Variables } from "../mapping/representations.js";
import { type Moves, takeSteps } from "../mapping/splitting.js";
import type { Dynamics, Observable, Propagator, View } from "../trajectories/dynamics.js";
import { operationsPerForce } from "../trajectories/mixed.js";
import { variablesOf } from "./coherent-states.js";
import { type Branch, firstBranch, followBranch, rootOn } from "./prefactor.js";
import type { Problem } from "./problem.js";
import type { Start } from "./samplers.js";

export const DOUBTFUL = "doubtful-branches";
/** A larger share of doubtful branches earns a warning. */
const NOTICEABLE_DOUBT = 0.05;

export interface Recipe {
  /** Trajectories in a bundle. */
  readonly size: number;
  draw(problem: Problem, random: RandomStream): Start;
  /** Without it no monodromy matrix is followed, and the prefactor is 1. */
  squaredPrefactor?(problem: Problem, ...monodromies: Matrix[]): Complex;
}

interface Moving {
  readonly trajectories: readonly Trajectory<Variables>[];
  readonly branch: Branch;
}

export interface Bundle {
  readonly moving: Moving;
  readonly start: Start;
  readonly energies: readonly Real[];
}

export interface Path {
  readonly start: PhasePoint;
  readonly end: PhasePoint;
  readonly action: Real;
  readonly monodromy: Matrix;
}

export interface BundleView extends View {
  readonly paths: readonly Path[];
  readonly density: Real;
  readonly prefactor: Complex;
  readonly leapt: Mask;
}

export type BundleDynamics = Dynamics<Bundle, BundleView>;

/** `draw` and `squaredPrefactor` are as in a recipe. A trajectory whose energy changes by over `tolerance` of itself is rejected. */
export function bundlePropagator(
  problem: Pick<Problem, "model" | "scheme">,
  draw: () => Start,
  squaredPrefactor: ((...monodromies: Matrix[]) => Complex) | undefined,
  tolerance?: number,
): Propagator<Bundle, BundleView> {
  const { model, scheme } = problem;
  const mapping = new MappingPropagator(model, scheme);
  const named = model.coordinates.length;
  const square = (trajectories: Moving["trajectories"]): Complex =>
    squaredPrefactor?.(...trajectories.map((each) => mapping.monodromy(each))) ?? new Complex(1);
  const moves: Moves<Moving> = {
    drift: (now, t) => ({ ...now, trajectories: now.trajectories.map((each) => mapping.drift(each, t)) }),
    interact: (now, t, part) => ({
      ...now,
      trajectories: now.trajectories.map((each) => mapping.interact(each, t, part)),
    }),
    watch: (now) => (squaredPrefactor ? { ...now, branch: followBranch(now.branch, square(now.trajectories)) } : now),
  };
  const boundaryTerm = (point: PhasePoint): Real =>
    sum(variablesOf(problem, point).map(({ re, im }) => re.mul(im))).mul(0.5);
  return {
    start() {
      const start = draw();
      const trajectories = start.points.map((point) => {
        const nuclei = { position: point.q.slice(0, named), momentum: point.p.slice(0, named), owed: [] };
        return mapping.start(nuclei, variablesOf(problem, point), {
          monodromy: squaredPrefactor !== undefined,
          action: true,
        });
      });
      const energies = trajectories.map(({ point }) => mapping.energies(point).energy);
      return { moving: { trajectories, branch: firstBranch(square(trajectories)) }, start, energies };
    },
    advance: (bundle, steps) => ({ ...bundle, moving: takeSteps(moves, scheme, bundle.moving, steps) }),
    inspect({ moving: { trajectories, branch }, start: { points, density }, energies }) {
      const views = trajectories.map(({ point }) => mapping.energies(point));
      const drifted = ({ energy }: View, k: number): Mask[] =>
        tolerance === undefined ? [] : [energy.sub(energies[k]).abs().greaterThan(energy.abs().mul(tolerance))];
      const paths = trajectories.map((trajectory, k) => {
        const [start, end] = [points[k], mapping.canonical(trajectory.point)];
        const action = boundaryTerm(end)
          .sub(boundaryTerm(start))
          .add(trajectory.action ?? 0);
        return { start, end, action, monodromy: mapping.monodromy(trajectory) };
      });
      return {
        energy: sum(views.map(({ energy }) => energy)),
        kinetic: sum(views.map(({ kinetic }) => kinetic)),
        rejected: anyOf(views.flatMap(drifted)),
        paths,
        density,
        prefactor: rootOn(branch),
        leapt: branch.leapt,
      };
    },
  };
}

export function branchWarnings({ results }: Pick<Outcome, "results">): string[] {
  const share = results[DOUBTFUL]?.mean[0] ?? 0;
  if (share <= NOTICEABLE_DOUBT) return [];
  return [
    `In ${brief(100 * share, 2)}% of the samples the squared prefactor turned by over a right angle in one step, so its root may have the wrong sign. Shorten time.step.`,
  ];
}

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

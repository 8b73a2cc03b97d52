/** One trajectory or a pair, in step with each other, with their actions and a prefactor whose branch is followed. */

import type { Outcome } from "../../estimators/result.js";
import { brief } from "../../job/errors.js";
import { anyOf, type Matrix, sum } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import type { Mask, Real } from "../../kernel/values.js";
import type { Model } from "../../models/model.js";
import { nucleiAt } from "../../models/nuclear/system.js";
import type { Propagator, View } from "../trajectories/dynamics.js";
import { variablesOf } from "./coherent-states.js";
import { type Branch, firstBranch, followBranch, rootOn } from "./herman-kluk.js";
import { MappingPropagator, type Scheme, type Trajectory } from "./propagator.js";
import type { PhasePoint, Variables } from "./representations.js";
import { type Moves, takeSteps } from "./splitting.js";

export const DOUBTFUL = "doubtful-branches";
/** A larger share of doubtful branches earns a warning. */
const NOTICEABLE_DOUBT = 0.05;

export interface BundleStart {
  readonly points: readonly PhasePoint[];
  /** The probability density, times 2 pi for each degree of freedom of each point. */
  readonly density: Real;
}

interface InStep {
  readonly trajectories: readonly Trajectory<Variables>[];
  readonly branch: Branch;
}

export interface Bundle {
  readonly moving: InStep;
  readonly start: BundleStart;
  readonly energies: readonly Real[];
}

export interface Endpoints {
  readonly start: PhasePoint;
  readonly end: PhasePoint;
  readonly action: Real;
  readonly monodromy: Matrix;
}

export interface BundleView extends View {
  readonly paths: readonly Endpoints[];
  readonly density: Real;
  readonly prefactor: Complex;
  readonly leapt: Mask;
}

/** Without `squaredPrefactor` no monodromy matrix is followed, and the prefactor is 1. A trajectory whose energy changes by over `tolerance` of itself is rejected. */
export function bundlePropagator(
  problem: { readonly model: Model; readonly scheme: Scheme<Variables> },
  draw: () => BundleStart,
  squaredPrefactor: ((...monodromies: Matrix[]) => Complex) | undefined,
  tolerance?: number,
): Propagator<Bundle, BundleView> {
  const { model, scheme } = problem;
  const mapping = new MappingPropagator(model, scheme);
  const named = model.coordinates.length;
  const square = (trajectories: InStep["trajectories"]): Complex =>
    squaredPrefactor?.(...trajectories.map((each) => mapping.monodromy(each))) ?? new Complex(1);
  const moves: Moves<InStep> = {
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
        const nuclei = nucleiAt(point.q.slice(0, named), point.p.slice(0, named));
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

/** Classical motion on the mean of two adiabatic surfaces, which is how an element of the density matrix moves. */

import { isUnresolved } from "../../dynamics/trajectories/crossings.js";
import { followSigns } from "../../dynamics/trajectories/frames.js";
import { type Moving, verletStep } from "../../dynamics/trajectories/verlet.js";
import { math } from "../../formulas/math.js";
import { dot, pick, scaled, type Vector } from "../../kernel/algebra.js";
import { type Real, type RealLike, real, select } from "../../kernel/values.js";
import type { Surfaces } from "../../models/electronic/surfaces.js";
import type { Nuclei, System } from "../../models/nuclear/system.js";
import { type StatePair, statesOf } from "./readout.js";

/** Its frame is the adiabatic states, with signs that are continuous along the path, and its force the mean of the pair's. */
export interface PairTrajectory extends Moving, StatePair {
  /** E_a - E_b */
  readonly gap: Real;
  /** The integral of the gap over time. */
  readonly phase: Real;
  /** The steps in which a state of the pair has lost most of its character. */
  readonly unresolved: Real;
}

function onPair(surfaces: Surfaces, pair: readonly Real[]): Pick<PairTrajectory, "pair" | "force" | "gap"> {
  const [first, second] = pair.map((state) => surfaces.force(state));
  const [a, b] = pair.map((state) => pick(surfaces.adiabats.energies, state));
  return { pair, force: math("(first + second) / 2", { first, second }), gap: a.sub(b) };
}

export function startOnPair(nuclei: Nuclei, surfaces: Surfaces, pair: readonly Real[]): PairTrajectory {
  return { ...onPair(surfaces, pair), nuclei, frame: surfaces.adiabats.vectors, phase: real(0), unresolved: real(0) };
}

export function changePair(trajectory: PairTrajectory, surfaces: Surfaces, pair: readonly Real[]): PairTrajectory {
  return { ...trajectory, ...onPair(surfaces, pair) };
}

/** Of the two states of a pair with their later selves, the smaller overlap. */
export function leastOverlap(earlier: StatePair, later: StatePair): Real {
  const [before, after] = [earlier, later].map(statesOf);
  return dot(before[0], after[0]).abs().min(dot(before[1], after[1]).abs());
}

/** A velocity Verlet step, with the phase by the trapezoid rule. A negative step runs back in time. */
export function pairStep(system: System, trajectory: PairTrajectory, step: RealLike): PairTrajectory {
  const { nuclei, found } = verletStep(system, trajectory, step, (moved) => {
    const surfaces = system.surfacesAt(moved);
    return {
      ...onPair(surfaces, trajectory.pair),
      frame: followSigns(surfaces.adiabats.vectors, trajectory.frame).vectors,
    };
  });
  const phase = math("phase + (gap + next) * (step / 2)", { ...trajectory, next: found.gap, step });
  return {
    ...found,
    nuclei,
    phase,
    unresolved: trajectory.unresolved.add(isUnresolved(leastOverlap(trajectory, found))),
  };
}

export interface PairCoupling {
  /** <m|grad V|n>, which is the coupling vector d = <m|grad n> times E_n - E_m. */
  readonly direction: Vector;
  /** velocity . direction */
  readonly along: Real;
  /** velocity . d */
  readonly rate: Real;
  /** E_m - E_n */
  readonly gap: Real;
}

export function couplingOf(
  { frame }: PairTrajectory,
  surfaces: Surfaces,
  velocity: Vector,
  m: Real,
  n: Real,
): PairCoupling {
  const { signs } = followSigns(surfaces.adiabats.vectors, frame);
  const direction = scaled(surfaces.couplingDirection(m, n), pick(signs, m).mul(pick(signs, n)));
  const along = dot(direction, velocity);
  const gap = pick(surfaces.adiabats.energies, m).sub(pick(surfaces.adiabats.energies, n));
  return { direction, along, gap, rate: select(gap.equals(0), 0, along.div(gap).neg()) };
}

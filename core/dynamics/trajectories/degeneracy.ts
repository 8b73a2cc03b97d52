/** Adiabatic states of equal energy: how to find them, and two ways round them for methods that follow single states. */

import { math } from "../../formulas/math.js";
import { largestOf, type Matrix, type Vector } from "../../kernel/algebra.js";
import { compilePointwise } from "../../kernel/pointwise.js";
import { anyOf, type Mask, type Real, type RealLike, real, select } from "../../kernel/values.js";
import type { Adiabats } from "../../models/electronic/adiabats.js";
import { diagonalise } from "../../models/electronic/surfaces.js";
import type { InitialConditions } from "../../models/initial.js";
import type { Model } from "../../models/model.js";
import { type Nuclei, System } from "../../models/nuclear/system.js";
import { potentialAt } from "../../models/potential/potential.js";
import { total } from "../../numerics/arrays.js";
import { probePoints } from "../../numerics/probes.js";

/** As shares of the largest energy: a gap that rounding could have made, and the splitting that stands in for one. */
export const TIE = 1e-11;
const SPLITTING = 1e-10;

/** A start this much nearer to an intersection than its first step is on it, and moves off by this share of a step. */
export const ON_INTERSECTION = 1e-8;
export const NUDGE = 1e-4;

const gapsOf = (energies: Vector): Vector =>
  math("abs(above - below)", { above: energies.slice(1), below: energies.slice(0, -1) });

/** Element k says whether states k and k + 1 have one energy. */
export function tiesOf(energies: Vector): Mask[] {
  const resolution = largestOf(energies).mul(TIE);
  return gapsOf(energies).map((gap) => gap.atMost(resolution));
}

/** Whether a gap is too small to need paying for, also where `diagonaliseApart` has made it. */
export const isNegligibleGap = (gap: Real, energies: Vector): Mask =>
  gap.abs().atMost(largestOf(energies).mul(10 * SPLITTING));

/** For each state, the sum of `values` over its level. */
export function overLevels(ties: readonly Mask[], values: Vector): Vector {
  const sums = [...values];
  for (const [k, tie] of ties.entries()) sums[k + 1] = sums[k + 1].add(select(tie, sums[k], 0));
  for (let k = ties.length - 1; k >= 0; k--) sums[k] = select(ties[k], sums[k + 1], sums[k]);
  return sums;
}

/** 1 for each state of the level that holds `state`, and 0 for the others. */
export function levelOf(ties: readonly Mask[], state: RealLike): Vector {
  return overLevels(
    ties,
    Array.from({ length: ties.length + 1 }, (_, n) => real(state).equals(n).toReal()),
  );
}

/**
 * Splits degenerate levels by an amount that no dynamics can show. Their eigenvectors then vary smoothly with the position,
 * where otherwise rounding would choose them afresh in each step.
 */
function diagonaliseApart(matrix: Matrix): Adiabats {
  const splitting = largestOf(matrix.flat()).max(1e-30).mul(SPLITTING);
  const shift = (n: number): Real => splitting.mul(Math.sqrt((n + 1) / matrix.length));
  return diagonalise(matrix.map((row, n) => row.with(n, row[n].add(shift(n)))));
}

/** Whether some levels are degenerate all round the start, and not just on a seam. */
function startsDegenerate(model: Model, { position }: Pick<InitialConditions, "position">): boolean {
  const centre = [...position, ...model.baths.map(() => 0)];
  const [tied] = compilePointwise(centre.length, (at) => [
    anyOf(tiesOf(diagonalise(potentialAt(model, at).matrix).energies)).toReal(),
  ])(probePoints(centre).map((values, k) => values.map((value) => centre[k] + (value - centre[k]) / 1000)));
  return total(tied) > tied.length / 2;
}

/** The `System` for a method that follows single adiabatic states by their couplings. */
export function systemWithDistinctStates(model: Model, initial: Pick<InitialConditions, "position">): System {
  return new System(model, model.states > 2 && startsDegenerate(model, initial) ? diagonaliseApart : diagonalise);
}

/**
 * On an intersection the adiabatic states are undefined. A fixed start that lies on one moves a little along its velocity,
 * so that they are those which the trajectory is about to meet.
 */
export function offIntersection(system: System, nuclei: Nuclei, { width }: InitialConditions, dt: number): Nuclei {
  if (width !== undefined || system.model.states < 2 || nuclei.momentum.length === 0) return nuclei;
  const ahead = math("x + v * dt", { x: nuclei.position, v: system.velocity(nuclei), dt });
  const [here, there] = [nuclei.position, ahead].map(
    (at) => diagonalise(potentialAt(system.model, at).matrix).energies,
  );
  const [tiedHere, tiedThere, gaps] = [tiesOf(here), tiesOf(there), gapsOf(there)];
  const opens = gapsOf(here).map((gap, k) =>
    tiedHere[k].or(gap.lessThan(gaps[k].mul(ON_INTERSECTION))).and(tiedThere[k].not()),
  );
  return system.drift(nuclei, select(anyOf(opens), NUDGE * dt, 0));
}

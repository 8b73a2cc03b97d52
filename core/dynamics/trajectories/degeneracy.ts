/** Adiabatic states of equal energy: how to find them, and two ways round them for methods that follow single states. */

import { math } from "../../formulas/math.js";
import { anyOf, largestOf, type Matrix, type Vector } from "../../kernel/algebra.js";
import { when } from "../../kernel/control.js";
import { joined, listOf, reversed, scan, sized, sliceOf, viewOf, zip } from "../../kernel/lists.js";
import { isLong } from "../../kernel/long-list.js";
import { compilePointwise } from "../../kernel/pointwise.js";
import { index, type Mask, mask, type Real, type RealLike, real, select } from "../../kernel/values.js";
import type { Adiabats } from "../../models/electronic/adiabats.js";
import { diagonalise } from "../../models/electronic/surfaces.js";
import { TabledSurfaces } from "../../models/electronic/tabled-surfaces.js";
import type { InitialConditions } from "../../models/initial.js";
import type { Model } from "../../models/model.js";
import { hasManyVariables, variableCount } from "../../models/model.js";
import { isOnePoint } from "../../models/nuclear/packet.js";
import { type Nuclei, System } from "../../models/nuclear/system.js";
import { needsTables, TabledSystem } from "../../models/nuclear/tabled-system.js";
import { potentialAt } from "../../models/potential/potential.js";
import { total } from "../../numerics/arrays.js";
import { probePoints } from "../../numerics/probes.js";

/** As shares of the largest energy: a gap that rounding could have made, and the splitting that stands in for one. */
export const TIE = 1e-11;
const SPLITTING = 1e-10;

/** A start this much nearer to an intersection than its first step is on it, and moves off by this share of a step. */
export const ON_INTERSECTION = 1e-8;
export const NUDGE = 1e-4;

export const gapsOf = (energies: Vector): Vector =>
  viewOf([sliceOf(energies, 1), sliceOf(energies, 0, energies.length - 1)], (above, below) => above.sub(below).abs());

/** Element k says whether states k and k + 1 have one energy. */
export function tiesOf(energies: Vector): readonly Mask[] {
  const resolution = largestOf(energies).mul(TIE);
  return zip([gapsOf(energies)], (gap) => gap.atMost(resolution));
}

/** Whether a gap is too small to need paying for, also where `diagonaliseApart` has made it. */
export const isNegligibleGap = (gap: Real, energies: Vector): Mask =>
  gap.abs().atMost(largestOf(energies).mul(10 * SPLITTING));

/** For each state, the sum of `values` over its level. */
export function overLevels(ties: readonly Mask[], values: Vector): Vector {
  return when(anyOf(ties), values, () => {
    const along = (tied: readonly Mask[], list: Vector, next: (before: Real, value: Real) => Real): Vector =>
      scan(
        viewOf([joined([mask(false)], tied), list], (isTied, value) => ({ isTied, value })),
        real(0),
        (before, { isTied, value }) => select(isTied, next(before, value), value),
      );
    const running = along(ties, values, (before, value) => value.add(before));
    return reversed(along(reversed(ties), reversed(running), (above) => above));
  });
}

/** 1 for each state of the level that holds `state`, and 0 for the others. */
export function levelOf(ties: readonly Mask[], state: RealLike): Vector {
  return overLevels(
    ties,
    listOf(ties.length + 1, isLong(ties), (n) => real(state).equals(index(n).toReal()).toReal()),
  );
}

/** At a position with an element for each variable. */
export function energiesAt(model: Model, position: Vector): Vector {
  if (!needsTables(model)) return diagonalise(potentialAt(model, position).matrix).energies;
  return new TabledSurfaces(model, sized(position, hasManyVariables(model))).adiabats.energies;
}

/**
 * Splits degenerate levels by an amount that no dynamics can show. Their eigenvectors then vary smoothly with the position,
 * where otherwise rounding would choose them afresh in each step.
 */
const partingOf = (largest: Real, n: RealLike, states: number): Real =>
  math("max(largest, 1e-30) * SPLITTING * sqrt((n + 1) / states)", { largest, n, states, SPLITTING });

function diagonaliseApart(matrix: Matrix): Adiabats {
  const largest = largestOf(matrix.flat());
  return diagonalise(matrix.map((row, n) => row.with(n, row[n].add(partingOf(largest, n, matrix.length)))));
}

/** Whether some levels are degenerate all round the start, and not just on a seam. */
function startsDegenerate(model: Model, { position }: Pick<InitialConditions, "position">): boolean {
  if (model.states <= 2) return false;
  const centre = Array.from({ length: variableCount(model) }, (_, k) => position[k] ?? 0);
  const [tied] = compilePointwise(centre.length, (at) => [anyOf(tiesOf(energiesAt(model, at))).toReal()])(
    probePoints(centre).map((values, k) => values.map((value) => centre[k] + (value - centre[k]) / 1000)),
  );
  return total(tied) > tied.length / 2;
}

/** The `System` for a method that follows single adiabatic states by their couplings. */
export function systemWithDistinctStates(model: Model, initial: Pick<InitialConditions, "position">): System {
  return new System(model, startsDegenerate(model, initial) ? diagonaliseApart : diagonalise);
}

/** The same for one that works with long lists and complex states too. */
export function anySystemWithDistinctStates(model: Model, initial: Pick<InitialConditions, "position">): System {
  if (!needsTables(model)) return systemWithDistinctStates(model, initial);
  const parting = (largest: Real, n: Real): Real => partingOf(largest, n, model.states);
  return new TabledSystem(model, startsDegenerate(model, initial) ? parting : undefined);
}

/**
 * On an intersection the adiabatic states are undefined. A fixed start that lies on one moves a little along its velocity,
 * so that they are those which the trajectory is about to meet.
 */
export function offIntersection(system: System, nuclei: Nuclei, initial: InitialConditions, dt: number): Nuclei {
  if (!isOnePoint(initial) || system.model.states < 2 || nuclei.momentum.length === 0) return nuclei;
  const ahead = math("x + v * dt", { x: nuclei.position, v: system.velocity(nuclei), dt });
  const [here, there] = [nuclei.position, ahead].map((at) => energiesAt(system.model, at));
  const opens = viewOf([gapsOf(here), gapsOf(there), tiesOf(here), tiesOf(there)], (gap, next, isTied, staysTied) =>
    isTied.or(gap.lessThan(next.mul(ON_INTERSECTION))).and(staysTied.not()),
  );
  return system.drift(nuclei, select(anyOf(opens), NUDGE * dt, 0));
}

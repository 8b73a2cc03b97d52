/** What the gaps round the start say, before any trajectory runs: whether it lies on an intersection, or in a degenerate level. */

import { JobError } from "../../job/errors.js";
import { zip } from "../../kernel/lists.js";
import { compilePointwise } from "../../kernel/pointwise.js";
import { real, select } from "../../kernel/values.js";
import type { InitialConditions } from "../../models/initial.js";
import type { Model } from "../../models/model.js";
import { MOST_DIAGONALISED, perModel, variableCount } from "../../models/model.js";
import { isOnePoint } from "../../models/nuclear/packet.js";
import { probePoints } from "../../numerics/probes.js";
import { energiesAt, gapsOf, NUDGE, ON_INTERSECTION, tiesOf } from "./degeneracy.js";

const PROBES = 8;

/** Element k is the gap from state k to the next, with the baths at 0. It is 0 where rounding could have made it. */
const gapFinder = perModel((model): ((position: readonly number[]) => number[]) => {
  const evaluate = compilePointwise(model.coordinates.length, (at) => {
    const energies = energiesAt(
      model,
      Array.from({ length: variableCount(model) }, (_, k) => at[k] ?? real(0)),
    );
    return zip([gapsOf(energies), tiesOf(energies)], (gap, isTied) => select(isTied.or(gap.lessThan(1e-130)), 0, gap));
  });
  return (position) => evaluate(position.map((x) => [x])).map(([gap]) => gap);
});

/** A bath that acts on the states moves their energies, in a way that differs for every trajectory. */
const hasFixedLevels = ({ states, baths }: Model): boolean =>
  states > 1 && states <= MOST_DIAGONALISED && baths.every(({ target }) => "coordinate" in target);

/** For each gap, whether it is closed at most points close to `centre`, and so not just on a seam. */
function closedAround(gapsAt: ReturnType<typeof gapFinder>, centre: readonly number[]): boolean[] {
  const columns = probePoints(centre);
  const around = Array.from({ length: PROBES }, (_, n) => gapsAt(centre.map((x, k) => x + (columns[k][n] - x) / 1000)));
  return around[0].map((_, k) => around.filter((gaps) => gaps[k] === 0).length > PROBES / 2);
}

/** The gaps that matter to a start: those on either side of its adiabatic state, or else all. */
const concerns = ({ state }: Pick<InitialConditions, "state">, gap: number): boolean =>
  !("adiabatic" in state) || gap === state.adiabatic || gap + 1 === state.adiabatic;

/** How the initial state meets another at initial.position, if it does. */
export function contactAtStart(
  model: Model,
  initial: Pick<InitialConditions, "state" | "position">,
): "degenerate" | "intersection" | undefined {
  if (!hasFixedLevels(model)) return undefined;
  const gapsAt = gapFinder(model);
  const closed = gapsAt(initial.position).flatMap((gap, k) => (gap === 0 && concerns(initial, k) ? [k] : []));
  if (closed.length === 0) return undefined;
  const around = closedAround(gapsAt, initial.position);
  return closed.some((k) => around[k]) ? "degenerate" : "intersection";
}

/**
 * A fixed start on an intersection, moved a little along its velocity, so that the adiabatic states are those which the
 * trajectory is about to meet. Throws if it does not leave the intersection, since there are then none.
 */
export function startOffIntersection<Start extends InitialConditions>(model: Model, initial: Start, dt: number): Start {
  if (!isOnePoint(initial) || model.coordinates.length === 0 || !hasFixedLevels(model)) return initial;
  const gapsAt = gapFinder(model);
  const after = (t: number): number[] =>
    model.coordinates.map(({ mass }, k) => initial.position[k] + (t * initial.momentum[k]) / mass);
  const [here, ahead] = [gapsAt(initial.position), gapsAt(after(dt))];
  const closed = here.flatMap((gap, k) => (gap <= ON_INTERSECTION * ahead[k] && concerns(initial, k) ? [k] : []));
  if (closed.length === 0) return initial;
  const around = closedAround(gapsAt, initial.position);
  const stuck = closed.find((k) => ahead[k] === 0 && !around[k]);
  if (stuck !== undefined) {
    throw new JobError(
      ["initial", "position"],
      `lies on an intersection, where adiabatic states ${stuck} and ${stuck + 1} are degenerate and undefined, and initial.momentum does not lead off it. Move the start, or give initial.width.`,
    );
  }
  return closed.some((k) => ahead[k] > 0) ? { ...initial, position: after(NUDGE * dt) } : initial;
}

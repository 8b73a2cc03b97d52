/** The amplitudes over one classical step, in short Runge-Kutta steps that each may ask for a hop (Step 4). */

import { math } from "../../../formulas/math.js";
import { largestOf, type Matrix, sum, transform, type Vector } from "../../../kernel/algebra.js";
import { Complex } from "../../../kernel/complex.js";
import { repeatWhile, when } from "../../../kernel/control.js";
import { round } from "../../../kernel/elementary/series.js";
import { viewOf, zip } from "../../../kernel/lists.js";
import { isLong } from "../../../kernel/long-list.js";
import { type Mask, type Real, real } from "../../../kernel/values.js";
import type { Amplitudes } from "../../../models/electronic/adiabats.js";
import { currentsFrom, pickAmplitude } from "../couplings.js";
import { survive, type Walk, type Walker } from "../walker.js";
import { partwise, type Square } from "./turning.js";

/** The phase or the angle that a substep may turn through (Eq. 20). */
const LARGEST_TURN = 0.02;
const MAX_SUBSTEPS = 1_000_000;
export const NO_TARGET = -1;

/** The couplings are constant over a step, and the energies go linearly from `before` to `after`. */
export interface Drive {
  readonly before: Vector;
  readonly after: Vector;
  readonly couplings: Square;
}

export interface Evolved {
  /** The amplitudes, and whatever vectors came with them. */
  readonly carried: readonly Amplitudes[];
  /** The first state to which a hop was asked for. */
  readonly target: Real;
  readonly survival: Real;
  readonly capped: Mask;
}

function centred(energies: Vector): Vector {
  if (energies.length === 2 && !isLong(energies))
    return [-0.5, 0.5].map((share) => energies[1].sub(energies[0]).mul(share));
  const mean = sum(energies).div(energies.length);
  return math("energies - mean", { energies, mean });
}

/** One classical Runge-Kutta step of dc/ds = -i V c - T c, for s from 0 to 1, given V at its start, middle and end. */
function rungeKutta(
  amplitudes: Amplitudes,
  [start, middle, end]: readonly Vector[],
  turns: Matrix<Complex>,
): Amplitudes {
  const slope = (c: Amplitudes, phases: Vector): Amplitudes =>
    zip([transform(turns, c), c, phases], (turned, own, phase) => own.mul(new Complex(0, phase.neg())).sub(turned));
  const along = (direction: Amplitudes, length: number): Amplitudes =>
    zip([amplitudes, direction], (c, rate) => c.add(rate.scale(length)));
  const first = slope(amplitudes, start);
  const second = slope(along(first, 0.5), middle);
  const third = slope(along(second, 0.5), middle);
  const fourth = slope(along(third, 1), end);
  return along(
    viewOf([first, second, third, fourth], (a, b, c, d) => a.add(d).add(b.add(c).scale(2))),
    1 / 6,
  );
}

/** The first of `carried` is the trajectory's amplitudes. */
export function evolve(
  walk: Walk,
  { active, survival }: Walker,
  drive: Drive,
  carried: readonly Amplitudes[],
): Evolved {
  const [before, after] = [centred(drive.before), centred(drive.after)];
  const { re, im } = drive.couplings;
  const moduli = im ? math("sqrt(re^2 + im^2)", { re, im }) : re;
  const fastest = largestOf([before, after, viewOf([moduli], (row) => largestOf(row))].map(largestOf));
  const count = round(fastest.mul(walk.dt / LARGEST_TURN)).max(1);
  const capped = count.greaterThan(MAX_SUBSTEPS);
  const h = real(walk.dt).div(count);
  const turns = partwise(drive.couplings, (T) => math("T * h", { T, h })).rows;
  const phasesAt = (substeps: Real): Vector =>
    math("before * h + (after - before) * (h / count) * substeps", { before, after, h, count, substeps });
  const first = {
    carried,
    target: real(NO_TARGET),
    survival,
    done: real(0),
    currents: currentsFrom(active, carried[0], turns),
  };
  const last = repeatWhile(
    MAX_SUBSTEPS,
    first,
    ({ done }) => done.lessThan(count).and(capped.not()),
    (now) => {
      const phases = [0, 0.5, 1].map((share) => phasesAt(now.done.add(share)));
      const moved = now.carried.map((vector) => rungeKutta(vector, phases, turns));
      // The paper takes the current at the end of a substep alone, which at weak coupling loses a third of the rate.
      const currents = currentsFrom(active, moved[0], turns);
      const flux = math("max((currents + earlier) / 2, 0)", { currents, earlier: now.currents });
      const population = pickAmplitude(now.carried[0], active).squaredModulus();
      const survival = survive(now.survival, flux, population);
      const asked = survival.lessThan(1).and(now.target.equals(NO_TARGET));
      const target = when(asked, now.target, () => walk.drawTarget(flux, population));
      return { carried: moved, target, survival, done: now.done.add(1), currents };
    },
  );
  return { carried: last.carried, target: last.target, survival: last.survival, capped };
}

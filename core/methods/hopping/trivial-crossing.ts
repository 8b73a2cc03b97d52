/**
 * Where states that do not interact pass through each other, only their order changes. Treated as a hop, such a crossing
 * could be frustrated, missed (when both states are populated) or sent to a third state. So the states are renumbered.
 */
import { overLevels } from "../../dynamics/trajectories/degeneracy.js";
import { dot, type Matrix, sum, transpose, type Vector } from "../../kernel/algebra.js";
import { when } from "../../kernel/control.js";
import { anyOf, type Mask, mask, pick, type Real, real, select } from "../../kernel/values.js";
import type { Adiabats, Frame } from "../../models/electronic/adiabats.js";

/** A crossing is trivial if a state keeps all but this share of its character under another number. */
const LEAK = 1e-6;

type Matches = readonly (readonly Mask[])[];

/** Adds pairs of unmatched states, new k and old n, that `mayBe` each other. They keep their order within each level. */
function matchInOrder(matches: Matches, mayBe: Matches, ties: readonly Mask[]): Matches {
  const [openNow, openBefore] = [matches, transpose(matches)].map((lines) => lines.map((line) => anyOf(line).not()));
  let rankNow = real(0);
  return matches.map((row, k) => {
    if (k > 0) rankNow = select(ties[k - 1], rankNow.add(openNow[k - 1].toReal()), 0);
    let rankBefore = real(0);
    return row.map((isMatch, n) => {
      const isCandidate = openBefore[n].and(mayBe[k][n]);
      const isNext = isCandidate.and(openNow[k]).and(rankBefore.equals(rankNow));
      rankBefore = rankBefore.add(isCandidate.toReal());
      return isMatch.or(isNext);
    });
  });
}

/**
 * Element [k][n] is 1 if state n has become state k. A state is known by its overlap with one state, or else with one of the
 * degenerate levels that `ties` marks. The others keep their order.
 */
function renumbering(overlaps: Matrix, ties: readonly Mask[] | undefined): Matrix {
  const whole = (shares: Matrix): Matches => shares.map((row) => row.map((share) => share.greaterThan(1 - LEAK)));
  const byState = whole(overlaps);
  const byLevel = ties
    ? matchInOrder(byState, whole(transpose(transpose(overlaps).map((column) => overLevels(ties, column)))), ties)
    : byState;
  const always = overlaps.map((row) => row.map(() => mask(true)));
  return matchInOrder(byLevel, always, always[0]).map((row) => row.map((isMatch) => isMatch.toReal()));
}

/** Squared overlaps of the present states, down the rows, with those of the last step. */
export interface Overlaps {
  readonly diagonal: Vector;
  all(): Matrix;
  /** Of the present states, for a method that treats degenerate levels. */
  readonly ties?: readonly Mask[];
}

export const overlapsOf = (adiabats: Adiabats, previous: Frame): Overlaps => ({
  diagonal: adiabats.persistence(previous),
  all: () => adiabats.overlaps(previous),
});

/** Carries what is `numbered` by the states of the last step over to the present ones, where any have crossed trivially. */
export function followTrivialCrossings<Numbered>(
  { diagonal, all, ties }: Overlaps,
  numbered: Numbered,
  renumber: (becomes: Matrix) => Numbered,
): Numbered {
  return when(anyOf(diagonal.map((overlap) => overlap.lessThan(LEAK))), numbered, () =>
    renumber(renumbering(all(), ties)),
  );
}

export const renumberedState = (becomes: Matrix, state: Real): Real =>
  sum(becomes.map((row, k) => pick(row, state).mul(k)));

export const renumberedValues = (becomes: Matrix, values: Vector): Vector => becomes.map((row) => dot(row, values));

/**
 * Where states that do not interact pass through each other, only their order changes. Treated as a hop, such a crossing
 * could be frustrated, missed (when both states are populated) or sent to a third state. So the states are renumbered.
 */

import { overLevels } from "../../dynamics/trajectories/degeneracy.js";
import { anyOf, dot, type Matrix, mapEntries, pick, sum, transpose, type Vector } from "../../kernel/algebra.js";
import { when } from "../../kernel/control.js";
import { joined, numbersOf, scan, sliceOf, viewOf, zip } from "../../kernel/lists.js";
import { type Mask, mask, type Real, real, select } from "../../kernel/values.js";
import type { Adiabats, Frame } from "../../models/electronic/adiabats.js";

/** A crossing is trivial if a state keeps all but this share of its character under another number. */
const LEAK = 1e-6;

type Matches = readonly (readonly Mask[])[];

/** Adds pairs of unmatched states, new k and old n, that `mayBe` each other. They keep their order within each level. */
function matchInOrder(matches: Matches, mayBe: Matches, ties: readonly Mask[]): Matches {
  const [openNow, openBefore] = [matches, transpose(matches)].map((lines) => zip([lines], (line) => anyOf(line).not()));
  const goesOn = viewOf([openNow, joined([mask(false)], ties)], (isOpen, isTied) => ({ isOpen, isTied }));
  // Both count from 1.
  const ranksNow = scan(goesOn, real(0), (rank, { isOpen, isTied }) => select(isTied, rank, 0).add(isOpen.toReal()));
  return zip([matches, mayBe, openNow, ranksNow], (row, allowed, isOpen, rankNow) => {
    const candidates = viewOf([openBefore, allowed], (a, b) => a.and(b));
    const ranksBefore = scan(candidates, real(0), (rank, isCandidate) => rank.add(isCandidate.toReal()));
    return viewOf([row, candidates, ranksBefore], (isMatch, isCandidate, rank) =>
      isMatch.or(isCandidate.and(isOpen).and(rank.equals(rankNow))),
    );
  });
}

/**
 * Element [k][n] is 1 if state n has become state k. A state is known by its overlap with one state, or else with one of the
 * degenerate levels that `ties` marks. The others keep their order.
 */
function renumbering(overlaps: Matrix, ties: readonly Mask[] | undefined): Matrix {
  const whole = (shares: Matrix): Matches => mapEntries(shares, (share) => share.greaterThan(1 - LEAK));
  const byState = whole(overlaps);
  const byLevel = ties
    ? matchInOrder(byState, whole(transpose(zip([transpose(overlaps)], (column) => overLevels(ties, column)))), ties)
    : byState;
  const always = mapEntries(overlaps, () => mask(true));
  return mapEntries(matchInOrder(byLevel, always, sliceOf(always[0], 1)), (isMatch) => isMatch.toReal());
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
  return when(anyOf(viewOf([diagonal], (overlap) => overlap.lessThan(LEAK))), numbered, () =>
    renumber(renumbering(all(), ties)),
  );
}

export const renumberedState = (becomes: Matrix, state: Real): Real =>
  sum(viewOf([becomes, numbersOf(becomes)], (row, k) => pick(row, state).mul(k)));

export const renumberedValues = (becomes: Matrix, values: Vector): Vector => zip([becomes], (row) => dot(row, values));

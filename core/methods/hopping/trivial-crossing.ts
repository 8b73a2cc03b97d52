/**
 * Where states that do not interact pass through each other, only their order changes. Treated as a hop, such a crossing
 * could be frustrated, missed (when both states are populated) or sent to a third state. So the states are renumbered.
 */
import { dot, type Matrix, squareMatrix, sum, type Vector } from "../../kernel/algebra.js";
import { when } from "../../kernel/control.js";
import { anyOf, type Mask, pick, type Real, select } from "../../kernel/values.js";
import type { Adiabats, Frame } from "../../models/electronic/adiabats.js";

/** A crossing is trivial if a state keeps all but this share of its character under another number. */
const LEAK = 1e-6;

/** Element [k][n] is 1 if state n has become state k. States that no overlap identifies keep their order. */
function renumbering(overlaps: Matrix): Matrix {
  const identified = overlaps.map((row) => row.map((overlap) => overlap.greaterThan(1 - LEAK)));
  const openNow = identified.map((row) => anyOf(row).not());
  const openBefore = identified.map((_, n) => anyOf(identified.map((row) => row[n])).not());
  const ranks = (open: readonly Mask[]): Real[] => open.map((_, n) => sum(open.slice(0, n).map((is) => is.toReal())));
  const [rankNow, rankBefore] = [ranks(openNow), ranks(openBefore)];
  return squareMatrix(overlaps.length, (k, n) => {
    const inOrder = openNow[k].and(openBefore[n]).and(rankNow[k].equals(rankBefore[n]));
    return select(identified[k][n].or(inOrder), 1, 0);
  });
}

export interface Numbered {
  readonly active: Real;
  readonly populations: Vector;
}

/** Carries what is numbered by the states of the `previous` step over to the present ones. */
export function followTrivialCrossings(adiabats: Adiabats, previous: Frame, numbered: Numbered): Numbered {
  const suspected = anyOf(adiabats.persistence(previous).map((overlap) => overlap.lessThan(LEAK)));
  return when(suspected, numbered, () => {
    const becomes = renumbering(adiabats.overlaps(previous));
    return {
      active: sum(becomes.map((row, k) => pick(row, numbered.active).mul(k))),
      populations: becomes.map((row) => dot(row, numbered.populations)),
    };
  });
}

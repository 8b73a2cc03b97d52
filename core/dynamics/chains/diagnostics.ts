/** What every stage of chains reports about itself: how its moves fared, and whether its sign is resolved. */

import { jackknife } from "../../estimators/jackknife.js";
import type { Axis, Outcome, Result } from "../../estimators/result.js";
import { isResolved, MEAN_SIGN, splitRows } from "../../estimators/signed-sums.js";
import type { Field, Tally } from "../../estimators/tally.js";
import { brief } from "../../job/errors.js";

/** Outside these shares, tuning has not found a size. */
const [FEWEST_ACCEPTED, MOST_ACCEPTED] = [0.05, 0.8];

/** The tally's field for the counts of each chain. `axis` names the kinds of move. */
export const movesField = (axis: Axis): Field => ({
  kind: "rows",
  columns: 1 + axis.values.length,
});

export function acceptance(axis: Axis, { moves }: Tally): Outcome {
  const shares = jackknife(splitRows(moves, 1 + axis.values.length), ([sweeps, ...taken]) =>
    taken.map((n) => n / sweeps),
  );
  const warnings = axis.values.flatMap((move, k) => {
    const found = `Of the moves "${move}", ${brief(100 * shares.mean[k], 2)}% were accepted`;
    if (shares.mean[k] < FEWEST_ACCEPTED) return [`${found}, so the chains may not have mixed. Raise method.burn-in.`];
    if (!(shares.mean[k] > MOST_ACCEPTED && `${move}`.startsWith("shift"))) return [];
    return [
      `${found}. If the potential does not confine that coordinate, there is no equilibrium and the means are meaningless. Otherwise raise method.burn-in.`,
    ];
  });
  return { results: axis.values.length > 0 ? { acceptance: { axes: [axis], ...shares } } : {}, warnings };
}

export function signWarnings(results: Readonly<Record<string, Result>>, chains: number): string[] {
  const [[mean], [stderr]] = [results[MEAN_SIGN].mean, results[MEAN_SIGN].stderr];
  if (chains === 1) return ["One chain gives no error bars. Raise samples."];
  if (isResolved(mean, stderr)) return [];
  return [
    `The mean sign, ${brief(mean, 2)} ± ${brief(stderr, 2)}, cannot be told from zero, so the signed means and their errors are unreliable. Raise samples, or use fewer beads.`,
  ];
}

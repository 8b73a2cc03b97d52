/** What every stage of chains reports about itself: how its moves fared, whether they agree, and whether its sign is resolved. */

import { jackknife } from "../../estimators/jackknife.js";
import { type Axis, type Outcome, type Result, withWarnings } from "../../estimators/result.js";
import { isResolved, MEAN_SIGN, splitRows } from "../../estimators/signed-sums.js";
import type { Field, Tally } from "../../estimators/tally.js";
import { brief } from "../../job/errors.js";
import { total } from "../../numerics/arrays.js";

/** Outside these shares, tuning has not found a size. */
const [FEWEST_ACCEPTED, MOST_ACCEPTED] = [0.05, 0.8];

/** A memory of this many sweeps is harmless, and one of this share of a long chain is not. */
const [SHORT_MEMORY, LONG_MEMORY] = [20, 0.05];

/** The tally's field for the counts of each chain. `axis` names the kinds of move. */
export const movesField = (axis: Axis): Field => ({
  kind: "rows",
  columns: 1 + axis.values.length,
});

function acceptance(axis: Axis, { moves }: Tally): Outcome {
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

/** The tally's field for each chain's number of sweeps, and its sum and sum of squares of each of some quantities. */
export const spreadsField = (quantities: number): Field => ({
  kind: "rows",
  columns: 1 + 2 * quantities,
  supplementary: true,
});

/**
 * The test of Gelman and Rubin. The variance of the chains' means, over that within a chain, is about the share of a chain
 * for which it remembers its past. A short chain remembers all of it, and is sound nonetheless after a long burn-in.
 */
function disagreementWarnings(watched: readonly { name: string }[], { spreads }: Tally): string[] {
  const chains = splitRows(spreads, 1 + 2 * watched.length);
  const [[sweeps]] = chains;
  if (chains.length < 2 || !(sweeps >= SHORT_MEMORY)) return [];
  const most = Math.max(LONG_MEMORY, Math.min(1, (5 * SHORT_MEMORY) / sweeps));
  const disputed = watched.filter((_, k) => {
    const means = chains.map((row) => row[1 + 2 * k] / sweeps);
    const overall = total(means) / chains.length;
    const between = total(means.map((mean) => (mean - overall) * (mean - overall))) / (chains.length - 1);
    const within = total(chains.map((row, n) => row[2 + 2 * k] / sweeps - means[n] * means[n])) / chains.length;
    return between > most * within;
  });
  if (disputed.length === 0) return [];
  return [
    `The chains disagree on the mean of ${disputed[0].name}: each stays in a part of the distribution, such as one well, so the results may depend on where they start, beyond their error bars. Raise method.burn-in until the results no longer change.`,
  ];
}

/** Moves that were not tuned explain why chains disagree, so only then is that left unsaid. */
export function mixing(axis: Axis, watched: readonly { name: string }[], tally: Tally): Outcome {
  const moves = acceptance(axis, tally);
  return moves.warnings.length > 0 ? moves : withWarnings(moves, disagreementWarnings(watched, tally));
}

export function signWarnings(results: Readonly<Record<string, Result>>, chains: number): string[] {
  const [[mean], [stderr]] = [results[MEAN_SIGN].mean, results[MEAN_SIGN].stderr];
  if (chains === 1) return ["One chain gives no error bars. Raise samples."];
  if (isResolved(mean, stderr)) return [];
  return [
    `The mean sign, ${brief(mean, 2)} ± ${brief(stderr, 2)}, cannot be told from zero, so the signed means and their errors are unreliable. Raise samples, or use fewer beads.`,
  ];
}

import { distance } from "fastest-levenshtein";

/** The keys and list positions that lead to a value in a job. */
export type Path = readonly (string | number)[];

/** A fault in a job. The message is the path followed by `problem`, which says what is wrong and what to do. */
export class JobError extends Error {
  constructor(
    readonly path: Path,
    readonly problem: string,
    /** Where the file holds the value, if not at `path`: a scan's values stand under `scan`. */
    readonly source: Path = path,
  ) {
    super(`${path.length > 0 ? path.join(".") : "The job"} ${problem}`);
  }
}

/** A doubt about a job that is accepted. It reads like a JobError. */
export interface Notice {
  readonly path: Path;
  readonly problem: string;
  readonly source?: Path;
}

/** A calculation that ran and has no answer to give. The message says why. */
export class CalculationError extends Error {}

/** Names the likely meaning of a misspelt word, or else all that could have been meant. */
export function suggest(word: string, known: readonly string[]): string {
  const cost = (candidate: string): number => distance(word.toLowerCase(), candidate.toLowerCase());
  const costs = known.map(cost);
  const best = known[costs.indexOf(costs.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY))];
  if (best === undefined) return "";
  if (cost(best) <= Math.floor((word.length + 1) / 3)) return `Did you mean "${best}"?`;
  return `Choose from: ${listed(known, 60)}.`;
}

/** A long list is cut short. */
export function listed(names: readonly string[], most = 12): string {
  return (names.length > most ? [...names.slice(0, most - 1), "...", names.at(-1)] : names).join(", ");
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** A number for a message, without a long tail of digits. */
export function brief(value: number, digits = 3): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded);
}

/** A unit after a number in a formula, as in 0.5 eV/angstrom^2 * x^2. */
import type { Dimension } from "../job/dimensions.js";
import { dimensionIn, isUnitWord, parseQuantity, UnitError } from "../job/units.js";
import { FormulaError } from "./formula.js";
import type { Token } from "./tokens.js";

/** In tokens that are each followed by a space. */
const POWER = /^(?:\^|\*\*) (?:(?:- )?\d|\( (?:- )?\d \)) /;

export interface UnitAhead {
  /** The place of the first token after it. */
  readonly end: number;
  readonly size: number;
  readonly dimension: Dimension | undefined;
}

/** The unit that starts at the token `first`. It runs on for as long as its words are units, and none of the user's names. */
export function unitAt(
  tokens: readonly Token[],
  first: number,
  isUsers: (word: string) => boolean,
): UnitAhead | undefined {
  const textAt = (k: number): string => tokens[k]?.text ?? "";
  // A lone k is a force constant that was never defined.
  const isUnit = (k: number): boolean =>
    tokens[k]?.kind === "name" &&
    textAt(k) !== "k" &&
    isUnitWord(textAt(k)) &&
    textAt(k + 1) !== "(" &&
    !isUsers(textAt(k));
  if (!isUnit(first)) return undefined;
  let [end, unit] = [first, ""];
  do {
    const joint = isUnit(end) ? " " : textAt(end++);
    const word = textAt(end++);
    // In cm-1 and kcal mol-1 the sign is part of the unit. After any other unit, or a space, it is a difference.
    const isInverse = /^(cm|mol)$/i.test(word) && joint !== "/" && tokens[end]?.at === tokens[end - 1].at + word.length;
    const ahead = [0, 1, 2, 3, 4].map((k) => `${textAt(end + k)} `).join("");
    const [written = ""] = POWER.exec(ahead) ?? (isInverse ? /^- 1 /.exec(ahead) : null) ?? [];
    end += written.split(" ").length - 1;
    unit += `${joint}${word}${written.replaceAll(" ", "")}`;
  } while (isUnit(end) || (["*", "/"].includes(textAt(end)) && isUnit(end + 1)));
  try {
    return { end, size: parseQuantity(`1${unit}`), dimension: dimensionIn(`1${unit}`) };
  } catch (error) {
    throw error instanceof UnitError ? new FormulaError(error.message) : error;
  }
}

/** What a word processor or a PDF makes of the characters that a keyboard gives. */

export const DASHES = /[\u2010-\u2014\u2212\ufe63\uff0d]/g;
export const TIMES = /[×·⋅∙∗]/g;
/** They carry no meaning, and are hard or impossible to see. */
export const STRAYS = /[\u00ad\u200b\u200e\u200f\u2060\ufeff“”„‘’]/g;
export const SUPERSCRIPT = /[⁺⁻]?[⁰¹²³⁴-⁹]+/g;

/** "⁻¹" gives "-1". */
export function lowered(superscript: string): string {
  return superscript.normalize("NFKC").replace(DASHES, "-");
}

/** The text as it would be typed. */
export function retyped(text: string): string {
  const raised = text.replace(SUPERSCRIPT, (power) => `^${lowered(power)}`);
  return raised.normalize("NFKC").replace(STRAYS, "").replace(DASHES, "-").replace(TIMES, "*").trim();
}

/** The one of our own words that `word` stands for, in any letter case; undefined if there is none, or several. */
export function ownWord<Word extends string>(word: string, known: readonly Word[]): Word | undefined {
  const exact = known.find((candidate) => candidate === word);
  if (exact !== undefined) return exact;
  const folded = retyped(word).toLowerCase();
  const matches = new Set(known.filter((candidate) => candidate.toLowerCase() === folded));
  return matches.size === 1 ? [...matches][0] : undefined;
}

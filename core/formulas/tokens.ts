/** The symbols of a formula. */
import { DASHES, lowered, STRAYS, SUPERSCRIPT, TIMES } from "../job/typography.js";
import { FormulaError } from "./formula.js";

/** With sums and definitions written out. */
export const MAX_SYMBOLS = 2_000_000;

const NAME = /[\p{L}_][\p{L}\p{Nd}_]*/u;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?/;
const TOKEN = new RegExp(`(${NUMBER.source})|(${NAME.source})|(${SUPERSCRIPT.source})|\\*\\*|[<>]=|\\S`, "gu");

const SYMBOLS = new Map(Object.entries({ "≤": "<=", "≥": ">=", "÷": "/" }));

export interface Token {
  readonly text: string;
  readonly kind: "number" | "name" | "sign";
  /** Counted from 1. */
  readonly at: number;
}

/** Signs that were pasted from a paper become those of the keyboard, each in its place. */
export function tokensOf(formula: string): Token[] {
  const tokens: Token[] = [];
  const typed = formula.replace(DASHES, "-").replace(TIMES, "*").replace(STRAYS, " ");
  for (const { 0: text, 1: number, 2: name, 3: power, index } of typed.matchAll(TOKEN)) {
    const at = index + 1;
    if (power) {
      for (const part of ["^", ...lowered(power).split(/(?<=[+-])/)])
        tokens.push({ text: part, kind: /\d/.test(part) ? "number" : "sign", at });
    } else if (text === "°") tokens.push({ text: "degree", kind: "name", at });
    else tokens.push({ text: SYMBOLS.get(text) ?? text, kind: number ? "number" : name ? "name" : "sign", at });
    if (tokens.length > MAX_SYMBOLS) throw new FormulaError(`has over ${MAX_SYMBOLS} symbols. Shorten it.`);
  }
  return tokens;
}

export function isName(text: string): boolean {
  return NAME.exec(text)?.[0] === text;
}

/** The names in the text of a formula, less those of its functions. */
export function namesInText(formula: string): string[] {
  const tokens = tokensOf(formula);
  return tokens.flatMap(({ text, kind }, k) => (kind === "name" && tokens[k + 1]?.text !== "(" ? text : []));
}

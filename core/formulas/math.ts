/** Equations of the source, written as equations. */

import { zip } from "../kernel/lists.js";
import { type Real, type RealLike, real } from "../kernel/values.js";
import { evaluateAsWritten } from "./evaluate.js";
import { type Formula, FormulaError, namesIn } from "./formula.js";
import { parseFormula } from "./parser.js";

type Separator = " " | "\n" | "+" | "-" | "*" | "/" | "^" | ")" | "," | "<" | ">" | "=";
type Numeral = `${0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | "."}${string}`;

/** The words of a formula, less those that "(" marks as functions. */
type Words<Text, Word extends string = "", Found = never> = Text extends `${infer Next}${infer Rest}`
  ? Next extends "("
    ? Words<Rest, "", Found>
    : Next extends Separator
      ? Words<Rest, "", Found | Word>
      : Words<Rest, `${Word}${Next}`, Found>
  : Found | Word;

type Names<Text> = Exclude<Words<Text>, "" | "pi" | Numeral> & string;

type Row = readonly RealLike[];
type Operand = RealLike | Row | readonly Row[];
type Outcome<Operands> = [Operands] extends [RealLike] ? Real : [Operands] extends [RealLike | Row] ? Real[] : Real[][];

const parsed = new Map<string, { formula: Formula; names: string[] }>();

function parseOnce(text: string, known: readonly string[]): { formula: Formula; names: string[] } {
  try {
    const formula = parsed.get(text)?.formula ?? parseFormula(text, known);
    const entry = parsed.get(text) ?? { formula, names: [...new Set(namesIn(formula))] };
    parsed.set(text, entry);
    return entry;
  } catch (error) {
    throw error instanceof FormulaError ? new Error(`The formula "${text}" ${error.message}`) : error;
  }
}

/**
 * The value of a formula in the syntax of job files. Lists go element by element, in a loop if one is long, and must be equally long; a matrix is a
 * list of rows. Operations run from left to right as written, so `a * b * c` rounds like `a.mul(b).mul(c)`.
 */
export function math<const Text extends string, Values extends Readonly<Record<Names<Text>, Operand>>>(
  text: Text,
  values: Values,
): Outcome<Values[Names<Text>]> {
  const { formula, names } = parseOnce(text, Object.keys(values));
  const apply = (operands: readonly Operand[]): unknown => {
    const lists = operands.filter((operand) => Array.isArray(operand));
    if (lists.length === 0)
      return evaluateAsWritten(formula, new Map(names.map((name, k) => [name, real(operands[k] as RealLike)])));
    if (lists.some(({ length }) => length !== lists[0].length)) {
      throw new Error(
        `The formula "${text}" got lists of the lengths ${lists.map(({ length }) => length).join(", ")}.`,
      );
    }
    return zip(lists, (...elements) =>
      apply(operands.map((operand) => (Array.isArray(operand) ? elements.shift() : operand))),
    );
  };
  return apply(names.map((name) => values[name as Names<Text>])) as Outcome<Values[Names<Text>]>;
}

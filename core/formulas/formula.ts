/** Parses the formulas of a job. The tree holds numbers, operators and checked names, and no other text of the user's. */
import { suggest } from "../job/errors.js";
import { DASHES, lowered, ownWord, STRAYS, SUPERSCRIPT, TIMES } from "../job/typography.js";

export const UNARY_FUNCTIONS = [
  "exp",
  "log",
  "sqrt",
  "abs",
  "sign",
  "sin",
  "cos",
  "tanh",
  "cosh",
  "sinh",
  "atan",
] as const;
const FUNCTIONS = [...UNARY_FUNCTIONS, "min", "max", "if"];
const COMPARISONS = ["<", "<=", ">", ">="] as const;

export type UnaryOperator = (typeof UNARY_FUNCTIONS)[number] | "-";
export type BinaryOperator = "+" | "-" | "*" | "/" | "^" | "min" | "max";
export type Comparison = (typeof COMPARISONS)[number];

export type Formula =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "unary"; readonly op: UnaryOperator; readonly operand: Formula }
  | { readonly kind: "binary"; readonly op: BinaryOperator; readonly left: Formula; readonly right: Formula }
  | { readonly kind: "if"; readonly op: Comparison; readonly parts: readonly [Formula, Formula, Formula, Formula] };

/** The problem with a formula, worded to follow the name of its key. */
export class FormulaError extends Error {}

/** Evaluation and differentiation recurse, and these limits keep them within the stack. */
const MAX_DEPTH = 100;
const MAX_TOKENS = 3000;

const NAME = /[\p{L}_][\p{L}\p{Nd}_]*/u;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?/;
const TOKEN = new RegExp(`${NUMBER.source}|${NAME.source}|${SUPERSCRIPT.source}|\\*\\*|[<>]=|\\S`, "gu");

const SYMBOLS: Readonly<Record<string, string>> = { "≤": "<=", "≥": ">=", "÷": "/" };

interface Token {
  readonly text: string;
  /** Counted from 1. */
  readonly at: number;
}

/** Signs that were pasted from a paper become those of the keyboard, each in its place. */
function tokensOf(formula: string): Token[] {
  const tokens: Token[] = [];
  for (const { 0: text, index } of formula
    .replace(DASHES, "-")
    .replace(TIMES, "*")
    .replace(STRAYS, " ")
    .matchAll(TOKEN)) {
    const power = text.match(SUPERSCRIPT) && lowered(text).split(/(?<=[+-])/);
    const parts = power ? ["^", ...power] : [Object.hasOwn(SYMBOLS, text) ? SYMBOLS[text] : text];
    tokens.push(...parts.map((part) => ({ text: part, at: index + 1 })));
    if (tokens.length > MAX_TOKENS) throw new FormulaError(`has over ${MAX_TOKENS} symbols. Shorten it.`);
  }
  return tokens;
}

export function isName(text: string): boolean {
  return NAME.exec(text)?.[0] === text;
}

/** The names in a formula that is known to be valid, less those of its functions. */
export function namesInText(formula: string): string[] {
  const tokens = tokensOf(formula).map(({ text }) => text);
  return tokens.filter((text, k) => isName(text) && tokens[k + 1] !== "(");
}

/** Further functions of one argument, each of which says what stands in its place. */
export type Extras = Readonly<Record<string, (operand: Formula) => Formula>>;

/** `names` are those that the formula may use, besides `pi`. */
export function parseFormula(text: string, names: readonly string[], extras: Extras = {}): Formula {
  return new Parser(text, names, extras).whole();
}

export function namesIn(formula: Formula): string[] {
  if (formula.kind === "name") return [formula.name];
  if (formula.kind === "unary") return namesIn(formula.operand);
  if (formula.kind === "binary") return [formula.left, formula.right].flatMap(namesIn);
  return formula.kind === "if" ? formula.parts.flatMap(namesIn) : [];
}

class Parser {
  private readonly tokens: Token[];
  private next = 0;
  private depth = 0;

  constructor(
    text: string,
    private readonly names: readonly string[],
    private readonly extras: Extras,
  ) {
    this.tokens = tokensOf(text);
  }

  whole(): Formula {
    if (this.tokens.length === 0) throw new FormulaError("is empty. Write a formula or a number.");
    const formula = this.sum();
    if (this.next < this.tokens.length) this.fail("an operator, such as * for a product,");
    return formula;
  }

  private take<const Text extends string>(...accepted: readonly Text[]): Text | undefined {
    const found = accepted.find((token) => token === this.tokens[this.next]?.text);
    if (found) this.next++;
    return found;
  }

  private expect(token: string): void {
    if (!this.take(token)) this.fail(`"${token}"`);
  }

  private fail(wanted: string): never {
    const token = this.tokens[this.next];
    const [before, after] = [this.tokens[this.next - 1], this.tokens[this.next + 1]];
    if (token?.text === "," && /^\d+,\d/.test(`${before?.text},${after?.text}`) && after.at === token.at + 1)
      throw new FormulaError(`has a comma in a number at character ${token.at}. Write decimals with a point.`);
    const place = token ? `has "${token.text}" at character ${token.at}` : "ends";
    throw new FormulaError(`${place} where ${wanted} should be. Correct the formula.`);
  }

  private chain(operators: readonly BinaryOperator[], operand: () => Formula): Formula {
    let left = operand();
    for (let op = this.take(...operators); op; op = this.take(...operators)) {
      left = { kind: "binary", op, left, right: operand() };
    }
    return left;
  }

  private sum(): Formula {
    return this.chain(["+", "-"], () => this.chain(["*", "/"], () => this.signed()));
  }

  private signed(): Formula {
    if (++this.depth > MAX_DEPTH) throw new FormulaError(`is nested over ${MAX_DEPTH} levels deep. Simplify it.`);
    const sign = this.take("+", "-");
    const operand = sign ? this.signed() : this.power();
    this.depth--;
    return sign === "-" ? { kind: "unary", op: "-", operand } : operand;
  }

  private power(): Formula {
    const left = this.atom();
    return this.take("^", "**") ? { kind: "binary", op: "^", left, right: this.signed() } : left;
  }

  private atom(): Formula {
    if (this.take("(")) return this.argument(")");
    const text = this.tokens[this.next]?.text ?? "";
    const isNumber = NUMBER.exec(text)?.[0] === text;
    if (!isNumber && !isName(text)) this.fail('a number, a name or "("');
    this.next++;
    if (isNumber) return this.number(text);
    // Our own names may be in any letter case, unless that could be a slip in one of the user's.
    const isOurs = !this.names.some((name) => name.toLowerCase() === text.toLowerCase());
    const word = (isOurs && (text === "π" ? "pi" : ownWord(text, [...FUNCTIONS, "pi"]))) || text;
    if (this.take("(")) return this.call(word);
    if (this.names.includes(text)) return { kind: "name", name: text };
    if (word === "pi") return { kind: "number", value: Math.PI };
    if (FUNCTIONS.includes(word)) this.fail(`"(" after ${text}`);
    const remedy = `${suggest(text, this.names)} A new name is defined under model.parameters or model.coordinates.`;
    throw new FormulaError(`uses the unknown name "${text}". ${remedy.trim()}`);
  }

  private number(text: string): Formula {
    const [letter = ""] = /d(?=[+-])/i.exec(text) ?? [];
    if (this.names.includes(letter))
      throw new FormulaError(`has ${text}, where ${letter} could be your name or an exponent. Write *${letter}, or e.`);
    const value = Number(text.replace(/d/i, "e"));
    if (!Number.isFinite(value)) throw new FormulaError(`has ${text}, which is too large a number.`);
    return { kind: "number", value };
  }

  private argument(closer: "," | ")"): Formula {
    const formula = this.sum();
    this.expect(closer);
    return formula;
  }

  private call(name: string): Formula {
    if (name === "if") {
      const left = this.sum();
      const op = this.take(...COMPARISONS) ?? this.fail("a comparison, as in if(a < b, x, y),");
      return { kind: "if", op, parts: [left, this.argument(","), this.argument(","), this.argument(")")] };
    }
    if (name === "min" || name === "max") {
      let left = this.argument(",");
      do left = { kind: "binary", op: name, left, right: this.sum() };
      while (this.take(","));
      this.expect(")");
      return left;
    }
    if (Object.hasOwn(this.extras, name)) return this.extras[name](this.argument(")"));
    const op = UNARY_FUNCTIONS.find((known) => known === name);
    if (op) return { kind: "unary", op, operand: this.argument(")") };
    const remedy = this.names.includes(name) ? `For a product, write ${name}*(...).` : suggest(name, FUNCTIONS);
    throw new FormulaError(`calls the unknown function "${name}". ${remedy}`);
  }
}

/** Parses the formulas of a job. Definitions and sums are written out, so the tree knows nothing of them. */
import { suggest } from "../job/errors.js";
import { ownWord } from "../job/typography.js";
import { constantValue } from "./constant.js";
import {
  type BinaryOperator,
  binary,
  COMPARISONS,
  type Formula,
  FormulaError,
  literal,
  partsOf,
  unary,
} from "./formula.js";
import { type FormulaFunction, FUNCTION_NAMES, FUNCTIONS } from "./functions.js";
import { unitAt } from "./quantities.js";
import { MAX_SYMBOLS, type Token, tokensOf } from "./tokens.js";

/** Evaluation and differentiation recurse, and these limits keep them within the stack. */
const MAX_DEPTH = 100;
const MAX_HEIGHT = 1600;
/** A formula up to this long runs from left to right. In a longer one, sums and products go by halves. */
const MOST_IN_ORDER = 3000;

/** What a model adds to the language of formulas. */
export interface Vocabulary {
  /** Names that stand for formulas. */
  readonly definitions?: ReadonlyMap<string, Formula>;
  /** Names that take a number in brackets, as in q[3]. */
  readonly families?: ReadonlyMap<string, readonly Formula[]>;
  readonly functions?: ReadonlyMap<string, FormulaFunction>;
  /** The values of those names that may stand in such a number. */
  readonly constants?: Readonly<Record<string, number>>;
  /** Counters that have a value throughout the formula, as i has for each site of a chain. */
  readonly counters?: Readonly<Record<string, number>>;
}

/** `names` are those that the formula may use, besides `pi` and the vocabulary. */
export function parseFormula(text: string, names: readonly string[], vocabulary: Vocabulary = {}): Formula {
  return new Parser(text, names, vocabulary).whole();
}

/** Thousands of formulas may have the same thousands of names. */
const nameSets = new WeakMap<readonly string[], ReadonlySet<string>>();
const extents = new WeakMap<Formula, { size: number; height: number }>();

function extentOf(formula: Formula): { size: number; height: number } {
  const known = extents.get(formula);
  if (known) return known;
  const extent = { size: 1, height: 1 };
  for (const { size, height } of partsOf(formula).map(extentOf)) {
    extent.size += size;
    extent.height = Math.max(extent.height, height + 1);
  }
  extents.set(formula, extent);
  return extent;
}

interface Link {
  readonly op: BinaryOperator;
  readonly operand: Formula;
}

const UNDOES: Partial<Record<BinaryOperator, BinaryOperator>> = { "-": "+", "/": "*" };

/** Each half counts from its own first operand, so a - b - c + d is (a - b) - (c - d). */
function byHalves(links: readonly Link[], from = 0, to = links.length): Formula {
  if (to - from === 1) return links[from].operand;
  const middle = (from + to + 1) >> 1;
  const [first, second] = [links[from].op, links[middle].op];
  const op = first === second ? (UNDOES[first] ?? first) : UNDOES[first] ? first : second;
  return binary(op, byHalves(links, from, middle), byHalves(links, middle, to));
}

class Parser {
  private readonly tokens: Token[];
  private readonly known: ReadonlySet<string>;
  private readonly counters: Map<string, number>;
  private inLowerCase: ReadonlySet<string> | undefined;
  private next = 0;
  private depth = 0;
  private symbols = 0;
  private hasDefinitions = false;

  constructor(
    text: string,
    private readonly names: readonly string[],
    private readonly vocabulary: Vocabulary,
  ) {
    this.tokens = tokensOf(text);
    this.known = nameSets.get(names) ?? new Set(names);
    nameSets.set(names, this.known);
    this.counters = new Map(Object.entries(vocabulary.counters ?? {}));
  }

  whole(): Formula {
    if (this.tokens.length === 0) throw new FormulaError("is empty. Write a formula or a number.");
    const formula = this.sum();
    if (this.next < this.tokens.length) this.fail("an operator, such as * for a product,");
    if (this.hasDefinitions && extentOf(formula).height > MAX_HEIGHT)
      throw new FormulaError(`is over ${MAX_HEIGHT} operations deep with its definitions written out. Simplify it.`);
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

  private count(symbols: number): void {
    this.symbols += symbols;
    if (this.symbols > MAX_SYMBOLS)
      throw new FormulaError(`has over ${MAX_SYMBOLS} symbols with its sums and definitions written out. Shorten it.`);
  }

  private joined(links: readonly Link[]): Formula {
    if (this.tokens.length > MOST_IN_ORDER) return byHalves(links);
    return links.slice(1).reduce((left, { op, operand }) => binary(op, left, operand), links[0].operand);
  }

  private chain(operators: readonly BinaryOperator[], operand: () => Formula): Formula {
    const links = [{ op: operators[0], operand: operand() }];
    for (let op = this.take(...operators); op; op = this.take(...operators)) links.push({ op, operand: operand() });
    return this.joined(links);
  }

  private sum(): Formula {
    return this.chain(["+", "-"], () => this.chain(["*", "/"], () => this.signed()));
  }

  private signed(): Formula {
    if (++this.depth > MAX_DEPTH) throw new FormulaError(`is nested over ${MAX_DEPTH} levels deep. Simplify it.`);
    this.count(1);
    const sign = this.take("+", "-");
    const operand = sign ? this.signed() : this.power();
    this.depth--;
    return sign === "-" ? unary("-", operand) : operand;
  }

  private power(): Formula {
    const left = this.atom();
    return this.take("^", "**") ? binary("^", left, this.signed()) : left;
  }

  private usersNames(): string[] {
    const { definitions, families } = this.vocabulary;
    return [...this.counters.keys(), ...(definitions?.keys() ?? []), ...(families?.keys() ?? []), ...this.names];
  }

  private isUsers(name: string): boolean {
    const { definitions, families } = this.vocabulary;
    return this.known.has(name) || this.counters.has(name) || Boolean(definitions?.has(name) || families?.has(name));
  }

  private resemblesUsers(word: string): boolean {
    this.inLowerCase ??= new Set(this.usersNames().map((name) => name.toLowerCase()));
    return this.inLowerCase.has(word.toLowerCase());
  }

  /** Our own names may be in any letter case, unless that could be a slip in one of the user's. */
  private inOurSpelling(text: string): string {
    const word = text === "π" ? "pi" : (ownWord(text, [...FUNCTION_NAMES, "pi"]) ?? text);
    return word !== text && this.resemblesUsers(text) ? text : word;
  }

  private atom(): Formula {
    if (this.take("(")) return this.argument(")");
    const { text = "", kind = "sign" } = this.tokens[this.next] ?? {};
    if (kind === "sign") this.fail('a number, a name or "("');
    this.next++;
    if (kind === "number") return this.number(text);
    if (this.take("(")) return this.call(text);
    const counter = this.counters.get(text);
    if (counter !== undefined) return literal(counter);
    if (this.known.has(text)) return { kind: "name", name: text };
    const members = this.vocabulary.families?.get(text);
    if (members) return this.member(text, members);
    const definition = this.vocabulary.definitions?.get(text);
    if (definition) {
      this.count(extentOf(definition).size);
      this.hasDefinitions = true;
      return definition;
    }
    const word = this.inOurSpelling(text);
    if (word === "pi") return literal(Math.PI);
    if (FUNCTION_NAMES.includes(word) || this.vocabulary.functions?.has(text)) this.fail(`"(" after ${text}`);
    const remedy = `${suggest(text, this.usersNames())} A new name is defined under model.parameters or model.coordinates.`;
    throw new FormulaError(`uses the unknown name "${text}". ${remedy.trim()}`);
  }

  private number(text: string): Formula {
    const [letter = ""] = /d(?=[+-])/i.exec(text) ?? [];
    if (this.isUsers(letter))
      throw new FormulaError(`has ${text}, where ${letter} could be your name or an exponent. Write *${letter}, or e.`);
    const [before, sign] = [this.tokens[this.next - 3], this.tokens[this.next - 2]?.text];
    const unit = unitAt(this.tokens, this.next, (word) => this.resemblesUsers(word));
    const value = Number(text.replace(/d/i, "e")) * (unit?.size ?? 1);
    if (!Number.isFinite(value)) throw new FormulaError(`has ${text}, which is too large a number.`);
    if (!unit) return literal(value);
    const isExponent = /^(\^|\*\*)-?$/.test(sign === "-" ? `${before?.text}-` : sign);
    if (isExponent || (sign === "/" && before?.kind === "number"))
      throw new FormulaError(
        `has a unit after ${text} that could belong to more than that number. Write one number before a unit, or use parentheses.`,
      );
    this.next = unit.end;
    return { kind: "number", value, dimension: unit.dimension };
  }

  private wholeNumber(formula: Formula): number {
    const value = constantValue(formula, this.vocabulary.constants ?? {});
    if (Number.isSafeInteger(value)) return value;
    throw new FormulaError(`has ${value} where a whole number should be. Correct the formula.`);
  }

  private member(family: string, members: readonly Formula[]): Formula {
    if (!this.take("[")) this.fail(`the number of a member, as in ${family}[0],`);
    const place = this.wholeNumber(this.argument("]"));
    if (place >= 0 && place < members.length) return members[place];
    const remedy = `To go round a ring, write ${family}[mod(i + 1, ${members.length})].`;
    throw new FormulaError(`has ${family}[${place}], but the members count from 0 to ${members.length - 1}. ${remedy}`);
  }

  private argument(closer: "," | ")" | "]"): Formula {
    const formula = this.sum();
    this.expect(closer);
    return formula;
  }

  /** The tokens up to the parenthesis that closes the present call, and how many commas part them. */
  private restOfCall(): { tokens: Token[]; commas: number } {
    let [end, open, commas] = [this.next, 0, 0];
    for (; end < this.tokens.length && (open > 0 || this.tokens[end].text !== ")"); end++) {
      const { text } = this.tokens[end];
      open += text === "(" ? 1 : text === ")" ? -1 : 0;
      if (text === "," && open === 0) commas++;
    }
    this.count(end - this.next);
    return { tokens: this.tokens.slice(this.next, end), commas };
  }

  /** The last value of a counter that runs over all members of the families in a term. */
  private lastMember(counter: string, term: readonly Token[]): number {
    const sizes = term.flatMap(({ text }, k) => {
      const isCounted = ["[", counter, "]"].every((wanted, n) => term[k + 1 + n]?.text === wanted);
      return (isCounted && this.vocabulary.families?.get(text)?.length) || [];
    });
    if (new Set(sizes).size === 1) return sizes[0] - 1;
    const cause =
      sizes.length === 0
        ? `has no member such as q[${counter}]`
        : `has families of ${[...new Set(sizes)].join(" and ")} members`;
    throw new FormulaError(`has a sum over ${counter} that ${cause}. Give its ends, as in sum(${counter}, 0, 9, ...).`);
  }

  /** sum(i, term), or sum(i, first, last, term). */
  private series(): Formula {
    const { text: counter = "", kind } = this.tokens[this.next] ?? {};
    if (kind !== "name" || this.isUsers(counter)) this.fail("a new name to count with, as in sum(i, q[i]^2),");
    this.next++;
    this.expect(",");
    const { tokens, commas } = this.restOfCall();
    const [first, last] =
      commas > 0 ? [0, 1].map(() => this.wholeNumber(this.argument(","))) : [0, this.lastMember(counter, tokens)];
    if (last < first) {
      this.next += this.restOfCall().tokens.length;
      this.expect(")");
      return literal(0);
    }
    const [start, links]: [number, Link[]] = [this.next, []];
    for (let value = first; value <= last; value++) {
      this.counters.set(counter, value);
      this.next = start;
      links.push({ op: "+", operand: this.argument(")") });
    }
    this.counters.delete(counter);
    return byHalves(links);
  }

  private call(written: string): Formula {
    const own = this.vocabulary.functions?.get(written);
    const name = own || FUNCTIONS.has(written) ? written : this.inOurSpelling(written);
    const known = own ?? FUNCTIONS.get(name);
    if (known) {
      const operands = Array.from({ length: known.arity }, (_, k) => this.argument(k < known.arity - 1 ? "," : ")"));
      return known.build(operands, (operand) => this.wholeNumber(operand));
    }
    if (name === "sum") return this.series();
    if (name === "if") {
      const left = this.sum();
      const op = this.take(...COMPARISONS) ?? this.fail("a comparison, as in if(a < b, x, y),");
      return { kind: "if", op, parts: [left, this.argument(","), this.argument(","), this.argument(")")] };
    }
    if (name === "min" || name === "max") {
      const links: Link[] = [{ op: name, operand: this.argument(",") }];
      do links.push({ op: name, operand: this.sum() });
      while (this.take(","));
      this.expect(")");
      return this.joined(links);
    }
    throw new FormulaError(`calls the unknown function "${name}". ${this.adviceOnCall(name)}`);
  }

  private adviceOnCall(name: string): string {
    if (this.vocabulary.families?.has(name)) return `For a member, write ${name}[...].`;
    if (this.isUsers(name)) return `For a product, write ${name}*(...).`;
    if (["distance", "angle", "dihedral"].includes(name)) return "It needs model.atoms.";
    return suggest(name, [...(this.vocabulary.functions?.keys() ?? []), ...FUNCTION_NAMES]);
  }
}

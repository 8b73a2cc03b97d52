/** Finds the constant, linear and quadratic terms of formulas. What is left over becomes functions that are computed once each. */

import { evaluate } from "../../formulas/evaluate.js";
import { binary, type Formula, namesIn, partsOf } from "../../formulas/formula.js";
import { entry } from "../../kernel/control.js";
import { trace } from "../../kernel/trace.js";
import { type Real, real } from "../../kernel/values.js";
import type { Named } from "../scope.js";
import type { PotentialFormulas } from "./formulas.js";
import type { Expansion, Factor, Term } from "./terms.js";

interface Monomial {
  readonly coefficient: number;
  readonly factors: readonly number[];
}

/** Two sums are multiplied out only if that gives no more terms than this. */
const MOST_PRODUCTS = 16;

const scaledBy = (sum: readonly Monomial[], scale: (coefficient: number) => number): Monomial[] =>
  sum.map(({ coefficient, factors }) => ({ coefficient: scale(coefficient), factors }));

const constantOf = (sum: readonly Monomial[]): number | undefined =>
  sum.every(({ factors }) => factors.length === 0)
    ? sum.reduce((total, { coefficient }) => total + coefficient, 0)
    : undefined;

class Expander {
  readonly functions: Formula[] = [];
  private readonly places: Map<string, number>;
  private readonly expanded = new Map<Formula, readonly Monomial[]>();
  /** Formulas that are written alike have one number. */
  private readonly numbers = new Map<Formula | string, number>();
  private readonly functionPlaces = new Map<number, number>();

  constructor(private readonly model: Named) {
    this.places = new Map(model.coordinates.map(({ name }, k) => [name, k]));
  }

  expand(formula: Formula): readonly Monomial[] {
    const sum = this.expanded.get(formula) ?? this.asPolynomial(formula) ?? this.whole(formula);
    this.expanded.set(formula, sum);
    return sum;
  }

  /** A term of a table may have any degree. */
  reduce(factors: readonly number[]): readonly number[] {
    return factors.length <= 2 ? factors : [this.productOf(factors)];
  }

  /** The scope of a formula, but for its variables. */
  constantsIn(formula: Formula): Map<string, Real> {
    const { parameters } = this.model;
    return new Map(
      namesIn(formula).flatMap((name) => (Object.hasOwn(parameters, name) ? [[name, real(parameters[name])]] : [])),
    );
  }

  private asPolynomial(formula: Formula): readonly Monomial[] | undefined {
    if (formula.kind === "number") return [{ coefficient: formula.value, factors: [] }];
    if (formula.kind === "name") {
      const place = this.places.get(formula.name);
      return place === undefined ? undefined : [{ coefficient: 1, factors: [place] }];
    }
    if (formula.kind === "unary" && formula.op === "-") return scaledBy(this.expand(formula.operand), (c) => -c);
    if (formula.kind !== "binary") return undefined;
    const [left, right] = [this.expand(formula.left), this.expand(formula.right)];
    const constant = constantOf(right);
    if (formula.op === "+") return [...left, ...right];
    if (formula.op === "-") return [...left, ...scaledBy(right, (c) => -c)];
    if (formula.op === "*") return this.times(left, right);
    if (formula.op === "/" && constant !== undefined) return scaledBy(left, (c) => c / constant);
    return formula.op === "^" && constant === 2 ? this.times(left, left) : undefined;
  }

  private times(left: readonly Monomial[], right: readonly Monomial[]): Monomial[] | undefined {
    for (const [a, b] of [
      [left, right],
      [right, left],
    ]) {
      const constant = constantOf(a);
      if (constant !== undefined) return scaledBy(b, (c) => c * constant);
    }
    const isFunction = (place: number): boolean => place >= this.places.size;
    const isSimple = (factors: readonly number[]): boolean =>
      factors.length <= 2 && factors.filter(isFunction).length <= 1;
    if (Math.min(left.length, right.length) > 1 && left.length * right.length > MOST_PRODUCTS) return undefined;
    const products = left.flatMap((a) =>
      right.map((b) => ({ coefficient: a.coefficient * b.coefficient, factors: [...a.factors, ...b.factors] })),
    );
    if (products.every(({ factors }) => isSimple(factors))) return products;
    // Functions that are multiplied stay in one formula, where an overflow of one can be undone by the other.
    return products.length === 1 ? [{ ...products[0], factors: [this.productOf(products[0].factors)] }] : undefined;
  }

  private whole(formula: Formula): Monomial[] {
    const scope = this.constantsIn(formula);
    const constant = namesIn(formula).every((name) => scope.has(name)) ? evaluate(formula, scope).constant : undefined;
    return [
      constant === undefined
        ? { coefficient: 1, factors: [this.placeOf(formula)] }
        : { coefficient: constant, factors: [] },
    ];
  }

  private productOf(factors: readonly number[]): number {
    const { coordinates } = this.model;
    const formulaAt = (place: number): Formula =>
      this.functions[place - coordinates.length] ?? { kind: "name", name: coordinates[place].name };
    return this.placeOf(factors.map(formulaAt).reduce((a, b) => binary("*", a, b)));
  }

  private placeOf(formula: Formula): number {
    const number = this.numberOf(formula);
    const place = this.functionPlaces.get(number) ?? this.places.size + this.functions.push(formula) - 1;
    this.functionPlaces.set(number, place);
    return place;
  }

  private numberOf(formula: Formula): number {
    const known = this.numbers.get(formula);
    if (known !== undefined) return known;
    const head =
      formula.kind === "number"
        ? formula.value
        : formula.kind === "name"
          ? formula.name
          : "op" in formula
            ? formula.op
            : formula.callee.name;
    const key = [formula.kind, head, ...partsOf(formula).map((part) => this.numberOf(part))].join(" ");
    const number = this.numbers.get(key) ?? this.numbers.size;
    this.numbers.set(key, number).set(formula, number);
    return number;
  }
}

export function expansionOf(
  model: Named,
  { terms: given, common, matrix, imaginary, time }: PotentialFormulas,
): Expansion {
  const expander = new Expander(model);
  const terms = given.map((term) => ({ ...term, factors: expander.reduce(term.factors) }));
  const add = (formula: Formula, part: "re" | "im", states?: Term["states"]): void => {
    for (const { coefficient, factors } of expander.expand(formula)) {
      if (coefficient !== 0) terms.push({ ...(states && { states }), factors, re: 0, [part]: coefficient });
    }
  };
  // Constants such as exp(2) are folded by the kernel's own arithmetic, which works only while an entry is traced.
  trace(() =>
    entry("constants", () => {
      add(common, "re");
      for (const [m, row] of matrix.entries()) for (let n = m; n < row.length; n++) add(row[n], "re", [m, n]);
      for (const [m, row] of (imaginary ?? []).entries())
        for (let n = m + 1; n < row.length; n++) add(row[n], "im", [m, n]);
    }),
  );
  const places = new Map([...model.coordinates.map(({ name }) => name), time].map((name, k) => [name, k]));
  const factorOf = (formula: Formula): Factor => {
    const names = [...new Set(namesIn(formula))].filter((name) => places.has(name));
    return {
      variables: names.map((name) => Number(places.get(name))),
      at: (values) =>
        evaluate(
          formula,
          new Map([...expander.constantsIn(formula), ...names.map((name, k) => [name, values[k]] as const)]),
        ),
    };
  };
  // The parts of a function were expanded too, and are not needed by themselves.
  const { length } = model.coordinates;
  const used = [...new Set(terms.flatMap(({ factors }) => factors.filter((place) => place >= length)))];
  const newPlaces = new Map(used.map((place, k) => [place, length + k]));
  return {
    terms:
      used.length === 0
        ? terms
        : terms.map((term) => ({ ...term, factors: term.factors.map((place) => newPlaces.get(place) ?? place) })),
    functions: used.map((place) => factorOf(expander.functions[place - length])),
  };
}

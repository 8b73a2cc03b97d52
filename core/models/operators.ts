/** Diabatic matrices of formulas over phase space, which a job gives as observables or as its initial density. */

import { isDeepStrictEqual } from "node:util";
import { evaluate } from "../formulas/evaluate.js";
import { type Formula, namesIn } from "../formulas/formula.js";
import type { Vocabulary } from "../formulas/parser.js";
import { JobError, type Path } from "../job/errors.js";
import type { OperatorSpec } from "../job/schema.js";
import { type Matrix, squareMatrix, sum, type Vector } from "../kernel/algebra.js";
import type { Real } from "../kernel/values.js";
import type { Model } from "./model.js";
import { namesOf, readFormulaIn, scopeOf } from "./scope.js";

type Space = "position" | "momentum";

/** The terms of a sum, with constant factors carried into their brackets. */
function termsOf(formula: Formula, isConstant: (part: Formula) => boolean): Formula[] {
  const negated = (operand: Formula): Formula => ({ kind: "unary", op: "-", operand });
  const terms = (part: Formula): Formula[] => termsOf(part, isConstant);
  if (formula.kind === "unary" && formula.op === "-") return terms(formula.operand).map(negated);
  if (formula.kind !== "binary") return [formula];
  const { op, left, right } = formula;
  if (op === "+" || op === "-") return [...terms(left), ...terms(op === "-" ? negated(right) : right)];
  if ((op === "*" || op === "/") && isConstant(right)) return terms(left).map((term) => ({ ...formula, left: term }));
  return op === "*" && isConstant(left) ? terms(right).map((term) => ({ ...formula, right: term })) : [formula];
}

/** A family of coordinates q has the family p_q of momenta. */
function withMomenta(vocabulary: Vocabulary = {}): Vocabulary {
  const families = [...(vocabulary.families ?? [])];
  const momenta = families
    .filter(([, [first]]) => first.kind === "name")
    .map(
      ([family, members]) =>
        [
          `p_${family}`,
          members.flatMap(namesIn).map((name): Formula => ({ kind: "name", name: `p_${name}` })),
        ] as const,
    );
  return { ...vocabulary, families: new Map([...momenta, ...families]) };
}

/** Its formulas may use the model's parameters and coordinates, and p_x for the momentum of coordinate x. */
export class Operator {
  /** Whether it was given as one formula, which stands for that multiple of the identity. */
  readonly isScalar: boolean;
  private readonly names: Record<Space, string[]>;
  private readonly formulas: Matrix<Formula>;

  constructor(
    written: OperatorSpec,
    private readonly model: Model,
    private readonly path: Path,
  ) {
    const { states } = model;
    const position = model.coordinates.map(({ name }) => name);
    this.names = { position, momentum: position.map((name) => `p_${name}`) };
    const own = namesOf(model);
    const used = new Set([...own, ...(model.vocabulary?.definitions?.keys() ?? [])]);
    const taken = this.names.momentum.find((name) => used.has(name));
    if (taken) throw new JobError(path, `needs the name ${taken} for a momentum. Rename it in the model.`);
    this.isScalar = !Array.isArray(written);
    const entries = Array.isArray(written) ? written : squareMatrix(states, (m, n) => (m === n ? written : 0));
    if (entries.length !== states || entries.some(({ length }) => length !== states)) {
      throw new JobError(path, `has the wrong size. Give ${states} rows of ${states}, like the potential.`);
    }
    const known = [...own, ...this.names.momentum];
    const vocabulary = withMomenta(model.vocabulary);
    const parsed = new Map<string | number, Formula>();
    const formulas = squareMatrix(states, (m, n) => {
      const entry = entries[m][n];
      const formula =
        parsed.get(entry) ?? readFormulaIn(entry, known, this.isScalar ? path : [...path, m, n], vocabulary);
      parsed.set(entry, formula);
      return formula;
    });
    for (const [m, row] of formulas.entries()) {
      const n = row.findIndex((entry, k) => k < m && !isDeepStrictEqual(entry, formulas[k][m]));
      if (n >= 0) throw new JobError([...path, m, n], `differs from element ${n}.${m}. Write the same in both places.`);
    }
    this.formulas = formulas;
  }

  /** `position` starts with the named coordinates. */
  at(position: Vector, momentum: Vector): Matrix {
    const { names } = this;
    const values = [...position.slice(0, names.position.length), ...momentum];
    const scope = scopeOf(this.model, [...names.position, ...names.momentum], values);
    return this.formulas.map((row) => row.map((entry) => evaluate(entry, scope)));
  }

  /**
   * The operator as f(x) + g(p), for a wave function. A term in both x and p is refused, since its value would depend on
   * the order of its factors. Only the `quantum` coordinates count, by default all; the others are numbers in either part.
   */
  separated(
    quantum: readonly number[] = [...this.names.position.keys()],
  ): Record<Space, (position: Vector, momentum: Vector) => Matrix> {
    const uses = (space: Space, formula: Formula): string | undefined =>
      namesIn(formula).find((name) => quantum.includes(this.names[space].indexOf(name)));
    const isConstant = (formula: Formula): boolean => !uses("position", formula) && !uses("momentum", formula);
    const terms = this.formulas.map((row) => row.map((entry) => termsOf(entry, isConstant)));
    const mixed = terms.flat(2).find((term) => uses("position", term) && uses("momentum", term));
    if (mixed) {
      const both = `${uses("position", mixed)} and ${uses("momentum", mixed)}`;
      const remedy = "Write it as a function of positions plus one of momenta, or use a method with trajectories.";
      throw new JobError(
        this.path,
        `has a term in both ${both}, which a wave function on a grid cannot measure. ${remedy}`,
      );
    }
    const part = (ofMomentum: boolean) => (position: Vector, momentum: Vector) => {
      const scope = scopeOf(this.model, [...this.names.position, ...this.names.momentum], [...position, ...momentum]);
      const value = (term: Formula): Real[] => (!uses("momentum", term) === ofMomentum ? [] : [evaluate(term, scope)]);
      return terms.map((row) => row.map((entry) => sum(entry.flatMap(value))));
    };
    return { position: part(false), momentum: part(true) };
  }
}

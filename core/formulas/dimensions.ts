/** Finds the parts of a formula whose dimensions are known and do not fit. */

import { type Dimension, isSame, PURE, power, times } from "../job/dimensions.js";
import type { Formula } from "./formula.js";
import { nodesIn } from "./formula.js";

/** How far a dimension rests on units that the job gives. */
export const Evidence = {
  /** On none, as for exp(x) or the time. A coefficient of 1 atomic unit may be understood. */
  none: 0,
  /** On one term of a sum, as for x - x0. That coefficient may still be understood. */
  partial: 1,
  full: 2,
} as const;

export interface Measure {
  readonly dimension: Dimension;
  readonly evidence: number;
}

export interface Misfit {
  readonly part: Formula;
  readonly found: Dimension;
  readonly wanted: Dimension;
  /** Another term, the function that takes the part, or nothing if the whole formula is at fault. */
  readonly against?: Formula | string;
  /** The lesser of the two sides. */
  readonly evidence: number;
}

export interface Knowledge {
  /** Coordinates and bare parameters are absent. */
  readonly names: ReadonlyMap<string, Measure>;
  /** Takes factors such as 2 or 0.5 for pure numbers, which they need not be. */
  readonly trustsFactors: boolean;
}

const NEUTRAL: Measure = { dimension: PURE, evidence: Evidence.none };
const isFactor = (value: number): boolean => value === Math.PI || (Number.isInteger(4 * value) && Math.abs(value) <= 4);

/** The parts that must have the dimension of the whole: terms, branches, and the arguments of min and max. */
function alike(formula: Formula): Formula[] {
  if (formula.kind === "unary" && (formula.op === "-" || formula.op === "abs")) return alike(formula.operand);
  if (formula.kind === "binary" && ["+", "-", "min", "max"].includes(formula.op))
    return [formula.left, formula.right].flatMap(alike);
  return [formula];
}

/** The value of a power such as 2, -1 or 1/2. */
function numberIn(formula: Formula): number {
  if (formula.kind === "number") return formula.value;
  if (formula.kind === "unary" && formula.op === "-") return -numberIn(formula.operand);
  return formula.kind === "binary" && formula.op === "/"
    ? numberIn(formula.left) / numberIn(formula.right)
    : Number.NaN;
}

const raised = (base: Measure | undefined, n: number): Measure | undefined =>
  base && { ...base, dimension: power(base.dimension, n) };

class Analysis {
  readonly misfits: Misfit[] = [];

  constructor(private readonly known: Knowledge) {}

  /** Each term must have the `wanted` dimension. */
  require(formula: Formula, wanted: Dimension, against?: string): void {
    for (const part of this.terms(formula))
      this.compare(part, this.measure(part), { dimension: wanted, evidence: Evidence.full }, against);
  }

  /** Undefined if the dimension is not known. */
  common(formulas: readonly Formula[]): Measure | undefined {
    const parts = formulas.flatMap((formula) => this.terms(formula));
    const measures = parts.map((part) => this.measure(part));
    const evidences = measures.map((measure) => measure?.evidence ?? -1);
    const best = evidences.indexOf(evidences.reduce((a, b) => Math.max(a, b)));
    const leader = measures[best];
    if (!leader) return undefined;
    for (const [k, part] of parts.entries()) this.compare(part, measures[k], leader, parts[best]);
    // As in 1 - exp(-x), whose 1 is as pure as its neighbour. In x - exp(-x), neither need be.
    if (leader.evidence === Evidence.none)
      return parts.every(
        (part, k) => part.kind === "number" || (measures[k] && isSame(measures[k].dimension, leader.dimension)),
      )
        ? leader
        : undefined;
    return evidences.every((evidence) => evidence === Evidence.full)
      ? leader
      : { ...leader, evidence: Evidence.partial };
  }

  private terms(formula: Formula): Formula[] {
    return alike(formula).flatMap((part) => {
      if (part.kind !== "if") return [part];
      this.common(part.parts.slice(0, 2));
      return part.parts.slice(2).flatMap((branch) => this.terms(branch));
    });
  }

  private compare(part: Formula, own: Measure | undefined, other: Measure, against: Misfit["against"]): void {
    if (!own || isSame(own.dimension, other.dimension)) return;
    const evidence = Math.min(own.evidence, other.evidence);
    this.misfits.push({ part, found: own.dimension, wanted: other.dimension, against, evidence });
  }

  private measure(formula: Formula): Measure | undefined {
    if (formula.kind === "number" && formula.dimension)
      return { dimension: formula.dimension, evidence: Evidence.full };
    if (formula.kind === "number") return this.known.trustsFactors && isFactor(formula.value) ? NEUTRAL : undefined;
    if (formula.kind === "name") return this.known.names.get(formula.name);
    if (formula.kind === "if") return undefined;
    if (formula.kind === "call") {
      const { name, takes, gives } = formula.callee;
      for (const [k, part] of formula.parts.entries()) {
        const wanted = takes?.[k];
        if (wanted) this.require(part, wanted, `the argument of ${name}`);
        else this.common([part]);
      }
      return gives && (isSame(gives, PURE) ? NEUTRAL : { dimension: gives, evidence: Evidence.full });
    }
    if (formula.kind === "unary") {
      const { op, operand } = formula;
      if (op === "sqrt") return raised(this.common([operand]), 0.5);
      // A sign has no scale, and the unit in a logarithm is an offset, which may cancel.
      if (op === "sign" || op === "log") this.common([operand]);
      else this.require(operand, PURE, `the argument of ${op}`);
      return NEUTRAL;
    }
    const left = this.common([formula.left]);
    if (formula.op === "^") {
      this.require(formula.right, PURE, "an exponent");
      const n = numberIn(formula.right);
      // In atomic units 1 / r is an energy, so the 1 of an inverse is like any bare number.
      return left && isSame(left.dimension, PURE) ? left : n > 0 ? raised(left, n) : undefined;
    }
    const right = raised(this.common([formula.right]), formula.op === "/" ? -1 : 1);
    if (!left || !right) return undefined;
    if (
      formula.op === "/" &&
      left.evidence === Evidence.none &&
      isSame(left.dimension, PURE) &&
      isSame(right.dimension, { energy: 0, length: -1 })
    )
      return undefined;
    return { dimension: times(left.dimension, right.dimension), evidence: Math.max(left.evidence, right.evidence) };
  }
}

/** Inner parts come first. `wanted` is the dimension of the whole, if it has one. */
export function misfitsIn(formula: Formula, known: Knowledge, wanted?: Dimension): Misfit[] {
  const hasUnit = (node: Formula): unknown =>
    node.kind === "name" ? known.names.has(node.name) : node.kind === "number" ? node.dimension : node.kind === "call";
  if (!nodesIn(formula).some(hasUnit)) return [];
  const analysis = new Analysis(known);
  if (wanted) analysis.require(formula, wanted);
  else analysis.common([formula]);
  return analysis.misfits;
}

/** Undefined if the dimension is not known. */
export const measureOf = (formula: Formula, known: Knowledge): Measure | undefined =>
  new Analysis(known).common([formula]);

/** Finds the parts of a formula in which an exponential can leave the range of doubles, and spoil a finite value or slope. */
import type { Formula } from "./formula.js";

/** An exponential of less than this may be squared and still be in range. */
const HARMLESS = 300;

type Bounds = readonly [low: number, high: number];
const ANY: Bounds = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
const NOT_NEGATIVE: Bounds = [0, Number.POSITIVE_INFINITY];

export interface Reach {
  /** Rough bounds of the value. They are equal for a constant. */
  readonly bounds: Bounds;
  /** Whether it can be exponentially large, and exponentially small. */
  readonly grows: boolean;
  readonly shrinks: boolean;
  /** Whether it holds a switch, which can be exactly 0 over a whole range. */
  readonly switches: boolean;
  /** Whether its last operation can bring such a number back into range. */
  readonly returns: boolean;
}

const TAME = { grows: false, shrinks: false, switches: false, returns: false };
const hull = (values: readonly number[]): Bounds => [Math.min(...values), Math.max(...values)];
const product = (a: Bounds, b: Bounds): Bounds => hull(a.flatMap((x) => b.map((y) => x * y || 0)));
const negated = ([low, high]: Bounds): Bounds => [-high, -low];
const sizes = ([low, high]: Bounds): Bounds => [Math.max(low, -high, 0), Math.max(-low, high)];
const inverse = ([low, high]: Bounds): Bounds =>
  low >= 0 ? [1 / high, 1 / Math.abs(low)] : high < 0 ? [1 / high, 1 / low] : ANY;
export const isExtreme = ({ grows, shrinks }: Reach): boolean => grows || shrinks;

function exponential([low, high]: Bounds, returns: boolean): Reach {
  return { ...TAME, bounds: NOT_NEGATIVE, grows: high > HARMLESS, shrinks: low < -HARMLESS, returns };
}

function ofUnary(op: Extract<Formula, { kind: "unary" }>["op"], a: Reach): Reach {
  if (op === "-") return { ...a, bounds: negated(a.bounds), returns: false };
  if (op === "abs") return { ...a, bounds: sizes(a.bounds), returns: false };
  if (op === "sqrt") return { ...a, bounds: hull(sizes(a.bounds).map(Math.sqrt)), returns: isExtreme(a) };
  if (op === "exp") return exponential(a.bounds, a.grows);
  if (op === "log") return { ...TAME, bounds: a.bounds[0] >= 1 ? NOT_NEGATIVE : ANY, returns: isExtreme(a) };
  if (op === "cosh") return exponential(sizes(a.bounds), a.grows);
  if (op === "sinh") return { ...exponential(sizes(a.bounds), a.grows), bounds: ANY };
  return { ...TAME, bounds: [-2, 2], switches: true, returns: a.grows };
}

function ofPower(a: Reach, b: Reach): Reach {
  const [n, other] = b.bounds;
  if (n !== other) return exponential(ANY, isExtreme(a));
  const [grows, shrinks] = n < 0 ? [a.shrinks, a.grows] : [a.grows, a.shrinks];
  const bounds = n % 2 === 0 || a.bounds[0] >= 0 ? NOT_NEGATIVE : ANY;
  return { ...a, bounds, grows, shrinks, returns: n < 1 && isExtreme(a) };
}

function ofBinary(op: Extract<Formula, { kind: "binary" }>["op"], a: Reach, b: Reach): Reach {
  const either = { grows: a.grows || b.grows, shrinks: a.shrinks || b.shrinks, switches: a.switches || b.switches };
  if (op === "^") return ofPower(a, b);
  if (op === "*") {
    const cancels = (large: Reach, small: Reach): boolean => large.grows && (small.shrinks || small.switches);
    return { ...either, bounds: product(a.bounds, b.bounds), returns: cancels(a, b) || cancels(b, a) };
  }
  if (op === "/") {
    const [grows, shrinks] = [a.grows || b.shrinks, a.shrinks || b.grows];
    return { ...either, bounds: product(a.bounds, inverse(b.bounds)), grows, shrinks, returns: isExtreme(b) };
  }
  if (op === "min" || op === "max") return ofChoice(a, b);
  const [low, high] = op === "+" ? b.bounds : negated(b.bounds);
  const vanishes = ({ shrinks, bounds }: Reach): boolean => shrinks || sizes(bounds)[1] === 0;
  const shrinks = either.shrinks && vanishes(a) && vanishes(b);
  return { ...either, bounds: [a.bounds[0] + low, a.bounds[1] + high], shrinks, returns: false };
}

function ofChoice(a: Reach, b: Reach): Reach {
  const bounds = hull([...a.bounds, ...b.bounds]);
  return { bounds, grows: a.grows || b.grows, shrinks: a.shrinks || b.shrinks, switches: true, returns: false };
}

/** `constantOf` gives the value of a name, if that is known while tracing. */
export function reachFinder(constantOf: (name: string) => number | undefined): (formula: Formula) => Reach {
  const known = new Map<Formula, Reach>();
  const find = (formula: Formula): Reach => {
    if (formula.kind === "unary") return ofUnary(formula.op, reachOf(formula.operand));
    if (formula.kind === "binary") return ofBinary(formula.op, reachOf(formula.left), reachOf(formula.right));
    if (formula.kind === "if") return ofChoice(reachOf(formula.parts[2]), reachOf(formula.parts[3]));
    if (formula.kind === "call")
      return { ...TAME, bounds: ANY, switches: true, returns: formula.parts.some((part) => reachOf(part).grows) };
    const value = formula.kind === "number" ? formula.value : constantOf(formula.name);
    return { ...TAME, bounds: value === undefined ? ANY : [value, value] };
  };
  const reachOf = (formula: Formula): Reach => {
    const reach = known.get(formula) ?? find(formula);
    known.set(formula, reach);
    return reach;
  };
  return reachOf;
}

/** Exact derivatives of symbolic expressions, by the chain rule on the graph. */
import { makeNode, type Node } from "./graph.js";
import { Mask, Real, real, select } from "./values.js";

/** An argument of a function, and the derivative of the function by that argument. */
type Partial = readonly [argument: Real, slope: () => Real];

const knownPartials = new WeakMap<Node, readonly Partial[]>();

/** Declares the derivative of a function, so that its approximation is never differentiated. */
export function withDerivative(value: Real, ...partials: Partial[]): Real {
  if (!partials.some(([argument]) => argument.node === value.node)) knownPartials.set(value.node, partials);
  return value;
}

/** The same value under a new identity, to differentiate by. Nothing made earlier counts as depending on it. */
export function independent(value: Real): Real {
  return new Real(makeNode("copy", "real", [value.node]));
}

/** Returns the operator d/d(variable), where `variable` comes from `independent`. Apply it twice for a Hessian. */
export function derivativeBy(variable: Real): (expression: Real) => Real {
  const known = new Map<Node, Real>([[variable.node, real(1)]]);
  const slope = ({ node }: Real): Real => {
    if (node.op === "constant" || node.id < variable.node.id) return real(0);
    const result = known.get(node) ?? chainRule(node, slope);
    known.set(node, result);
    return result;
  };
  return slope;
}

function chainRule(node: Node, slope: (of: Real) => Real): Real {
  const partials = knownPartials.get(node);
  if (partials) {
    return partials.reduce((total, [argument, partial]) => {
      const inner = slope(argument);
      return inner.constant === 0 ? total : total.add(partial().mul(inner));
    }, real(0));
  }
  const value = new Real(node);
  const [a, b, c] = node.args.map((arg) => new Real(arg));
  switch (node.op) {
    case "copy":
      return slope(a);
    case "add":
      return slope(a).add(slope(b));
    case "sub":
      return slope(a).sub(slope(b));
    case "mul":
      return slope(a).mul(b).add(slope(b).mul(a));
    case "div":
      return slope(a).sub(slope(b).mul(value)).div(b);
    case "neg":
      return slope(a).neg();
    case "abs":
      return select(a.lessThan(0), -1, 1).mul(slope(a));
    case "sqrt":
      // At the tip of a cone such as sqrt(x^2 + y^2) the slope is 0/0; it counts as 0. Elsewhere a slope of 0 must stay
      // a quotient, or the second derivative would vanish with it.
      if (slope(a).constant === 0) return real(0);
      return select(slope(a).equals(0).and(a.atMost(0)), 0, slope(a).div(value.mul(2)));
    case "min":
      return select(b.lessThan(a), slope(b), slope(a));
    case "max":
      return select(a.lessThan(b), slope(b), slope(a));
    case "select":
      // 0 and -0 would otherwise keep the selection alive.
      if (slope(b).constant === 0 && slope(c).constant === 0) return real(0);
      return select(new Mask(a.node), slope(b), slope(c));
    case "table":
    case "gather":
    case "indexToReal":
      return real(0);
    default:
      throw new Error(`A value from "${node.op}" has no derivative. Declare one with withDerivative().`);
  }
}

/** State as nested objects and arrays with symbolic leaves, which loops carry and memory stores as a whole. */
import type { Node } from "./graph.js";
import { Bits, Mask, Real } from "./values.js";

function isLeaf(value: unknown): value is Real | Mask | Bits {
  return value instanceof Real || value instanceof Mask || value instanceof Bits;
}

function wrap(node: Node): Real | Mask | Bits {
  return node.type === "real" ? new Real(node) : node.type === "mask" ? new Mask(node) : new Bits(node);
}

/** A tree of the same shape and classes, with each leaf replaced. Whatever is not symbolic is kept as it is. */
export function mapLeaves<Tree>(tree: Tree, replace: (leaf: Node, position: number) => Node): Tree {
  let position = 0;
  const visit = (value: unknown): unknown => {
    if (isLeaf(value)) return wrap(replace(value.node, position++));
    if (Array.isArray(value)) return value.map(visit);
    if (typeof value !== "object" || value === null) return value;
    const fields = Object.entries(value).map(([key, field]) => [key, visit(field)]);
    return Object.assign(Object.create(Object.getPrototypeOf(value)), Object.fromEntries(fields));
  };
  return visit(tree) as Tree;
}

/** The leaves of `tree`, in the order in which `mapLeaves` visits `template`. The two must have one shape. */
export function leavesLike<Tree>(template: Tree, tree: Tree): Node[] {
  const leaves: Node[] = [];
  const visit = (expected: unknown, found: unknown, path: string): void => {
    if (isLeaf(expected) && isLeaf(found) && expected.node.type === found.node.type) {
      leaves.push(found.node);
    } else if (isBranch(expected) && isBranch(found)) {
      for (const key of new Set([...Object.keys(expected), ...Object.keys(found)])) {
        visit(expected[key], found[key], `${path}.${key}`);
      }
    } else if (expected !== found) {
      throw new Error(`${path} changes its shape, or its value without being symbolic, inside a loop or branch.`);
    }
  };
  visit(template, tree, "state");
  return leaves;
}

function isBranch(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !isLeaf(value);
}

/** State as nested objects and arrays with symbolic leaves, which loops carry and memory stores as a whole. */

import type { Node } from "./graph.js";
import { isLong } from "./long-list.js";
import { Bits, Mask, Real } from "./values.js";

function isLeaf(value: unknown): value is Real | Mask | Bits {
  return value instanceof Real || value instanceof Mask || value instanceof Bits;
}

function wrap(node: Node): Real | Mask | Bits {
  return node.type === "real" ? new Real(node) : node.type === "mask" ? new Mask(node) : new Bits(node);
}

type List = readonly unknown[];

/** A tree of the same shape and classes, with each leaf and each long list replaced. Whatever is not symbolic is kept as it is. */
export function mapLeaves<Tree>(
  tree: Tree,
  replace: (leaf: Node, position: number) => Node,
  replaceList: (list: List, position: number) => List = (list) => list,
): Tree {
  const next = { leaf: 0, list: 0 };
  const visit = (value: unknown): unknown => {
    if (isLeaf(value)) return wrap(replace(value.node, next.leaf++));
    if (isLong(value)) return replaceList(value as List, next.list++);
    if (Array.isArray(value)) return value.map(visit);
    if (typeof value !== "object" || value === null) return value;
    const fields = Object.entries(value).map(([key, field]) => [key, visit(field)]);
    return Object.assign(Object.create(Object.getPrototypeOf(value)), Object.fromEntries(fields));
  };
  return visit(tree) as Tree;
}

/** The leaves and long lists of `tree`, in the order in which `mapLeaves` visits `template`. The two must have one shape. */
export function partsLike<Tree>(template: Tree, tree: Tree): { leaves: Node[]; lists: List[] } {
  const leaves: Node[] = [];
  const lists: List[] = [];
  const visit = (expected: unknown, found: unknown, path: string): void => {
    if (isLeaf(expected) && isLeaf(found) && expected.node.type === found.node.type) {
      leaves.push(found.node);
    } else if (isLong(expected) && isLong(found) && (expected as List).length === (found as List).length) {
      lists.push(found as List);
    } else if (isBranch(expected) && isBranch(found)) {
      for (const key of new Set([...Object.keys(expected), ...Object.keys(found)])) {
        visit(expected[key], found[key], `${path}.${key}`);
      }
    } else if (expected !== found) {
      throw new Error(`${path} changes its shape, or its value without being symbolic, inside a loop or branch.`);
    }
  };
  visit(template, tree, "state");
  return { leaves, lists };
}

export const leavesLike = <Tree>(template: Tree, tree: Tree): Node[] => partsLike(template, tree).leaves;

function isBranch(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !isLeaf(value) && !isLong(value);
}

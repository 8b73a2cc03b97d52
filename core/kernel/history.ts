/** Tells, while tracing, whether a value was computed from memory as that is now. */

import { type Node, tick } from "./graph.js";
import { currentBlock, methodLineOf } from "./trace.js";
import type { Real } from "./values.js";

const carriedFrom = new WeakMap<Node, Node>();

/** In its first turn, a variable of a loop is as old as the value that it starts with. */
export function startsAs(variable: Node, initial: Node): Node {
  carriedFrom.set(variable, initial);
  return variable;
}

/** When the value was traced; for a choice, each of its candidates. */
function birthsOf(node: Node): number[] {
  const initial = carriedFrom.get(node);
  if (initial) return birthsOf(initial);
  return node.op === "select" ? node.args.slice(1).flatMap(birthsOf) : [node.id];
}

export class MemoryHistory {
  /** From each of these times on, memory held that version. */
  private readonly versions = [{ from: 0, version: 0 }];

  private lastChange: Error | undefined;

  /** The method's line that last changed the memory. */
  get changedAt(): string | undefined {
    return this.lastChange && methodLineOf(this.lastChange);
  }

  change(): void {
    this.lastChange = new Error();
    this.versions.push({ from: tick(), version: this.versions.length });
  }

  /** Returns the function to call when the memory of this moment is put back. */
  mark(): () => void {
    const version = this.versionAt(tick());
    return () => void this.versions.push({ from: tick(), version });
  }

  /** Returns a test of whether tracing is still in this block, with the memory as it is now. */
  untilChanged(): () => boolean {
    const [block, { length }] = [currentBlock(), this.versions];
    return () => currentBlock() === block && this.versions.length === length;
  }

  isCurrent({ node }: Real): boolean {
    return birthsOf(node).every((birth) => this.versionAt(birth) === this.versionAt(tick()));
  }

  private versionAt(time: number): number {
    return this.versions.findLast(({ from }) => from <= time)?.version ?? 0;
  }
}

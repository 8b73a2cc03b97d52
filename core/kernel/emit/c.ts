/**
 * Emits a program as C with the vector extensions of GCC and Clang. It holds only numbers and generated names, and must
 * be compiled without fused multiply-adds. Entry k is `void entry<k>(void *memory, int tileOffset, int argument)`.
 */
import type { Node, ValueType } from "../graph.js";
import type { Step } from "../schedule.js";
import { bitsOf, isZero } from "../simplify.js";
import { C_PRELUDE } from "./c-prelude.js";
import { type Constants, issueOrder, type Layout, type ScheduledEntry, slotOf } from "./layout.js";

const TYPES: Record<ValueType, string> = { real: "Real", mask: "Mask", bits: "Bits", index: "long" };

export function emitC(layout: Layout): string {
  const functions = layout.entries.map((entry, k) =>
    new FunctionWriter(entry, layout.groups, layout.constants).write(`entry${k}`),
  );
  return [`#define WIDTH ${layout.width}`, C_PRELUDE, ...functions].join("\n");
}

function literal({ type, immediate }: Node): string {
  if (type === "index") return `(${immediate})`;
  if (type === "mask") return immediate ? "(Mask)~(Mask){0}" : "(Mask){0}";
  // A real is written as its bits, so that no compiler's rounding of decimals comes into it.
  return `(${TYPES[type]})WORD(0x${bitsOf(immediate).toString(16)}ull)`;
}

class FunctionWriter {
  private readonly lines: string[] = [];
  /** Numbered in order of appearance, so that one kernel always has the same text and is found in the cache. */
  private readonly numbers = new Map<Node, number>();
  private readonly constantPlaces = new Set<number>();

  constructor(
    private readonly entry: ScheduledEntry,
    private readonly groups: number,
    private readonly constants: Constants,
  ) {}

  write(name: string): string {
    const { steps, interleave, variables } = this.entry;
    this.lines.push(
      `for (int pass = 0; pass < ${this.groups}; pass += ${interleave}) {`,
      "Real *restrict tile = (Real *)((char *)memory + tileOffset) + pass;",
    );
    for (const [variable, type] of variables.entries()) {
      this.lines.push(
        `${TYPES[type]} ${Array.from({ length: interleave }, (_, group) => `v${variable}_${group}`).join(", ")};`,
      );
    }
    this.block(steps);
    const head = [
      `void ${name}(void *memory, int tileOffset, int argument) {`,
      "const double *restrict tables = memory;",
    ];
    const constants = [...this.constantPlaces].map((place) => `const Real c${place} = splat(tables[${place}]);`);
    return [...head, constants.join(" "), ...this.lines, "}"].join("\n");
  }

  private value(node: Node, group = 0): string {
    if (node.op === "constant") {
      const place = this.constants.placeOf(node);
      if (place !== undefined) this.constantPlaces.add(place);
      return place === undefined ? literal(node) : `c${place}`;
    }
    if (!this.numbers.has(node)) this.numbers.set(node, this.numbers.size);
    return `n${this.numbers.get(node)}_${node.uniform ? 0 : group}`;
  }

  private place(slot: number, index: Node, group: number): string {
    return `tile[${this.value(index)} * ${this.groups} + ${slot * this.groups + group}]`;
  }

  private any(mask: Node): string {
    return `any(${Array.from({ length: this.entry.interleave }, (_, group) => this.value(mask, group)).join(" | ")})`;
  }

  /** Writes the steps and the brace that closes them. */
  private block(steps: readonly Step[]): void {
    for (const { step, group } of issueOrder(steps, this.entry.interleave)) {
      this.lines.push(this.statement(step, group));
      if ("steps" in step) this.block(step.steps);
    }
    this.lines.push("}");
  }

  private statement(step: Step, group: number): string {
    switch (step.kind) {
      case "read":
        return `const ${TYPES[step.node.type]} ${this.value(step.node, group)} = ${this.expression(step.node, group)};`;
      case "assign":
        return `v${step.variable}_${group} = ${this.value(step.value, group)};`;
      case "store":
        return `${this.place(slotOf(this.entry, step.slot, step.temporary), step.index, group)} = ${this.value(step.value, group)};`;
      case "loop": {
        const [counter, from, to] = [step.counter, step.from, step.to].map((node) => this.value(node));
        return `for (long ${counter} = ${from}; ${counter} < ${to}; ${counter}++) {`;
      }
      case "ifAny":
        return `if (${this.any(step.mask)}) {`;
      case "breakIfNone":
        return `if (!${this.any(step.mask)}) break;`;
    }
  }

  private expression(node: Node, group: number): string {
    const [a, b, c] = node.args.map((arg) => this.value(arg, group));
    const immediate = node.immediate as number;
    switch (node.op) {
      case "constant":
      case "counter":
        throw new Error(`A ${node.op} is not computed.`);
      case "argument":
        return "argument";
      case "variable":
        return `v${immediate}_${group}`;
      case "load":
        return this.place(slotOf(this.entry, immediate, node.temporary), node.args[0], group);
      case "table":
        return `${node.type === "index" ? "placeIn" : "splat"}(tables[${a} + ${immediate}])`;
      case "gather":
        return `gather(tables + ${immediate}, ${a})`;
      case "copy":
      case "reinterpret":
        return `(${TYPES[node.type]})${a}`;
      case "indexToReal":
        return `splat(${a})`;
      case "add":
      case "wordAdd":
      case "indexAdd":
        return `${a} + ${b}`;
      case "sub":
      case "wordSub":
        return `${a} - ${b}`;
      case "mul":
      case "wordMul":
      case "indexMul":
        return `${a} * ${b}`;
      case "div":
        return `${a} / ${b}`;
      case "neg":
        return `-${a}`;
      case "abs":
        return `(Real)((Bits)${a} & ~SIGN)`;
      case "sqrt":
        return `root(${a})`;
      case "min":
        return `minimum(${a}, ${b})`;
      case "max":
        return `maximum(${a}, ${b})`;
      case "less":
      case "atMost":
      case "equal":
        return `${node.op}(${a}, ${b})`;
      case "and":
        return `${a} & ${b}`;
      case "or":
        return `${a} | ${b}`;
      case "xor":
        return `${a} ^ ${b}`;
      case "not":
        return `~${a}`;
      case "shiftLeft":
        return `${a} << ${immediate}`;
      case "shiftRight":
        return `${a} >> ${immediate}`;
      case "select":
        if (node.type === "mask") return `(${a} & ${b}) | (~${a} & ${c})`;
        return `(${TYPES[node.type]})${isZero(node.args[2]) ? `blendZero(${a}, (Real)${b})` : `blend(${a}, (Real)${b}, (Real)${c})`}`;
    }
  }
}

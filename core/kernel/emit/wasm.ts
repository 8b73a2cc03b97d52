/** Emits a program as WebAssembly with 128-bit SIMD. Each function takes the byte offset of a tile and the argument. */
import type { Node, ValueType } from "../graph.js";
import { type Step, usedBy } from "../schedule.js";
import { bitsOf, isZero } from "../simplify.js";
import { type Constants, issueOrder, type Layout, type ScheduledEntry, slotOf } from "./layout.js";
import {
  assemble,
  type Code,
  I32,
  NO_RESULT,
  Opcode,
  signed,
  simd,
  unsigned,
  V128,
  type WasmFunction,
} from "./wasm-binary.js";

const TILE = 0;
const ARGUMENT = 1;
const PARAMETERS = 2;
const VECTOR_BYTES = 16;

export function emitWasm(layout: Layout): Uint8Array<ArrayBuffer> {
  return assemble(layout.entries.map((entry) => new FunctionWriter(entry, layout.groups, layout.constants).write()));
}

const get = (local: number): Code => [Opcode.localGet, unsigned(local)];
const set = (local: number): Code => [Opcode.localSet, unsigned(local)];
const integer = (value: number): Code => [Opcode.i32Const, signed(value)];
const increase = (local: number, by: number): Code => [get(local), integer(by), Opcode.i32Add, set(local)];

class FunctionWriter {
  private readonly locals: number[] = [];
  /** The first local of each node and variable; those of the other groups follow it. */
  private readonly firstLocal = new Map<Node | number, number>();
  /** Locals whose values are dead, by type and count. An engine allows a function only 50,000 locals. */
  private readonly spare = new Map<string, number[]>();
  /** By their place in memory. They are loaded once, since an engine neither moves nor merges loads. */
  private readonly constantLocals = new Map<number, number>();
  private readonly slotBytes: number;

  constructor(
    private readonly entry: ScheduledEntry,
    private readonly groups: number,
    private readonly constants: Constants,
  ) {
    this.slotBytes = groups * VECTOR_BYTES;
  }

  write(): WasmFunction {
    const { steps, interleave } = this.entry;
    const pass = this.declare("index", 1);
    const next = [increase(TILE, interleave * VECTOR_BYTES), increase(pass, interleave)];
    const again = [get(pass), integer(this.groups), Opcode.i32LtS, Opcode.brIf, 0];
    const body = this.block(steps);
    const loads = [...this.constantLocals].map(([place, local]) => [
      integer(0),
      simd("loadSplat"),
      3,
      unsigned(8 * place),
      set(local),
    ]);
    return { code: [loads, Opcode.loop, NO_RESULT, body, next, again, Opcode.end], locals: this.locals };
  }

  private declare(type: ValueType, count: number): number {
    const first = PARAMETERS + this.locals.length;
    for (let k = 0; k < count; k++) this.locals.push(type === "index" ? I32 : V128);
    return first;
  }

  private copies(value: Node | number): number {
    return typeof value !== "number" && value.uniform ? 1 : this.entry.interleave;
  }

  /** A variable may be read in a later turn of a loop, so it shares with nothing. */
  private spareLike(value: Node | number): number[] {
    if (typeof value === "number") return [];
    const kind = `${value.type === "index"} ${value.uniform}`;
    const spare = this.spare.get(kind) ?? [];
    this.spare.set(kind, spare);
    return spare;
  }

  private local(value: Node | number, group: number): number {
    const type = typeof value === "number" ? this.entry.variables[value] : value.type;
    const first = this.firstLocal.get(value) ?? this.spareLike(value).pop() ?? this.declare(type, this.copies(value));
    this.firstLocal.set(value, first);
    return first + (group % this.copies(value));
  }

  private value(node: Node, group = 0): Code {
    if (node.op !== "constant") return get(this.local(node, group));
    if (node.type === "index") return integer(node.immediate as number);
    const place = this.constants.placeOf(node);
    if (place !== undefined) {
      const local = this.constantLocals.get(place) ?? this.declare("real", 1);
      this.constantLocals.set(place, local);
      return get(local);
    }
    const bits = bitsOf(node.immediate);
    return [simd("const"), new Uint8Array(BigUint64Array.of(bits, bits).buffer)];
  }

  private address(index: Node): Code {
    return [this.value(index), integer(this.slotBytes), Opcode.i32Mul, get(TILE), Opcode.i32Add];
  }

  private access(op: "load" | "store", slot: number, group: number): Code {
    return [simd(op), 4, unsigned(slot * this.slotBytes + group * VECTOR_BYTES)];
  }

  private any(mask: Node): Code {
    const others = Array.from({ length: this.copies(mask) - 1 }, (_, k) => [this.value(mask, k + 1), simd("or")]);
    return [this.value(mask), others, simd("anyTrue")];
  }

  private block(steps: readonly Step[]): Code {
    const order = issueOrder(steps, this.entry.interleave);
    const lastUse = new Map<Node, number>();
    for (const [at, { step }] of order.entries()) {
      for (const node of usedBy(step)) if (lastUse.has(node)) lastUse.set(node, at);
      if (step.kind === "read") lastUse.set(step.node, at);
    }
    const dying = order.map((): Node[] => []);
    for (const [node, at] of lastUse) dying[at].push(node);
    return order.map(({ step, group }, at) => {
      const code = this.step(step, group);
      for (const node of dying[at]) this.spareLike(node).push(this.local(node, 0));
      return code;
    });
  }

  private step(step: Step, group: number): Code {
    switch (step.kind) {
      case "read":
        return [this.expression(step.node, group), set(this.local(step.node, group))];
      case "assign":
        return [this.value(step.value, group), set(this.local(step.variable, group))];
      case "store":
        return [
          this.address(step.index),
          this.value(step.value, group),
          this.access("store", slotOf(this.entry, step.slot, step.temporary), group),
        ];
      case "loop":
        return this.loop(step);
      case "ifAny":
        return [this.any(step.mask), Opcode.if, NO_RESULT, this.block(step.steps), Opcode.end];
      case "breakIfNone":
        return [this.any(step.mask), Opcode.i32Eqz, Opcode.brIf, 1];
    }
  }

  private loop({ counter, from, to, steps }: Extract<Step, { kind: "loop" }>): Code {
    const local = this.local(counter, 0);
    const branchIf = (comparison: number): Code => [get(local), this.value(to), comparison, Opcode.brIf, 0];
    const enter = [this.value(from), set(local), Opcode.block, NO_RESULT, branchIf(Opcode.i32GeS)];
    const again = [increase(local, 1), branchIf(Opcode.i32LtS)];
    return [enter, Opcode.loop, NO_RESULT, this.block(steps), again, Opcode.end, Opcode.end];
  }

  private expression(node: Node, group: number): Code {
    const { op, args } = node;
    const immediate = node.immediate as number;
    const [a, b = [], c] = args.map((arg) => this.value(arg, group));
    switch (op) {
      case "constant":
      case "counter":
        throw new Error(`A ${op} is not computed.`);
      case "argument":
        return get(ARGUMENT);
      case "variable":
        return get(this.local(immediate, group));
      case "load":
        return [this.address(args[0]), this.access("load", slotOf(this.entry, immediate, node.temporary), group)];
      case "gather":
        return [0, 1].map((lane) => [
          [a, simd("extractLane"), lane, Opcode.i32FromF64, integer(8), Opcode.i32Mul],
          [Opcode.f64Load, 3, unsigned(8 * immediate), lane === 0 ? simd("splat") : [simd("replaceLane"), lane]],
        ]);
      case "table":
        if (node.type === "index") return [a, integer(8), Opcode.i32Mul, Opcode.i32Load, 2, unsigned(8 * immediate)];
        return [a, integer(8), Opcode.i32Mul, simd("loadSplat"), 3, unsigned(8 * immediate)];
      case "copy":
      case "reinterpret":
        return a;
      case "indexAdd":
        return [a, b, Opcode.i32Add];
      case "indexMul":
        return [a, b, Opcode.i32Mul];
      case "indexToReal":
        return [a, Opcode.f64FromI32, simd("splat")];
      case "shiftLeft":
      case "shiftRight":
        return [a, integer(immediate), simd(op)];
      case "select":
        if (isZero(args[2])) return [b, a, simd("and")];
        return isZero(args[1]) ? [c, a, simd("andNot")] : [b, c, a, simd("bitSelect")];
      default:
        return [a, b, simd(op)];
    }
  }
}

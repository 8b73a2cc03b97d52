/** Symbolic numbers. Arithmetic on them computes nothing: it adds to the graph of the kernel being traced. */
import type { Node, Operation } from "./graph.js";
import { ALL_BITS, constant, operate } from "./simplify.js";

export type RealLike = Real | number;
export type IndexLike = Index | number;

/** A double in every lane. */
export class Real {
  constructor(readonly node: Node) {}

  /** The value, if it is known while tracing. */
  get constant(): number | undefined {
    return this.node.op === "constant" ? (this.node.immediate as number) : undefined;
  }

  add(other: RealLike): Real {
    return this.apply("add", other);
  }
  sub(other: RealLike): Real {
    return this.apply("sub", other);
  }
  mul(other: RealLike): Real {
    return this.apply("mul", other);
  }
  div(other: RealLike): Real {
    return this.apply("div", other);
  }
  /** A NaN in `this` is passed on, and one in `other` is ignored. */
  min(other: RealLike): Real {
    return this.apply("min", other);
  }
  /** A NaN in `this` is passed on, and one in `other` is ignored. */
  max(other: RealLike): Real {
    return this.apply("max", other);
  }
  neg(): Real {
    return this.apply("neg");
  }
  abs(): Real {
    return this.apply("abs");
  }
  sqrt(): Real {
    return this.apply("sqrt");
  }
  square(): Real {
    return this.mul(this);
  }
  reciprocal(): Real {
    return real(1).div(this);
  }
  /** Changes sign where `other` is below zero. */
  withSignOf(other: Real): Real {
    return select(other.lessThan(0), this.neg(), this);
  }

  lessThan(other: RealLike): Mask {
    return new Mask(operate("less", "mask", [this.node, real(other).node]));
  }
  atMost(other: RealLike): Mask {
    return new Mask(operate("atMost", "mask", [this.node, real(other).node]));
  }
  equals(other: RealLike): Mask {
    return new Mask(operate("equal", "mask", [this.node, real(other).node]));
  }
  greaterThan(other: RealLike): Mask {
    return real(other).lessThan(this);
  }
  atLeast(other: RealLike): Mask {
    return real(other).atMost(this);
  }
  isFinite(): Mask {
    return this.abs().lessThan(Number.POSITIVE_INFINITY);
  }

  /** The IEEE 754 encoding. That of a NaN differs between processors, so it must not reach a result. */
  toBits(): Bits {
    return new Bits(operate("reinterpret", "bits", [this.node]));
  }

  private apply(op: Operation, ...others: RealLike[]): Real {
    return new Real(operate(op, "real", [this.node, ...others.map((other) => real(other).node)]));
  }
}

/** True or false in every lane. */
export class Mask {
  constructor(readonly node: Node) {}

  and(other: Mask): Mask {
    return new Mask(operate("and", "mask", [this.node, other.node]));
  }
  or(other: Mask): Mask {
    return new Mask(operate("or", "mask", [this.node, other.node]));
  }
  not(): Mask {
    return new Mask(operate("not", "mask", [this.node]));
  }
  /** 1 where true, 0 where false. */
  toReal(): Real {
    return select(this, 1, 0);
  }
}

/** An unsigned 64-bit word in every lane. Arithmetic wraps. */
export class Bits {
  constructor(readonly node: Node) {}

  and(other: Bits | bigint): Bits {
    return this.apply("and", other);
  }
  or(other: Bits | bigint): Bits {
    return this.apply("or", other);
  }
  xor(other: Bits | bigint): Bits {
    return this.apply("xor", other);
  }
  add(other: Bits | bigint): Bits {
    return this.apply("wordAdd", other);
  }
  sub(other: Bits | bigint): Bits {
    return this.apply("wordSub", other);
  }
  mul(other: Bits | bigint): Bits {
    return this.apply("wordMul", other);
  }
  shiftLeft(distance: number): Bits {
    return new Bits(operate("shiftLeft", "bits", [this.node], distance));
  }
  shiftRight(distance: number): Bits {
    return new Bits(operate("shiftRight", "bits", [this.node], distance));
  }
  rotateLeft(distance: number): Bits {
    return this.shiftLeft(distance).or(this.shiftRight(64 - distance));
  }
  /** The double with this encoding. */
  toReal(): Real {
    return new Real(operate("reinterpret", "real", [this.node]));
  }

  private apply(op: Operation, other: Bits | bigint): Bits {
    return new Bits(operate(op, "bits", [this.node, typeof other === "bigint" ? constant("bits", other) : other.node]));
  }
}

/** One integer for all lanes: a loop counter or a place in an array. */
export class Index {
  constructor(readonly node: Node) {}

  add(other: IndexLike): Index {
    return new Index(operate("indexAdd", "index", [this.node, index(other).node]));
  }
  mul(other: IndexLike): Index {
    return new Index(operate("indexMul", "index", [this.node, index(other).node]));
  }
  toReal(): Real {
    return new Real(operate("indexToReal", "real", [this.node]));
  }
}

export function real(value: RealLike): Real {
  return typeof value === "number" ? new Real(constant("real", value)) : value;
}

export function index(value: IndexLike): Index {
  return typeof value === "number" ? new Index(constant("index", value)) : value;
}

export function mask(value: boolean): Mask {
  return new Mask(constant("mask", value ? ALL_BITS : 0n));
}

export function select(condition: Mask, whenTrue: RealLike, whenFalse: RealLike): Real {
  return new Real(operate("select", "real", [condition.node, real(whenTrue).node, real(whenFalse).node]));
}

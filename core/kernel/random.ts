/** A random stream in every lane: xoshiro256++ (Blackman and Vigna 2021), started from a key and the unit's coordinates. */
import seedrandom from "seedrandom";
import { log } from "./elementary/exponential.js";
import { TWO_TO_52 } from "./elementary/series.js";
import { sincos } from "./elementary/trigonometric.js";
import { LaneArray, Table } from "./memory.js";
import { type Bits, type Real, real } from "./values.js";

const WORDS = 4;
/** How many numbers `save` gives. */
export const SAVED_STREAM = 2 * WORDS;

export const RANDOM_KEY = "key";

/** The odd integer nearest 2^64 over the golden ratio, and the finaliser of SplitMix64: a bijection that mixes well. */
const GOLDEN = 0x9e3779b97f4a7c15n;
function mix(word: Bits): Bits {
  const once = word.xor(word.shiftRight(30)).mul(0xbf58476d1ce4e5b9n);
  const twice = once.xor(once.shiftRight(27)).mul(0x94d049bb133111ebn);
  return twice.xor(twice.shiftRight(31));
}

/** The low 52 bits hold the integer; the constant high bits do no harm. */
const integerBits = (value: Real): Bits => value.add(TWO_TO_52).toBits();

/**
 * The key of one stage of one job, as eight 32-bit integers. It comes from alea because the first draws of xorwow
 * are correlated between neighbouring seeds.
 */
export function stageKey(seed: number, stage: string): number[] {
  const generator = seedrandom.alea(`${seed}/${stage}`);
  return Array.from({ length: 2 * WORDS }, () => generator.int32() >>> 0);
}

/** The state lives in lane memory, so a lane that a branch or loop has masked out draws nothing. */
export class RandomStream {
  private readonly state = new LaneArray(WORDS);
  /** In a table, so that the code of a kernel is the same for every seed. */
  private readonly key: Table;

  constructor(key: readonly number[]) {
    this.key = new Table(key, RANDOM_KEY);
  }

  /** Starts the stream of the unit with these whole-number coordinates, such as its index, or its window and chain. */
  start(...coordinates: Real[]): void {
    for (let k = 0; k < WORDS; k++) {
      const [high, low] = [2 * k, 2 * k + 1].map((half) => integerBits(this.key.get(half)));
      const key = high.shiftLeft(32).xor(low);
      this.state.set(k, coordinates.reduce((word, at) => mix(word.add(integerBits(at).mul(GOLDEN))), key).toReal());
    }
  }

  /** The state as whole numbers below 2^32, which a tally can hold. */
  save(): Real[] {
    const halves = (word: Bits): Bits[] => [word.shiftRight(32), word.shiftLeft(32).shiftRight(32)];
    return this.state
      .toArray()
      .flatMap((word) => halves(word.toBits()))
      .map((half) => half.or(real(TWO_TO_52).toBits()).toReal().sub(TWO_TO_52));
  }

  restore(saved: readonly Real[]): void {
    for (let k = 0; k < WORDS; k++) {
      const [high, low] = [saved[2 * k], saved[2 * k + 1]].map((half) => integerBits(half).shiftLeft(32));
      this.state.set(k, high.or(low.shiftRight(32)).toReal());
    }
  }

  bits(): Bits {
    const [a, b, c, d] = this.state.toArray().map((word) => word.toBits());
    const [ca, db] = [c.xor(a), d.xor(b)];
    const next = [a.xor(db), b.xor(ca), ca.xor(b.shiftLeft(17)), db.rotateLeft(45)];
    this.state.setAll(next.map((word) => word.toReal()));
    return a.add(d).rotateLeft(23).add(a);
  }

  /** Uniform between 0 and 1, and never either. */
  uniform(): Real {
    const fromOneToTwo = this.bits().shiftRight(12).or(real(1).toBits()).toReal();
    return fromOneToTwo.sub(1 - Number.EPSILON / 2);
  }

  /** Two independent standard normal numbers, by the Box-Muller transform. */
  normalPair(): [Real, Real] {
    const radius = log(this.uniform()).mul(-2).sqrt();
    const { sin, cos } = sincos(this.uniform().mul(2 * Math.PI));
    return [radius.mul(cos), radius.mul(sin)];
  }
}

/** A unit's own random numbers in plain code: xoshiro128++ (Blackman and Vigna 2021), which needs only 32-bit words. */
import seedrandom from "seedrandom";

const rotateLeft = (word: number, distance: number): number => (word << distance) | (word >>> (32 - distance));

export class Stream {
  readonly state: Int32Array;

  constructor(key: string) {
    const seeds = seedrandom.alea(key);
    this.state = new Int32Array(4).map(() => seeds.int32());
  }

  /** Between 0 and 1, and never either. */
  uniform(): number {
    const { state } = this;
    const a = state[0];
    const b = state[1];
    const c = state[2] ^ a;
    const d = state[3] ^ b;
    const word = (rotateLeft((a + state[3]) | 0, 7) + a) | 0;
    state[0] = a ^ d;
    state[1] = b ^ c;
    state[2] = c ^ (b << 9);
    state[3] = rotateLeft(d, 11);
    return (word + 2_147_483_648.5) / 4_294_967_296;
  }
}

/** Pi and log 2 to more bits than a double holds, computed in integer arithmetic and cut into doubles. */

const PRECISION = 1280n;
const ONE = 1n << PRECISION;

/** The sum of sign^k / ((2k + 1) n^(2k + 1)): atan(1/n) for sign -1, atanh(1/n) for +1. */
function oddSeries(n: bigint, sign: bigint): bigint {
  let sum = 0n;
  for (let k = 1n, power = ONE / n; power !== 0n; k += 2n, power = (sign * power) / (n * n)) sum += power / k;
  return sum;
}

const HALF_PI = 8n * oddSeries(5n, -1n) - 2n * oddSeries(239n, -1n);

/** Doubles that add up to a fixed-point number, with the given counts of bits after the binary point. */
function pieces(value: bigint, cuts: readonly number[]): number[] {
  let rest = value;
  return cuts.map((cut) => {
    const digits = rest >> (PRECISION - BigInt(cut));
    rest -= digits << (PRECISION - BigInt(cut));
    return Number(digits) / Number(1n << BigInt(cut));
  });
}

/** All but the last piece are short enough for their products with an exponent or a quadrant count to be exact. */
export const LOG_2_PIECES = pieces(2n * oddSeries(3n, 1n), [32, 120]);
export const HALF_PI_PIECES = pieces(HALF_PI, [32, 65, 160]);

export const DIGIT_BASE = 1 << 24;

/** 1/(2 pi) in base 2^24, each digit divided by the base: enough to reduce the largest double with 128 bits to spare. */
export const TURNS_PER_RADIAN_DIGITS = Array.from({ length: 48 }, (_, k) => {
  const digit = ((ONE << BigInt(24 * (k + 1))) / (4n * HALF_PI)) % BigInt(DIGIT_BASE);
  return Number(digit) / DIGIT_BASE;
});

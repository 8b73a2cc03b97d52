import { expect, test } from "vitest";
import { compilePointwise } from "../../../core/kernel/pointwise.js";
import { RandomStream, stageKey } from "../../../core/kernel/random.js";

const COUNT = 100_000;

function draws(seed, stage, draw, units = Array.from({ length: COUNT }, (_, k) => k)) {
  const run = compilePointwise(1, ([unit]) => {
    const random = new RandomStream(stageKey(seed, stage));
    random.start(unit);
    return draw(random);
  });
  return run([units]);
}

const mean = (values, f) => values.reduce((sum, x, k) => sum + f(x, k), 0) / values.length;
/** The correlation of two uniform series, in units of its standard error. */
const zScore = (a, b) => Math.abs(12 * mean(a, (x, k) => (x - 0.5) * (b[k] - 0.5)) * Math.sqrt(a.length));

test("the generator is xoshiro256++", () => {
  const [column] = draws(
    0,
    "",
    (random) => {
      // The first outputs from the state 1, 2, 3, 4, as its authors publish them.
      random.state.setAll([1, 2, 3, 4].map((word) => word * Number.MIN_VALUE));
      const outputs = [41943041n, 58720359n, 3588806011781223n, 3591011842654386n];
      return [
        outputs
          .map((output) => random.bits().xor(output))
          .reduce((a, b) => a.or(b))
          .toReal(),
      ];
    },
    [0],
  );
  expect(column[0]).toBe(0);
});

test("first draws of neighbouring units fill the interval evenly", () => {
  const [u] = draws(1, "test", (random) => [random.uniform()]);
  const bins = new Array(100).fill(0);
  for (const x of u) bins[Math.floor(100 * x)]++;
  const chiSquared = bins.reduce((sum, count) => sum + (count - COUNT / 100) ** 2 / (COUNT / 100), 0);
  expect(Math.abs(chiSquared - 99)).toBeLessThan(4 * Math.sqrt(2 * 99));
});

test("draws are uncorrelated along a stream and between units, seeds and stages", () => {
  const [first, second] = draws(1, "test", (random) => [random.uniform(), random.uniform()]);
  const others = [second, draws(2, "test", (r) => [r.uniform()])[0], draws(1, "other", (r) => [r.uniform()])[0]];
  for (const other of others) expect(zScore(first, other)).toBeLessThan(4);
  for (const lag of [1, 2, 32, 1024]) expect(zScore(first.subarray(lag), first)).toBeLessThan(4);
});

test("normal pairs have the moments of two independent Gaussians", () => {
  const [a, b] = draws(3, "test", (random) => random.normalPair());
  const within = (found, wanted, variance) =>
    expect(Math.abs(found - wanted)).toBeLessThan(4 * Math.sqrt(variance / COUNT));
  for (const values of [a, b]) {
    within(
      mean(values, (x) => x),
      0,
      1,
    );
    within(
      mean(values, (x) => x ** 2),
      1,
      2,
    );
    within(
      mean(values, (x) => x ** 4),
      3,
      96,
    );
  }
  within(
    mean(a, (x, k) => x * b[k]),
    0,
    1,
  );
  within(
    mean(a, (x, k) => (x * b[k]) ** 2),
    1,
    8,
  );
});

test("a unit's stream depends on its number alone, up to the largest", () => {
  const stream = (units) => [...draws(1, "test", (random) => [random.uniform()], units)[0]];
  const [small, large, next] = stream([7, 1e15, 1e15 - 1]);
  expect(stream([1e15, 3, 7])).toEqual([large, expect.any(Number), small]);
  expect(large).not.toBe(next);
});

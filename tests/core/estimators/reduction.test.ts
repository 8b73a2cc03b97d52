import fc from "fast-check";
import { expect, test } from "vitest";
import { addSample, estimate, MOMENTS_PER_COLUMN, mergeMoments } from "../../../core/estimators/moments.js";
import { blockCount, largestNode, Reduction } from "../../../core/estimators/reduction.js";
import { packTally, unpackTally } from "../../../core/estimators/tally.js";
import { expectNear } from "../../support/assertions.js";

function momentsOf(values) {
  const moments = new Float64Array(MOMENTS_PER_COLUMN);
  for (const value of values) addSample(moments, Float64Array.of(value));
  return moments;
}

test("merged moments give the two-pass mean and standard error, even a billion widths from zero", () => {
  const part = fc.array(fc.integer({ min: -1000, max: 1000 }), { maxLength: 20 });
  fc.assert(
    fc.property(part, part, fc.constantFrom(0, 1e12), (left, right, offset) => {
      const all = [...left, ...right];
      fc.pre(all.length > 1);
      const mean = all.reduce((a, b) => a + b) / all.length;
      const variance = all.reduce((sum, x) => sum + (x - mean) ** 2, 0) / (all.length - 1);
      const found = estimate(
        mergeMoments(...[left, right].map((values) => momentsOf(values.map((x) => x + offset)))),
        0,
      );
      expectNear(found.mean, mean + offset, 1e-12 + 1e-15 * offset);
      expectNear(found.stderr, Math.sqrt(variance / all.length), 1e-10);
    }),
  );
});

test("a constant has exactly its value and no error, and absent samples do not count", () => {
  expect(estimate(mergeMoments(momentsOf([0.1, Number.NaN, 0.1, 0.1]), momentsOf([0.1, 0.1, 0.1])), 0)).toEqual({
    mean: 0.1,
    stderr: 0,
  });
  expect(estimate(momentsOf([3]), 0)).toEqual({ mean: 3, stderr: Number.NaN });
  expect(estimate(momentsOf([Number.NaN]), 0).mean).toBeNaN();
});

const shape = {
  sum: { kind: "sum", columns: 1 },
  max: { kind: "max", columns: 1 },
  rows: { kind: "rows", columns: 1 },
};
// Terms of very different sizes, so that any other order of addition shows.
const term = (block) => Math.sin(block + 1) * 10 ** (block % 9);
const tallyOf = (block) => ({
  sum: Float64Array.of(term(block)),
  max: Float64Array.of(term(block)),
  rows: Float64Array.of(block),
});

function reduce(stage, first, size) {
  const reduction = new Reduction(stage);
  for (let block = first; block < first + size; block++) reduction.add({ first: block, size: 1 }, tallyOf(block));
  return reduction.total();
}

test("any cut into leases, arriving in any order, gives the same bits", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 900 }), fc.infiniteStream(fc.nat(40)), (units, choices) => {
      const stage = { units, blockSize: 7, shape };
      const leases = [];
      for (let first = 0; first < blockCount(stage); first += leases.at(-1).size) {
        leases.push({ ...largestNode(stage, first, choices.next().value), order: choices.next().value });
      }
      const reduction = new Reduction(stage);
      for (const lease of leases.sort((a, b) => a.order - b.order))
        reduction.add(lease, reduce(stage, lease.first, lease.size));
      expect(reduction.isComplete).toBe(true);
      expect(reduction.total()).toEqual(reduce(stage, 0, blockCount(stage)));
      expect([...reduction.total().rows]).toEqual([...Array(blockCount(stage)).keys()]);
    }),
  );
});

test("memory follows the logarithm of the number of blocks", () => {
  const reduction = new Reduction({ units: 1e6, blockSize: 1, shape: { sum: shape.sum } });
  for (let first = 0; first < 65_535; first++) reduction.add({ first, size: 1 }, tallyOf(first));
  expect(reduction.subtrees()).toHaveLength(16);
});

test("a tally of the wrong shape is refused", () => {
  expect(unpackTally(shape, 1, packTally(shape, 1, tallyOf(4)))).toEqual(tallyOf(4));
  expect(() => unpackTally(shape, 2, new Float64Array(3))).toThrow(/3 numbers in place of 4/);
  expect(() => packTally(shape, 2, tallyOf(4))).toThrow(/"rows"/);
});

import { expect, test } from "vitest";
import { execute } from "../../worker/execute.js";
import { toyStage } from "../coordinator/simulation.js";

const stage = toyStage(100, 10);
const lease = { id: 1, first: 4, size: 4, segmentSeconds: 0 };
const count = (block) => ({ tally: { sum: Float64Array.of(block.first), units: Float64Array.of(block.count) } });

test("a unit that throws is found within its block and named", () => {
  const run = (block) => {
    if (block.first <= 57 && 57 < block.first + block.count) throw new Error("no luck");
    return count(block);
  };
  expect(execute(run, stage, lease, () => false)).toMatchObject({
    outcome: "failed",
    error: "unit 57 throws: no luck",
  });
});

test("only a lease of one block ends in a segment", () => {
  const run = (block, _, shouldPause) => (shouldPause() ? { state: Float64Array.of(9), progress: 0.5 } : count(block));
  expect(execute(run, stage, lease, () => false)).toMatchObject({
    outcome: "tally",
    numbers: Float64Array.of(40 + 50 + 60 + 70, 40),
  });
  expect(execute(run, stage, { ...lease, size: 1, segmentSeconds: -1 }, () => false)).toMatchObject({
    outcome: "segment",
    progress: 0.5,
  });
  expect(execute(run, stage, lease, () => true)).toMatchObject({ outcome: "abandoned" });
});

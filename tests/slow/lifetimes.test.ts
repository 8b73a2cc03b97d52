/** The error bar of a lifetime against the scatter of many seeds. Friction damps a free momentum at exactly its own rate. */
import { expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { solve } from "../support/solve.js";

const TRUTH = 4;

function misses(state, seeds) {
  const { results } = solve({
    samples: 256,
    beta: 2,
    model: {
      coordinates: { x: { mass: 3 } },
      potential: [
        [0, 0],
        [0, 1],
      ],
    },
    initial: { state, position: [0], momentum: [10] },
    method: { name: "fssh2", friction: 1 / TRUTH },
    time: { step: 0.25, end: 12, every: 0.5 },
    lifetimes: { known: { result: "momentum" }, free: { result: "momentum", limit: "fitted" } },
    scan: { seed: Array.from({ length: seeds }, (_, seed) => seed) },
  });
  return ["known", "free"].map((name) => {
    const { mean, stderr } = results[`lifetime-${name}`];
    return mean.map((lifetime, k) => (lifetime - TRUTH) / stderr[k]);
  });
}

const rootMeanSquare = (values) => Math.sqrt(values.reduce((sum, z) => sum + z * z, 0) / values.length);

test("the jackknife error of a lifetime is the size of its miss", () => {
  for (const z of misses({ adiabatic: 0 }, 80)) {
    expectNear(rootMeanSquare(z), 1, 3 / Math.sqrt(2 * z.length));
  }
});

test("the bound that stands in for it in a mixture is no smaller than the miss", () => {
  const mixture = [0, 1].map((adiabatic) => ({ weight: 1, adiabatic }));
  for (const z of misses({ mixture }, 20)) {
    expect(rootMeanSquare(z)).toBeLessThan(1);
  }
});

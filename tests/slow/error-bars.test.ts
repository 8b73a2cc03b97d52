import { expect, test } from "vitest";
import { resolveJob } from "../support/resolve.js";
import { example, solve } from "../support/solve.js";

test("over 200 seeds, error bars match the spread", () => {
  const job = example("bench-tully", { samples: 300, time: { step: 20, end: 1600 } });
  const resolved = resolveJob(job);
  const scores = Array.from({ length: 200 }, (_, seed) => {
    const { mean, stderr } = solve({ ...resolved.spec, seed }).results["adiabatic-population"];
    return { mean: mean[1][1], stderr: stderr[1][1] };
  });
  const centre = scores.reduce((sum, { mean }) => sum + mean, 0) / 200;
  const chiSquared = scores.reduce((sum, { mean, stderr }) => sum + ((mean - centre) / stderr) ** 2, 0);
  expect(Math.abs(chiSquared - 199)).toBeLessThan(3.5 * Math.sqrt(2 * 199));
});

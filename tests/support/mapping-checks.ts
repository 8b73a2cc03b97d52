import { expect } from "vitest";
import { expectNear } from "./assertions.js";
import { example } from "./solve.js";

export const ivrJob = (options, changes = {}) => {
  const base = example("validation/mqc-ivr-crossing", changes);
  return { ...base, method: { ...base.method, ...options } };
};

/** Within four standard errors, which must be small enough to mean something. */
export function expectWithinErrors({ mean, stderr }, expected, largestError) {
  for (const [k, value] of [expected].flat().entries()) {
    expect([stderr].flat()[k]).toBeLessThan(largestError);
    expectNear([mean].flat()[k], value, 4 * [stderr].flat()[k]);
  }
}

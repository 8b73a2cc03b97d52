import { expect } from "vitest";
import { compared } from "./outcomes.js";

/** Numbers, or nested lists of them, agree within an absolute tolerance. */
export function expectNear(actual, expected, tolerance) {
  const [found, wanted] = [actual, expected].map((value) => (typeof value === "number" ? [value] : [...value].flat(9)));
  expect(found).toHaveLength(wanted.length);
  for (const [k, value] of found.entries()) {
    compared.push({ measured: value, expected: wanted[k], tolerance });
    expect(value).toBeTypeOf("number");
    expect(Math.abs(value - wanted[k]), `${value} against ${wanted[k]} at place ${k}`).toBeLessThanOrEqual(tolerance);
  }
}

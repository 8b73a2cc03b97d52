import { expect, test } from "vitest";
import { evaluate, evaluateAsWritten } from "../../core/formulas/evaluate.js";
import { parseFormula } from "../../core/formulas/parser.js";
import { derivativeBy, independent } from "../../core/kernel/derivative.js";
import { compilePointwise } from "../../core/kernel/pointwise.js";
import { expectNear } from "../support/assertions.js";
import { solve } from "../support/solve.js";

/** The value, the slope and the curvature at each point. */
function expansion(text, points, meaning = evaluate) {
  const columns = compilePointwise(1, ([place]) => {
    const x = independent(place);
    const [value, d] = [meaning(parseFormula(text, ["x"]), new Map([["x", x]])), derivativeBy(x)];
    return [value, d(value), d(d(value))];
  })([points]);
  return points.map((_, k) => columns.map((column) => column[k] + 0));
}

/** Each formula, with what it tends to on the left and on the right. */
const LIMITS = [
  ["1 / cosh(1.3*x)^2", "0", "0"],
  ["cosh(x)^-2", "0", "0"],
  ["exp(2.72*x) / (1 + exp(2.72*x))^2", "0", "0"],
  ["3*exp(x) / (1 + exp(x)) + 2*exp(x) / (1 + exp(x))^2", "0", "3"],
  ["sinh(x) / cosh(x)", "-1", "1"],
  ["x * cosh(x) / sinh(x)", "-x", "x"],
  ["(exp(x) - exp(-x)) / (exp(x) + exp(-x))", "-1", "1"],
  ["1 / (1 + exp(-5*x))", "0", "1"],
  ["x^2 / (1 + exp(x))", "x^2", "0"],
  ["log(1 + exp(2*x))", "0", "2*x"],
  ["log(2*cosh(x))", "-x", "x"],
  ["log(exp(-x^2) + exp(-(x - 1)^2))", "-x^2", "-(x - 1)^2"],
  ["exp(-x^2) / (exp(-x^2) + exp(-(x - 1)^2))", "1", "0"],
  ["exp(2*x) * exp(-x)^2", "1", "1"],
  ["cosh(x) * exp(-x^2)", "0", "0"],
  ["exp(x) * (1 - tanh(x))", "0", "0"],
  ["exp(x) / sqrt(1 + exp(2*x))", "0", "1"],
  ["exp(x) * (1 + exp(2*x))^-0.5", "0", "1"],
  ["atan(exp(x))", "0", "pi / 2"],
  ["tanh(sinh(x))", "-1", "1"],
  ["exp(-exp(x))", "1", "0"],
  ["1 / (1 + max(exp(x), 2))", "1 / 3", "0"],
  ["1 / if(x > 0, cosh(x), 2)", "0.5", "0"],
  ["(1 + exp(x))^-0.3", "1", "0"],
  ["10^x / (1 + 10^x)", "0", "1"],
];

test.each(LIMITS)("%s keeps its limits, in value, slope and curvature", (text, left, right) => {
  // Parts overflow one after the other, the curvature first.
  const far = [130.5, 177, 236, 260, 354.7, 355, 500, 709, 710.2, 746, 761, 3000, 1e6];
  for (const [limit, points] of [
    [left, far.map((x) => -x)],
    [right, far],
  ]) {
    const wanted = expansion(limit, points).flat();
    for (const [k, found] of expansion(text, points).flat().entries()) {
      // A curvature may be the difference of two squared slopes.
      const scale = 1 + (text.includes("x^2") ? points[Math.floor(k / 3)] ** 2 : Math.abs(wanted[k]));
      expectNear(found, wanted[k], 1e-9 * scale);
    }
  }
});

test.each(LIMITS)("%s has the bits of plain arithmetic where nothing overflows", (text) => {
  const points = Array.from(
    { length: 60 },
    (_, k) =>
      (k - 29.3) * (text.includes("exp(-exp") || text.includes("sinh(x))") ? 0.1 : text.includes("x^2") ? 0.4 : 1.5),
  );
  expect(expansion(text, points)).toEqual(expansion(text, points, evaluateAsWritten));
});

test("a formula that does overflow is infinite, and one that is undefined stays so", () => {
  expect(expansion("exp(2*x) / (1 + exp(x))", [800])[0][0]).toBe(Infinity);
  expect(expansion("log(1 - exp(x))", [800])[0][0]).toBeNaN();
});

test.each([
  ["built in", { name: "eckart" }],
  ["in exponentials", { coordinates: { x: { mass: 1061 } }, potential: "0.0624 * exp(2.72*x) / (1 + exp(2.72*x))^2" }],
])("a packet that flies far from an Eckart barrier, %s, is all counted", (_, model) => {
  const { results, warnings } = solve({
    samples: 500,
    model,
    initial: { position: [-8], momentum: [6], width: [1] },
    method: { name: "fssh2" },
    time: { step: 10, end: 100_000 },
  });
  // The share of momenta, 6 +- 0.5, above sqrt(2 m V) = 5.755 is 0.688.
  expectNear(results.transmission.mean[0], 0.688, 3 * results.transmission.stderr[0]);
  expect(results["failed-trajectories"].mean.filter(Boolean)).toEqual([]);
  expect(warnings).toEqual([]);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluate } from "../../../core/formulas/evaluate.js";
import { FormulaError } from "../../../core/formulas/formula.js";
import { parseFormula } from "../../../core/formulas/parser.js";
import { derivativeBy, independent } from "../../../core/kernel/derivative.js";
import { expectNear } from "../../support/assertions.js";
import { compiled } from "../../support/kernels.js";

/** A function of x and y that gives the value, d/dx and d2/dxdy. */
function withSlopes(text) {
  const run = compiled(2, (inputs) => {
    const [x, y] = inputs.map(independent);
    const value = evaluate(parseFormula(text, ["x", "y"]), new Map(Object.entries({ x, y })));
    const slope = derivativeBy(x)(value);
    return [value, slope, derivativeBy(y)(slope)];
  });
  return (x, y) => run([x, y])[0];
}

test.each([
  ["-x^2", -9],
  ["2^3^2", 512],
  ["2**-y", 0.25],
  ["x - y - 1", 0],
  ["x / y / 2", 0.75],
  ["1 + x * y^2", 13],
  ["(-x)^3 + +1", -26],
  ["min(x, y, 2.5) + max(x, y)", 5],
  ["if(x < y, 1, 2) + if(x >= 3, 10, 20)", 12],
  ["sign(y - x) * abs(y - x) + sign(0)", -1],
  ["cos(pi) + .5e1", 4],
  ["if(x > 0, 1, log(-x))", 1],
])("%s is %d at x = 3, y = 2", (text, wanted) => {
  expectNear(withSlopes(text)(3, 2)[0], wanted, 1e-15);
});

/** Formulas that are smooth and of moderate size for x and y between -1 and 1. */
const { smooth } = fc.letrec((tie) => ({
  smooth: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom("x", "y", "0.7", "(x*y)"),
    fc
      .tuple(
        fc.constantFrom(
          "sin(A)",
          "cos(A)",
          "tanh(A)",
          "atan(A)",
          "exp(-(A)^2)",
          "log(2 + (A)^2)",
          "sqrt(1 + (A)^2)",
          "sinh(sin(A))",
          "cosh(cos(A))",
          "abs(-3 - sin(A))",
        ),
        tie("smooth"),
      )
      .map(([f, a]) => f.replace("A", a)),
    fc
      .tuple(
        fc.constantFrom(
          "(A + B)",
          "(A - B)",
          "(A * B)",
          "(A / (2 + sin(B)))",
          "((2 + sin(A))^sin(B))",
          "max(sin(A), -2 - (B)^2)",
          "if(x < 5, A, B)",
        ),
        tie("smooth"),
        tie("smooth"),
      )
      .map(([f, a, b]) => f.replace("A", a).replace("B", b)),
  ),
}));

test("first and mixed second derivatives of random formulas match finite differences", () => {
  const place = fc.integer({ min: -1000, max: 1000 }).map((n) => n / 1000);
  const difference = (f, h = 1e-4) => (8 * (f(h) - f(-h)) - f(2 * h) + f(-2 * h)) / (12 * h);
  fc.assert(
    fc.property(smooth, place, place, (text, x, y) => {
      const f = withSlopes(text);
      const [, slope, mixed] = f(x, y);
      expectNear(
        slope,
        difference((h) => f(x + h, y)[0]),
        1e-8,
      );
      expectNear(
        mixed,
        difference((h) => f(x, y + h)[1]),
        1e-8,
      );
    }),
    { numRuns: 200 },
  );
});

test("slopes stay finite at the tip of a cone and beside a branch that is not defined", () => {
  expect(withSlopes("sqrt(x^2 + y^2)")(0, 0)[1]).toBe(0);
  expect(withSlopes("if(x > 0, sqrt(x), 2*x)")(-1, 0).slice(0, 2)).toEqual([-2, 2]);
});

test.each([
  ["2x", /has "x" at character 2 where an operator/],
  ["(x + 1", /ends where "\)" should be/],
  ["x +* y", /has "\*" at character 4/],
  ["X + 1", /unknown name "X"\. Did you mean "x"\?/],
  ["constructor", /unknown name "constructor"/],
  ["gamma(x)", /unknown function "gamma"/],
  ["x(1 + y)", /For a product, write x\*/],
  ["if(x, 1, 2)", /a comparison/],
  ["exp(x, y)", /has "," at character 6/],
  ["", /is empty/],
  [`${"(".repeat(500)}x${")".repeat(500)}`, /nested over 100/],
  ["sum(i, 1, 1e9, x)", /over 2000000 symbols/],
])("a bad formula is explained: case %#", (text, message) => {
  expect(() => parseFormula(text, ["x", "y"])).toThrow(message);
});

test("the longest formula allowed can be evaluated and differentiated", () => {
  expectNear(withSlopes(`${"x+".repeat(1498)}y*x`)(1, 2), [1500, 1500, 1], 0);
});

test("any text is either a formula or a FormulaError", () => {
  const piece = fc.oneof(
    fc.constantFrom(..."()+-*/^,<xy1. ", "if", "exp", "min", "1e9", "**", ..."−²⁻×dπ≤"),
    fc.string({ unit: "binary", maxLength: 2 }),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 12 }), (pieces) => {
      try {
        return "kind" in parseFormula(pieces.join(""), ["x", "y"]);
      } catch (error) {
        return error instanceof FormulaError;
      }
    }),
    { numRuns: 5000 },
  );
});

test.each([
  ["−x² × y⁻¹", "-x^2 * y^-1"],
  ["1d-3·x + 2D2", "1e-3*x + 2e2"],
  ["EXP(–Pi*x) + Max(x, π)", "exp(-pi*x) + max(x, pi)"],
  ["IF(x ≤ y, 1, 2)", "if(x <= y, 1, 2)"],
])("%s is read as %s", (pasted, typed) => {
  expect(parseFormula(pasted, ["x", "y"])).toEqual(parseFormula(typed, ["x", "y"]));
});

test("what could be the user's name is not taken for one of ours", () => {
  expect(() => parseFormula("2d-3", ["d"])).toThrow(/could be your name or an exponent/);
  expect(() => parseFormula("PI", ["Pi"])).toThrow(/unknown name "PI". Did you mean "Pi"/);
  expect(parseFormula("π", ["π"])).toEqual({ kind: "name", name: "π" });
});

test("a tree that is written with the fewest parentheses is read back as that tree", () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 5 },
      fc.record({ kind: fc.constant("number"), value: fc.double({ min: 0, max: 1e300, noNaN: true }) }),
      fc.record({ kind: fc.constant("name"), name: fc.constantFrom("x", "X", "ω_1") }),
      fc.record({ kind: fc.constant("unary"), op: fc.constantFrom("-", "exp"), operand: tie("tree") }),
      fc.record({
        kind: fc.constant("binary"),
        op: fc.constantFrom(..."+-*/^"),
        left: tie("tree"),
        right: tie("tree"),
      }),
    ),
  }));
  const RANKS = { "+": 1, "-": 1, "*": 2, "/": 2, "^": 4 };
  const written = (node, least = 0) => {
    const { kind, op } = node;
    if (kind === "number" || kind === "name") return String(node.value ?? node.name);
    if (op === "exp") return `exp(${written(node.operand)})`;
    const rank = kind === "unary" ? 3 : RANKS[op];
    const [left, right] = op === "^" ? [5, 3] : [rank, rank + 1];
    const text =
      kind === "unary"
        ? `-${written(node.operand, 3)}`
        : `${written(node.left, left)} ${op} ${written(node.right, right)}`;
    return rank < least ? `(${text})` : text;
  };
  fc.assert(
    fc.property(tree, (formula) => void expect(parseFormula(written(formula), ["x", "X", "ω_1"])).toEqual(formula)),
    { numRuns: 1000 },
  );
});

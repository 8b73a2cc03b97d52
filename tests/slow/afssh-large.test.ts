/** A-FSSH on complex states and on many, which take other code than a small real model. */
import { expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { final, solve } from "../support/solve.js";

/** A fan of diabats that the packet crosses one after the other. Those beyond `coupled` lie far above, on their own. */
function fan(coupled, { states = coupled, isComplex = false, idle = 0 } = {}) {
  const element = (m, n) => {
    if (Math.max(m, n) >= coupled) return m === n ? 0.06 + 0.0002 * m : 0;
    return m === n ? `${0.01 - 0.005 * m} * tanh(x) + ${0.001 * m} * (1 + y + x)` : `0.002 * exp(-x^2 / ${1 + m + n})`;
  };
  const matrix = (part) =>
    Array.from({ length: states }, (_, m) =>
      Array.from({ length: states }, (_, n) => element(m, n) && `(${element(m, n)}) * ${part(m * m - n * n)}`),
    );
  const names = ["x", "y", ...Array.from({ length: idle }, (_, k) => `z${k}`)];
  const padded = (...values) => names.map((_, k) => values[k] ?? 0);
  return {
    samples: 16,
    model: {
      coordinates: Object.fromEntries(names.map((name) => [name, { mass: 2000 }])),
      common: "0.005 * y^2",
      ...(isComplex ? { potential: matrix(Math.cos), imaginary: matrix(Math.sin) } : { potential: matrix(() => 1) }),
    },
    initial: { state: { adiabatic: 0 }, position: padded(-2.5, 0.5), momentum: padded(18) },
    time: { step: 5, end: 2000 },
  };
}

function expectSame(one, other, options = {}) {
  const [a, b] = [one, other].map((job) => solve({ ...job, method: { name: "afssh", ...options } }));
  for (const name of ["diabatic-population", "amplitude-population", "momentum"])
    expectNear(final(b, name).slice(0, 2), final(a, name).slice(0, 2), 1e-8);
  for (const name of ["hops", "collapses"]) {
    expect(a.results[name].mean).toBeGreaterThan(0);
    expect(b.results[name].mean).toBe(a.results[name].mean);
  }
}

test.each([
  [2, {}],
  [3, { protocol: "original" }],
  [3, { couplings: "finite-difference" }],
  [5, {}],
  [5, { states: 3 }],
])("constant phases change no hop and no collapse among %i states with %j", (states, options) => {
  expectSame(fan(states), fan(states, { isComplex: true }), options);
});

test("coordinates that nothing depends on change nothing", () => {
  expectSame(fan(3), fan(3, { isComplex: true, idle: 18 }));
});

test("nor do states that nothing couples to and that are not kept, of which there may be 128", () => {
  expectSame(fan(3), fan(3, { states: 128 }), { states: 3 });
});

test("a chain with a bath on each site hops alike in loops and written out, through its refined steps too", () => {
  const sites = [...Array(18).keys()];
  const matrix = (part) =>
    sites.map((m) =>
      sites.map((n) => (m === n ? 0.3 * Math.sin(7 * m) : -0.1 * (Math.abs(m - n) === 1)) * part(m - n) + 0),
    );
  const [a, b] = [{ potential: matrix(() => 1) }, { potential: matrix(Math.cos), imaginary: matrix(Math.sin) }].map(
    (parts) =>
      solve({
        samples: 8,
        model: { ...parts, baths: [{ state: "each", frequencies: [0.5], couplings: [0.2] }] },
        beta: 1,
        initial: { state: { diabatic: 9 } },
        method: { name: "afssh", "energy-threshold": 1e-4 },
        time: { step: 0.1, end: 3 },
      }),
  );
  expectNear(final(b, "diabatic-population"), final(a, "diabatic-population"), 1e-8);
  for (const name of ["hops", "refined-steps"]) {
    expect(a.results[name].mean).toBeGreaterThan(0);
    expect(b.results[name].mean).toBe(a.results[name].mean);
  }
});

import { expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { solve } from "../support/solve.js";

test("the error bar of quapi's rate is the spread between seeds, and covers the golden rule", () => {
  const job = {
    samples: 12,
    temperature: "300 K",
    model: { name: "kc-a3", parameters: { coupling: 2e-5 } },
    time: { step: 100, end: 600 },
  };
  const method = {
    name: "quapi",
    positions: { from: -3.4, to: 3.4, points: 34 },
    sweeps: 200,
    draws: 100,
    "burn-in": 20,
  };
  const { mean, stderr } = solve({ ...job, method, scan: { seed: [...Array(60).keys()] } }).results.rate;
  const [[golden]] = solve({ ...job, method: { name: "rate-theory", theories: ["quantum-golden-rule"] } }).results.rate
    .mean;
  const scores = mean.map((rate, k) => (rate - golden) / stderr[k]);
  // With 60 seeds the root mean square has a spread of 0.09.
  expectNear(Math.hypot(...scores) / Math.sqrt(scores.length), 1, 0.3);
  expect(scores.filter((score) => Math.abs(score) < 2).length).toBeGreaterThanOrEqual(52);
});

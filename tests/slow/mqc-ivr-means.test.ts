/** The means over time of mqc-ivr against the wave packet. */
import { expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { solve } from "../support/solve.js";

/** An oscillator of mass and frequency 1, which the two states pull apart with this force. */
const job = (force, more) => ({
  model: {
    coordinates: { x: { mass: 1 } },
    common: "x^2/2",
    potential: [
      [`0.5 + ${force} * x`, 1],
      [1, `-0.5 - ${force} * x`],
    ],
  },
  initial: { state: { diabatic: 0 }, position: [1], momentum: [0.5], width: [0.6] },
  time: { step: 0.05, end: 2, every: 0.5 },
  ...more,
});

const WAVE = {
  method: { name: "wavepacket", grid: [{ from: -32, to: 32, points: 512 }] },
  time: { step: 0.005, end: 2, every: 0.5 },
};
const MEANS = ["diabatic-population", "diabatic-coherence", "position", "momentum", "observable"];
const observables = {
  both: "x + 2 * p_x",
  dipole: [
    [0, "x"],
    ["x", 0],
  ],
  upper: { states: [0] },
};

function expectAgreement(found, exact, names, largestError) {
  for (const name of names) {
    const [mean, stderr, truth] = [found.results[name].mean, found.results[name].stderr, exact.results[name].mean].map(
      (numbers) => numbers.flat(9),
    );
    expect(Math.max(...stderr)).toBeLessThan(largestError);
    for (const [k, value] of mean.entries()) expectNear(value, truth[k], 4 * stderr[k] + 1e-3);
  }
}

test.each([{ estimator: "husimi" }, { filter: 2 }])(
  "with %j, electrons and nuclei that do not interact have their exact means",
  (options) => {
    const method = { name: "mqc-ivr", ...options };
    expectAgreement(
      solve(job(0, { samples: 40_000, method, observables })),
      solve(job(0, { ...WAVE, observables })),
      MEANS,
      0.06,
    );
  },
);

test("without a filter, coupled ones have the means and the distributions of the wave packet", () => {
  const distributions = { x: { of: "x", from: -3, to: 3, bins: 6 }, p: { of: "p_x", from: -3, to: 3, bins: 6 } };
  const own = { observables, distributions };
  const [exact, weak, classical] = [
    WAVE,
    {
      samples: 1_000_000,
      method: { name: "mqc-ivr", filter: 0, "momentum-distribution": { from: 0, to: 1, points: 2 } },
    },
    { samples: 20_000, method: { name: "mqc-ivr", estimator: "husimi" } },
  ].map((more) => solve(job(0.5, { ...more, ...own })));
  const names = [...MEANS, "distribution-x", "distribution-p"];
  expectAgreement(weak, exact, names, 0.12);
  // The classical limit is far off, so the agreement needs the interference.
  expect(() => expectAgreement(classical, exact, ["diabatic-population"], 0.1)).toThrow();
});

import { expect, test } from "vitest";
import { MedianBins } from "../../../core/estimators/medians.js";
import { SignedSums } from "../../../core/estimators/signed-sums.js";
import { expectNear } from "../../support/assertions.js";

test("a signed mean is the ratio of the totals, even where a chain's own signs cancel", () => {
  const sums = new SignedSums([{ name: "x", axes: [] }], true);
  const chains = [
    [
      [1, 2],
      [1, 4],
    ],
    [
      [1, 5],
      [-1, 1],
    ],
    [
      [1, 3],
      [1, 1],
    ],
  ];
  const rows = chains.map((samples) => {
    const row = new Float64Array(sums.columns);
    for (const [sign, x] of samples) {
      sums.add(row, 0, sign, 1);
      sums.add(row, sums.startOf("x"), sign * x, x);
    }
    return row;
  });
  const { x, "biased-x": biased, "mean-sign": sign } = sums.results(rows);
  expectNear([x.mean, biased.mean, sign.mean], [14 / 4, 16 / 6, 4 / 6], 1e-15);
  // Leaving out each chain in turn gives 4, 2.5 and 5.
  expectNear([x.stderr, sign.stderr], [Math.sqrt((2 / 3) * (19 / 6)), 1 / 3], 1e-15);
});

test("the median of a Cauchy distribution has the error pi / (2 sqrt(n)), and one beyond the bins has no value", () => {
  const bins = new MedianBins(-1, 1, 200);
  const medianAbout = (centre) => {
    const counts = new Float64Array(bins.columns);
    for (let k = 0.5; k < 10_000; k++) counts[bins.columnOf(centre + Math.tan(Math.PI * (k / 10_000 - 0.5)))]++;
    return bins.estimate(counts);
  };
  expectNear(Object.values(medianAbout(0.303)), [0.303, Math.PI / 200], 5e-4);
  expect([medianAbout(2).mean, medianAbout(-2).mean]).toEqual([Number.NaN, Number.NaN]);
});

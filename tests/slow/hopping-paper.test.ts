/** The full checks of surface hopping against values computed independently. */
import { describe, expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { meanDeviation, paperJob, referenceCurve, referenceRows, secondPopulation } from "../support/paper-models.js";
import { solve } from "../support/solve.js";

test.each([
  ["tully1", 0.005],
  ["tully2", 0.003],
  ["lvc2d", 0.012],
  ["well2d", 0.069],
  ["modelx", 0.009],
])("converged FSSH-2 on %s follows its reference curve, which lies %d from the exact one", (key, wanted) => {
  const curve = secondPopulation(solve(paperJob(key, "fssh2", 128)));
  // On Tully's models that distance is itself sampling noise, and so only a bound.
  const deviation = meanDeviation(curve, referenceCurve(key, "exact_P2"));
  if (wanted > 0.005) expectNear(deviation, wanted, 0.005);
  else expect(deviation).toBeLessThan(wanted + 0.005);
  expectNear(curve, referenceCurve(key, "fssh2_P2"), 0.02);
  expectNear(curve.at(-1), referenceCurve(key, "fssh2_P2").at(-1), key === "lvc2d" ? 0.006 : 0.02);
});

test.each([
  ["well2d", 0.2201],
  ["lvc2d", 0.0297],
])("the exact solver on %s ends at %d, with no warning", (key, wanted) => {
  const document = solve(paperJob(key, "wavepacket", 25));
  expectNear(secondPopulation(document).at(-1), wanted, 0.001);
  expect(document.warnings).toEqual([]);
});

test.each(["tully1", "tully2", "lvc2d", "well2d", "modelx"])("the time-step study on %s", (key) => {
  const converged = referenceCurve(key, "fssh2_P2");
  for (const row of referenceRows("fssh2-substeps").filter(({ model }) => model === key)) {
    for (const method of ["fssh", "fssh2"]) {
      const curve = secondPopulation(solve(paperJob(key, method, row.substeps)));
      if (key === "lvc2d" && method === "fssh2" && row.fssh2_deviation > 0.015) {
        // At these long steps the reference frustrates hops that a crossing within the step has paid for. We must do better.
        expect(meanDeviation(curve, converged)).toBeLessThan(row.fssh2_deviation);
        continue;
      }
      // Each side has a standard error of up to 0.005 at every time.
      expectNear(meanDeviation(curve, converged), row[`${method}_deviation`], 0.015);
      expectNear(curve.at(-1), row[`${method}_final`], 0.025);
    }
  }
});

describe.each(referenceRows("fssh2-tully"))("Tully's model $model at momentum $k", (row) => {
  const { model, k } = row;
  const scattering = (method, steps) => {
    const { results } = solve({
      samples: 10_000,
      model: { name: `tully-${model}` },
      initial: { state: { adiabatic: 0 }, position: [-15], momentum: [k], width: [10 / k] },
      method,
      time: { step: 80_000 / k / steps, end: 80_000 / k },
    });
    return [...results.transmission.mean, ...results.reflection.mean];
  };
  const wanted = (prefix) => ["T1", "T2", "R1", "R2"].map((channel) => row[`${prefix}_${channel}`]);

  test("hopping", () => {
    const expected = wanted("fssh2");
    for (const [channel, share] of scattering({ name: "fssh2" }, 1600).entries()) {
      // The reference has 20,000 trajectories, and a channel that either side misses has a few at most.
      const error = Math.sqrt(expected[channel] * (1 - expected[channel]) * (1 / 10_000 + 1 / 20_000));
      expectNear(share, expected[channel], Math.min(0.02, 4 * error + 4e-4));
    }
  });

  test("exact", () => {
    const grid = [model === 3 ? { from: -60, to: 140, points: 4096 } : { from: -60, to: 60, points: 2560 }];
    expectNear(
      scattering({ name: "wavepacket", grid }, k <= 12 ? 3000 : Math.round(80_000 / k / 1.5)),
      wanted("exact"),
      2e-4,
    );
  });
});

import { describe, expect, test } from "vitest";
import { expectNear } from "../../support/assertions.js";
import { resolveJob } from "../../support/resolve.js";
import { solve } from "../../support/solve.js";

const GRID = { grid: [{ from: -8, to: 8, points: 64 }] };
const METHODS = [
  { name: "fssh" },
  { name: "fssh2" },
  { name: "afssh", decoherence: false },
  { name: "ehrenfest" },
  { name: "mmst", split: "traceless" },
  { name: "spin-mapping" },
  { name: "spin-mapping", sampling: "full" },
  { name: "spin-path-integral", beads: 2, "energy-correction": false },
  { name: "wavepacket", ...GRID },
];

/** A coherent state of an oscillator, beside two states whose constant matrix is sigma_x + sigma_z/2. */
const separable = {
  samples: 6000,
  model: {
    coordinates: { x: { mass: 1 } },
    common: "x^2/2",
    potential: [
      [0.5, 1],
      [1, -0.5],
    ],
  },
  initial: { state: { diabatic: 0 }, position: [1], momentum: [0], width: [Math.SQRT1_2] },
  observables: {
    square: "x^2",
    kinetic: "p_x^2 / 2",
    sum: "(x + p_x) / 2 - 1",
    sx: [
      [0, 1],
      [1, 0],
    ],
    both: [
      ["x", 0],
      [0, "p_x"],
    ],
  },
  time: { step: 0.01, end: 1, every: 0.5 },
};

function exact(t) {
  const w = Math.sqrt(1.25);
  const [x, p, sin, cos] = [Math.cos(t), -Math.sin(t), Math.sin(w * t), Math.cos(w * t)];
  // c_0 = cos - i sin / (2 w), and c_1 = -i sin / w.
  const [second, coherence] = [(sin / w) ** 2, [sin ** 2 / (2 * w * w), (sin * cos) / w]];
  return {
    observable: [x * x + 0.5, (p * p + 0.5) / 2, (x + p) / 2 - 1, 2 * coherence[0], x * (1 - second) + p * second],
    "diabatic-coherence": coherence,
  };
}

test.each(METHODS)("%j gives the exact observables and coherence of a separable model", (method) => {
  const { results } = solve({ ...separable, method });
  expect(results.observable.axes[1]).toEqual({ name: "name", values: Object.keys(separable.observables) });
  for (const name of ["observable", "diabatic-coherence"]) {
    const [mean, stderr] = [results[name].mean.flat(2), results[name].stderr.flat(2)];
    const expected = [0, 0.5, 1].flatMap((t) => exact(t)[name]);
    expect(Math.max(...stderr)).toBeLessThan(0.04);
    for (const [k, value] of expected.entries()) expectNear(mean[k], value, 4 * stderr[k] + 1e-4);
  }
});

test.each(["fssh2", "ehrenfest", "mmst", "qcle-trotter"])(
  "with five states and a bath, the observables of %s are sums of its other results",
  (name) => {
    const matrix = (element) => [0, 1, 2, 3, 4].map((m) => [0, 1, 2, 3, 4].map((n) => element(m, n)));
    const { results } = solve({
      samples: 64,
      beta: 1,
      model: {
        coordinates: { q: { mass: 2 } },
        potential: matrix((m, n) => (m === n ? `q^2 + ${m / 2} * (q + 1)` : 0.3 / Math.abs(m - n))),
        baths: [{ state: 1, frequencies: [0.7, 1.1], couplings: [0.2, 0.3] }],
      },
      initial: { state: { diabatic: 1 }, position: [0], width: [0.5] },
      observables: {
        q: "q",
        pair: matrix((m, n) => Number(m === n && m < 2)),
        mix: matrix((m, n) => Number(m * n === 3)),
      },
      method: { name },
      time: { step: 0.05, end: 1 },
    });
    const last = (result) => results[result].mean.at(-1);
    const [first, second] = last("diabatic-population");
    const place = results["diabatic-coherence"].axes[1].values.indexOf("1 3");
    expectNear(
      last("observable"),
      [last("position")[0], first + second, 2 * last("diabatic-coherence")[place][0]],
      1e-12,
    );
  },
);

test("a yield is the sum of the transmissions", () => {
  const { results } = solve({
    model: { name: "tully-3" },
    initial: { state: { adiabatic: 0 }, position: [-12], momentum: [12], width: [1] },
    observables: { product: "if(x > 0, 1, 0)" },
    method: { name: "fssh2" },
    time: { step: 20, end: 5000 },
  });
  const [[share], [lower, upper]] = [results.observable.mean.at(-1), results.transmission.mean];
  expect(share * (1 - share)).toBeGreaterThan(0.1);
  expectNear(share, lower + upper, 1e-12);
});

describe("a job is refused", () => {
  test.each([
    [{ name: "wavepacket", ...GRID }, { mixed: "1 + x * p_x" }, /observables.mixed has a term in both x and p_x/],
    [{ name: "fssh2" }, { slip: "y + 1" }, /observables.slip uses the unknown name "y"/],
    [{ name: "mmst" }, { small: [[1]] }, /observables.small has the wrong size/],
    [{ name: "mmst", sampling: "thermal" }, { x: "x" }, /observables follow an initial state/],
    [{ name: "mqc-ivr", estimator: "all-pairs" }, { x: "x" }, /all-pairs, which gives the final momenta alone/],
  ])("by %j for %j", (method, observables, message) => {
    expect(() => resolveJob({ ...separable, beta: 1, method, observables })).toThrow(message);
  });
});

test("a job whose output has no room for the coherence runs without it", () => {
  const time = { step: 0.01, end: 600, every: 0.01 };
  const job = resolveJob({
    ...separable,
    observables: undefined,
    method: { name: "fssh2" },
    time: { ...time, end: 500 },
  });
  expect(job.method.plan(job).next().value.shape).not.toHaveProperty("diabatic-coherence");
  expect(() => resolveJob({ ...job.spec, time })).toThrow(/time.every gives 60001 output times/);
});

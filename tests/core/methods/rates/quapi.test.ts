import { expect, test } from "vitest";
import { Influence } from "../../../../core/methods/rates/quapi/influence.js";
import { expectNear } from "../../../support/assertions.js";
import { misses, withinErrors } from "../../../support/comparisons.js";
import { passes } from "../../../support/outcomes.js";
import { solve } from "../../../support/solve.js";
import { changed } from "../../../support/validation-jobs.js";

const times = (a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
const sine = ([x, y]) => [Math.sin(x) * Math.cosh(y), Math.cos(x) * Math.sinh(y)];
const cosine = ([x, y]) => sine([x + Math.PI / 2, y]);
const added = (terms) => terms.reduce((a, b) => [a[0] + b[0], a[1] + b[1]]);

/** The exponent of Eqs. 34 to 36 for one mode, on a ring of 2 N sites. `factor` multiplies Eq. 36. */
function paperExponent(ring, w, c, time, beta, factor) {
  const slices = ring.length / 2;
  const along = (k) => [(time * Math.min(k, 2 * slices - k)) / slices, (-beta * k) / (2 * slices)];
  const halves = (from) => Array.from({ length: slices }, (_, k) => from + k + 0.5);
  const t = [0, ...halves(0), slices, ...halves(slices), 2 * slices].map(along);
  const s = [...ring.slice(0, slices + 1), ...ring.slice(slices), ring[0]];
  const half = (...terms) => times(added(terms), [w / 2, 0]);
  const minus = (z) => times(z, [-1, 0]);
  const width = (k) => sine(half(t[k + 1], minus(t[k])));
  const element = (k, n) =>
    k === n
      ? times(width(k), sine(half(t[k + 1], minus(t[k]), [0, beta])))
      : [width(k), width(n), cosine(half(t[k + 1], t[k], minus(t[n + 1]), minus(t[n]), [0, beta])), [factor, 0]].reduce(
          times,
        );
  const strength = (c * c) / (w ** 3 * Math.sinh((beta * w) / 2));
  return added(s.flatMap((_, k) => s.slice(0, k + 1).map((_, n) => times(element(k, n), [strength * s[k] * s[n], 0]))));
}

test("the influence is that of Eqs. 34 to 36 with a factor 2, without which a constant path would feel the bath", () => {
  const [w, c, time, beta] = [1.3, 0.8, 2.1, 1.7];
  const matrix = new Influence([{ frequencies: [w], couplings: [c] }], beta, 3).matrix(time);
  const exponent = (s) =>
    matrix.map((part) => part.flatMap((row, m) => row.map((a, n) => (a * s[m] * s[n]) / 2)).reduce((a, b) => a + b));
  const [path, constant] = [[0.3, -1, 0.5, 2, 0.1, -0.7], Array(6).fill(1.5)];
  expectNear(exponent(path), paperExponent(path, w, c, time, beta, 2), 1e-12);
  expectNear([exponent(constant), paperExponent(constant, w, c, time, beta, 2)], [0, 0, 0, 0], 1e-12);
  expect(Math.hypot(...paperExponent(constant, w, c, time, beta, 1))).toBeGreaterThan(0.1);
});

test("the factors of all pairs of sites multiply to the influence of Eqs. 34 to 36", () => {
  const [w, c, time, beta, points, spacing] = [1.3, 0.8, 2.1, 1.7, 5, 0.4];
  const { re, im } = new Influence([{ frequencies: [w], couplings: [c] }], beta, 3).pairFactors(time, points, spacing);
  const path = [1, 0, 3, 4, 2, 0];
  const places = path.flatMap((point, m) =>
    path.slice(0, m).map((other, n) => (m * path.length + n) * points + Math.abs(point - other)),
  );
  const positions = path.map((point) => point * spacing);
  const [decay, phase] = paperExponent(positions, w, c, time, beta, 2);
  const expected = times([Math.exp(-decay), 0], [Math.cos(phase), -Math.sin(phase)]);
  expectNear(places.map((k) => [re[k], im[k]]).reduce(times), expected, 1e-12);
});

const job = (settings = {}) =>
  changed(
    {
      samples: 16,
      temperature: "300 K",
      model: { name: "kc-a3", parameters: { coupling: 2e-5 } },
      method: {
        name: "quapi",
        positions: { from: -3.4, to: 3.4, points: 34 },
        sweeps: 500,
        draws: 1000,
        "burn-in": 20,
      },
      time: { step: 100, end: 500, every: 100 },
    },
    settings,
  );

const correlationRows = ({ results: { "flux-correlation": flux } }, expected, margin) =>
  expected.map((value, k) =>
    withinErrors({ measured: flux.mean[k], error: flux.stderr[k] }, value, { margin, sigmas: 4 }),
  );

test("in a strong bath, a weak coupling gives the golden rule, and not the rate without the bath", () => {
  const strong = job({
    "model.parameters.friction": 10,
    "model.parameters.epsilon": 0.005,
    "method.slices": 6,
    "method.positions.points": 44,
  });
  const golden = (friction) =>
    solve(
      changed(strong, {
        method: { name: "rate-theory", theories: ["quantum-golden-rule"] },
        "model.parameters.friction": friction,
      }),
    ).results;
  const [document, damped, free] = [solve(strong), golden(10), golden(0)];
  const [expected] = damped["flux-correlation"].mean;
  expect(misses(correlationRows(document, expected, 0.02 * expected[0]))).toEqual([]);
  expect(correlationRows(document, free["flux-correlation"].mean[0], 0.02 * expected[0]).every(passes)).toBe(false);
  expectNear(document.results.rate.mean / damped.rate.mean[0][0], 1, 0.08);
});

test("a strong coupling between wells in one place gives Rabi oscillations, and no plateau", () => {
  const model = {
    coordinates: { s: { mass: 1 } },
    common: "s^2/2",
    potential: [
      [0.3, 0.8],
      [0.8, -0.3],
    ],
    baths: [{ coordinate: "s", frequencies: [1], couplings: [0.5] }],
  };
  const grid = { from: -5, to: 5, points: 24 };
  const document = solve(
    job({
      model,
      temperature: undefined,
      beta: 1.5,
      "method.positions": grid,
      "method.slices": 2,
      "method.sweeps": 1500,
      time: { step: 0.4, end: 1.2, every: 0.4 },
    }),
  );
  const expected = [0, 0.4, 0.8, 1.2].map(
    (t) => 2 * 0.64 * Math.cos(2 * Math.hypot(0.3, 0.8) * t) * Math.exp(1.5 * 0.3),
  );
  expect(misses(correlationRows(document, expected, 0.01))).toEqual([]);
  expect(document.results["flux-correlation"].stderr[2]).toBeLessThan(0.05);
  expect(document.warnings.join()).toMatch(/plateau/);
});

test("pausing a chain changes no bit", () => {
  const long = job({
    samples: 1,
    "method.sweeps": 10_500,
    "method.draws": 10_500,
    "method.slices": 2,
    time: { step: 100, end: 100 },
  });
  expect(solve(long, { pause: true })).toEqual(solve(long));
});

test("a rate that is lost in the noise, a coarse grid and a narrow one are reported", () => {
  const { warnings } = solve(
    job({
      "model.parameters.epsilon": 0.04,
      "method.sweeps": 50,
      "method.draws": 50,
      "method.positions": { from: -1.6, to: 1.6, points: 10 },
    }),
  );
  for (const message of [/cannot be told from 0/, /more points/, /Widen method.positions/])
    expect(warnings.join()).toMatch(message);
});

test.each([
  [{ model: { name: "electron-sb2" } }, /1 state and 2 coordinates. For a light particle, use method.diabatise/],
  [{ "model.baths": [{ state: 0, frequencies: [1], couplings: [1] }] }, /every bath on a coordinate/],
  [{ "model.parameters.coupling": 0 }, /not coupled/],
  [{ temperature: "0 K" }, /temperature is 0/],
  [{ "time.step": 0.1 }, /5000 times/],
])("%j is refused", (settings, message) => {
  expect(() => solve(job(settings))).toThrow(message);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { wasmBackend } from "../../../core/kernel/kernel.js";
import { fitDecay } from "../../../core/numerics/decay.js";
import { expectNear } from "../../support/assertions.js";
import { resolveJob } from "../../support/resolve.js";
import { final, solve } from "../../support/solve.js";

const tully = {
  samples: 4000,
  model: { name: "tully-1" },
  initial: { state: { adiabatic: 0 }, position: [-7], momentum: [20], width: [1] },
  method: { name: "fssh2" },
  time: { step: 5, end: 1400, every: 700 },
};

test("on Tully's first model hopping has the wave packet's distributions, and a yield equals the transmission", () => {
  const own = {
    observables: { passed: "if(x > 0, 1, 0)" },
    distributions: {
      speed: { of: "p_x", from: 15.5, to: 22.5, bins: 14 },
      place: { of: "x", from: 2, to: 11, bins: 10 },
    },
  };
  const hopping = solve({ ...tully, ...own });
  const exact = solve({ ...tully, ...own, method: { name: "wavepacket", grid: [{ from: -24, to: 24, points: 512 }] } });
  for (const [name, width] of [
    ["speed", 0.5],
    ["place", 0.9],
  ]) {
    const [found, wanted] = [hopping, exact].map((document) =>
      final(document, `distribution-${name}`).map((density) => density * width),
    );
    expectNear(found, wanted, 0.025);
    expectNear(
      wanted.reduce((a, b) => a + b),
      1,
      0.005,
    );
  }
  expect(hopping.results.observable.axes[1].values).toEqual(["passed"]);
  expectNear(final(hopping, "observable"), [hopping.results.transmission.mean.reduce((a, b) => a + b)], 1e-12);
  expect(hopping.results["distribution-speed"].dimension).toEqual({ momentum: -1 });
});

test("a group of states has the sum of their populations, with an error of its own", () => {
  const model = {
    ring: { sites: 3, hopping: 0.3 },
    labels: ["S1", "T1(a)", "T1(b)"],
    baths: [{ state: "each", frequencies: [1], couplings: [1] }],
  };
  const observables = { triplet: { states: ["T1"] }, all: { states: [0, 1, 2] } };
  const { results } = solve({
    samples: 32,
    beta: 1,
    model,
    observables,
    initial: { state: { diabatic: 0 } },
    method: { name: "ehrenfest" },
    time: { step: 0.1, end: 3 },
  });
  const { mean, stderr } = results["diabatic-population"];
  expectNear(results.observable.mean[1], [mean[1][1] + mean[1][2], 1], 1e-12);
  expectNear(results.observable.stderr[1], [stderr[1][0], 0], 1e-12);
  expect(() => resolveJob({ ...tully, observables: { odd: { states: [2] } } })).toThrow(/is 2, which is no state/);
});

test("output.results gives those results, with the same numbers, and the diagnostics that are single numbers", () => {
  const job = { ...tully, samples: 64 };
  const [all, few] = [job, { ...job, output: { results: ["Transmission"] } }].map((each) => solve(each).results);
  expect(few.transmission.mean).toEqual(all.transmission.mean);
  expect(Object.keys(few).filter((name) => few[name].role === "answer")).toEqual(["transmission"]);
  expect(few["failed-trajectories"]).toBeDefined();
  expect(() => resolveJob({ ...job, output: { results: ["transmision"] } })).toThrow(/Did you mean "transmission"/);
});

test("an exponential is fitted exactly, with or without its limit", () => {
  const number = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(number(0.01, 2), number(0.2, 3), number(-1, 1), fc.constantFrom(1, -1), (rate, size, limit, sign) => {
      const values = Array.from({ length: 20 }, (_, k) => limit + sign * size * Math.exp(-rate * k));
      for (const known of [limit, undefined]) expectNear(fitDecay(values, known).rate / rate, 1, 1e-7);
    }),
    { numRuns: 20 },
  );
});

test.each(["ehrenfest", "fssh2"])(
  "friction in %s damps the momentum at its rate, which a lifetime finds, and leaves kT",
  (name) => {
    const { results, warnings } = solve({
      samples: 2000,
      beta: 2,
      model: {
        coordinates: { x: { mass: 3 } },
        potential: [
          [0, 0],
          [0, 1],
        ],
      },
      initial: { state: { adiabatic: 0 }, position: [0], momentum: [10] },
      method: { name, friction: 0.25 },
      time: { step: 0.1, end: 24, every: 0.5 },
      lifetimes: { p: { result: "momentum", to: 12 } },
    });
    const lifetime = results["lifetime-p"];
    expectNear(lifetime.mean, 4, 4 * lifetime.stderr);
    expect(lifetime.stderr).toBeLessThan(0.04);
    expectNear(results.energy.mean.at(-1), 1 / 4, 4 * results.energy.stderr.at(-1));
    expect(results["largest-energy-drift"].mean).toBeLessThan(1e-10);
    expect(warnings).toEqual([]);
  },
);

test("a curve that is no exponential is said to be none", () => {
  const job = {
    model: {
      potential: [
        [0, 0.1],
        [0.1, 0],
      ],
    },
    initial: { state: { diabatic: 0 } },
    method: { name: "ehrenfest" },
    time: { step: 1, end: 15, every: 1 },
  };
  const lifetimes = { donor: { result: "diabatic-population", at: { state: 0 } } };
  expect(solve({ ...job, lifetimes }).warnings.join()).toMatch(/no single exponential/);
  expect(() => resolveJob({ ...job, lifetimes: { donor: { result: "diabatic-population" } } })).toThrow(
    /Give its state/,
  );
});

test.each(["fssh2", "ehrenfest"])("the trajectories that are followed in %s are those of the ensemble", (name) => {
  const written = { ...tully, samples: 11, method: { name } };
  const job = resolveJob(written);
  const trajectories = [...job.method.follow(job).trajectories(11, wasmBackend)].filter(Boolean);
  const document = solve(written);
  const mean = (value) => trajectories.reduce((sum, each) => sum + value(each), 0) / 11;
  expectNear(
    [0, 1].map((k) => mean(({ rows }) => rows[2][k])),
    [final(document, "position"), final(document, "momentum")],
    1e-12,
  );
  if (name === "fssh2")
    expectNear(
      mean(({ hops }) => hops.filter(({ to }) => to !== undefined).length),
      document.results.hops.mean,
      1e-12,
    );
});

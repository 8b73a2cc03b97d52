/** What the whole family promises: the same bits through any pause, and a clear refusal of what it cannot do. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { JobError } from "../../../../core/job/errors.js";
import { exampleWith } from "../../../support/comparisons.js";
import { resolveJob } from "../../../support/resolve.js";
import { outcomeOf } from "../../../support/solve.js";

const short = (step, steps) => ({ step, end: steps * step, every: (steps * step) / 2 });

test.each([
  ["qcle-trotter", { samples: 40, "time.step": 1e-4 }],
  ["qcle-trotter", { "method.exhaustive": true, "time.step": 0.25 }],
  [
    "qcle-series",
    { samples: 40, "method.operator": "difference", "method.sequences": "weighted", "method.times": "nested" },
  ],
  ["qcle-threads", { samples: 20, "method.group": 10, "method.threads": 50, time: short(0.05, 6) }],
  ["qcle-grid", { time: short(0.05, 6) }],
  ["semiclassical-liouville", { "method.points": 6, time: short(5, 6) }],
  ["laser-pulse", { samples: 33, "time.end": "300 fs" }],
])("pausing %s changes no bit, and a fresh worker can go on: %j", (name, settings) => {
  const job = resolveJob(exampleWith(name, settings));
  let pauses = 0;
  const prepare = (...args) => {
    const runners = [0, 1].map(() => job.method.prepare(...args));
    return (block, state, shouldPause) => runners[state ? ++pauses % 2 : 0](block, state, shouldPause);
  };
  expect(outcomeOf(job, { pause: true, method: { ...job.method, prepare } })).toEqual(outcomeOf(job));
  expect(pauses).toBeGreaterThan(0);
});

test.each([
  ["qcle-trotter", { samples: 8, time: short(0.25, 4) }],
  ["qcle-series", { samples: 8, "method.order": 1, time: short(0.05, 2) }],
  ["qcle-force-basis", { samples: 8, time: short(0.05, 2) }],
  ["qcle-threads", { samples: 10, "method.group": 10, time: short(0.05, 2) }],
  ["qcle-grid", { time: short(0.05, 2) }],
  ["semiclassical-liouville", { "method.points": 6, time: short(5, 2) }],
  ["decide", { samples: 8, time: short(0.05, 2) }],
])("%s measures a projector as its population, under either spelling of observables", (name, settings) => {
  const [current, earlier] = ["observables", "method.observables"].map((key) =>
    outcomeOf(
      resolveJob(
        exampleWith(name, {
          ...settings,
          observables: undefined,
          [key]: {
            first: [
              [1, 0],
              [0, 0],
            ],
          },
        }),
      ),
    ),
  );
  expect(earlier).toEqual(current);
  expect(current.results.observable.mean).toEqual(
    current.results["diabatic-population"].mean.filter((_, k) => k % 2 === 0),
  );
});

const NOT_COMMUTING = {
  coordinates: { a: { mass: 1 }, b: { mass: 1 } },
  potential: [
    ["a", "b"],
    ["b", "-a"],
  ],
};

test.each([
  ["qcle-trotter", { "method.slice": 0.3 }, /method.slice must divide time.every.*Try 0.333/],
  ["qcle-trotter", { "method.filter": 0.5 }, /method.filter is 0.5, but must be a bound of 1 or more, or none/],
  ["qcle-trotter", { "method.exhaustive": true, "initial.width": [1, 1] }, /needs one fixed phase point/],
  ["qcle-trotter", { "method.exhaustive": true, "method.slice": 0.1 }, /trees of 4.6e\+18 branches.*years on one core/],
  [
    "qcle-trotter",
    {
      observables: {
        o: [
          [1, "a"],
          [0, 1],
        ],
      },
    },
    /observables.o.1.0 differs from element 0.1/,
  ],
  ["qcle-trotter", { "method.observables": { o: "p_c" } }, /method.observables.o .*p_c/],
  ["qcle-trotter", { "method.momentum-width": [1, 1] }, /needs initial.width/],
  ["qcle-trotter", { model: NOT_COMMUTING, method: { name: "qcle-force-basis" } }, /do not commute/],
  ["qcle-trotter", { method: { name: "qcle-threads" } }, /takes 1 named coordinate, and this model has 2/],
  ["qcle-trotter", { method: { name: "decide" } }, /written as modes under model.baths/],
  [
    "qcle-series",
    { "method.order": 20, "method.operator": "difference" },
    /method.order gives trees of 3.7e\+15 branches.*years/,
  ],
  ["qcle-series", { "method.sample-shares": [1, 1] }, /one for each order from 0 to 3/],
  ["qcle-series", { "method.probe": { position: [], momentum: [] } }, /cannot name a point of a bath/],
  ["qcle-grid", { "method.probe.position": [11] }, /lies outside the grid/],
  ["qcle-grid", { "method.probe.states": [0, 2] }, /Count from 0 to 1/],
  ["qcle-grid", { initial: { position: [0] } }, /both describe the start/],
  ["qcle-grid", { "method.grid": [{ from: -10, to: 10, points: 1e7 }] }, /needs .* GB/],
  ["semiclassical-liouville", { "initial.width": undefined }, /initial.width is missing/],
  [
    "semiclassical-liouville",
    { model: { coordinates: { x: { mass: 1 } }, potential: "x" } },
    /takes 2 states, and this model has 1/,
  ],
])("%s with %j is refused", (name, settings, message) => {
  expect(() => resolveJob(exampleWith(name, settings))).toThrow(message);
});

test("any value for any option is accepted or gets a JobError", () => {
  const places = ["qcle-trotter", "qcle-series", "qcle-grid", "semiclassical-liouville", "decide"].flatMap((name) =>
    Object.keys(resolveJob(exampleWith(name)).method.options.shape).map((key) => [name, `method.${key}`]),
  );
  const value = fc.constantFrom(
    null,
    0,
    -1,
    100,
    1e300,
    1e-300,
    0.5,
    "",
    "x",
    [],
    {},
    [[]],
    [1e300],
    { o: [[]] },
    true,
  );
  fc.assert(
    fc.property(fc.constantFrom(...places), value, ([name, path], replacement) => {
      try {
        resolveJob(exampleWith(name, { [path]: replacement }));
      } catch (error) {
        if (!(error instanceof JobError)) throw error;
        expect(error.message).not.toMatch(/Invalid input|is undefined|\[object|NaN/);
      }
    }),
    { numRuns: 400 },
  );
});

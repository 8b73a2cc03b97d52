import { expect, test } from "vitest";
import { addSample, estimate } from "../../core/estimators/moments.js";
import { emptyTally } from "../../core/estimators/tally.js";
import { CalculationError } from "../../core/job/errors.js";
import { section } from "../../core/job/fields.js";
import { resolveJob } from "../../core/study/resolve.js";
import { expectNear } from "../support/assertions.js";
import { resolveStudy } from "../support/resolve.js";
import { example, outcomeOf, solve } from "../support/solve.js";

const tully = example("bench-tully", { samples: 1e6, time: { step: 20, end: 2000, every: 1000 } });
const used = ({ results }) => results["samples-used"].mean;

/** A rate in small: fixed windows, a solve, releases that take its answer, and pairs that depend on every release. */
function staged(sampleOf, target, { samples = 1e6, fewest = 0 } = {}) {
  const computed = { windows: [], releases: [], pairs: [] };
  const shape = { moments: { kind: "moments", columns: 1 } };
  const stage = (name, units, input = undefined) => ({
    name,
    units,
    input,
    shape,
    unitName: name,
    blockSize: 50,
    stepsPerUnit: 1,
    operationsPerStep: 1,
  });
  const method = {
    name: "staged",
    options: section("an option", {}),
    takes: { problem: "rate" },
    forecast: () => [],
    *plan({ spec }) {
      const solved = estimate((yield stage("windows", 10)).moments, 0).mean;
      const { mean, stderr } = estimate((yield stage("releases", spec.samples, Float64Array.of(solved))).moments, 0);
      if (spec.samples < fewest) throw new CalculationError("Too few.");
      yield stage("pairs", 2, Float64Array.of(spec.samples));
      return { results: { rate: { axes: [], mean: [mean], stderr: [stderr] } }, warnings: [] };
    },
    prepare:
      (_, { name }) =>
      (block) => {
        const tally = emptyTally(shape);
        for (let unit = block.first; unit < block.first + block.count; unit++) {
          computed[name].push(unit);
          addSample(tally.moments, Float64Array.of(sampleOf(unit)));
        }
        return { tally };
      },
  };
  const job = resolveJob(
    { samples, target: { result: "rate", ...target }, model: { name: "tully-1" }, method: { name: "staged" } },
    [method],
  );
  const { results, warnings } = outcomeOf(job);
  return { computed, warnings, used: results["samples-used"].mean[0], rate: results.rate };
}

test("a plan of several stages computes each full block once, and stops within a rung of the samples that it needs", () => {
  // Values of 0 and 2 have a standard deviation of 1, so an error of 0.01 takes 10,000.
  const { computed, used, rate, warnings } = staged((unit) => 2 * (unit % 2), { stderr: 0.01 });
  expect([used, warnings]).toEqual([10_240, []]);
  expect(computed.windows).toEqual([...Array(10).keys()]);
  // Rounds end at 64 and 1024, and the next starts where the last full block of 50 ended.
  const from = (first, end) => [...Array(end).keys()].slice(first);
  expect(computed.releases).toEqual([...from(0, 64), ...from(50, 1024), ...from(1000, used)]);
  expect(computed.pairs).toEqual([0, 1, 0, 1, 0, 1]);
  expectNear([rate.mean[0], rate.stderr[0]], [1, 1 / Math.sqrt(used - 1)], 1e-12);
  expect(staged((unit) => 200 * (unit % 2), { relative: 0.01 }).used).toBe(used);
});

test("an error of 0 is never taken for success", () => {
  const rare = (unit) => Number(unit % 3000 === 2999);
  expect(staged(rare, { stderr: 0.1 }).used).toBe(4096);
  expect(staged(rare, { stderr: 0.1 }, { samples: 2000 })).toMatchObject({
    used: 2000,
    warnings: [expect.stringMatching(/no sample of rate differed/)],
  });
});

test("a round that is too small to give a result is followed by a larger one", () => {
  expect(staged((unit) => unit % 2, { stderr: 1 }, { fewest: 500 }).used).toBe(1024);
  expect(() => staged((unit) => unit % 2, { stderr: 1 }, { fewest: 500, samples: 300 })).toThrow("Too few.");
});

test("a misspelt result that cannot be known ahead ends the run after its first round", () => {
  expect(() => staged((unit) => unit % 2, { result: "rote", stderr: 1e-9 })).toThrow(
    /Did you mean "rate"\? The work done so far is kept/,
  );
});

test("the cap gives a warning with the samples that would be needed", () => {
  expect(staged((unit) => 2 * (unit % 2), { stderr: 0.01 }, { samples: 1000 })).toMatchObject({
    used: 1000,
    warnings: [
      expect.stringMatching(/not met within the cap of 1000 samples: the error of rate is 0.032.*about 10000/),
    ],
  });
});

test("the results are those of a plain run with as many samples", () => {
  const document = solve({ ...tully, target: { result: "Transmission", stderr: 0.01, at: { state: 1 } } });
  const plain = solve({ ...tully, samples: used(document) });
  // A share of 1/2 needs 2,500.
  expect(used(document)).toBe(2560);
  for (const [name, { mean, stderr }] of Object.entries(plain.results)) {
    expectNear([document.results[name].mean, document.results[name].stderr], [mean, stderr], 1e-11);
  }
});

test("a later stage that takes the rows of every trajectory gets them all, in order", () => {
  const job = example("mqc-ivr", { samples: 100, time: { step: 20, end: 200 } });
  const [rounds, plain] = [{ ...job, target: { result: "momentum-distribution", stderr: 1e-9 } }, job].map(
    (written) => solve(written).results["momentum-distribution"],
  );
  expect(rounds).toEqual(plain);
});

test("each point of a scan stops by itself, at the place on the axes that it names, and an exact one at once", () => {
  const exact = { name: "wavepacket", grid: [{ from: -20, to: 20, points: 512 }] };
  const document = solve({
    ...tully,
    initial: { ...tully.initial, width: [1] },
    target: { result: "adiabatic-population", stderr: 0.02, at: { time: "last", state: 1 } },
    scan: [{}, { "target.stderr": 0.04 }, { "target.at.time": "0 fs", samples: 100 }, { method: exact }],
  });
  expect(used(document)).toEqual([640, 160, 100, 0]);
  expect(document.warnings).toEqual([expect.stringMatching(/^At target.at.time = 0 fs.*no sample/)]);
});

test.each([
  [{ result: "transmision", stderr: 1 }, /target.result is "transmision", .* Did you mean "transmission"\?/],
  [{ result: "position", stderr: 1, at: { state: 0 } }, /target.at.state is not an axis of position/],
  [{ result: "position", stderr: 1, at: { time: 7 } }, /is 7, which is not on that axis. Choose from: 0, 1000, 2000/],
  [{ result: "position" }, /exactly one of stderr and relative/],
  [{ result: "position", stderr: 0 }, /must be greater than 0/],
])("the target %j is refused before anything runs", (target, message) => {
  expect(() => resolveStudy({ ...tully, target })).toThrow(message);
});

test.each([
  "qcle-trotter",
  "qcle-series",
  "mqc-ivr",
  "mmst",
  "spin-path-integral",
  "electron-transfer",
  "qcle-threads",
])("a misspelt result of %s is refused early too", (name) => {
  expect(() => resolveStudy(example(name, { target: { result: "nonesuch", stderr: 1 } }))).toThrow(/does not give/);
});

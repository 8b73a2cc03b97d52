import fc from "fast-check";
import { expect, test } from "vitest";
import { JobError } from "../../core/job/errors.js";
import { withValue } from "../../core/job/paths.js";
import { resolveStudy } from "../support/resolve.js";
import { EXAMPLES, example, solve } from "../support/solve.js";

const small = example("bench-tully", { samples: 50 });
const specsOf = (study) => study.points.map(({ job }) => job.spec);

test.each(EXAMPLES)("the resolved job of %s is a valid job that resolves to itself", (name) => {
  const study = resolveStudy(example(name));
  const again = resolveStudy(JSON.parse(JSON.stringify(study.spec)));
  expect(again.spec).toEqual(study.spec);
  expect(specsOf(again)).toEqual(specsOf(study));
});

test("the resolved job has every default, in atomic units", () => {
  const { spec } = resolveStudy({
    model: { name: "tully-1" },
    initial: { state: { adiabatic: 0 }, position: ["-1 bohr"] },
    method: { name: "fssh" },
    time: { step: 1, end: 2 },
  });
  expect(spec).toMatchObject({
    seed: 0,
    samples: 1000,
    model: { parameters: { A: 0.01, mass: 2000 } },
    initial: { position: [-1], momentum: [0] },
    method: { rescale: "coupling", frustrated: "keep" },
    time: { every: 2 },
  });
});

test("each path of a scan adds a leading axis, and each point equals the job run alone", () => {
  const { results } = solve({ ...small, scan: { "initial.momentum.0": [10, 20, "30 au"], seed: [1, 2] } });
  const { axes, mean } = results["adiabatic-population"];
  expect(axes.slice(0, 2)).toEqual([
    { name: "initial.momentum.0", values: [10, 20, 30] },
    { name: "seed", values: [1, 2] },
  ]);
  expect(mean[1][0]).toEqual(solve(small).results["adiabatic-population"].mean);
  expect(mean[1][1]).not.toEqual(mean[1][0]);
});

test("a result whose axes differ between points, or that some lack, is stored per point", () => {
  const { results } = solve({ ...small, scan: [{ "time.end": 400 }, { "time.end": 600, "method.name": "ehrenfest" }] });
  expect(results.transmission.axes.map(({ name }) => name)).toEqual(["point", "state"]);
  expect(results.position.points.map(({ mean }) => mean.length)).toEqual([3, 4]);
  expect(results.hops.points[1]).toBeNull();
});

test("a scan over models and methods keeps the defaults of one out of the other", () => {
  const study = resolveStudy({
    ...small,
    scan: { "model.name": ["tully-1", "tully-2"], "method.name": ["fssh2", "ehrenfest"] },
  });
  expect(specsOf(resolveStudy(study.spec))).toEqual(specsOf(study));
  expect(specsOf(study).map(({ model }) => model.parameters.A)).toEqual([0.01, 0.01, 0.1, 0.1]);
});

function pathsIn(value, path = []) {
  const keys = typeof value === "object" && value !== null ? Object.keys(value) : [];
  return [path, ...keys.flatMap((key) => pathsIn(value[key], [...path, Array.isArray(value) ? Number(key) : key]))];
}

test("a job with any value in any place is accepted or gets a JobError", () => {
  const places = ["own-model", "exciton", "wavepacket", "step-study", "bench-spin-boson"].flatMap((name) => {
    const job = example(name);
    return pathsIn(job)
      .filter((path) => path.every((key) => typeof key !== "number" || key < 2))
      .map((path) => [job, path]);
  });
  const value = fc.oneof(
    fc.constantFrom(undefined, null, 0, -1, 1e300, 0.5, Number.NaN, "", "x", [], {}, [[]], true),
    fc.jsonValue({ maxDepth: 2 }),
  );
  fc.assert(
    fc.property(fc.constantFrom(...places), value, ([job, path], replacement) => {
      try {
        return resolveStudy(withValue(job, path, replacement)).points.length > 0;
      } catch (error) {
        if (!(error instanceof JobError)) throw error;
        expect(error.message).not.toMatch(/Invalid input|is undefined|\[object/);
        return true;
      }
    }),
    { numRuns: 2500 },
  );
});

test("a scan over the whole of time keeps its axis apart from that of the results", () => {
  const { results } = solve({ ...small, scan: { time: [5, 10].map((step) => ({ step, end: 20 })) } });
  expect(results.energy.axes.map(({ name }) => name)).toEqual(["scan.time", "time"]);
});

test("in a scan of method.name each method takes its own options, and one that none has is refused", () => {
  const job = example("hopping-against-exact");
  const methods = specsOf(resolveStudy(job)).map(({ method }) => method);
  expect([methods[0], methods.at(-1)].map((method) => [method.name, "rescale" in method, "grid" in method])).toEqual([
    ["fssh2", true, false],
    ["wavepacket", false, true],
  ]);
  expect(() => resolveStudy(withValue(job, ["method", "beads"], 4))).toThrow(/method.beads is not an option of fssh2/);
});

test("null in a scan removes a key", () => {
  const study = resolveStudy({ ...small, beta: 1, scan: [{}, { beta: null, temperature: "300 K" }] });
  expect(specsOf(study).map(({ beta, temperature }) => [beta, temperature])).toEqual([
    [1, undefined],
    [undefined, "300 K"],
  ]);
  expect(specsOf(resolveStudy(study.spec))).toEqual(specsOf(study));
});

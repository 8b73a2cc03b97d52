import { describe, expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { HOST_WIDTHS, native, TOOLCHAIN } from "../support/kernels.js";
import { ladderJob } from "../support/large-models.js";
import { resolveStudy } from "../support/resolve.js";
import { EXAMPLES, example, final, outcomeOf, solve } from "../support/solve.js";

/** The points of a scan that differ in model or method. Those that differ in numbers alone run the same code. */
function distinctJobs(written) {
  const jobs = resolveStudy({ ...written, samples: 75 }).points.map(({ job }) => job);
  return [...new Map(jobs.map((job) => [`${job.spec.model.name} ${job.method.name}`, job])).values()];
}

const CASES = [
  ...EXAMPLES.map((name) => [name, example(name)]),
  [
    "own-model by other methods",
    example("own-model", { scan: { method: [{ name: "fssh" }, { name: "ehrenfest", order: 4 }] } }),
  ],
  ["exciton by hopping", example("exciton", { method: { name: "fssh2", rescale: "momentum", frustrated: "reverse" } })],
];

describe.skipIf(!TOOLCHAIN)("both back ends give the same bits at every width of this processor", () => {
  test.each(CASES)("%s", (_, written) => {
    for (const job of distinctJobs(written)) {
      const wanted = outcomeOf(job);
      for (const width of HOST_WIDTHS) expect(outcomeOf(job, { backends: [native(width)] })).toEqual(wanted);
    }
  });
});

test.each(["fssh", "fssh2", "ehrenfest"])(
  "a model of twenty states runs with %s, and keeps norm and energy",
  (name) => {
    const document = solve({ ...ladderJob(20), samples: 32, method: { name } });
    expectNear(
      final(document, "diabatic-population").reduce((a, b) => a + b),
      1,
      1e-10,
    );
    expect(final(document, "diabatic-population")[10]).toBeLessThan(0.99);
    expect(document.results["largest-energy-drift"].mean).toBeLessThan(1e-5);
  },
);

test("the largest model allowed compiles and runs", () => {
  const document = solve({ ...ladderJob(32), samples: 2, method: { name: "fssh" }, time: { step: 5, end: 10 } });
  expectNear(
    final(document, "diabatic-population").reduce((a, b) => a + b),
    1,
    1e-10,
  );
});

import { expect, test } from "vitest";
import { schedule, sizeOf } from "../../../core/kernel/schedule.js";
import { expectNear } from "../../support/assertions.js";
import { resolveJob } from "../../support/resolve.js";
import { final, solve } from "../../support/solve.js";

const range = (length) => [...Array(length).keys()];
const total = (values) => values.reduce((a, b) => a + b, 0);

// The steps reach each degree of the polynomial, several substeps, and the eigenvectors.
test.each([
  [200, 0.01],
  [40, 0.05],
  [40, 0.2],
  [40, 0.5],
  [40, 3],
  [6, 600],
])("a charge spreads on a bare ring of %i sites as plane waves say, at a step of %f", (sites, step) => {
  const end = Math.max(3, step);
  const document = solve({
    model: { ring: { sites, hopping: -1 } },
    initial: { state: { diabatic: 0 } },
    method: { name: "ehrenfest" },
    time: { step, end },
    output: { results: ["diabatic-population"] },
  });
  const waves = range(sites).map((k) => (2 * Math.PI * k) / sites);
  const exact = range(sites).map((n) =>
    total(
      [Math.cos, Math.sin].map((part) => (total(waves.map((k) => part(k * n + 2 * end * Math.cos(k)))) / sites) ** 2),
    ),
  );
  expectNear(final(document, "diabatic-population"), exact, 1e-11);
});

/** Three states in two modes and a bath, beside states and modes that nothing couples them to. */
function vibronic(moreStates, moreModes) {
  const core = [
    ["0.3 * x", "0.2 + 0.1 * y", "0.05 * sin(x)"],
    ["0.2 + 0.1 * y", "0.5 - 0.4 * x + 0.1 * x * y", "0.15"],
    ["0.05 * sin(x)", "0.15", "1 + 0.2 * y^2"],
  ];
  const states = range(3 + moreStates);
  const idle = range(moreModes).map((k) => `z${k}`);
  return {
    samples: 16,
    beta: 2,
    model: {
      coordinates: Object.fromEntries(["x", "y", ...idle].map((name) => [name, { mass: 4 }])),
      common: ["x^2", "(y - 0.2)^2", ...idle.map((name) => `${name}^2`)].join(" + "),
      potential: states.map((m) => states.map((n) => core[m]?.[n] ?? (m === n ? 9 + m : 0))),
      baths: [{ state: 1, frequencies: [0.7, 1.3], couplings: [0.2, 0.1] }],
    },
    initial: {
      state: { diabatic: 1 },
      position: [0.4, -0.3, ...idle.map(() => 0)],
      momentum: [1, 0.5, ...idle.map(() => 0)],
    },
    time: { step: 0.1, end: 8 },
  };
}

test.each([
  { name: "ehrenfest", order: 4 },
  { name: "mmst", "zero-point": 0 },
  { name: "fssh2" },
  { name: "fssh", decoherence: "energy" },
])("%j does on the tables of a large model what it does with the matrix written out", (method) => {
  const [small, large] = [vibronic(0, 0), vibronic(3, 17)].map((job) => {
    // The states that are added draw random phases, so mapping starts from fixed variables.
    const variables = method.name === "mmst" && {
      "mapping-variables": job.model.potential.map((_, n) => (n < 3 ? [0.8, 0.1 * n] : [0, 0])),
    };
    return solve({ ...job, method: { ...method, ...variables } });
  });
  for (const name of ["diabatic-population", "adiabatic-population", "position", "momentum"]) {
    const expected = final(small, name);
    expectNear(final(large, name).slice(0, expected.length), expected, 1e-9);
  }
  expectNear(final(large, "energy"), final(small, "energy"), 1e-9);
  if (method.name.startsWith("fssh")) expect(small.results.hops.mean).toBeGreaterThan(0.2);
});

test.each(["spin-mapping", "mmst"])("%s with a zero point moves alike with many coordinates and with few", (name) => {
  const [small, large] = [0, 17].map((modes) => solve({ ...vibronic(0, modes), method: { name, sampling: "full" } }));
  expectNear(final(large, "diabatic-coherence"), final(small, "diabatic-coherence"), 1e-9);
  expectNear(final(large, "energy"), final(small, "energy"), 1e-9);
});

test.each([
  ["ehrenfest", 100, 1000],
  ["spin-mapping", 100, 1000],
  ["fssh2", 40, 120],
])("the code of %s is no longer for %i sites than for %i", (name, ...sizes) => {
  const [few, many] = sizes.map((sites) => {
    const baths = [{ state: "each", frequencies: [0.5], couplings: [0.5] }];
    const job = resolveJob({
      beta: 1,
      model: { ring: { sites, hopping: -1 }, baths },
      initial: { state: { diabatic: 0 } },
      method: { name },
      time: { step: 0.02, end: 1 },
    });
    let size = 0;
    const compile = ({ entries, slots }) => {
      size = total(entries.map((entry) => sizeOf(schedule(entry))));
      return { image: { tileLanes: 32, slots, constants: [] }, link: () => new Map() };
    };
    job.method.prepare(job, job.method.plan(job).next().value, {
      compile,
      load: (image) => ({ image, link: () => new Map() }),
    });
    return size;
  });
  expect(many).toBeLessThanOrEqual(1.05 * few);
  expect(many).toBeGreaterThan(0);
});

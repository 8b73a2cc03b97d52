import { expect, test } from "vitest";
import { checkTaken } from "../../../core/dynamics/takes.js";
import { withDerivative } from "../../../core/kernel/derivative.js";
import { LaneArray } from "../../../core/kernel/memory.js";
import { real } from "../../../core/kernel/values.js";
import { LocalPotential } from "../../../core/models/potential/potential.js";
import { expectNear } from "../../support/assertions.js";
import { METHODS, resolveJob } from "../../support/resolve.js";
import { outcomeOf } from "../../support/solve.js";

const coordinates = { x: { mass: 1 } };
const plain = {
  coordinates,
  common: "x^2/2",
  potential: [
    ["x/2", "0.2*cos(x)"],
    ["0.2*cos(x)", "-x/2"],
  ],
};
const imaginary = [
  [0, 0.1],
  [-0.1, 0],
];
const bath = { state: 0, frequencies: [1], couplings: [0.1] };
const three = [
  ["x^2", 0.1, 0],
  [0.1, "x^2 + 1", 0.1],
  [0, 0.1, "x^2 + 2"],
];
const MODELS = {
  "one surface": { coordinates, potential: "x^2/2" },
  "a bath": { ...plain, baths: [bath] },
  "three states": { coordinates, potential: three },
  complex: { ...plain, imaginary },
  "complex with a bath": { ...plain, imaginary, baths: [bath] },
  driven: { ...plain, time: "t", common: "x^2/2 + x*sin(t)" },
  "driven with no coordinate": {
    time: "t",
    potential: [
      [0, "sin(t)"],
      ["sin(t)", 1],
    ],
  },
};
const jobOf = (model, method) => ({
  samples: 8,
  beta: 1,
  model,
  initial: { state: { diabatic: 0 }, ...(model.coordinates && { position: [0.5], momentum: [1], width: [0.7] }) },
  method,
  time: { step: 0.05, end: 0.5 },
});

function refusalOf(job) {
  try {
    resolveJob(job);
    return undefined;
  } catch (error) {
    return error.path.join(".") === "method.name" ? error.message : undefined;
  }
}

test.each(Object.entries(MODELS))("for %s, a refusal names only methods that take the job", (_, model) => {
  const named = METHODS.flatMap(({ name }) => {
    const advice = refusalOf(jobOf(model, { name }))?.replace(`is ${name},`, "") ?? "";
    return advice.split(/[\s,.:]+/).filter((word) => METHODS.some((other) => other.name === word));
  });
  expect(named.length > 0).toBe(true);
  for (const name of new Set(named)) expect(resolveJob(jobOf(model, { name })).method.name).toBe(name);
});

test("a refusal says what is beyond the method, and who takes it", () => {
  const refusal = (model, name) => refusalOf(jobOf(MODELS[model], { name }));
  expect(refusal("complex with a bath", "qcle-trotter")).toMatch(
    /cannot treat a complex potential. Choose from: fssh, fssh2, .*mmst, spin-mapping/,
  );
  expect(refusal("three states", "single-switch")).toMatch(
    /takes 2 or 4 states, and this model has 3 states. Choose from: fssh, /,
  );
  expect(refusal("a bath", "wavepacket")).toMatch(/cannot treat a bath/);
  expect(refusal("driven", "qcle-trotter")).toMatch(/time-dependent potential. Choose from: fssh, /);
  const ring = { ring: { sites: 200, hopping: -1 } };
  expect(refusalOf(jobOf(ring, { name: "fssh2" }))).toMatch(
    /takes 1 to 128 states, and this model has 200 states. Choose from: ehrenfest, /,
  );
});

/** A kind of potential whose values and slopes arrive through memory, as those of a table or another program would. */
function opaque(model) {
  const throughMemory = (value) => {
    const cell = new LaneArray(1, "scratch");
    cell.set(0, value);
    return cell.get(0);
  };
  const at = (position) => {
    const local = new LocalPotential({ ...model, baths: [] }, position);
    const hidden = (value) => {
      const slopes = local.gradientOf(value).map(throughMemory);
      return withDerivative(throughMemory(value), ...slopes.map((slope, k) => [position[k], () => slope]));
    };
    const matrix = local.matrix.map((row) => row.map(hidden));
    return { common: hidden(local.common), matrix, imaginary: matrix.map((row) => row.map(() => real(0))) };
  };
  return { ...model, potential: { isComplex: false, isDriven: false, derivatives: 1, at } };
}

test.each([
  ...["fssh", "fssh2", "afssh", "ehrenfest", "mmst", "spin-mapping", "qcle-trotter"].map((name) => [
    { name },
    MODELS["a bath"],
  ]),
  [{ name: "single-switch" }, plain],
  [{ name: "wavepacket", grid: [{ from: -8, to: 8, points: 32 }] }, plain],
  [{ name: "mean-field-rpmd", beads: 2, trajectories: 2, "burn-in": 10 }, plain],
])("%j gives the same on a potential that is no formula", (method, model) => {
  const job = resolveJob(jobOf(model, method));
  const [typed, hidden] = [job.model, opaque(job.model)].map((each) => outcomeOf({ ...job, model: each }).results);
  for (const name of ["position", "diabatic-population"]) expectNear(hidden[name].mean, typed[name].mean, 1e-10);
});

test("such a potential is refused by a method that needs Hessians", () => {
  const { model, method } = resolveJob(jobOf(plain, { name: "mqc-ivr" }));
  expect(() => checkTaken(method.takes, opaque(model), false)).toThrow(/needs Hessians/);
});

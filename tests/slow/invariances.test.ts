/** What must not matter does not, for every method that takes a model of several states. docs/checking.md lists the exceptions. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { loadMethods } from "../../core/methods/registry.js";
import { expectNear } from "../support/assertions.js";
import { besideAnother, CHANGES, jobOf, problems, unitsOf, withHeavyNucleus } from "../support/small-models.js";
import { solve } from "../support/solve.js";

const axis = (unit, from, to, points) => ({ from: unit(from), to: unit(to), points });
const grid = (points) => (problem) => {
  const { length } = unitsOf(problem);
  const free = problem.isFree ? [axis(length, -8, 10, 32)] : [];
  return { grid: [axis(length, problem.origin - 5, problem.origin + 5, points), ...free] };
};
const phaseSpace = (points) => (problem) => {
  const { momentum } = unitsOf(problem);
  const free = problem.isFree ? [axis(momentum, -1, 5, 8)] : [];
  return { ...grid(points)(problem), "momentum-grid": [axis(momentum, -4, 14, points), ...free] };
};
const chains = { isThermal: true, samples: 32, options: () => ({ beads: 4, sweeps: 1000 }) };

const [BLOCKS, HEAVY] = ["uncoupled blocks", "heavy nucleus"];
const because = (reason, ...names) => Object.fromEntries(names.map((name) => [name, reason]));

/** `lacks` has what a method lacks by its nature, with the reason. */
const METHODS = {
  // Tully's probability is of first order in the step.
  fssh: { step: 0.005, samples: 2000 },
  fssh2: {},
  mash: { samples: 8000 },
  "multi-state-mash": {},
  "ring-polymer-hopping": { isWarm: true, step: 0.01, samples: 1000, options: () => ({ beads: 2, form: "bead" }) },
  afssh: { options: (problem) => ({ "energy-threshold": unitsOf(problem).energy(1e-4) }) },
  "single-switch": { samples: 500, lacks: because("Landau-Zener transitions need no amplitudes", HEAVY) },
  "eulerian-hopping": { options: phaseSpace(40) },
  ehrenfest: { samples: 1000 },
  adiabatic: {
    state: { adiabatic: 0 },
    samples: 500,
    lacks: because("it keeps to one surface by its number", "uncoupled state", "two copies", BLOCKS, HEAVY),
  },
  mmst: {},
  "spin-mapping": {},
  sqc: {},
  pldm: { samples: 8000 },
  "spin-pldm": { samples: 8000 },
  "spin-path-integral": { options: () => ({ beads: 2 }) },
  "mqc-ivr": {
    samples: 1000,
    lacks: because("every state's oscillator has zero-point energy", "uncoupled state", "two copies"),
    reads: ["momentum-distribution"],
    options: (problem) => ({ estimator: "husimi", "momentum-distribution": axis(unitsOf(problem).momentum, 3, 7, 3) }),
  },
  "qcle-trotter": { end: 1, samples: 8000 },
  "qcle-series": {
    end: 0.5,
    step: 0.05,
    samples: 500,
    options: () => ({ order: 2, operator: "jump", "time-points": 1 }),
    lacks: because("the series is cut at an order", HEAVY),
  },
  "qcle-force-basis": { end: 0.5, samples: 8000 },
  "qcle-threads": { end: 0.5, step: 0.05, samples: 160, options: () => ({ threads: 100, group: 10 }) },
  "qcle-grid": { options: phaseSpace(48) },
  "semiclassical-liouville": { options: () => ({ points: 12 }) },
  decide: { asBath: true, samples: 1000 },
  heom: { asBath: "density", options: () => ({ depth: 5, terms: 1, tolerance: 1 }) },
  wavepacket: { options: grid(64) },
  dvr: { isThermal: true, options: grid(64) },
  "pi-st": chains,
  "mv-rpmd": { ...chains, samples: 320 },
  "mean-field-rpmd": chains,
};

const KNOWN = await loadMethods();
const allows = (count, found) =>
  !count ||
  (Array.isArray(count) ? count.includes(found) : found >= (count.least ?? 0) && found <= (count.most ?? found));

/** Undefined if the method refuses the problem by its size, or names its degenerate levels or crossings as beyond it. */
function resultsOf(name, problem, end = METHODS[name].end) {
  const { samples = 4000, options, ...form } = METHODS[name];
  const { takes } = KNOWN.find((method) => method.name === name);
  const job = { ...jobOf(problem, { ...form, end }), samples, method: { name, ...options?.(problem) } };
  const coordinates = Object.keys(job.model.coordinates ?? {}).length;
  if (!allows(takes.states, problem.constant.length) || !allows(takes.coordinates, coordinates)) return undefined;
  const displacement = coordinates > 0 && { displacement: "(x - origin) / L" };
  try {
    const observables = takes.observables && { observables: { chosen: problem.operator, ...displacement } };
    const { results, warnings } = solve({ ...job, ...observables });
    return warnings.some((warning) => /crossings each|degenera/.test(warning)) ? undefined : results;
  } catch (error) {
    if (/degenera|twofold levels|initial\.width|for its windows/.test(error.message)) return undefined;
    throw error;
  }
}

function lastOf(results, name) {
  const isTimed = results[name].axes[0]?.name === "time";
  const [mean, stderr] = [results[name].mean, results[name].stderr].map((all) => [isTimed ? all.at(-1) : all].flat(3));
  return mean.map((value, k) => ({ value, error: stderr[k] }));
}

/** In the problem's own units, and from its own origins. */
function answersOf(name, problem) {
  const results = resultsOf(name, problem);
  const { isThermal, reads = [isThermal ? "energy" : "observable"] } = METHODS[name];
  const frames = {
    energy: [problem.energy, problem.shift],
    "momentum-distribution": [problem.length, 0],
  };
  return (
    results &&
    reads.flatMap((result) => {
      const [unit, zero] = frames[result] ?? [1, 0];
      return lastOf(results, result).map(({ value, error }) => ({ value: value / unit - zero, error: error / unit }));
    })
  );
}

/** Of the time step. */
const STEP_ERROR = 2e-3;

function expectSame(found, wanted, samePaths = false) {
  for (const [k, { value, error }] of wanted.entries()) {
    const spread = Math.hypot(error, found[k].error);
    expect(spread).toBeLessThan(0.1);
    expectNear(found[k].value, value, samePaths ? 1e-6 + spread / 10 : 4 * spread + STEP_ERROR);
  }
}

const PROBLEMS = [2, 3].flatMap((states) => fc.sample(problems(states), { seed: 2026, numRuns: 1 }));

test("every method for the dynamics or equilibrium of several states is among them", () => {
  const wanted = KNOWN.filter(
    ({ name, takes }) => takes.problem !== "rate" && name !== "free-energy" && allows(takes.states, 2),
  );
  expect(Object.keys(METHODS).sort()).toEqual(wanted.map(({ name }) => name).sort());
});

describe.each(Object.keys(METHODS))("%s", (name) => {
  const { isThermal, asBath, reads, end, lacks = {} } = METHODS[name];
  const plain = new Map();
  /** Each problem that the method takes is checked, and with none the test is skipped. */
  const check = (title, applies, compare) =>
    test.skipIf(!applies || title in lacks)(title, ({ skip }) => {
      if (!PROBLEMS.map(compare).some(Boolean)) skip("refused");
    });

  for (const [title, { of, samePaths, isDynamic }] of Object.entries(CHANGES)) {
    check(title, !(isDynamic && isThermal), (problem) => {
      if (!plain.has(problem)) plain.set(problem, answersOf(name, problem));
      const changed = plain.get(problem) && answersOf(name, of(problem));
      if (changed) expectSame(changed, plain.get(problem), samePaths && !isThermal);
      return changed;
    });
  }

  check(BLOCKS, !isThermal && !reads, (problem) => {
    const joined = besideAnother(problem);
    const isFirst = (m, n) => Number(m === n && m < problem.constant.length);
    const results = resultsOf(name, {
      ...joined,
      operator: joined.operator.map((row, m) => row.map((_, n) => isFirst(m, n))),
    });
    if (results) expectSame(lastOf(results, "observable"), [{ value: 0.36, error: 0 }]);
    return results;
  });

  // The amplitudes of such a nucleus are those of ehrenfest, whose own tests hold it to exact solutions.
  check(HEAVY, !isThermal && !asBath && !reads && name !== "ehrenfest", (problem) => {
    const [found, wanted] = [name, "ehrenfest"].map((each) => resultsOf(each, withHeavyNucleus(problem), end));
    const result = found?.["adiabatic-population"] ? "adiabatic-population" : "diabatic-population";
    if (found) expectSame(lastOf(found, result), lastOf(wanted, result));
    return found;
  });
});

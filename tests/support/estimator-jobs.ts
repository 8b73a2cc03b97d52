/** Jobs for MASH, ring-polymer hopping, SQC and PLDM. */
import { expect } from "vitest";
import { expectNear } from "./assertions.js";
import { aggregate, SZ, spinBoson } from "./heom-jobs.js";
import { resolveJob } from "./resolve.js";
import { outcomeOf, solve } from "./solve.js";

export const modesOf = (reorganisation, highest, modes) => ({ debye: { reorganisation, cutoff: 1, highest, modes } });

/** The model of the reference curves. */
export const biasedSpin = (method, samples, end = 10) => ({
  ...spinBoson(modesOf(0.25, 15, 64), 0.5),
  samples,
  method,
  time: { step: 0.02, end, every: 0.5 },
});

export const THREE_LEVELS = [
  [1, 0.5, 0],
  [0.5, 0, 0.5],
  [0, 0.5, -1],
];

/** Two or three levels that relax in classical baths. */
export function relaxing(states, method, samples) {
  const two = {
    potential: [
      [1, 0.5],
      [0.5, -1],
    ],
    baths: [{ operator: SZ, ...modesOf(0.5, 4, 160) }],
  };
  const three = { potential: THREE_LEVELS, baths: [0, 1, 2].map((state) => ({ state, ...modesOf(0.5, 4, 48) })) };
  return {
    beta: 1,
    samples,
    model: states === 2 ? two : three,
    initial: { state: { diabatic: 0 }, bath: { sampling: "classical" } },
    method,
    time: { step: 0.1, end: states === 2 ? 80 : 60 },
  };
}

/** Sites above a ground state, each with so many modes. */
export function absorbing(sites, dipoles, modes, method, samples) {
  const job = aggregate(sites, dipoles);
  const baths = sites.map((_, site) => ({ state: site + 1, ...modesOf(0.5, 15, modes) }));
  return {
    ...job,
    samples,
    model: { ...job.model, baths },
    method: { ...method, spectrum: job.method.spectrum },
    time: { ...job.time, step: 0.025 },
  };
}

export const scattered = (model, x, p, method, time, samples, more = {}) => ({
  samples,
  model: { name: model },
  initial: { state: { adiabatic: 0 }, position: [x], momentum: [p] },
  method,
  time,
  ...more,
});

/** One trajectory of three states and two modes, by a method that a test has made with a start of its own. */
export function oneTrajectory(method, step, end) {
  const job = resolveJob({
    samples: 1,
    model: {
      coordinates: { x: { mass: 1 }, y: { mass: 1 } },
      common: "x^2 / 2 + 1.5^2 * y^2 / 2",
      potential: [
        ["0.6 + 0.8 * x", "0.3 + 0.3 * y", 0.1],
        ["0.3 + 0.3 * y", "0.6 * y", 0.4],
        [0.1, 0.4, "-0.5 - 0.8 * x"],
      ],
    },
    initial: { state: { diabatic: 0 }, position: [0.5, -0.3], momentum: [0.3, 0.2] },
    method: { name: method.name },
    time: { step, end, every: end },
  });
  const { results } = outcomeOf(job, { method });
  const last = (name) =>
    results[name].mean.slice(results[name].axes[0]?.name === "time" ? results[name].mean.length / 2 : 0);
  return Object.fromEntries(Object.keys(results).map((name) => [name, last(name)]));
}

/** Ehrenfest's amplitudes are exact here, and its own tests hold it to that. */
export function expectExactWithoutBath(method, states, { state = { diabatic: 0 }, samples = 8000, model = {} } = {}) {
  const potential = Array.from({ length: states }, (_, m) =>
    Array.from({ length: states }, (_, n) => (m === n ? 1 - m : Math.abs(m - n) === 1 ? 0.5 : 0)),
  );
  const job = { samples, model: { potential, ...model }, initial: { state }, time: { step: 0.25, end: 3, every: 1.5 } };
  const [found, exact] = [method, { name: "ehrenfest" }].map((each) => solve({ ...job, method: each }).results);
  for (const name of ["diabatic-population", "diabatic-coherence", "adiabatic-population"]) {
    const error = Math.max(...found[name].stderr.flat(3));
    expect(error).toBeLessThan(0.05);
    expectNear(found[name].mean, exact[name].mean, 4 * error + 1e-12);
  }
}

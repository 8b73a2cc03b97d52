/**
 * The error bars of every method that samples, over 100 seeds. The truth is the method's own limit, from one run with
 * another seed and at least 40 times the effort, so a bias of small samples counts against the bars.
 */
import { loadMethods } from "../../../core/methods/registry.js";
import { HUNDRED_SEEDS, within } from "../../support/comparisons.js";

const MORE = 40;

const small = (options = {}, samples = 1000, results = ["diabatic-population", "position"], settings = {}) => ({
  file: "error-bars",
  results,
  settings: (name, effort) => ({ method: { name, ...options }, samples: samples * effort, ...settings }),
});

const chains = (results, options) =>
  small({ beads: 4, sweeps: 300, ...options }, 32, ["diabatic-population", "position", ...results], {
    beta: 1,
    initial: null,
    "time.end": 0.5,
  });

const umbrella = (results, method) => ({
  file: "double-well",
  results,
  settings: (name, effort) => ({
    method: {
      name,
      variable: "x",
      windows: [{ from: -2.8, to: 2.8, count: 21, spring: 0.04 }],
      sampling: { step: 20, duration: 40_000 * effort },
      ...method,
    },
    ...(name === "free-energy" ? { time: null } : { samples: 200 * effort, "time.end": 2000 }),
  }),
});

const CASES = {
  fssh: small(),
  fssh2: small(),
  mash: small(),
  "multi-state-mash": small(),
  "ring-polymer-hopping": small({ beads: 4 }, 500, undefined, { beta: 1 }),
  afssh: small(),
  "single-switch": small({}, 200),
  ehrenfest: small({}, 200),
  adiabatic: small({}, 200, ["position"], { "initial.state": { adiabatic: 0 } }),
  mmst: small({ split: "traceless" }),
  "spin-mapping": small({ sampling: "full" }),
  sqc: small({}, 1000, ["diabatic-population", "adiabatic-population", "position"]),
  pldm: small({ spectrum: { from: -2, to: 1, points: 4 } }, 500, ["dipole-correlation", "absorption"], {
    "model.dipole": [
      [0, 1],
      [1, 0],
    ],
    "time.every": 0.25,
  }),
  "spin-pldm": small(),
  "spin-path-integral": small({ beads: 2 }),
  "mqc-ivr": small({ filter: 1, "momentum-distribution": { from: 4, to: 6, points: 2 } }, 500, [
    "momentum-distribution",
  ]),
  "qcle-trotter": small(),
  "qcle-series": small({ order: 2, operator: "jump" }, 200),
  "qcle-force-basis": small(),
  "qcle-threads": small({ threads: 100, group: 10 }, 320),
  decide: small({}, 200, ["diabatic-population"], {
    beta: 1,
    model: { name: "spin-boson", parameters: { modes: 20 } },
    initial: { state: { diabatic: 0 } },
    "time.step": 0.02,
  }),
  "pi-st": chains(["population-correlation"], { trajectories: 100 }),
  // With more beads or fewer trajectories the sign is lost in its noise, and the method disowns its error bars.
  "mv-rpmd": chains(["position-correlation"], { beads: 2, trajectories: 16 }),
  "mean-field-rpmd": chains(["position-correlation"], { trajectories: 10 }),
  "free-energy": umbrella(["free-energy"], { profile: [{ from: -2, to: 0, points: 2 }] }),
  "rpmd-rate": umbrella(["rate"], { surface: 0 }),
  "kc-rpmd": {
    file: "kc-classical",
    more: 400,
    results: ["rate"],
    settings: (_, effort) => ({
      // About 7% recross, and an error bar needs some tens of such events.
      samples: 640 * effort,
      "method.beads": 8,
      "time.end": "2 fs",
    }),
  },
  quapi: {
    file: "error-bars",
    results: ["rate"],
    settings: (name, effort) => ({
      samples: 16 * effort,
      temperature: "300 K",
      initial: null,
      model: { name: "kc-a3", parameters: { coupling: 2e-5 } },
      method: { name, positions: { from: -3.4, to: 3.4, points: 34 }, sweeps: 200, draws: 100, "burn-in": 20 },
      time: { step: 100, end: 600 },
    }),
  },
};

const average = (values) => values.reduce((a, b) => a + b) / values.length;

/** The last number of the result that has an error. */
function rowsOf(result, seeds, truth) {
  const flat = (nested) => [nested].flat(9);
  const place = flat(truth.stderr).findLastIndex((error) => error > 1e-12 * Math.abs(flat(truth.mean).at(-1)));
  const [limit, ownError] = [truth.mean, truth.stderr].map((all) => flat(all)[place]);
  const scores = seeds.mean.map(
    (mean, k) => (flat(mean)[place] - limit) / Math.hypot(flat(seeds.stderr[k])[place], ownError),
  );
  const covered = average(scores.map((score) => Number(Math.abs(score) < 2)));
  const size = Math.sqrt(average(scores.map((score) => score * score)));
  // Each tolerance is 3.5 standard errors of its figure, since there are some seventy of them.
  return [
    within({ what: `${result}: share within two errors of the truth`, measured: covered, error: 0.022 }, 0.95, 0.08),
    within({ what: `${result}: root mean square miss, in errors`, measured: size, error: 0.07 }, 1, 0.25),
  ];
}

const sampling = (await loadMethods()).filter(({ samples }) => !samples.includes("deterministic"));

export const checks = sampling.map(({ name }) => ({
  name: `the error bars of ${name} cover the truth as often as they claim`,
  async rows(run) {
    const { file, results, settings, more = MORE } = CASES[name];
    const seeds = await run(file, { ...settings(name, 1), scan: HUNDRED_SEEDS });
    const truth = await run(file, { ...settings(name, more), seed: 100 });
    return results.flatMap((result) => rowsOf(result, seeds.results[result], truth.results[result]));
  },
}));

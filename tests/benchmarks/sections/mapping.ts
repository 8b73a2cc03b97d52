/** The cost of the mapping and semiclassical methods. */
import { example } from "../../support/solve.js";
import { inTurns, median, report, timedRun } from "../measure.js";

const BACKENDS = ["wasm", "native"];
const nanoseconds = (runs) => (1e9 / median(runs.map(({ steadyRate }) => steadyRate))).toFixed(1);

export async function spinMint() {
  const rounds = 5;
  const rows = [["back end", "ehrenfest", "spin-mapping", "ratio", "range"]];
  for (const backend of BACKENDS) {
    const run = (name) => () => timedRun(example("bench-spin-boson", { samples: 16_000, method: { name } }), backend);
    const [meanField, spin] = await inTurns(rounds, run("ehrenfest"), run("spin-mapping"));
    const ratios = meanField.map(({ steadyRate }, k) => steadyRate / spin[k].steadyRate);
    const range = [Math.min(...ratios), Math.max(...ratios)].map((ratio) => ratio.toFixed(2)).join(" to ");
    rows.push([backend, nanoseconds(meanField), nanoseconds(spin), median(ratios).toFixed(2), range]);
  }
  report(`Two states and 100 modes: nanoseconds per trajectory-step within leases, median of ${rounds}`, rows);
}

export async function mapping() {
  const thermal = (method, samples = 40_000) =>
    example("mmst", {
      samples,
      method: { name: "mmst", sampling: "thermal", ...method },
      time: { step: 0.1, end: 100 },
    });
  const semiclassical = (estimator, samples) =>
    example("mqc-ivr", { samples, method: { ...example("mqc-ivr").method, estimator } });
  const cases = [
    ...["mint", "split-liouvillian", "degenerate-eigenvalue"].map((integrator) => [
      `mmst, ${integrator}`,
      thermal({ integrator }),
    ]),
    ["mmst, mint with monodromy", thermal({ diagnostics: true }, 4000)],
    ["spin-mapping, one mode", thermal({ name: "spin-mapping" })],
    ["spin-mapping, three Morse states", example("validation/spin-mapping-morse", { samples: 5000 })],
    ["spin-path-integral, Tully 3", example("validation/spin-path-integral-impurity", { samples: 30_000 })],
    ["mqc-ivr, husimi", semiclassical("husimi", 60_000)],
    ["mqc-ivr, double-herman-kluk", semiclassical("double-herman-kluk", 12_000)],
    ["mqc-ivr, a pair", semiclassical("pairs", 5000)],
  ];
  const rows = [["method", ...BACKENDS, "native compile, s"]];
  for (const [name, job] of cases) {
    const runs = await inTurns(1, ...BACKENDS.map((backend) => () => timedRun(job, backend)));
    rows.push([name, ...runs.map(nanoseconds), runs[1][0].compile.toFixed(1)]);
  }
  report("Mapping methods: nanoseconds per trajectory-step within leases, one run each", rows);
}

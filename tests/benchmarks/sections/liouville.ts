/** The cost of the Liouville methods that run on compiled kernels, against Ehrenfest dynamics on the same job. */
import { exampleWith } from "../../support/comparisons.js";
import { inTurns, median, report, timedRun } from "../measure.js";

const ROUNDS = 3;

export async function liouville() {
  const trotter = (settings) =>
    exampleWith("validation/trotter-spin-boson", { samples: 8192, time: { step: 0.125, end: 80 }, ...settings });
  const cases = [
    ["qcle-trotter, 200 modes, a slice of 4 steps", trotter({})],
    ["qcle-trotter, 200 modes, a slice of 2 steps", trotter({ "method.slice": 0.25 })],
    ["decide, 2 states, 100 modes", exampleWith("validation/decide-spin-boson", { samples: 2048 })],
    ["decide, 7 states, 280 modes", exampleWith("validation/decide-fmo", { samples: 32, "time.end": "300 fs" })],
  ];
  const rows = [["job", "back end", "ns", "ehrenfest, ns", "ratio"]];
  for (const [name, job] of cases) {
    for (const backend of ["wasm", "native"]) {
      const [ours, meanField] = await inTurns(
        ROUNDS,
        () => timedRun(job, backend),
        () => timedRun({ ...job, method: { name: "ehrenfest" } }, backend),
      );
      const costs = [ours, meanField].map((runs) =>
        (1e9 / median(runs.map(({ steadyRate }) => steadyRate))).toFixed(0),
      );
      const ratio = median(ours.map(({ steadyRate }, k) => meanField[k].steadyRate / steadyRate));
      rows.push([name, backend, ...costs, ratio.toFixed(2)]);
    }
  }
  report(`Nanoseconds per trajectory and time.step within leases, one thread, median of ${ROUNDS}`, rows);
}

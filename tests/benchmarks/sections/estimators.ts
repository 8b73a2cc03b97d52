/** What a step of MASH and of PLDM costs beside that of its plainer relative. */
import { example } from "../../support/solve.js";
import { inTurns, median, millions, ROUNDS, report, timedRun } from "../measure.js";

/** With the most steps of the second that one of the first should cost. */
const PAIRS = [
  ["mash", "fssh2", 1.3],
  ["multi-state-mash", "fssh2", 1.3],
  ["pldm", "spin-mapping", 1.5],
  ["spin-pldm", "spin-mapping", 1.5],
];

export async function estimators() {
  const rows = [["method", "beside", "back end", "million steps a second", "its relative's", "cost of a step", "aim"]];
  for (const backend of ["wasm", "native"]) {
    const names = [...new Set(PAIRS.flatMap((pair) => pair.slice(0, 2)))];
    const runs = await inTurns(
      ROUNDS,
      ...names.map((name) => () => timedRun(example("bench-spin-boson", { method: { name } }), backend)),
    );
    const rateOf = (name) => median(runs[names.indexOf(name)].map(({ steadyRate }) => steadyRate));
    for (const [name, relative, aim] of PAIRS) {
      const [own, other] = [name, relative].map(rateOf);
      rows.push([name, relative, backend, millions(own), millions(other), (other / own).toFixed(2), aim]);
    }
  }
  report(`MASH and PLDM on bench-spin-boson, within leases, by the median of ${ROUNDS}`, rows);
}

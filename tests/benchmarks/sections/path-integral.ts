/** The cost of the path-integral methods against the number of beads, which should be in proportion. */
import { wasmBackend } from "../../../core/kernel/kernel.js";
import { exampleWith } from "../../support/comparisons.js";
import { native, TOOLCHAIN } from "../../support/kernels.js";
import { resolveJob } from "../../support/resolve.js";
import { inTurns, median, report } from "../measure.js";

const BEADS = [4, 16, 64, 256];
const ROUNDS = 5;
const cpuSeconds = () => Object.values(process.cpuUsage()).reduce((a, b) => a + b) / 1e6;

/** Compiles the last stage, and returns a function that gives the CPU seconds of its first block for each piece of work. */
function timer(written, backend, workOf) {
  const job = resolveJob(written);
  const stage = job.method.forecast(job).at(-1);
  const run = job.method.prepare(job, stage, backend);
  return () => {
    const start = cpuSeconds();
    const { tally } = run({ first: 0, count: stage.blockSize }, undefined, () => false);
    return (cpuSeconds() - start) / workOf(tally, stage);
  };
}

async function perBead(title, cases, workOf) {
  const rows = [["", "back end", ...BEADS.map((beads) => `${beads} beads`)]];
  for (const [name, jobOf] of Object.entries(cases)) {
    for (const [label, backend] of Object.entries({ wasm: wasmBackend, native: native(TOOLCHAIN.width) })) {
      const times = await inTurns(ROUNDS, ...BEADS.map((beads) => timer(jobOf(beads), backend, workOf)));
      rows.push([name, label, ...times.map((seconds, k) => ((1e9 * median(seconds)) / BEADS[k]).toFixed(0))]);
    }
  }
  report(`${title}: CPU nanoseconds for each bead of one lane, median of ${ROUNDS}`, rows);
}

export function sweeps() {
  const job = (name, work, method) => (beads) => {
    const { time: _, ...written } = exampleWith(name, {
      "method.beads": beads,
      "method.sweeps": Math.ceil(work / beads),
    });
    const { correlation: __, surface: ___, ...options } = written.method;
    return { ...written, method: { ...options, "burn-in": 0, ...method } };
  };
  const cases = {
    "pi-st, two states": job("pi-st", 40_000),
    "mean-field-rpmd, two states": job("mean-field-rpmd", 40_000),
    "mv-rpmd, two states": job("mv-rpmd", 20_000),
    "mv-rpmd, four states and 12 modes": job("pcet", 3000),
  };
  return perBead("A measured sweep", cases, (_, stage) => stage.blockSize * stage.stepsPerUnit);
}

/** Fixed steps keep the lanes in step, and these are so short that none crosses a node. */
export function ringForces() {
  const job = (name, work, step) => (beads) =>
    exampleWith(name, {
      "method.beads": beads,
      "method.burn-in": 0,
      "method.sweeps-between": 2,
      "method.trajectories": 1,
      "method.correlation": "product",
      "method.integrator": "adams-bashforth-moulton",
      time: { step, end: step * Math.ceil(work / beads) },
    });
  const cases = {
    "mean-field-rpmd, two states": job("mean-field-rpmd", 100_000, 1e-12),
    "mv-rpmd, two states": job("mv-rpmd", 50_000, 1e-12),
    "mv-rpmd, four states and 12 modes": job("pcet", 10_000, 1e-10),
  };
  const calls = ({ work }) => work.reduce((sum, count, k) => sum + (k % 2) * count, 0);
  return perBead("A force call, with its share of a fixed step", cases, calls);
}

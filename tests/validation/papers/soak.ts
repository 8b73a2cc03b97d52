/** Small jobs with each kind of plan go through seeded schedules of faults, and must give the bytes of an undisturbed run. */
import { simulateWithFaults } from "../../coordinator/simulated-run.js";
import { processesWithFaults } from "../../support/faults.js";
import { cleanResult } from "../../support/processes.js";
import { example } from "../../support/solve.js";

const { method: rate } = example("double-well-rate");

/** `size` multiplies the work: real processes need a job that outlasts their faults. */
const JOBS = {
  rate: (size) =>
    example("double-well-rate", {
      samples: 1500 * size,
      method: { ...rate, chains: 8, sampling: { step: 20, "burn-in": 2000, duration: 40_000 * size } },
    }),
  target: (size) =>
    example("target-error", {
      target: { result: "transmission", at: { state: 1 }, stderr: 0.004 / Math.sqrt(size) },
      time: { step: 15, end: 1800, every: 600 },
    }),
  scan: (size) =>
    example("tully", {
      samples: 4003 * size,
      time: { step: 15, end: 1800, every: 600 },
      scan: { "method.name": ["fssh2", "ehrenfest"], "initial.momentum": [[15], [20]] },
    }),
  grid: (size) =>
    example("wavepacket", {
      time: { step: 1 / size, end: 1800, every: 200 },
      scan: { "initial.momentum": [[12], [15]] },
    }),
};

function soak(kind, how, count, size, runWithFaults) {
  return {
    name: `${kind} job, ${count} schedules with ${how}`,
    async rows() {
      const job = JOBS[kind](size);
      const clean = await cleanResult(job);
      const [differing, faults] = [[], {}];
      for (let seed = 0; seed < count; seed++) {
        const { text, applied } = await runWithFaults(job, `${kind} ${seed}`);
        if (text !== clean) differing.push(seed);
        for (const fault of applied) faults[fault] = (faults[fault] ?? 0) + 1;
      }
      console.log(`  faults: ${JSON.stringify(faults)}`);
      if (differing.length > 0) throw new Error(`result.json differs for the seeds ${differing.join(", ")}.`);
      const missing = ["kill", "freeze", "kill the coordinator", "damage"].filter((fault) => !faults[fault]);
      if (missing.length > 0) throw new Error(`The job always ended before any ${missing.join(" or ")}.`);
      const what = `clean results, after ${Object.values(faults).reduce((a, b) => a + b)} faults`;
      return [{ what, expected: count, measured: count - differing.length, tolerance: 0 }];
    },
  };
}

export const checks = Object.keys(JOBS).flatMap((kind) => [
  soak(kind, "simulated workers", 250, 1, simulateWithFaults),
  soak(kind, "real processes", 5, 30, (job, seed) => processesWithFaults(job, seed, { pauseMs: 100 })),
]);

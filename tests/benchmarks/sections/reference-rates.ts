/** The cost of the path integral's Monte Carlo steps, and of an instanton. */
import { resolveStudy } from "../../support/resolve.js";
import { outcomeOf } from "../../support/solve.js";
import { inTurns, median, report } from "../measure.js";

function cpuMicroseconds(work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return user + system;
}

const jobOf = (written) => resolveStudy({ temperature: "300 K", ...written }).points[0].job;

export async function referenceRates() {
  const [rounds, steps] = [5, 50_000];
  const rows = [["", "CPU time"]];
  for (const slices of [4, 8]) {
    const method = {
      name: "quapi",
      slices,
      sweeps: steps,
      draws: steps,
      "burn-in": 0,
      positions: { from: -4, to: 4, points: 56 },
    };
    const job = jobOf({ model: { name: "kc-a3" }, method, time: { step: "6 fs", end: "6 fs" } });
    const run = job.method.prepare(job, job.method.plan(job).next().value);
    const unit = (first) => () => cpuMicroseconds(() => run({ first, count: 1 }, undefined, () => false)) / steps;
    const [draw, sweep] = (await inTurns(rounds, unit(3), unit(4))).map((times) => median(times).toFixed(2));
    rows.push([`quapi, ${slices} slices`, `${draw} us a draw, ${sweep} us a sweep`]);
  }
  const baths = [{ coordinate: "x", viscous: { friction: 4.18, cutoff: 0.00228, modes: 12 } }];
  for (const [name, model, beads] of [
    ["Eckart barrier", { name: "eckart" }, 2048],
    ["double well and 12 modes", { name: "double-well", baths }, 256],
  ]) {
    const job = jobOf({ temperature: "60 K", model, method: { name: "instanton", beads } });
    const [times] = await inTurns(3, () => cpuMicroseconds(() => outcomeOf(job)));
    rows.push([`instanton, ${name}, ${beads} beads`, `${(median(times) / 1e6).toFixed(2)} s`]);
  }
  report("The reference rates, on one thread, by the median of a few rounds", rows);
}

/** The steps of the rate methods: a ring of 1,024 beads against the yardstick, and a box of water. */
import { wasmBackend } from "../../../core/kernel/kernel.js";
import { native, TOOLCHAIN } from "../../support/kernels.js";
import { validationJob } from "../../support/validation-jobs.js";
import { buildYardstick, inTurns, median, report, stageTimer } from "../measure.js";

const backends = () => [
  ["wasm", 2, wasmBackend],
  ["native", TOOLCHAIN.width, native(TOOLCHAIN.width)],
];
const figure = (seconds, unit) => (median(seconds) / unit).toPrecision(3);

export async function beads() {
  // With these settings all but a thousandth of the block is one long trajectory in each lane.
  const released = validationJob("explicit-electron", {
    "method.sampling.burn-in": 30,
    "method.sampling.between-releases": 30,
    "method.sampling.releases-per-chain": 1,
    time: { step: 0.1, end: 1e5, every: 100 },
  });
  const biased = validationJob("explicit-electron", {
    "method.sampling.burn-in": 30,
    "method.sampling.duration": 1e6,
    "method.windows": [{ centres: [0.4, 0.5], spring: 6 }],
  });
  const rows = [["back end", "width", "released", "yardstick", "ratio of speeds", "range", "in a window"]];
  for (const [name, width, backend] of backends()) {
    const handWritten = buildYardstick(width);
    const [ours, theirs, windows] = await inTurns(
      5,
      stageTimer(released, "releases", backend, 1),
      async () => 1 / (await handWritten("beads", 50_000 * width)).rate,
      stageTimer(biased, "windows", backend, 0.5),
    );
    const ratios = ours.map((seconds, k) => theirs[k] / seconds);
    const range = [Math.min(...ratios), Math.max(...ratios)].map((ratio) => ratio.toFixed(2)).join(" to ");
    rows.push([
      name,
      width,
      figure(ours, 1e-6),
      figure(theirs, 1e-6),
      median(ratios).toFixed(2),
      range,
      figure(windows, 1e-6),
    ]);
  }
  report("CPU microseconds for a step of 1,024 beads in electron-sb2, median of 5", rows);
}

export async function water() {
  const job = (beads) =>
    validationJob("water-gap", {
      "method.beads": beads,
      "method.chains": 8,
      "method.sampling": { step: 0.3, "burn-in": 0, redraw: 0.3 },
    });
  const rows = [["back end", "430 molecules", "with 1,024 beads"]];
  for (const [name, , backend] of backends()) {
    const runs = await inTurns(3, ...[1, 1024].map((beads) => stageTimer(job(beads), "windows", backend, 1)));
    rows.push([name, ...runs.map((seconds) => figure(seconds, 1e-3))]);
  }
  report("CPU milliseconds for a step of electron-in-water, median of 3", rows);
}

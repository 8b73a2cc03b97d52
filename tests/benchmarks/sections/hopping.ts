/** The speed of augmented hopping, and of the methods that work on a whole grid. */

import { fillWithPacket } from "../../../core/methods/hopping/eulerian/densities.js";
import { Interfaces } from "../../../core/methods/hopping/eulerian/interfaces.js";
import { Mesh } from "../../../core/methods/hopping/eulerian/mesh.js";
import { Stencil } from "../../../core/methods/hopping/eulerian/stencil.js";
import { initialConditions } from "../../../core/models/initial.js";
import { complexField, Fourier } from "../../../core/numerics/fft.js";
import { resolveJob } from "../../support/resolve.js";
import { example } from "../../support/solve.js";
import { validationJob } from "../../support/validation-jobs.js";
import { inTurns, median, report, timedRun } from "../measure.js";

const ROUNDS = 3;

/** The median CPU seconds of one call, after a round that warms the code up. */
function secondsPerCall(calls, work) {
  const rounds = Array.from({ length: ROUNDS + 1 }, () => {
    const before = process.cpuUsage();
    for (let k = 0; k < calls; k++) work();
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1e6 / calls;
  });
  return median(rounds.slice(1));
}

/** Once each, since compiling the larger kernels takes far longer than running them. */
export async function afssh() {
  const single = { scan: undefined, "method.rate": undefined };
  const cases = [
    ["Tully 3", example("afssh"), 2048],
    ["marcus, with friction", example("electron-transfer"), 256],
    ["holstein, 5 sites", validationJob("holstein", single), 128],
    [
      "proton-transfer, 3 of 31 states",
      validationJob("proton-transfer-rates", { ...single, time: { step: "0.5 fs", end: "50 fs" } }),
      64,
    ],
  ];
  const rows = [["model", "wasm", "native", "wasm compile, s", "native compile, s"]];
  for (const [name, job, samples] of cases) {
    const runs = await inTurns(1, ...["wasm", "native"].map((backend) => () => timedRun({ ...job, samples }, backend)));
    const typical = (key) => runs.map((each) => median(each.map((run) => run[key])));
    rows.push([
      name,
      ...typical("steadyRate").map((rate) => (1e9 / rate).toFixed(0)),
      ...typical("compile").map((seconds) => seconds.toFixed(1)),
    ]);
  }
  report("afssh: nanoseconds per trajectory-step within leases", rows);
}

export function fourier() {
  const shapes = [[1024], [4096], [131_072], [64, 64], [384, 128], [640, 256], [32, 32, 32, 32], [105, 105]];
  const rows = shapes.map((shape) => {
    const size = shape.reduce((a, b) => a * b);
    const [transform, field] = [new Fourier(shape), complexField(size)];
    const seconds = secondsPerCall(Math.ceil(1e7 / size), () => transform.forward(field));
    return [
      shape.join(" x "),
      ((1e9 * seconds) / size).toFixed(1),
      ((5 * size * Math.log2(size)) / seconds / 1e9).toFixed(1),
    ];
  });
  report("Complex Fourier transforms in place", [["grid", "ns per point", "GFLOPS, as 5 N log2 N"], ...rows]);
}

export async function eulerian() {
  const written = validationJob("eulerian-fine", {
    ...Object.fromEntries(["grid.0", "momentum-grid.0", "momentum-grid.1"].map((key) => [`method.${key}.points`, 40])),
    "method.grid.1.points": 20,
    time: { step: 0.0125, end: 1, every: 0.1 },
  });
  const { spec, model, options } = resolveJob(written);
  const mesh = new Mesh(model, options.grid, options["momentum-grid"]);
  const cells = mesh.position.grid.size * mesh.momentum.grid.size;
  const rows = [1, 2].map((order) => {
    const stencil = new Stencil(mesh, spec.time.step, order);
    const interfaces = new Interfaces(mesh, stencil.origin, order);
    fillWithPacket(stencil.masses.subarray(stencil.origin), mesh, initialConditions(spec.initial, model, undefined));
    const parts = [() => stencil.predict(), () => interfaces.hop(stencil.masses, stencil.predicted, spec.time.step)];
    return [order, ...parts.map((part) => ((1e9 * secondsPerCall(10, part)) / cells).toFixed(1))];
  });
  report("eulerian-hopping: nanoseconds per cell and stage, both levels", [
    ["order", "stencil", "interfaces"],
    ...rows,
  ]);
  const [runs] = await inTurns(ROUNDS, () => timedRun({ ...written, samples: 1 }, "wasm"));
  report(`The whole process on ${cells} cells for 80 steps, median of ${ROUNDS}`, [
    ["CPU, s", "wall, s", "peak MB"],
    ["cpu", "wall", "megabytes"].map((key) => median(runs.map((run) => run[key])).toFixed(1)),
  ]);
}

/** Many states and many modes: against hand-vectorised C, and as the model grows. */
import { example } from "../../support/solve.js";
import {
  AGAINST_YARDSTICK,
  backendWidths,
  buildYardstick,
  inTurns,
  median,
  millions,
  ROUNDS,
  report,
  timedRun,
} from "../measure.js";

const SECONDS = Number(process.env.BENCH_SECONDS ?? 15);

function ring(sites, changes = {}) {
  const job = example("bench-chain", changes);
  return { ...job, model: { ...job.model, ring: { ...job.model.ring, sites } } };
}

const exciton = (method) => example("bench-exciton", { method });

const CASES = [
  ["7 sites, ehrenfest", exciton({ name: "ehrenfest" }), ["-DEXCITON"], "diabatic-population"],
  ["7 sites, fssh2", exciton({ name: "fssh2" }), ["-DEXCITON", "-DHOPPING"], "adiabatic-population"],
  ["32 sites, ehrenfest", ring(32), ["-DSITES=32"], "diabatic-population"],
  ["256 sites, ehrenfest", ring(256), ["-DSITES=256"], "diabatic-population"],
];

export async function manyStates() {
  const rows = [AGAINST_YARDSTICK];
  for (const [backend, width] of backendWidths()) {
    for (const [name, job, options, result] of CASES) {
      const handWritten = buildYardstick(width, { file: "many-states.c", options });
      const [trials] = await inTurns(3, () => handWritten(128));
      const steps = name.startsWith("7") ? 2000 : 1000;
      const samples = 32 * Math.ceil((SECONDS * Math.max(...trials.map(({ rate }) => rate))) / steps / 32);
      const [ours, theirs] = await inTurns(
        ROUNDS,
        () => timedRun({ ...job, samples }, backend),
        () => handWritten(samples),
      );
      const ratios = ours.map(({ rate }, k) => rate / theirs[k].rate);
      const range = [Math.min(...ratios), Math.max(...ratios)].map((ratio) => ratio.toFixed(2)).join(" to ");
      const rates = [ours, theirs].map((runs) => millions(median(runs.map(({ rate }) => rate))));
      const population = ours[0].results[result].mean.at(-1)[0].toFixed(4);
      rows.push([
        name,
        backend,
        width,
        samples,
        ...rates,
        median(ratios).toFixed(2),
        range,
        population,
        theirs[0].population,
      ]);
    }
  }
  report(`Million trajectory-steps per CPU-second, whole process, one thread, median of ${ROUNDS}`, rows);
}

/** Every element depends on every mode. */
function denseVibronic(states, modes) {
  const places = (length) => [...Array(length).keys()];
  const element = (m, n) =>
    [
      m === n ? 0.002 * m : 0,
      ...places(modes).map((k) => `${(1e-4 * Math.sin(1 + m + 7 * n + 3 * k + m * n * k)).toFixed(7)}*q${k}`),
    ].join(" + ");
  return {
    samples: 1,
    model: {
      coordinates: { q: { count: modes, mass: 200 } },
      common: "sum(i, 0.0025 * q[i]^2)",
      potential: places(states).map((m) => places(states).map((n) => element(Math.min(m, n), Math.max(m, n)))),
    },
    initial: { state: { diabatic: 3 }, position: 0, width: 0.7 },
    time: { step: 10, end: 10 },
  };
}

export async function growth() {
  const rings = [["sites", "wasm", "native"]];
  for (const sites of [32, 128, 512, 1024]) {
    const rates = [];
    for (const [backend, work] of [
      ["wasm", 65_536],
      ["native", 262_144],
    ]) {
      rates.push((await timedRun(ring(sites, { samples: work / sites }), backend)).steadyRate);
    }
    rings.push([sites, ...rates.map((rate) => (1e9 / rate / sites).toFixed(1))]);
  }
  report("Nanoseconds for each site and step of a ring, within leases", rings);

  const mapping = [["back end", "spin-mapping over ehrenfest"]];
  for (const [backend, samples] of [
    ["wasm", 2048],
    ["native", 8192],
  ]) {
    const run = (name) => timedRun({ ...exciton({ name }), samples }, backend);
    const [plain, mapped] = [await run("ehrenfest"), await run("spin-mapping")];
    mapping.push([backend, (plain.steadyRate / mapped.steadyRate).toFixed(2)]);
  }
  report("The cost of a step on 7 sites", mapping);

  const first = [["method", "seconds", "peak MB"]];
  for (const name of ["ehrenfest", "fssh2"]) {
    const { wall, megabytes } = await timedRun({ ...denseVibronic(40, 100), method: { name } }, "wasm");
    first.push([name, wall.toFixed(1), megabytes.toFixed(0)]);
  }
  report("A whole run of one step of a dense vibronic model, typed in, with 40 states and 100 modes", first);
}

export async function scans() {
  const job = example("bench-tully", { samples: 64 });
  const tens = (from, step) => Array.from({ length: 10 }, (_, k) => from + k * step);
  const cases = [
    ["one job of 6,400 samples", { ...job, samples: 6400 }],
    ["100 starts of 64", { ...job, scan: { "initial.momentum.0": tens(10, 2), "initial.position.0": tens(-10, 0.5) } }],
    [
      "100 models of 64",
      { ...job, scan: { "model.parameters.A": tens(0.0101, 0.001), "model.parameters.C": tens(0.0033, 0.0004) } },
    ],
  ];
  const rows = [["job", "wasm", "native"]];
  for (const [name, each] of cases) {
    rows.push([name, (await timedRun(each, "wasm")).cpu.toFixed(1), (await timedRun(each, "native")).cpu.toFixed(1)]);
  }
  report("CPU seconds of a scan, whole process", rows);
}

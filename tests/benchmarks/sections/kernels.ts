/** The speed of one process: against the yardstick, over threads, and over kinds of model. */
import { ladderJob } from "../../support/large-models.js";
import { diabat, jobFile } from "../../support/processes.js";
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
  timed,
  timedRun,
} from "../measure.js";

const SECONDS = 10;
const JOBS = {
  tully: ["bench-tully", "adiabatic-population", 1],
  "spin-boson": ["bench-spin-boson", "diabatic-population", 0],
};

/** Enough samples to keep the yardstick busy for `SECONDS` even at its best. */
async function samplesFor(yardstick, name) {
  const trial = name === "tully" ? 100_000 : 10_000;
  const [runs] = await inTurns(3, () => yardstick(name, trial));
  return Math.ceil((trial * SECONDS) / Math.min(...runs.map(({ cpu }) => cpu)) / 1000) * 1000;
}

export async function yardstick() {
  const rows = [AGAINST_YARDSTICK];
  for (const [backend, width] of backendWidths()) {
    const handWritten = buildYardstick(width);
    for (const [name, [file, result, state]] of Object.entries(JOBS)) {
      const samples = await samplesFor(handWritten, name);
      const [ours, theirs] = await inTurns(
        ROUNDS,
        () => timedRun(example(file, { samples }), backend),
        () => handWritten(name, samples),
      );
      const ratios = ours.map(({ rate }, k) => rate / theirs[k].rate);
      const range = [Math.min(...ratios), Math.max(...ratios)].map((ratio) => ratio.toFixed(2)).join(" to ");
      const rates = [ours, theirs].map((runs) => millions(median(runs.map(({ rate }) => rate))));
      const population = ours[0].results[result].mean.at(-1)[state].toFixed(4);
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

export async function startup() {
  const [runs, bare] = await inTurns(
    11,
    () => {
      const { file, out } = jobFile(example("bench-tully", { samples: 1000 }));
      const begin = performance.now();
      return diabat(["run", file, "--out", out]).then(() => (performance.now() - begin) / 1000);
    },
    async () => (await timed(process.execPath, ["-e", "0"])).wall,
  );
  const row = (name, seconds) => [name, median(seconds).toFixed(2), Math.max(...seconds).toFixed(2)];
  report("Start-up, in seconds from the shell", [
    ["", "median", "slowest"],
    row("1,000 Tully trajectories", runs),
    row("node alone", bare),
  ]);
}

export async function threads() {
  // The loss to be seen is a tenth, which is less than the spread of single runs.
  const rounds = 7;
  const handWritten = buildYardstick(2);
  const rows = [
    ["job", "one thread, s", "two threads, s", "speed-up", "range", "at equal core speed", "two yardsticks at once"],
  ];
  for (const [name, [file]] of Object.entries(JOBS)) {
    const samples = await samplesFor(handWritten, name);
    const run = (count) => timedRun(example(file, { samples }), "wasm", count);
    const half = () => handWritten(name, Math.round(samples / 4));
    const [one, two, alone, pair] = await inTurns(
      rounds,
      () => run(1),
      () => run(2),
      half,
      () => Promise.all([half(), half()]),
    );
    const speedUps = one.map(({ wall }, k) => wall / two[k].wall);
    // Cores that are shared with other machines change speed between runs. The rate within leases measures that.
    const levelled = median(
      one.map(({ wall, steadyRate }, k) => (wall * steadyRate) / (two[k].wall * two[k].steadyRate)),
    );
    const machine = median(alone.map(({ wall }, k) => (2 * wall) / Math.max(...pair[k].map((each) => each.wall))));
    rows.push([
      name,
      ...[one, two].map((runs) => median(runs.map(({ wall }) => wall)).toFixed(1)),
      median(speedUps).toFixed(2),
      `${Math.min(...speedUps).toFixed(2)} to ${Math.max(...speedUps).toFixed(2)}`,
      levelled.toFixed(2),
      machine.toFixed(2),
    ]);
  }
  report(`Two threads against one, WebAssembly, wall time, median of ${rounds}`, rows);
}

export async function memory() {
  const rows = [["job", "samples", "peak MB", "at ten times the samples"]];
  for (const [file, samples] of [
    ["bench-tully", 1_000_000],
    ["bench-spin-boson", 150_000],
  ]) {
    const peak = async (factor) =>
      (await timedRun(example(file, { samples: factor * samples }), "wasm", 2)).megabytes.toFixed(0);
    rows.push([file, samples, await peak(1), await peak(10)]);
  }
  report("Memory with two threads", rows);
}

export async function models() {
  const bath = (modes) => {
    const job = example("bench-spin-boson");
    return { ...job, model: { ...job.model, parameters: { ...job.model.parameters, modes } } };
  };
  const cases = [
    ["Tully 1, built in", example("bench-tully"), 400_000],
    ["Tully 1, typed in", example("bench-tully", { model: example("tully").model }), 400_000],
    ["Tully 1, fssh", example("bench-tully", { method: { name: "fssh" } }), 200_000],
    ["3 states, fssh2", example("own-model"), 40_000],
    ["7 states and 7 baths, ehrenfest", example("exciton"), 640],
    ["7 states and 7 baths, fssh2", example("exciton", { method: { name: "fssh2" } }), 640],
    ["10 modes", bath(10), 128_000],
    ["100 modes", bath(100), 32_000],
    ["1,000 modes", bath(1000), 3200],
    ["10,000 modes", bath(10_000), 320],
    ["20 states, fssh2", ladderJob(20), 1024],
  ];
  const rows = [["model", "wasm", "native", "wasm compile, s", "native compile, s"]];
  for (const [name, job, samples] of cases) {
    const runs = await inTurns(
      ROUNDS,
      ...["wasm", "native"].map((backend) => () => timedRun({ ...job, samples }, backend)),
    );
    const typical = (key) => runs.map((each) => median(each.map((run) => run[key])));
    rows.push([
      name,
      ...typical("steadyRate").map((rate) => (1e9 / rate).toFixed(1)),
      ...typical("compile").map((seconds) => seconds.toFixed(1)),
    ]);
  }
  report(
    `Nanoseconds per trajectory-step within leases, and the time to compile with an empty cache, median of ${ROUNDS}`,
    rows,
  );
}

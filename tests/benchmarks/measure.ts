/** Times whole processes. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { columns } from "../../cli/terminal.js";
import { unitsOf } from "../../core/estimators/reduction.js";
import { findToolchain } from "../../worker/native/toolchain.js";
import { jobFile, launch, logOf, MAIN, ROOT, scratchFolder } from "../support/processes.js";
import { resolveJob } from "../support/resolve.js";

/** The turns that each contestant gets. */
export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);

const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>process._rawDebug("peak",process.resourceUsage().maxRSS))';

/** CPU seconds count every thread and child, the compiler included. */
export async function timed(command, args, env = {}) {
  const begin = performance.now();
  const { code, stdout, stderr } = await launch("bash", ["-c", '"$@" && times', "timed", command, ...args], { env })
    .done;
  const wall = (performance.now() - begin) / 1000;
  if (code !== 0) throw new Error(`${command} failed: ${stderr}`);
  const parts = [
    ...stdout
      .trim()
      .split("\n")
      .at(-1)
      .matchAll(/(\d+)m([\d.,]+)s/g),
  ];
  const cpu = parts.reduce(
    (sum, [, minutes, seconds]) => sum + 60 * Number(minutes) + Number(seconds.replace(",", ".")),
    0,
  );
  return { wall, cpu, stdout, stderr };
}

/** One `diabat run` from nothing: no run directory, and an empty kernel cache. */
export async function timedRun(job, backend, threads = 1) {
  const { file, folder, out } = jobFile(job);
  const cache = scratchFolder();
  const args = ["--import", REPORT_MEMORY, MAIN, "run", file, "--out", out, "--backend", backend, "--threads", threads];
  const { wall, cpu, stderr } = await timed(process.execPath, args, { DIABAT_CACHE: cache });
  const leases = logOf(out, "lease ended");
  const [{ time: joined }] = logOf(out, "worker joined");
  const { results, job: resolved } = JSON.parse(fs.readFileSync(`${out}/result.json`, "utf8"));
  for (const used of [folder, cache]) fs.rmSync(used, { recursive: true });
  const steps = job.samples * Math.round(resolved.time.end / resolved.time.step);
  return {
    wall,
    cpu,
    results,
    rate: steps / cpu,
    megabytes: Number([...stderr.matchAll(/peak (\d+)/g)].at(-1)[1]) / 1024,
    /** From the first lease being given to its work beginning: tracing, emitting, and any compiler. */
    compile: (leases[0].time - joined) / 1000 - leases[0].seconds,
    /** Within leases alone. */
    steadyRate: steps / leases.reduce((sum, { seconds }) => sum + seconds, 0),
  };
}

export function buildYardstick(
  width,
  { file = "yardstick.c", options = ["-fschedule-insns", "-fsched-pressure"] } = {},
) {
  const [source, program] = [path.join(ROOT, "tests/benchmarks", file), path.join(scratchFolder(), "yardstick")];
  const flags = ["-O2", "-march=native", "-ffp-contract=off", ...options];
  execFileSync("cc", [...flags, `-DWIDTH=${width}`, source, "-lm", "-o", program]);
  return async (...args) => {
    const { stdout, cpu, wall } = await timed(program, args);
    const [, rate, population] = /^(\S+) steps\/s, \w+ ([^\s,]+)/.exec(stdout);
    return { rate: Number(rate), population, cpu, wall };
  };
}

/** CPU seconds per step of a stage, from its first block in this process. A block is given up after `seconds`. */
export function stageTimer(written, name, backend, seconds = 2) {
  const job = resolveJob(written);
  const stage = job.method.forecast(job).find((each) => each.name === name);
  const run = job.method.prepare(job, stage, backend);
  const block = unitsOf(stage, { first: 0, size: 1 });
  const cpu = () => Object.values(process.cpuUsage()).reduce((a, b) => a + b) / 1e6;
  // The first call lets V8 optimise the kernel.
  let state = run(block, undefined, () => true);
  return () => {
    const [start, before] = [cpu(), state];
    state = run(block, before.state, () => cpu() - start > seconds);
    const share = (state.progress ?? 1) - (before.progress ?? 0);
    return (cpu() - start) / (share * block.count * stage.stepsPerUnit);
  };
}

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
export const millions = (rate) => (rate / 1e6).toPrecision(3);

/** Runs the contestants in turn, several times over, so that a machine whose speed wanders treats them alike. */
export async function inTurns(rounds, ...contestants) {
  const outcomes = contestants.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [k, contestant] of contestants.entries()) outcomes[k].push(await contestant());
  }
  return outcomes;
}

export function report(title, rows) {
  console.log(`\n${title}\n${columns(rows.map((row) => row.map(String)))}`);
}

/** The heading of a table that compares with hand-vectorised C. */
export const AGAINST_YARDSTICK = [
  "job",
  "back end",
  "width",
  "samples",
  "diabat",
  "yardstick",
  "ratio",
  "range",
  "diabat's population",
  "yardstick's",
];

/** Each back end, with the doubles in its vectors. */
export const backendWidths = () => [
  ["wasm", 2],
  ["native", findToolchain().width],
];

/** The cost of coordinating: many connections to one coordinator, and worker processes against local threads. */
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { pino } from "pino";
import { packedLength } from "../../../core/estimators/tally.js";
import { readJoinInfo } from "../../../proto/rendezvous.js";
import { connect } from "../../../worker/connection.js";
import { diabat, jobFile, leasesOf, logOf, start, until } from "../../support/processes.js";
import { example } from "../../support/solve.js";
import { inTurns, median, report, timedRun } from "../measure.js";

const TICKS_PER_SECOND = 100;

function usageOf(pid) {
  const fields = fs.readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
  const kilobytes = Number(/VmRSS:\s+(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, "utf8"))[1]);
  return { cpu: (Number(fields[11]) + Number(fields[12])) / TICKS_PER_SECOND, megabytes: kilobytes / 1024 };
}

/** A worker that sleeps through its leases and returns a tally of the true size. */
function sleepingPool(name, threads, secondsPerBlock) {
  let listener;
  let numbers;
  const send = (order) => {
    if (order.kind === "task") numbers = new Float64Array(packedLength(JSON.parse(order.stage).shape, 0)).fill(1);
    if (order.kind !== "lease") return;
    const seconds = order.size * secondsPerBlock;
    setTimeout(
      () => listener?.report({ kind: "report", lease: order.id, outcome: "tally", seconds, numbers }),
      1000 * seconds,
    ).unref();
  };
  return { name, threads, send, attach: (given) => (listener = given) };
}

async function load(workers, threads, seconds) {
  const { file, folder, out } = jobFile(example("bench-tully", { samples: 1e13 }));
  const coordinator = start(["run", file, "--out", out, "--threads", 0, "--listen", "127.0.0.1:0"]);
  await until(() => readJoinInfo(out), "the coordinator");
  const idle = usageOf(coordinator.pid);
  const [{ build }] = logOf(out, "run started");
  const stops = Array.from({ length: workers }, () => new AbortController());
  const connections = stops.map(({ signal }, k) => {
    const pool = sleepingPool(`worker-${k}`, threads, 0.007 + (0.007 * k) / workers);
    return connect(readJoinInfo(out), { pool, build, tls: {}, log: pino({ enabled: false }), signal });
  });
  await until(() => logOf(out, "worker joined").length === workers, "every connection");
  await sleep(500 * seconds);
  const [begin, before] = [Date.now(), usageOf(coordinator.pid)];
  await sleep(1000 * seconds);
  const [end, after] = [Date.now(), usageOf(coordinator.pid)];
  const lost = logOf(out, "worker left").length;
  const asked = performance.now();
  coordinator.kill("SIGTERM");
  await coordinator.done;
  const stopping = (performance.now() - asked) / 1000;
  for (const stop of stops) stop.abort();
  await Promise.all(connections);
  const leases = leasesOf(out).filter(({ time }) => time >= begin && time < end).length;
  fs.rmSync(folder, { recursive: true });
  const cpu = after.cpu - before.cpu;
  const figures = [
    leases / seconds,
    (1e6 * cpu) / leases,
    (100 * cpu) / seconds,
    idle.megabytes,
    after.megabytes,
    lost,
  ];
  return [workers, workers * threads, ...figures.map((figure) => figure.toFixed(0)), stopping.toFixed(2)];
}

export async function coordinator() {
  report("A real coordinator with sleeping workers on loopback gRPC", [
    [
      "connections",
      "threads",
      "leases/s",
      "CPU us per lease",
      "% of a core",
      "MB at start",
      "MB under load",
      "workers lost",
      "SIGTERM to exit, s",
    ],
    await load(500, 1, 30),
    await load(500, 20, 60),
  ]);
}

export async function workers() {
  const { steadyRate } = await timedRun(example("bench-tully", { samples: 400_000 }), "wasm", 2);
  const job = example("bench-tully", { samples: Math.round((2 * 60 * steadyRate) / 400) });
  const remote = async () => {
    const { file, out } = jobFile(job);
    const begin = performance.now();
    const crew = [1, 2].map(() => diabat(["worker", "--join", out, "--threads", 1, "--backend", "wasm"]));
    const { code, stderr } = await diabat(["run", file, "--out", out, "--threads", 0, "--listen", "127.0.0.1:0"]);
    const wall = (performance.now() - begin) / 1000;
    if (code !== 0) throw new Error(stderr);
    await Promise.all(crew);
    return { wall, steadyRate: (400 * job.samples) / leasesOf(out).reduce((sum, { seconds }) => sum + seconds, 0) };
  };
  const runs = await inTurns(3, () => timedRun(job, "wasm", 2), remote);
  // The share of the wall time spent within leases does not depend on how fast the machine happens to be.
  const busy = ({ wall, steadyRate: rate }) => (100 * 400 * job.samples) / rate / (2 * wall);
  const row = (name, each) => [
    name,
    each.map(({ wall }) => wall.toFixed(1)).join(", "),
    median(each.map(busy)).toFixed(1),
  ];
  report("A job of about a minute", [
    ["", "wall time, s", "% spent computing"],
    row("two local threads", runs[0]),
    row("two worker processes", runs[1]),
  ]);
}

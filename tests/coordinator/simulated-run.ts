/**
 * A whole run in one process, under a seeded schedule of faults. The coordinator, its run directory and the kernels are
 * the real ones; the clock and the workers' connections are simulated, so a schedule takes a fraction of a second.
 */
import fs from "node:fs";
import path from "node:path";
import { setImmediate as yieldToIo } from "node:timers/promises";
import { Coordinator } from "../../coordinator/coordinator.js";
import { RunDirectory } from "../../coordinator/store/run-directory.js";
import { wasmBackend } from "../../core/kernel/kernel.js";
import { thisBuild } from "../../proto/build.js";
import { bytesOf, sha256 } from "../../proto/bytes.js";
import { Halt } from "../../proto/halt.js";
import { execute } from "../../worker/execute.js";
import { damageCheckpoint, seeded } from "../support/faults.js";
import { resultText, scratchFolder } from "../support/processes.js";
import { resolveStudy } from "../support/resolve.js";

const FAULTS = ["kill", "pre-empt", "freeze", "thaw", "add", "kill the coordinator", "stop the coordinator", "damage"];
const HEARTBEAT_TIMEOUT = 20;
const runners = new Map();

/** Neighbouring workers have different kernels, so that a paused block really moves from one to another. */
function runnerFor(task, worker) {
  const key = sha256(`${worker % 2}`, task.job, task.stage, task.numbers ? bytesOf(task.numbers) : "").toString("hex");
  if (!runners.has(key)) {
    const [{ job }] = resolveStudy(JSON.parse(task.job)).points;
    const stage = { ...JSON.parse(task.stage), input: task.numbers };
    runners.set(key, { stage, run: job.method.prepare(job, stage, wasmBackend) });
  }
  return runners.get(key);
}

function simulatedWorker(number, threads) {
  const [tasks, leases] = [new Map(), []];
  return {
    name: `worker-${number}`,
    threads,
    leases,
    frozenSince: undefined,
    send(order) {
      if (order.kind === "task") tasks.set(order.id, structuredClone(order));
      if (order.kind === "lease") leases.push(structuredClone(order));
    },
    compute(which, pauses, secondsPerBlock) {
      const [lease] = leases.splice(which, 1);
      const { run, stage } = runnerFor(tasks.get(lease.task), number);
      const report = execute(run, stage, { ...lease, segmentSeconds: pauses ? 0 : 1e9 }, () => false);
      return structuredClone({ ...report, seconds: lease.size * secondsPerBlock });
    },
  };
}

/** What a kill at this instant would leave, half-written files included. */
function copyAsIfKilled(out) {
  const copy = scratchFolder();
  fs.mkdirSync(path.join(copy, "checkpoints"));
  for (const name of ["run.json", ...fs.readdirSync(path.join(out, "checkpoints")).map((n) => `checkpoints/${n}`)]) {
    try {
      fs.copyFileSync(path.join(out, name), path.join(copy, name));
    } catch (error) {
      // A save is under way, and has just renamed or removed it.
      if (error.code !== "ENOENT") throw error;
    }
  }
  return copy;
}

/** One coordinator, until the run is complete or a fault ends it. Resolves to the directory that the next one finds. */
async function coordinate(study, out, schedule) {
  const { random, below, pickFrom } = schedule.draws;
  const stop = new AbortController();
  const intent = { study, build: thisBuild(), overwrite: false, allowChangedNumerics: false };
  const directory = await RunDirectory.open(out, intent, { timeoutSeconds: 1, signal: stop.signal, notify() {} });
  let [time, joined, workers, isOver, copy, fault] = [0, 0, [], false, undefined, undefined];
  const coordinator = await Coordinator.open(study, directory, {
    waitForWorkers: 1e9,
    signal: stop.signal,
    now: () => time,
  });
  const ending = coordinator.run().then(
    () => {},
    (error) => error,
  );
  ending.then(() => (isOver = true));
  const add = () => {
    workers.push(simulatedWorker(joined++, 1 + below(3)));
    coordinator.join(workers.at(-1));
  };
  const remove = (worker, vanished) => {
    workers = workers.filter((other) => other !== worker);
    coordinator.leave(worker, vanished, "a simulated fault");
  };

  while (!isOver && !stop.signal.aborted) {
    const awake = workers.filter(({ frozenSince }) => frozenSince === undefined);
    const busy = pickFrom(awake.filter(({ leases }) => leases.length > 0));
    if (awake.length < 2) add();
    if (busy) coordinator.report(busy, busy.compute(below(busy.leases.length), random() < 0.7, 10 ** -below(3)));
    time += 2 * random();
    coordinator.tick();
    for (const worker of workers) if (time - worker.frozenSince > HEARTBEAT_TIMEOUT) remove(worker, true);
    // The simulated clock is fast, so saves are given a moment to get somewhere.
    for (let turns = 1 + below(200); turns > 0; turns--) await yieldToIo();

    if (!busy || schedule.left === 0 || coordinator.status().fraction === 1 || random() > schedule.chance) continue;
    fault = pickFrom(FAULTS);
    schedule.left--;
    if (fault === "add") add();
    else if (fault === "freeze") busy.frozenSince = time;
    else if (fault === "thaw") for (const worker of workers) worker.frozenSince = undefined;
    else if (fault === "kill" || fault === "pre-empt") remove(busy, fault === "kill");
    else {
      if (fault === "kill the coordinator") copy = copyAsIfKilled(out);
      stop.abort(new Halt("stopped", "a simulated fault"));
    }
    if (fault !== "damage") schedule.applied.push(fault);
  }

  const error = await ending;
  await directory.close();
  if (error && error.kind !== "stopped") throw error;
  if (error && fault === "damage" && damageCheckpoint(out, schedule.draws)) schedule.applied.push(fault);
  if (copy) fs.rmSync(out, { recursive: true });
  return copy ?? out;
}

/** Resolves to the text of result.json, and the faults that came before the end. */
export async function simulateWithFaults(job, seed) {
  const draws = seeded(seed);
  const schedule = { draws, left: 4 + draws.below(20), chance: 0.4 + 0.6 * draws.random(), applied: [] };
  const study = resolveStudy(job);
  let out = scratchFolder();
  while (!fs.existsSync(path.join(out, "result.json"))) out = await coordinate(study, out, schedule);
  const text = resultText(out);
  fs.rmSync(out, { recursive: true });
  return { text, applied: schedule.applied };
}

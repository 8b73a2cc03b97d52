/** Real processes that are killed, frozen and added in a seeded order, and checkpoints that are damaged meanwhile. */
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import seedrandom from "seedrandom";
import { TOOLCHAIN } from "./kernels.js";
import { jobFile, leasesOf, resultText, start, until } from "./processes.js";

export function seeded(seed) {
  const random = seedrandom.alea(`faults ${seed}`);
  const below = (count) => Math.floor(random() * count);
  return { random, below, pickFrom: (items) => items[below(items.length)] };
}

/** Flips a bit of one checkpoint, cuts it short, removes it, or puts another in its place. Returns whether there was any. */
export function damageCheckpoint(out, { below, pickFrom }) {
  const folder = path.join(out, "checkpoints");
  const files = fs.readdirSync(folder).flatMap((name) => (name.endsWith(".draft") ? [] : [path.join(folder, name)]));
  const [file, other, kind, place] = [pickFrom(files), pickFrom(files), below(4), below(1e9)];
  if (!file) return false;
  const bytes = fs.readFileSync(file);
  const at = place % (bytes.length || 1);
  if (kind === 0)
    fs.writeFileSync(file, bytes.fill(bytes[at] ^ (1 << (place % 8)), at, Math.min(at + 1, bytes.length)));
  else if (kind === 1) fs.truncateSync(file, at);
  else if (kind === 2 || file === other) fs.rmSync(file);
  else fs.copyFileSync(other, file);
  return true;
}

const FAULTS = ["kill", "freeze", "pre-empt", "add", "thaw", "kill the coordinator", "damage"];

/** Resolves to the text of result.json, the faults that came before the end, and the exit codes of all who were left. */
export async function processesWithFaults(job, seed, { pauseMs = 400 } = {}) {
  const draws = seeded(seed);
  const { random, pickFrom } = draws;
  const { folder, file, out } = jobFile(job);
  const startCoordinator = () =>
    start(["run", file, "--out", out, "--threads", 0, "--listen", "127.0.0.1:0", "--heartbeat-timeout", 3]);
  const startWorker = () =>
    start(["worker", "--join", out, "--threads", 1, "--backend", TOOLCHAIN && random() < 0.3 ? "native" : "wasm"]);
  let [workers, frozen, coordinator] = [[startWorker(), startWorker()], [], startCoordinator()];
  const script = [...FAULTS, ...FAULTS]
    .map((fault) => [random(), fault])
    .sort()
    .map(([, fault]) => fault);
  const applied = [];
  for (const fault of script) {
    const before = leasesOf(out).length;
    await until(() => leasesOf(out).length > before || !coordinator.isAlive(), "progress", 300);
    await sleep(pauseMs * random());
    if (!coordinator.isAlive()) break;
    applied.push(fault);
    if (fault === "kill the coordinator" || fault === "damage") {
      // SIGTERM saves, so that there is something to damage.
      coordinator.kill(fault === "damage" ? "SIGTERM" : "SIGKILL");
      await coordinator.done;
      if (fault === "damage") damageCheckpoint(out, draws);
      coordinator = startCoordinator();
    } else if (fault === "thaw") {
      for (const worker of frozen) worker.kill("SIGCONT");
      [workers, frozen] = [[...workers, ...frozen], []];
    } else if (fault === "add") {
      workers.push(startWorker());
    } else {
      const target = pickFrom(workers);
      target.kill({ kill: "SIGKILL", freeze: "SIGSTOP", "pre-empt": "SIGTERM" }[fault]);
      workers = workers.filter((worker) => worker !== target);
      if (fault === "freeze") frozen.push(target);
      if (workers.length < 2) workers.push(startWorker());
    }
  }
  const { code, stderr } = await coordinator.done;
  for (const worker of [...workers, ...frozen]) worker.kill(code === 0 ? "SIGCONT" : "SIGKILL");
  if (code !== 0) throw new Error(`Seed ${seed}: the coordinator ended with ${code}: ${stderr}`);
  const endings = await Promise.all([...workers, ...frozen].map(({ done }) => done));
  const text = resultText(out);
  fs.rmSync(folder, { recursive: true });
  return { text, applied, codes: endings.map((ending) => ending.code) };
}

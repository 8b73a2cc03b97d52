/** Runs the built command as a user would. */
import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const MAIN = path.join(ROOT, "dist/bundle/main.js");

const running = new Set();

export function endStrays() {
  for (const child of running) child.kill("SIGKILL");
}

export function launch(command, args, { env = {}, cwd = undefined } = {}) {
  const child = spawn(command, args.map(String), {
    cwd,
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const output = { stdout: "", stderr: "" };
  running.add(child);
  for (const name of ["stdout", "stderr"]) child[name].on("data", (text) => (output[name] += text));
  const done = new Promise((resolve, reject) => {
    child.on("error", reject);
    child.on("close", (code, signal) => {
      running.delete(child);
      resolve({ code, signal, ...output });
    });
  });
  return { pid: child.pid, output, done, kill: (signal) => child.kill(signal), isAlive: () => running.has(child) };
}

export const start = (args, options = {}) => launch(process.execPath, [MAIN, ...args], options);
export const diabat = (args, options = {}) => start(args, options).done;

/** The installed command, which begins as a shell script, after some lines of a shell that set the scene. */
export const startAfter = (setUp, args, options = {}) =>
  launch("bash", ["-ec", `${setUp}; exec "$@"`, "bash", MAIN, ...args], options);

/** An environment from "NAME=value OTHER=value". A plus sign stands for a space within a value. */
export const variables = (text) =>
  Object.fromEntries([...text.matchAll(/(\w+)=(\S*)/g)].map(([, name, value]) => [name, value.replaceAll("+", " ")]));

export function scratchFolder() {
  return fs.mkdtempSync(path.join(process.env.DIABAT_TEST_SCRATCH ?? os.tmpdir(), "diabat-"));
}

/** A job file in a new folder, with the place for its run directory. */
export function jobFile(job) {
  const folder = scratchFolder();
  const file = path.join(folder, "job.yaml");
  fs.writeFileSync(file, typeof job === "string" || Buffer.isBuffer(job) ? job : JSON.stringify(job));
  return { folder, file, out: path.join(folder, "out") };
}

export const resultText = (out) => fs.readFileSync(path.join(out, "result.json"), "utf8");

/** result.json of an undisturbed run on this machine's threads. */
export async function cleanResult(job) {
  const { file, out } = jobFile(job);
  const { code, stderr } = await diabat(["run", file, "--out", out]);
  if (code !== 0) throw new Error(stderr);
  return resultText(out);
}

export function logOf(out, message = undefined) {
  const files = ["previous-log.jsonl", "log.jsonl"].map((name) => path.join(out, name));
  const lines = files.flatMap((file) =>
    fs.existsSync(file) ? fs.readFileSync(file, "utf8").split("\n").slice(0, -1) : [],
  );
  return lines.map((line) => JSON.parse(line)).filter(({ msg }) => message === undefined || msg === message);
}

export const leasesOf = (out) => logOf(out, "lease ended");

export async function until(condition, what, seconds = 60) {
  for (const end = Date.now() + 1000 * seconds; !(await condition()); await sleep(20)) {
    if (Date.now() > end) throw new Error(`Gave up waiting for ${what}.`);
  }
}

/** Every file under a folder with its content, to show that nothing was touched. */
export function contentsOf(folder) {
  const names = fs.readdirSync(folder, { recursive: true }).sort();
  const files = names.filter((name) => fs.statSync(path.join(folder, name)).isFile());
  return Object.fromEntries(files.map((name) => [name, fs.readFileSync(path.join(folder, name), "latin1")]));
}

/** Nodes that limit memory or writing, and the signals with which schedulers warn. */
import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import {
  cleanResult,
  diabat,
  jobFile,
  launch,
  leasesOf,
  logOf,
  MAIN,
  resultText,
  scratchFolder,
  start,
  startAfter,
  until,
} from "../support/processes.js";
import { example } from "../support/solve.js";

const job = example("tully", { samples: 20_011 });
const endless = example("tully", { samples: 1e9 });
let clean;
beforeAll(async () => {
  clean = await cleanResult(job);
});

const withOwnMounts = (setUp, args, env = {}) =>
  launch("unshare", ["--mount", "bash", "-ec", `${setUp}; exec "$@"`, "bash", MAIN, ...args], { env });

test.each([
  ["ulimit -v 8000000", 8, "wasm"],
  ["ulimit -v 1000000", 8, "native"],
  ["ulimit -v 2000000 -d 2000000 -s 2000000", 2, "native"],
  ["ulimit -d 500000", 16, "wasm"],
  [`ulimit -v 4000000; set -- ${process.execPath} "$@"`, 8, "wasm"],
])("after `%s`, %i threads of %s give the same bytes with nothing set", async (limit, threads, backend) => {
  const { file, out } = jobFile(job);
  const args = ["run", file, "--out", out, "--threads", threads, "--backend", backend, "--listen", "127.0.0.1:0"];
  const { code, stderr } = await startAfter(limit, args).done;
  expect(code, stderr).toBe(0);
  expect(resultText(out)).toBe(clean);
});

test.each([
  ["SIGUSR1", { code: 75 }],
  ["SIGKILL", { signal: "SIGKILL" }],
])("when Node has had to start again for such a limit, %s reaches the child", async (signal, ending) => {
  const { file, out } = jobFile(endless);
  const run = startAfter(`ulimit -v 4000000; set -- ${process.execPath} "$@"`, ["run", file, "--out", out]);
  await until(() => leasesOf(out).length > 0, "work");
  run.kill(signal);
  // This waits for the child too, which holds the same pipes.
  expect(await run.done).toMatchObject(ending);
});

/** The files of a control group are imitated, so nothing enforces the limit. The peak is measured instead. */
async function underMemoryLimit(megabytes, written, threads) {
  const { file, out } = jobFile(written);
  const setUp = `mount -t tmpfs none /sys/fs/cgroup; cd /sys/fs/cgroup; mkdir memory
    echo ${megabytes}000000 | tee memory.max > memory/memory.limit_in_bytes`;
  const run = withOwnMounts(setUp, ["run", file, "--out", out, "--threads", threads, "--backend", "wasm"]);
  let peak = 0;
  await until(
    () => {
      try {
        peak = Number(/VmHWM:\s+(\d+)/.exec(fs.readFileSync(`/proc/${run.pid}/status`, "utf8"))[1]) / 1000;
      } catch {}
      return !run.isAlive();
    },
    "the run to end",
    300,
  );
  const { code, stderr } = await run.done;
  expect(code, stderr).toBe(0);
  expect(peak).toBeGreaterThan(100);
  expect(peak).toBeLessThan(megabytes);
  return { stderr, out };
}

test("a control group's memory limits the threads", async () => {
  const { stderr, out } = await underMemoryLimit(400, job, 32);
  expect(stderr).toMatch(/Using 5 of 32 threads, to stay within the memory limit of 400 MB/);
  expect(resultText(out)).toBe(clean);
});

test("threads with large grids take turns within a control group's memory", async () => {
  const grids = example("wavepacket", {
    method: { name: "wavepacket", grid: [{ from: -20, to: 20, points: 2 ** 18 }] },
    time: { step: 1, end: 2 },
    scan: { "initial.momentum": [[10], [11], [12], [13]] },
  });
  const { stderr, out } = await underMemoryLimit(500, grids, 4);
  expect(stderr).toMatch(/threads take turns/);
  expect(resultText(out)).toBe(await cleanResult(grids));
});

async function backendWith(env) {
  const [{ file, out }, fixed, temporary] = [jobFile(endless), scratchFolder(), scratchFolder()];
  const run = withOwnMounts(`mount -t tmpfs -o ro none ${fixed}`, ["run", file, "--out", out, "--threads", 1], {
    HOME: fixed,
    TMPDIR: temporary,
    XDG_CACHE_HOME: "",
    ...env(fixed),
  });
  await until(() => leasesOf(out).length > 0, "a lease");
  const modes = fs.readdirSync(temporary).map((name) => fs.statSync(path.join(temporary, name)).mode & 0o777);
  run.kill("SIGTERM");
  const { stderr } = await run.done;
  return { backend: leasesOf(out)[0].backend, stderr, modes, leftOver: fs.readdirSync(temporary) };
}

test("with a read-only home, native kernels go to a private temporary folder", async () => {
  expect(await backendWith(() => ({ DIABAT_CACHE: "" }))).toMatchObject({
    backend: "native",
    modes: [0o700],
    leftOver: [],
  });
});

test("a DIABAT_CACHE that cannot be used is named on stderr", async () => {
  expect(await backendWith((fixed) => ({ DIABAT_CACHE: fixed }))).toMatchObject({
    backend: "wasm",
    stderr: expect.stringMatching(/WebAssembly, which is slower.*DIABAT_CACHE/),
  });
});

test("a run directory on a read-only file system is called that, and a finished one still opens", async () => {
  const { folder, file, out } = jobFile(job);
  const run = (...args) =>
    withOwnMounts(`mount --bind -o ro ${folder} ${folder}`, ["run", file, "--out", ...args]).done;
  const refused = { code: 1, stderr: expect.stringMatching(/^Cannot write .*: the file system is read-only/) };
  expect(await run(path.join(out, "deeper"))).toMatchObject(refused);
  await diabat(["run", file, "--out", out]);
  expect(await run(out)).toMatchObject({ code: 0 });
  expect(await run(out, "--set", "samples=30000")).toMatchObject(refused);
});

test.each(["SIGUSR1", "SIGXCPU", "SIGALRM"])(
  "%s stops a worker and a run with 75, saves, and opens no debugger",
  async (signal) => {
    const { file, out } = jobFile(endless);
    const run = start(["--threads", 0, "run", file, "--out", out, "--listen", "127.0.0.1:0"]);
    const worker = start(["worker", "--join", out, "--threads", 1, "--backend", "wasm"]);
    await until(() => leasesOf(out).length > 0, "work");
    for (const each of [worker, run]) {
      each.kill(signal);
      const { code, stderr } = await each.done;
      expect([code, stderr]).toEqual([75, expect.stringContaining(`Stopped by ${signal}`)]);
      expect(stderr).not.toMatch(/debugger/i);
    }
    const done = leasesOf(out).reduce((sum, { count }) => sum + count, 0);
    expect((await diabat(["status", out])).stdout).toContain(` ${done}/`);
    expect(logOf(out, "worker left")).toMatchObject([{ reason: "it was told to stop" }]);
  },
);

test.each(["run", "check"])("SIGUSR1 at any instant of the start of `diabat %s` opens no debugger", async (command) => {
  const { file, folder } = jobFile(endless);
  const run = launch(MAIN, [command, file], { cwd: folder });
  // Before Node has begun, the signal would only end the shell.
  const catches = () => BigInt(`0x${/SigCgt:\s+(\w+)/.exec(fs.readFileSync(`/proc/${run.pid}/status`, "utf8"))[1]}`);
  while (!(catches() & 0x200n));
  const timer = setInterval(() => run.kill("SIGUSR1"), 2);
  const { code, signal, stderr } = await run.done.finally(() => clearInterval(timer));
  expect([75, "SIGUSR1"]).toContain(code ?? signal);
  expect(stderr).not.toMatch(/debugger/i);
});

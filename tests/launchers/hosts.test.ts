/** Faults that need a second host, or a disk of their own. Namespaces stand in for both. */
import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import {
  cleanResult,
  contentsOf,
  diabat,
  jobFile,
  launch,
  leasesOf,
  logOf,
  MAIN,
  resultText,
  scratchFolder,
  start,
  until,
} from "../support/processes.js";
import { example } from "../support/solve.js";
import { sh } from "./support.js";

const job = example("bench-tully", { samples: 400_009 });
const slowly = ["--backend", "wasm", "--threads", 1];
let clean;
beforeAll(async () => {
  clean = await cleanResult(job);
});

test("a link that is cut and healed costs a lease and no bit", async () => {
  const otherHost = launch("unshare", ["--net", "sleep", "600"]);
  const namespaceOf = (pid) => fs.readlinkSync(`/proc/${pid}/ns/net`);
  await until(() => namespaceOf(otherHost.pid) !== namespaceOf("self"), "the second namespace");
  const there = ["nsenter", `--net=/proc/${otherHost.pid}/ns/net`];
  sh(
    `ip link add here type veth peer name there netns ${otherHost.pid}; ip address add 10.77.0.1/24 dev here; ip link set here up`,
  );
  sh(`${there.join(" ")} sh -ec "ip address add 10.77.0.2/24 dev there; ip link set there up"`);

  const { file, out } = jobFile(job);
  const coordinator = start([
    "run",
    file,
    "--out",
    out,
    "--threads",
    0,
    "--listen",
    "10.77.0.1:0",
    "--heartbeat-timeout",
    2,
  ]);
  const worker = launch(there[0], [there[1], process.execPath, MAIN, "worker", "--join", out, ...slowly]);
  await until(() => leasesOf(out).length > 2, "work over the link");
  sh("ip link set here down");
  await until(
    () => logOf(out, "worker left").length > 0 && worker.output.stderr.includes("lost the coordinator"),
    "both sides to notice",
  );
  sh("ip link set here up");

  expect(await Promise.all([coordinator.done, worker.done])).toMatchObject([{ code: 0 }, { code: 0 }]);
  expect(logOf(out, "worker left")[0]).toMatchObject({ reason: "nothing was heard for 2 s", leasesLost: 1 });
  expect(logOf(out, "worker joined")).toHaveLength(2);
  expect(resultText(out)).toBe(clean);
});

test("a coordinator on another host is refused while it lives, replaced once it is silent, and fenced off when it wakes", async () => {
  const { file, out } = jobFile(job);
  const args = ["run", file, "--out", out, "--heartbeat-timeout", 3];
  const old = launch("unshare", [
    "--uts",
    "sh",
    "-c",
    'hostname elsewhere; exec "$@"',
    "sh",
    process.execPath,
    MAIN,
    ...args,
    ...slowly,
    "--set",
    "seed=77",
    "--set",
    "samples=1e8",
  ]);
  await until(() => leasesOf(out).length > 0, "the first coordinator");
  expect(await diabat([...args, "--overwrite"])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/in use by process \d+ on elsewhere/),
  });
  old.kill("SIGSTOP");
  expect(await diabat([...args, "--overwrite"])).toMatchObject({ code: 0 });
  const { "log.jsonl": _, ...before } = contentsOf(out);
  old.kill("SIGCONT");
  expect(await old.done).toMatchObject({ code: 75, stderr: expect.stringMatching(/has been taken over by process/) });
  expect(contentsOf(out)).toEqual({ ...before, "log.jsonl": expect.any(String) });
  expect(resultText(out)).toBe(clean);
});

test("a full disk is a clear error, and the run resumes once there is room", async () => {
  const disk = scratchFolder();
  sh(`mount -t tmpfs -o size=1m none ${disk}`);
  try {
    const out = path.join(disk, "out");
    const args = ["run", jobFile(job).file, "--out", out];
    const first = start([...args, ...slowly]);
    await until(() => fs.existsSync(path.join(out, "status.json")), "a checkpoint");
    const filler = sh(`cat /dev/zero > ${disk}/filler 2>/dev/null || echo ${disk}/filler`);
    const full = {
      code: 1,
      stderr: expect.stringMatching(/Cannot write .*: the disk is full\. Free some space[^\n]*\n$/),
    };
    expect(await first.done).toMatchObject(full);
    expect(fs.existsSync(path.join(out, "result.json"))).toBe(false);
    fs.rmSync(filler);
    expect(await diabat(args)).toMatchObject({ code: 0 });
    expect(resultText(out)).toBe(clean);
  } finally {
    sh(`umount --lazy ${disk}`);
  }
});

import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { certificate } from "../support/certificates.js";
import {
  cleanResult,
  diabat,
  jobFile,
  leasesOf,
  resultText,
  scratchFolder,
  start,
  until,
  variables,
} from "../support/processes.js";
import { example } from "../support/solve.js";

const job = example("bench-tully", { samples: 5003 });

async function listening(args = [], options = {}) {
  const { file, out } = jobFile(job);
  const coordinator = start(["run", file, "--out", out, "--threads", 0, "--listen", "127.0.0.1:0", ...args], options);
  const joinFile = path.join(out, "join.json");
  await until(() => fs.existsSync(joinFile), "join.json");
  return { coordinator, out, joinFile, ...JSON.parse(fs.readFileSync(joinFile, "utf8")) };
}

test("a worker needs the token, which stays out of logs and messages", async () => {
  const env = { DIABAT_TOKEN: "a-token-for-the-test" };
  const { coordinator, out, joinFile, address, token } = await listening([], { env });
  expect([token, fs.statSync(joinFile).mode & 0o777]).toEqual([env.DIABAT_TOKEN, 0o600]);
  const join = (options) => diabat(["worker", "--join", address], options);
  expect(await join({})).toMatchObject({ code: 2, stderr: expect.stringMatching(/Set DIABAT_TOKEN/) });
  expect(await join({ env: { DIABAT_TOKEN: "wrong" } })).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/does not accept this token/),
  });
  expect(leasesOf(out)).toEqual([]);
  // A proxy in the environment must not come between them.
  const endings = [await join({ env: { ...env, http_proxy: "http://127.0.0.1:1" } }), await coordinator.done];
  expect(endings).toMatchObject([{ code: 0 }, { code: 0 }]);
  expect(JSON.stringify(endings) + fs.readFileSync(path.join(out, "log.jsonl"), "utf8")).not.toContain(token);
});

test("with mutual TLS, only a worker that trusts the coordinator and has a trusted certificate gets work", async () => {
  const [server, client, stranger] = ["coordinator", "worker", "stranger"].map((name) => certificate(name));
  const identity = ({ cert, key }) => ["--tls-cert", cert, "--tls-key", key];
  const { coordinator, out } = await listening([...identity(server), "--tls-client-ca", client.cert]);
  const join = (...args) => diabat(["worker", "--join", out, "--threads", 1, ...args]);
  const turnedAway = [
    ["--tls-ca", server.cert],
    ["--tls-ca", server.cert, ...identity(stranger)],
    ["--tls-ca", stranger.cert, ...identity(client)],
  ];
  expect(await Promise.all(turnedAway.map((args) => join(...args, "--wait-for-coordinator", 1)))).toMatchObject([
    { code: 75 },
    { code: 75 },
    { code: 75 },
  ]);
  expect(leasesOf(out)).toEqual([]);
  expect([await join("--tls-ca", server.cert, ...identity(client)), await coordinator.done]).toMatchObject([
    { code: 0 },
    { code: 0 },
  ]);
});

test("plain TLS needs no certificate of the worker", async () => {
  const { cert, key } = certificate("coordinator");
  const { coordinator, out } = await listening(["--tls-cert", cert, "--tls-key", key]);
  expect([await diabat(["worker", "--join", out, "--tls-ca", cert]), await coordinator.done]).toMatchObject([
    { code: 0 },
    { code: 0 },
  ]);
});

test("nobody waits for ever", async () => {
  const { coordinator, out } = await listening(["--wait-for-workers", 0.5]);
  expect(await coordinator.done).toMatchObject({ code: 75, stderr: expect.stringMatching(/no workers for 0.5 s/) });
  const targets = [out, path.join(scratchFolder(), "never")];
  for (const ending of await Promise.all(
    targets.map((target) => diabat(["worker", "--join", target, "--wait-for-coordinator", 0.5])),
  )) {
    expect(ending).toMatchObject({ code: 75, stderr: expect.stringMatching(/No coordinator at .* for 0.5 s/) });
  }
});

test("a port in use is a clear error", async () => {
  const { address } = await listening();
  const { file, out } = jobFile(job);
  expect(await diabat(["run", file, "--out", out, "--listen", address])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/Cannot listen on/),
  });
});

test("every rank runs the same command and exits 0, also one that starts after the end", async () => {
  const { file, out } = jobFile(job);
  const rank = (n) =>
    diabat(["run", file, "--out", out, "--threads", 0], { env: { PMI_RANK: n, PMI_SIZE: "3", MPI_LOCALNRANKS: "3" } });
  const [first, second] = await Promise.all([rank("0"), rank("1")]);
  expect([first, second, await rank("2")]).toMatchObject([
    { code: 0 },
    { code: 0, stdout: "" },
    { code: 0, stdout: "" },
  ]);
  expect(resultText(out)).toBe(await cleanResult(job));
});

const FAILING = { ...job, model: { coordinates: { x: { mass: 1 } }, potential: "log(x)" } };
const HAS_FAILED = { code: 1, stderr: expect.stringMatching(/coordinator has failed: There is no result/) };

test("a rank that never got to join learns that the run has failed", async () => {
  const { file, out } = jobFile(FAILING);
  const rank = (n) => start(["run", file, "--out", out], { env: { PMI_RANK: n, PMI_SIZE: "2", MPI_LOCALNRANKS: "2" } });
  const late = rank("1");
  late.kill("SIGSTOP");
  await sleep(50);
  expect(await rank("0").done).toMatchObject({ code: 1 });
  late.kill("SIGCONT");
  expect(await late.done).toMatchObject(HAS_FAILED);
});

test("a rank that starts after the failure learns of it, unless it belongs to a later launch", async () => {
  const { file, out } = jobFile(FAILING);
  const step = "SLURM_JOB_ID=7 SLURM_STEP_ID=0 SLURM_NTASKS=2 SLURM_STEP_NUM_NODES=1";
  const rank = (more) =>
    diabat(["run", file, "--out", out, "--wait-for-coordinator", 1], { env: variables(`${step} ${more}`) });
  expect(await rank("SLURM_PROCID=0")).toMatchObject({ code: 1 });
  expect(await rank("SLURM_PROCID=1")).toMatchObject(HAS_FAILED);
  expect(await rank("SLURM_PROCID=1 SLURM_RESTART_COUNT=1")).toMatchObject({ code: 75 });
});

test.each([-86_400, 1, 120])(
  "an old failure whose time is %i s from now ends no rank and no worker",
  async (offset) => {
    const { file, out } = jobFile(job);
    const failure = path.join(out, "failure.txt");
    fs.mkdirSync(out);
    fs.writeFileSync(failure, "the disk is full");
    fs.utimesSync(failure, Date.now() / 1000 + offset, Date.now() / 1000 + offset);
    const endings = await Promise.all([
      diabat(["run", file, "--out", out, "--wait-for-coordinator", 2], { env: { JOB_COMPLETION_INDEX: "1" } }),
      diabat(["worker", "--join", out, "--wait-for-coordinator", 2]),
    ]);
    for (const ending of endings)
      expect(ending).toMatchObject({ code: 75, stderr: expect.stringContaining("disk is full") });
  },
);

test("a worker tries the next address if something else answers at the first, also with TLS", async () => {
  const { cert, key } = certificate("coordinator");
  const tls = ["--tls-cert", cert, "--tls-key", key];
  const [wanted, other] = await Promise.all([listening(tls), listening(tls)]);
  const joinInfo = {
    address: other.address,
    addresses: ["127.0.0.1:0", wanted.address],
    token: wanted.token,
    tls: true,
  };
  fs.writeFileSync(wanted.joinFile, JSON.stringify(joinInfo));
  expect(await diabat(["worker", "--join", wanted.out, "--tls-ca", cert])).toMatchObject({ code: 0 });
  expect([await wanted.coordinator.done, leasesOf(other.out)]).toMatchObject([{ code: 0 }, []]);
});

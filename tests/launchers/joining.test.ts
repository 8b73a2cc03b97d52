/** Ranks on two hosts, alpha and beta, which are network namespaces joined by a link. */
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { certificate } from "../support/certificates.js";
import { jobFile, launch, MAIN, scratchFolder, until } from "../support/processes.js";
import { example } from "../support/solve.js";
import { sh } from "./support.js";

const IPV4 = (k) => `ip address add 10.9.0.${k}/24 dev link`;
const IPV6 = (k) => `ip address add fd09::${k}/64 dev link nodad`;
const BOTH = (k) => `${IPV4(k)}; ${IPV6(k)}`;
const dummy = (address) => `ip link add spare type veth peer name end; ip link set spare up; ip link set end up;
  ip address add ${address} dev spare`;

/** `configure` gives the commands for host 1 or 2. Resolves to a function that starts a rank on its host. */
async function twoHosts(configure, hostsFile, job = example("bench-tully", { samples: 1000 })) {
  const etc = scratchFolder();
  fs.writeFileSync(path.join(etc, "hosts"), `${hostsFile}\n`);
  fs.writeFileSync(path.join(etc, "resolv.conf"), "");
  const hosts = ["alpha", "beta"].map((name) => {
    const setUp = `hostname ${name}; for file in hosts resolv.conf; do mount --bind ${etc}/$file /etc/$file; done`;
    return launch("unshare", ["--net", "--uts", "--mount", "sh", "-ec", `${setUp}; echo up; exec sleep 600`]);
  });
  await until(() => hosts.every(({ output }) => output.stdout), "both hosts");
  const on = (k) => ["--target", hosts[k].pid, "--net", "--uts", "--mount"];
  sh(`ip link add name link netns ${hosts[0].pid} type veth peer name link netns ${hosts[1].pid}`);
  for (const k of [0, 1])
    sh(`nsenter ${on(k).join(" ")} sh -ec "ip link set lo up; ip link set dev link up; ${configure(k + 1)}"`);
  const { file, out } = jobFile(job);
  return (rank, args, size = 2) =>
    launch("nsenter", [...on(rank), MAIN, "run", file, "--out", out, "--threads", 0, ...args], {
      env: { PMI_RANK: `${rank}`, PMI_SIZE: `${size}`, MPI_LOCALNRANKS: "1" },
    });
}

async function expectBothToFinish(rank, args) {
  const waits = ["--wait-for-workers", 30, "--wait-for-coordinator", 30];
  expect(await Promise.all([0, 1].map((k) => rank(k, [...waits, ...args]).done))).toMatchObject([
    { code: 0, stderr: expect.stringContaining("2 of 2 ranks have joined") },
    { code: 0 },
  ]);
}

test.each([
  ["rank 0's name resolves", BOTH, "10.9.0.1 alpha", []],
  ["it does not resolve", BOTH, "", []],
  ["it names another network", BOTH, "10.77.0.1 alpha", []],
  ["it names loopback", BOTH, "127.0.1.1 alpha", []],
  ["it names an address that never answers", BOTH, "10.9.0.77 alpha", []],
  ["it has only an IPv6 address", BOTH, "fd09::1 alpha", []],
  ["the network has only IPv6", IPV6, "", []],
  ["it has only IPv6, with --listen 0.0.0.0", IPV6, "", ["--listen", "0.0.0.0:0"]],
  ["both hosts have the same bridge", (k) => `${dummy("172.17.0.1/16")}; ${IPV6(k)}`, "", []],
  ["a port is advertised", BOTH, "10.9.0.1 alpha", ["--advertise", "alpha:7400"]],
  [
    "a port is advertised, with --listen on port 0",
    BOTH,
    "",
    ["--advertise", "10.9.0.1:7400", "--listen", "0.0.0.0:0"],
  ],
  ["a bare IPv6 address is advertised", BOTH, "", ["--advertise", "fd09::1"]],
])("rank 1 joins when %s", async (_, configure, hostsFile, args) => {
  await expectBothToFinish(await twoHosts(configure, hostsFile), args);
});

test("with TLS, a certificate for rank 0's name serves at its numeric addresses", async () => {
  const { cert, key } = certificate("coordinator", "DNS:alpha");
  await expectBothToFinish(await twoHosts(BOTH, ""), ["--tls-cert", cert, "--tls-key", key, "--tls-ca", cert]);
});

test("when there is no way through, both ranks say so within 15 s", async () => {
  // Beta's packets go to a hardware address that nobody has, as if a firewall dropped them.
  const dropping = (k) => `${IPV4(k)}; ip neighbour add 10.9.0.${3 - k} lladdr 02:00:00:00:00:99 dev link`;
  const rank = await twoHosts(dropping, "");
  const [first, second] = [0, 1].map((k) => rank(k, [], 64));
  await until(() => first.output.stderr.includes("joined") && second.output.stderr, "both to speak", 15);
  expect(first.output.stderr).toContain("1 of 64 ranks has joined");
  expect(second.output.stderr).toMatch(/alpha:\d+: the name does not resolve; 10.9.0.1:\d+: there is no answer/);
});

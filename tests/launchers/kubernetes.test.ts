/** Starts processes as the kubelet would for the shipped manifests. No cluster takes part. */
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { CONTAINER, KUSTOMIZATION, MANIFESTS, manifestText, POD } from "../support/manifests.js";
import { cleanResult, launch, logOf, resultText, scratchFolder, until } from "../support/processes.js";
import { pathWithDiabat, workersOf } from "./support.js";

function cluster(secret) {
  const volumes = Object.fromEntries(POD.volumes.map(({ name }) => [name, scratchFolder()]));
  const [{ name: configMap, files }] = KUSTOMIZATION.configMapGenerator;
  const holder = POD.volumes.find((volume) => volume.configMap?.name === configMap);
  for (const file of files) fs.writeFileSync(path.join(volumes[holder.name], file), manifestText(file));
  const hosts = path.join(scratchFolder(), "hosts");
  fs.writeFileSync(hosts, `127.0.0.1 localhost ${MANIFESTS.Job.metadata.name}-0.${POD.subdomain}\n`);
  const sources = { secretKeyRef: ({ key }) => secret[key], resourceFieldRef: () => CONTAINER.resources.limits.cpu };
  const lookUp = ({ value, valueFrom }) =>
    value ?? Object.entries(valueFrom).map(([kind, reference]) => sources[kind](reference))[0];
  const variables = Object.fromEntries(CONTAINER.env.map((variable) => [variable.name, lookUp(variable)]));
  const command = [...CONTAINER.command, ...CONTAINER.args].map((word) =>
    word.replace(/\$\((\w+)\)/g, (_, name) => variables[name]),
  );
  const mounts = CONTAINER.volumeMounts.filter(({ mountPath }) => mountPath.startsWith("/mnt/"));
  const startPod = (index) => {
    const setUp = [
      `hostname ${MANIFESTS.Job.metadata.name}-${index}`,
      `mount --bind ${hosts} /etc/hosts`,
      "mount -t tmpfs none /mnt",
      ...mounts.map(({ name, mountPath }) => `mkdir ${mountPath}; mount --bind ${volumes[name]} ${mountPath}`),
    ];
    const env = { ...variables, JOB_COMPLETION_INDEX: String(index), PATH: pathWithDiabat() };
    return launch("unshare", ["--uts", "--mount", "bash", "-ec", `${setUp.join("; ")}; exec "$@"`, "pod", ...command], {
      env,
    });
  };
  const inPod = command[command.indexOf("--out") + 1];
  const mount = mounts.find(({ mountPath }) => inPod.startsWith(mountPath));
  return { startPod, out: inPod.replace(mount.mountPath, volumes[mount.name]) };
}

test.each([
  ["as shipped", MANIFESTS.Secret.stringData],
  ["with a token filled in", { token: "a-token-for-the-test" }],
])("pods 0 to 2 %s give the local bytes, although pod 0 is evicted once", async (_, secret) => {
  const { startPod, out } = cluster(secret);
  const [evicted, ...others] = Array.from({ length: MANIFESTS.Job.spec.completions }, (__, index) => startPod(index));
  await until(() => workersOf(out).size > 0 && logOf(out, "worker joined").length === 3, "three pods");
  evicted.kill("SIGTERM");
  expect(await evicted.done).toMatchObject({ code: 75 });
  expect(await Promise.all([startPod(0), ...others].map(({ done }) => done))).toMatchObject([
    { code: 0 },
    { code: 0 },
    { code: 0 },
  ]);
  expect(resultText(out)).toBe(await cleanResult(manifestText("calculation.yaml")));
});

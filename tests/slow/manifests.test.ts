import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { Job } from "kubernetes-models/batch/v1";
import { PersistentVolumeClaim, Pod, Secret, Service } from "kubernetes-models/v1";
import { expect, test } from "vitest";
import { CONTAINER, KUSTOMIZATION, MANIFESTS, POD, READER } from "../support/manifests.js";
import { ROOT, scratchFolder } from "../support/processes.js";

const KINDS = { Job, PersistentVolumeClaim, Secret, Service };

test("every manifest passes the Kubernetes schema, which does catch a wrong type", () => {
  expect(Object.keys(MANIFESTS).sort()).toEqual(Object.keys(KINDS));
  for (const [kind, manifest] of Object.entries(MANIFESTS))
    expect(() => new KINDS[kind](manifest).validate()).not.toThrow();
  expect(() => new Job({ spec: { ...MANIFESTS.Job.spec, completions: "3" } }).validate()).toThrow();
});

/** The schema accepts unknown fields, but the compiler does not in a typed literal. */
function typeErrors(manifests) {
  const folder = scratchFolder();
  fs.symlinkSync(path.join(ROOT, "node_modules"), path.join(folder, "node_modules"));
  const typed = manifests.map((manifest, k) => {
    const type = `import("kubernetes-models/${manifest.apiVersion}").I${manifest.kind}`;
    return `export const manifest${k}: ${type} = ${JSON.stringify(manifest)};`;
  });
  fs.writeFileSync(path.join(folder, "check.mts"), typed.join("\n"));
  const flags = ["--noEmit", "--strict", "--skipLibCheck", "--module", "nodenext", "check.mts"];
  return spawnSync(path.join(ROOT, "node_modules/.bin/tsc"), flags, { cwd: folder, encoding: "utf8" }).stdout;
}

test("no field is misspelt", () => {
  expect(typeErrors([...Object.values(MANIFESTS), READER])).toBe("");
  expect(typeErrors([{ ...MANIFESTS.Job, spec: { ...MANIFESTS.Job.spec, paralelism: 3 } }])).toMatch(/paralelism/);
});

test("the manifests fit together, and keep the rules that no schema states", () => {
  const { Job: job, Service: service, Secret: secret, PersistentVolumeClaim: claim } = MANIFESTS;
  expect([POD.restartPolicy, job.spec.completionMode, service.spec.clusterIP]).toEqual(["Never", "Indexed", "None"]);
  expect([POD.subdomain, service.spec.selector]).toEqual([service.metadata.name, job.spec.template.metadata.labels]);
  expect(CONTAINER.args).toEqual(
    expect.arrayContaining([`${job.metadata.name}-0.${POD.subdomain}`, `0.0.0.0:${service.spec.ports[0].port}`]),
  );
  expect(CONTAINER.env.map(({ valueFrom }) => valueFrom?.secretKeyRef)).toContainEqual({
    name: secret.metadata.name,
    key: Object.keys(secret.stringData)[0],
  });
  expect(POD.volumes.map((volume) => volume.persistentVolumeClaim?.claimName)).toContain(claim.metadata.name);
  expect(CONTAINER.volumeMounts.map(({ name }) => name)).toEqual(POD.volumes.map(({ name }) => name));
  expect([job.spec.podFailurePolicy.rules[1].onExitCodes.containerName, KUSTOMIZATION.images[0].name]).toEqual([
    CONTAINER.name,
    CONTAINER.image,
  ]);
});

test("the pod for fetching results mounts the same volume, and is no pod of the Service", () => {
  expect(() => new Pod(READER).validate()).not.toThrow();
  expect(POD.volumes).toEqual(expect.arrayContaining(READER.spec.volumes));
  expect(CONTAINER.volumeMounts).toContainEqual({ ...READER.spec.containers[0].volumeMounts[0], readOnly: undefined });
  expect(READER.metadata.labels).toBeUndefined();
});

import fs from "node:fs";
import path from "node:path";
import { afterEach, beforeAll, expect, test } from "vitest";
import { manifestText } from "../support/manifests.js";
import { cleanResult, leasesOf, logOf, resultText, scratchFolder, until } from "../support/processes.js";
import { JobController, kustomize } from "./job-controller.js";

const withSamples = (samples) => (text) => text.replace(/samples: \d+/, `samples: ${samples}`);
/** So that a single counted failure shows. */
const strict = { "job.yaml": (text) => text.replace(/backoffLimit: \d+/, "backoffLimit: 0") };
const jobs = [];
let clean;
beforeAll(async () => {
  clean = await cleanResult(manifestText("calculation.yaml"));
});
afterEach(() => {
  for (const job of jobs.splice(0)) job.delete();
});

function apply(edits, options = {}) {
  jobs.push(new JobController(kustomize({ ...strict, ...edits }), options));
  return jobs.at(-1);
}

async function conditionOf(job) {
  await until(() => job.condition && job.active.size === 0, "the Job to end", 200);
  return job.condition;
}

test("kubectl kustomize builds the manifests, and one number sets the size", () => {
  const objects = kustomize({ "job.yaml": (text) => text.replace("completions: 3", "completions: 52") });
  const { parallelism, template } = objects.Job.spec;
  expect(Object.keys(objects).sort()).toEqual(["ConfigMap", "Job", "PersistentVolumeClaim", "Secret", "Service"]);
  expect(parallelism).toBe(52);
  expect(template.spec.containers[0].env).toContainEqual({ name: "DIABAT_RANKS", value: "52" });
  expect(template.spec.volumes[0].configMap.name).toBe(objects.ConfigMap.metadata.name);
});

test.each([
  ["as shipped", {}],
  ["with a token filled in", { "secret.yaml": (text) => text.replace('""', "a-token-for-the-test") }],
])("the Job %s gives the local bytes, although index 0 is doubled and then evicted", async (_, edits) => {
  const job = apply(edits, { optionsFor: () => ({ args: ["--backend", "wasm"] }) });
  await until(() => logOf(job.out, "worker joined").length === 3, "three pods");
  // The run is held up meanwhile, so that it cannot finish first.
  const pods = [...job.active];
  for (const pod of pods) pod.kill("SIGSTOP");
  expect(await job.start(0).done).toMatchObject({ code: 75, stderr: expect.stringContaining("is in use by") });
  job.evict(0);
  for (const pod of pods) pod.kill("SIGCONT");
  expect(await conditionOf(job)).toBe("Complete");
  expect(logOf(job.out, "run started")).toHaveLength(2);
  expect(job.ended).toContainEqual({ index: 0, code: 0, stderr: expect.stringContaining("3 of 3 ranks have joined") });
  expect(resultText(job.out)).toBe(clean);
});

/** Moves the wall clock of a process, as Node shows it. */
function skewedBy(seconds) {
  const file = path.join(scratchFolder(), "skew.cjs");
  const lines = [
    `const [now, origin] = [Date.now, performance.timeOrigin]; Date.now = () => now() + ${1000 * seconds};`,
    `Object.defineProperty(performance, "timeOrigin", { value: origin + ${1000 * seconds} });`,
  ];
  fs.writeFileSync(file, lines.join("\n"));
  return { NODE_OPTIONS: `--require ${file}` };
}

test("a Job that failed is created again and extended on the same volume, with a late index 0 and skewed clocks", async () => {
  const claim = scratchFolder();
  const first = apply({ "calculation.yaml": withSamples(100_000) }, { claim, pending: [0, 1, 2] });
  // The result cannot be written where a folder has the name of one of its tables.
  const obstacle = path.join(first.out, "position.csv");
  fs.mkdirSync(obstacle, { recursive: true });
  for (const index of [0, 1, 2]) first.schedule(index);
  expect(await conditionOf(first)).toBe("Failed");
  expect(fs.existsSync(path.join(first.out, "failure.txt"))).toBe(true);
  fs.rmdirSync(obstacle);
  const leasesBefore = leasesOf(first.out).length;

  const optionsFor = (index) => ({ args: ["--wait-for-coordinator", 1], env: skewedBy([0, -3600, 3600][index]) });
  const second = apply({ "calculation.yaml": withSamples(150_000) }, { claim, pending: [0], optionsFor });
  await until(() => second.ended.length >= 4, "pods to give up on index 0");
  expect(new Set(second.ended.map(({ code }) => code))).toEqual(new Set([75]));
  second.schedule(0);
  expect(await conditionOf(second)).toBe("Complete");
  expect(resultText(second.out)).toBe(await cleanResult(withSamples(150_000)(manifestText("calculation.yaml"))));
  const resumed = leasesOf(second.out).slice(leasesBefore);
  expect(Math.min(...resumed.map(({ first: unit }) => unit))).toBeGreaterThan(90_000);
});

test("bad input fails the Job at once", async () => {
  const job = apply({ "job.yaml": (text) => text, "calculation.yaml": withSamples(-1) });
  expect([await conditionOf(job), job.failures, job.ended[0].code]).toEqual(["Failed", 0, 2]);
});

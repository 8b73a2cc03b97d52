/**
 * Plays Kubernetes for the shipped manifests: the real `kubectl kustomize` builds them, pods are processes started as
 * the kubelet would, and their exit codes go through the rules that the documentation of Jobs gives. No cluster takes part.
 */
import fs from "node:fs";
import path from "node:path";
import { parseAllDocuments } from "yaml";
import { launch, ROOT, scratchFolder } from "../support/processes.js";
import { pathWithDiabat, sh } from "./support.js";

/** The objects by kind. `edits` are functions from the text of a file to its new text, by its name. */
export function kustomize(edits = {}) {
  const folder = scratchFolder();
  fs.cpSync(path.join(ROOT, "deploy/kubernetes"), folder, { recursive: true });
  for (const [name, edit] of Object.entries(edits))
    fs.writeFileSync(path.join(folder, name), edit(fs.readFileSync(path.join(folder, name), "utf8")));
  const objects = parseAllDocuments(sh(`kubectl kustomize ${folder}`)).map((document) => document.toJS());
  return Object.fromEntries(objects.map((object) => [object.kind, object]));
}

/** `claim` is the folder behind the volume claim, which outlives a Job. */
function kubelet({ Job: job, ConfigMap: configMap, Secret: secret }, claim) {
  const pod = job.spec.template.spec;
  const [container] = pod.containers;
  const volumes = {};
  for (const { name, persistentVolumeClaim, configMap: source } of pod.volumes) {
    volumes[name] = persistentVolumeClaim ? claim : scratchFolder();
    if (source?.name !== configMap.metadata.name) continue;
    for (const [file, text] of Object.entries(configMap.data)) fs.writeFileSync(path.join(volumes[name], file), text);
  }
  const hosts = path.join(scratchFolder(), "hosts");
  fs.writeFileSync(hosts, `127.0.0.1 localhost ${job.metadata.name}-0.${pod.subdomain}\n`);
  const sources = {
    secretKeyRef: ({ key }) => secret.stringData[key],
    resourceFieldRef: () => container.resources.limits.cpu,
  };
  const lookUp = ({ value, valueFrom }) =>
    value ?? Object.entries(valueFrom).map(([kind, reference]) => sources[kind](reference))[0];
  const variables = Object.fromEntries(container.env.map((variable) => [variable.name, lookUp(variable)]));
  const command = [...container.command, ...container.args].map((word) =>
    word.replace(/\$\((\w+)\)/g, (_, name) => variables[name]),
  );
  const mounts = container.volumeMounts.filter(({ mountPath }) => mountPath.startsWith("/mnt/"));
  const startPod = (index, { args = [], env = {} }) => {
    const setUp = [
      `hostname ${job.metadata.name}-${index}`,
      `mount --bind ${hosts} /etc/hosts`,
      "mount -t tmpfs none /mnt",
      ...mounts.map(({ name, mountPath }) => `mkdir ${mountPath}; mount --bind ${volumes[name]} ${mountPath}`),
    ];
    const script = `${setUp.join("; ")}; exec "$@"`;
    return launch("unshare", ["--uts", "--mount", "bash", "-ec", script, "pod", ...command, ...args], {
      env: { ...variables, JOB_COMPLETION_INDEX: String(index), PATH: pathWithDiabat(), ...env },
    });
  };
  const inPod = command[command.indexOf("--out") + 1];
  const mount = mounts.find(({ mountPath }) => inPod.startsWith(mountPath));
  return { startPod, out: inPod.replace(mount.mountPath, volumes[mount.name]) };
}

/** The first rule that matches decides. With none, the failure counts. */
function actionFor({ podFailurePolicy }, code, conditions) {
  const matches = ({ onExitCodes, onPodConditions }) =>
    onExitCodes
      ? onExitCodes.values.includes(code) === (onExitCodes.operator === "In")
      : onPodConditions.some(({ type }) => conditions.includes(type));
  return podFailurePolicy.rules.find(matches)?.action ?? "Count";
}

export class JobController {
  /** "Complete" or "Failed", once it is. */
  condition = undefined;
  /** Every pod that has ended, with its index and exit code. */
  ended = [];
  active = new Set();
  failures = 0;
  succeeded = new Set();

  /** No pod is started for an index in `pending`. `optionsFor` gives the extra arguments and variables of an index. */
  constructor(objects, { claim = scratchFolder(), pending = [], optionsFor = () => ({}) } = {}) {
    Object.assign(this, kubelet(objects, claim), { spec: objects.Job.spec, pending: new Set(pending), optionsFor });
    this.reconcile();
  }

  schedule(index) {
    this.pending.delete(index);
    this.reconcile();
  }

  /** Also for a second pod of an index, which Kubernetes may start. */
  start(index) {
    const pod = { ...this.startPod(index, this.optionsFor(index)), index, conditions: [] };
    this.active.add(pod);
    pod.done.then(({ code, stderr }) => {
      this.active.delete(pod);
      this.ended.push({ index, code, stderr });
      if (!this.condition) this.judge(pod, code);
      this.reconcile();
    });
    return pod;
  }

  evict(index) {
    const pod = [...this.active].find((each) => each.index === index);
    pod.conditions.push("DisruptionTarget");
    pod.kill("SIGTERM");
  }

  /** As `kubectl delete job` does. */
  delete() {
    this.condition ??= "Deleted";
    this.reconcile();
  }

  judge({ index, conditions }, code) {
    if (code === 0) {
      this.succeeded.add(index);
      const isMet = ({ succeededIndexes }) => succeededIndexes.split(",").every((k) => this.succeeded.has(Number(k)));
      if (this.spec.successPolicy.rules.some(isMet)) this.condition = "Complete";
      return;
    }
    const action = actionFor(this.spec, code, conditions);
    if (action === "FailJob" || (action === "Count" && ++this.failures > this.spec.backoffLimit))
      this.condition = "Failed";
  }

  /** A Job that has ended terminates its pods. Any other replaces those that failed, here without a delay. */
  reconcile() {
    if (this.condition) {
      for (const pod of this.active) pod.kill("SIGTERM");
      return;
    }
    for (let index = 0; index < this.spec.completions; index++) {
      const hasPod = [...this.active].some((pod) => pod.index === index);
      if (!hasPod && !this.succeeded.has(index) && !this.pending.has(index)) this.start(index);
    }
  }
}

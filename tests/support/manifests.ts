import fs from "node:fs";
import path from "node:path";
import { parse } from "yaml";
import { ROOT } from "./processes.js";

export const manifestText = (name) => fs.readFileSync(path.join(ROOT, "deploy/kubernetes", name), "utf8");

export const KUSTOMIZATION = parse(manifestText("kustomization.yaml"));
export const MANIFESTS = Object.fromEntries(
  KUSTOMIZATION.resources.map((name) => parse(manifestText(name))).map((item) => [item.kind, item]),
);
export const POD = MANIFESTS.Job.spec.template.spec;
export const [CONTAINER] = POD.containers;
export const READER = parse(manifestText("reader.yaml"));

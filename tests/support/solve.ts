/** Runs a job within the test's own process, one block after another. */
import fs from "node:fs";
import path from "node:path";
import { parse } from "yaml";
import { blockCount, Reduction, unitsOf } from "../../core/estimators/reduction.js";
import { wasmBackend } from "../../core/kernel/kernel.js";
import { resultDocument } from "../../core/study/document.js";
import { nestedDocument } from "../../core/study/flat.js";
import { ROOT } from "./processes.js";
import { resolveStudy } from "./resolve.js";

/** With `pause`, every block stops as often as it can, and `backends` take turns to go on with it. */
export function outcomeOf(job, { backends = [wasmBackend], pause = false, method = job.method } = {}) {
  const plan = method.plan(job);
  let step = plan.next();
  while (!step.done) {
    const stage = step.value;
    const runners = backends.map((backend) => method.prepare(job, stage, backend));
    const reduction = new Reduction(stage);
    for (let first = 0, turn = 0; first < blockCount(stage); first++) {
      let result = {};
      while (!result.tally)
        result = runners[turn++ % runners.length](unitsOf(stage, { first, size: 1 }), result.state, () => pause);
      reduction.add({ first, size: 1 }, result.tally);
    }
    step = plan.next(reduction.total());
  }
  return step.value;
}

/** What result.json would hold. */
export function solve(written, options = {}) {
  const study = resolveStudy(written);
  const outcomes = study.points.map(({ job }) => outcomeOf(job, options));
  const document = nestedDocument(resultDocument(study, outcomes, "test"));
  // Every job of every test is thus a check that its results are declared.
  const undeclared = Object.keys(document.results).filter((name) => !document.results[name].label);
  if (undeclared.length > 0) throw new Error(`Nobody has declared ${undeclared.join(", ")}.`);
  return document;
}

export const EXAMPLES = fs
  .readdirSync(path.join(ROOT, "examples"))
  .flatMap((file) => (file.endsWith(".yaml") ? [path.parse(file).name] : []));

/** The paths of all jobs in examples/ and its folders. */
export const EXAMPLE_FILES = fs
  .readdirSync(path.join(ROOT, "examples"), { recursive: true })
  .flatMap((file) => (/\.(ya?ml|json)$/.test(file) ? [path.join(ROOT, "examples", file)] : []));

export function example(name, changes = {}) {
  return { ...parse(fs.readFileSync(path.join(ROOT, "examples", `${name}.yaml`), "utf8")), ...changes };
}

/** The mean of a result at its last time. */
export const final = (document, name) => document.results[name].mean.at(-1);

/** `diabat check`. The output is YAML: the resolved job, and then comments. */

import { setTimeout as sleep } from "node:timers/promises";
import type { Job, Stage } from "../../core/dynamics/method.js";
import { blockCount, unitsOf } from "../../core/estimators/reduction.js";
import { brief, plural } from "../../core/job/errors.js";
import { type Backend, wasmBackend } from "../../core/kernel/kernel.js";
import { total } from "../../core/numerics/arrays.js";
import { expectedStages } from "../../core/study/forecast.js";
import { warningsBefore } from "../../core/study/guards/guards.js";
import { withPresentation } from "../../core/study/presentation.js";
import { loadStudy } from "../../library/job-file/load.js";
import { duration, toYaml } from "../../report/wording.js";
import { describeModel } from "../describe-model.js";
import { columns, magnitude, print, tell } from "../terminal.js";

const TRIAL_MS = 150;
const MOST_LISTED = 12;

const operationsOf = (stage: Stage): number => stage.units * stage.stepsPerUnit * stage.operationsPerStep;

/** Like a run's, it builds a kernel once for the points that share it. */
function sharingBackend(): Backend {
  const built = new Map<string, unknown>();
  return {
    ...wasmBackend,
    once: (key, build) => (built.get(key) ?? built.set(key, build()).get(key)) as ReturnType<typeof build>,
  };
}

/** The time to make a stage ready: the first, and each of the others, for which the second and the last stand. */
function compilation(stages: readonly { job: Job; stage: Stage }[], backend: Backend): number {
  const [first, ...later] = [...new Set([stages[0], stages[1] ?? stages[0], stages[stages.length - 1]])].map(
    ({ job, stage }) => {
      const start = performance.now();
      job.method.prepare(job, stage, backend);
      return (performance.now() - start) / 1000;
    },
  );
  return first + (total(later) / Math.max(1, later.length)) * (stages.length - 1);
}

/** Times the start of the first block. The first try only warms the code up. */
async function secondsPerOperation(job: Job, stage: Stage, backend: Backend): Promise<number> {
  const run = job.method.prepare(job, stage, backend);
  const block = unitsOf(stage, { first: 0, size: 1 });
  const time = (): number => {
    const start = performance.now();
    const result = run(block, undefined, () => performance.now() - start > TRIAL_MS);
    const share = ("state" in result ? result.progress : 1) * (block.count / stage.units);
    return (performance.now() - start) / 1000 / (share * operationsOf(stage));
  };
  time();
  await sleep(TRIAL_MS);
  return Math.min(time(), time());
}

export async function check(file: string, settings: readonly string[] | undefined): Promise<void> {
  const study = await loadStudy(file, settings, tell);
  const stages = study.points.flatMap(({ job, label }) =>
    expectedStages(job).map((stage, k) => ({ job, label, stage, isFirst: k === 0 })),
  );
  const backend = sharingBackend();
  const compiling = total(
    [...new Set(stages.map(({ job }) => job.method.name))].map((name) => {
      const own = stages.filter(({ job }) => job.method.name === name);
      const firsts = own.filter(({ isFirst }) => isFirst);
      return (compilation(firsts, backend) * own.length) / firsts.length;
    }),
  );
  // The costliest first stage of each method is timed, and stands for the others.
  const pace = new Map<string, number>();
  for (const { job, stage, isFirst } of stages.toSorted((a, b) => operationsOf(b.stage) - operationsOf(a.stage))) {
    if (isFirst && !pace.has(job.method.name))
      pace.set(job.method.name, await secondsPerOperation(job, stage, backend));
  }
  const seconds = stages.map(({ job, stage }) => operationsOf(stage) * (pace.get(job.method.name) ?? 0));
  const rows = stages
    .slice(0, MOST_LISTED)
    .map(({ label, stage }, k) => [
      `  ${label && `${label}: `}${stage.name}`,
      `${stage.units} ${stage.unitName} of ${magnitude(stage.stepsPerUnit)} steps`,
      plural(blockCount(stage), "block"),
      duration(seconds[k]),
      ...(stage.bytes ? [`${brief(stage.bytes / 1e6, 2)} MB`] : []),
    ]);
  const notes = [
    ...(study.points[0].job.spec.method.series ? [] : describeModel(study.points[0].job)),
    "The job is valid. Its stages:",
    columns(rows),
    ...(stages.length > MOST_LISTED ? [`  ... and ${stages.length - MOST_LISTED} more`] : []),
    `Estimated cost: ${duration(total(seconds) + compiling)} on one core of this machine with WebAssembly, of which ${duration(compiling)} is compiling.`,
    ...(study.points.some(({ job }) => job.method.takes.continuum)
      ? ["heom takes each density whole and quantum. It ignores samples, modes, highest and initial.bath.sampling."]
      : []),
    ...(study.points.some(({ job }) => job.spec.target)
      ? ["That is for all of samples. The target may be met sooner."]
      : []),
  ];
  for (const { job, label } of study.points.slice(0, MOST_LISTED)) {
    for (const warning of warningsBefore(job)) tell(`Warning: ${label && `At ${label}: `}${warning}`);
  }
  print(`${toYaml(withPresentation(study))}\n${notes.join("\n").replace(/^/gm, "# ")}`);
}

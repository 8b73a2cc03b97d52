/**
 * Runs a plan again and again with more samples, and computes no unit twice. What a unit computes never depends on
 * `samples`, so a stage with the same name and input as before needs only its new units, which make a stage of their own.
 */
import { isDeepStrictEqual } from "node:util";
import type { Outcome } from "../../estimators/result.js";
import { mergeTallies, type Tally } from "../../estimators/tally.js";
import type { Backend } from "../../kernel/kernel.js";
import type { Job, Plan, Runner, Stage } from "../../methods/method.js";

/** The last units of a method's own stage. */
interface Part extends Stage {
  readonly whole: { readonly name: string; readonly units: number; readonly samples: number };
  /** A function, so that it stays behind when the stage is sent to a worker. */
  earlier(): Outcome | undefined;
}

const isPart = (stage: Stage): stage is Part => "whole" in stage;

export const withSamples = (job: Job, samples: number): Job => ({ ...job, spec: { ...job.spec, samples } });

/** The outcome of the round before the one that a stage belongs to, if there was one. */
export function outcomeBefore(stage: Stage): Outcome | undefined {
  return isPart(stage) ? stage.earlier() : undefined;
}

export function preparePart(job: Job, stage: Stage, backend: Backend): Runner {
  if (!isPart(stage)) return job.method.prepare(job, stage, backend);
  const { name, units, samples } = stage.whole;
  const run = job.method.prepare(withSamples(job, samples), { ...stage, name, units }, backend);
  const offset = units - stage.units;
  return ({ first, count }, state, shouldPause) => run({ first: first + offset, count }, state, shouldPause);
}

export class Growth {
  private readonly done = new Map<string, { stage: Stage; tally: Tally }>();
  private samples = 0;
  private outcome: Outcome | undefined;

  constructor(private readonly job: Job) {}

  /** One round: the plan of the job with this many samples, less what earlier rounds have computed. */
  *to(samples: number): Plan {
    // A name does not depend on where the round ends, so a round that the cap cut short is extended when that is raised.
    const suffix = this.samples > 0 ? `-after-${this.samples}` : "";
    this.samples = samples;
    const plan = this.job.method.plan(withSamples(this.job, samples));
    let step = plan.next();
    while (!step.done) {
      const stage = step.value;
      const known = this.startOf(stage);
      let tally = known?.tally ?? {};
      if (known?.stage.units !== stage.units) {
        const part: Part = {
          ...stage,
          name: `${stage.name}${suffix}`,
          units: stage.units - (known?.stage.units ?? 0),
          whole: { name: stage.name, units: stage.units, samples },
          earlier: () => this.outcome,
        };
        const added = yield part;
        tally = known ? mergeTallies(stage.shape, tally, added) : added;
        this.done.set(stage.name, { stage, tally });
      }
      // A plan may use its tally up.
      step = plan.next(structuredClone(tally));
    }
    this.outcome = step.value;
    return step.value;
  }

  /** Whether twice the samples would add any work. They add none to a deterministic calculation. */
  canGrow(): boolean {
    const trial = new Growth(this.job);
    for (const [name, entry] of this.done) trial.done.set(name, entry);
    try {
      return !trial.to(2 * this.samples).next().done;
    } catch {
      return true;
    }
  }

  /** The first units of a stage, if they have been computed. */
  private startOf({ name, units, shape, input }: Stage): { stage: Stage; tally: Tally } | undefined {
    const known = this.done.get(name);
    const fits =
      known && known.stage.units <= units && isDeepStrictEqual([known.stage.shape, known.stage.input], [shape, input]);
    return fits ? known : undefined;
  }
}

/** `windows: auto`: stages of short chains place the windows, and the method then runs as if the job had listed them. */

import { countedAxis } from "../../../dynamics/axes.js";
import type { Job, Method, Plan, Stage } from "../../../dynamics/method.js";
import { thermalBeta } from "../../../dynamics/options.js";
import { exactResult } from "../../../estimators/result.js";
import { splitRows } from "../../../estimators/signed-sums.js";
import type { Tally } from "../../../estimators/tally.js";
import { Samples } from "../../../estimators/umbrella/samples.js";
import { brief, CalculationError, JobError } from "../../../job/errors.js";
import type { WindowSets } from "./options.js";
import {
  beyondWell,
  centreOf,
  describeRest,
  firstTrials,
  inGaps,
  inOrder,
  isSound,
  type Span,
  stiffened,
  type Trial,
  type Tried,
} from "./placing.js";
import { type Umbrella, windowsRunner, windowsStage } from "./windows.js";

const PLACING = "placing";
const TRIAL = { chains: 8, cycles: 200 };
const MOST_ROUNDS = 40;

interface Options {
  readonly windows?: WindowSets | "auto" | undefined;
  readonly "second-variable"?: string | undefined;
}

/** A stage tells the workers which windows it has. */
interface Placed extends Stage {
  readonly windows?: WindowSets;
}

const setsOf = (trials: readonly Trial[]): WindowSets => [
  { centres: trials.map(centreOf), spring: trials.map(({ spring }) => spring) },
];

const inputOf = (trials: readonly Trial[]): Float64Array =>
  Float64Array.from(trials.flatMap((trial) => [centreOf(trial), trial.spring]));

/** Those of the job. Until they are placed, the first trials stand in for them, to check the job and count its cost. */
export function windowsOf(job: Job<Options>, windows: WindowSets | "auto", spanOf: () => Span): WindowSets {
  if (windows !== "auto") return windows;
  if (job.options["second-variable"] !== undefined)
    throw new JobError(
      ["method", "windows"],
      "is auto, which places windows in one variable. List them, or remove second-variable.",
    );
  return setsOf(firstTrials(spanOf(), thermalBeta(job)));
}

export function withAutoWindows<Own extends Options>(
  method: Method<Own>,
  umbrellaIn: (job: Job<Own>) => Umbrella,
  spanOf: (job: Job<Own>) => Span,
): Method<Own> {
  const placed = (job: Job<Own>, windows: WindowSets): Job<Own> => ({ ...job, options: { ...job.options, windows } });

  /** `input` is the centre and the spring of each window in turn. */
  function trialChains(job: Job<Own>, input: Float64Array): Umbrella {
    const umbrella = umbrellaIn(job);
    const windows = splitRows(input, 2).map(([centre, spring]) => ({
      ...umbrella.windows[0],
      centre: [centre],
      spring: [spring],
      cycles: TRIAL.cycles,
    }));
    return { ...umbrella, input, windows, chains: TRIAL.chains, records: TRIAL.cycles };
  }

  function* tryOut(job: Job<Own>, trials: readonly Trial[], round: number): Generator<Stage, Tried[], Tally> {
    const chains = trialChains(job, inputOf(trials));
    const { series } = yield { ...windowsStage(chains), name: `${PLACING}-${round}` };
    return new Samples(chains, series).extents.map(({ mean: [mean], spread: [spread] }, k) => {
      if (Number.isFinite(spread)) return { ...trials[k], mean, spread };
      throw new CalculationError(
        `A chain stopped being finite in a trial window at ${brief(trials[k].aim)}, with the spring ${brief(trials[k].spring)}. Shorten method.sampling.step, and check that the variable reaches that value.`,
      );
    });
  }

  function* place(job: Job<Own>): Generator<Stage, WindowSets, Tally> {
    const [span, beta] = [spanOf(job), thermalBeta(job)];
    let [sound, trials] = [[] as Tried[], firstTrials(span, beta)];
    for (let round = 1; trials.length > 0; round++) {
      if (round > MOST_ROUNDS) throw new CalculationError(`No windows could be placed: ${describeRest(trials, span)}`);
      const tried = yield* tryOut(job, trials, round);
      sound = inOrder([...sound, ...tried.filter((window) => isSound(window, beta))], span);
      const again = tried.filter((window) => !isSound(window, beta)).map(stiffened);
      trials = [...again, ...inGaps(sound, again), ...(again.length === 0 ? beyondWell(sound, span, beta) : [])];
    }
    return setsOf(sound);
  }

  return {
    ...method,
    *plan(job): Plan {
      if (job.options.windows !== "auto") return yield* method.plan(job);
      const windows = yield* place(job);
      const plan = method.plan(placed(job, windows));
      let step = plan.next();
      while (!step.done) step = plan.next(yield { ...step.value, windows } as Placed);
      const [{ centres = [], spring }] = windows;
      const axes = [countedAxis("window", centres.length)];
      const chosen = {
        "window-centre": exactResult(axes, centres),
        "window-spring": exactResult(axes, [spring].flat()),
      };
      return { ...step.value, results: { ...step.value.results, ...chosen } };
    },
    forecast(job) {
      const stages = method.forecast?.(job) ?? [];
      if (job.options.windows !== "auto") return stages;
      const first = trialChains(job, inputOf(firstTrials(spanOf(job), thermalBeta(job))));
      return [{ ...windowsStage(first), name: `${PLACING}-1` }, ...stages];
    },
    prepare(given, stage: Placed, backend) {
      const job = stage.windows ? placed(given, stage.windows) : given;
      return stage.input && stage.name.startsWith(PLACING)
        ? windowsRunner(trialChains(job, stage.input), job.spec.seed, stage, backend)
        : method.prepare(job, stage, backend);
    },
  };
}

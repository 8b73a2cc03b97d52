/** Makes a method out of a propagation on a grid: a plan of one stage, whose units are whole runs that pause and resume. */

import { type Axis, cellCount, exactResult, type Outcome, withWarnings } from "../../estimators/result.js";
import { emptyTally, isWhole, type Tally, type TallyShape } from "../../estimators/tally.js";
import { brief, CalculationError } from "../../job/errors.js";
import type { TimeGrid } from "../../job/schema.js";
import type { Backend } from "../../kernel/kernel.js";
import { total } from "../../numerics/arrays.js";
import { checkOutputSize, fitsOutput, timeAxis } from "../axes.js";
import type { About, Job, Method, Plan, Runner } from "../method.js";
import { resumable } from "../resumable.js";
import { DYNAMICS } from "../takes.js";

export type Readings = Readonly<Record<string, ArrayLike<number>>>;

/** One run on a worker. */
export interface Propagation {
  /** All that changes from step to step. A pause saves these arrays, and a resumption fills them again. */
  readonly state: readonly Float64Array[];
  start(): void;
  /** `done` counts this step too. `record` is the run's row of the tally, for what must be watched at every step. */
  step(done: number, record: Tally): void;
  /** At each output time of the job's own run. */
  observe(): Readings;
  /** At the end of every run. */
  conclude?(): Readings;
  /** Asked after every step, if the problem has a `breakdown`. */
  isBroken?(done: number): boolean;
}

export interface GridProblem {
  /** The job's own run, and then any that it is compared with. Each is a unit, so they spread over the workers. */
  readonly runs: readonly TimeGrid[];
  readonly operationsPerStep: number;
  /** The results of the job's own run, with their axes besides time. */
  readonly timed: Readonly<Record<string, readonly Axis[]>>;
  readonly final: Readonly<Record<string, readonly Axis[]>>;
  /** Those of either kind that are `supplementary` fields of the tally. They are left out if the output would be too large. */
  readonly supplementary?: readonly string[];
  /** The lengths of other readings, which go to `finish` alone. */
  readonly kept: Readonly<Record<string, number>>;
  /** What a run that breaks down has suffered, and what to do. */
  readonly breakdown?: string;
  /** Compiles what the runs share, and returns the function that sets up one of them. */
  build(backend: Backend): (run: number) => Propagation;
  /** The last word on the results and warnings, given the readings of every run. */
  finish(outcome: Outcome, records: readonly Tally[]): Outcome;
}

export const stepsOf = ({ intervals, stepsPerInterval }: TimeGrid): number => intervals * stepsPerInterval;

/** The results over time that the job gets. */
function timedOf({ runs: [time], timed, supplementary = [] }: GridProblem): GridProblem["timed"] {
  const fits = fitsOutput(time, total(Object.values(timed).map(cellCount)));
  return Object.fromEntries(
    Object.entries(timed).filter(([name, axes]) => !supplementary.includes(name) || (fits && cellCount(axes) > 0)),
  );
}

function shapeOf(problem: GridProblem): TallyShape {
  const {
    runs: [time],
    final,
    kept,
    breakdown,
    supplementary = [],
  } = problem;
  const sizes = [
    ...Object.entries(timedOf(problem)).map(([name, axes]) => [name, cellCount(axes) * (time.intervals + 1)] as const),
    ...Object.entries(final).map(([name, axes]) => [name, cellCount(axes)] as const),
    ...Object.entries({ ...kept, ...(breakdown && { "broken-at": 1 }) }),
  ];
  return Object.fromEntries(
    sizes.map(([name, columns]) => [
      name,
      { kind: "rows", columns, ...(supplementary.includes(name) && { supplementary: true }) },
    ]),
  );
}

function* plan(problem: GridProblem): Plan {
  const { runs, final, operationsPerStep, breakdown } = problem;
  checkOutputSize(runs[0], total(Object.values(timedOf(problem)).map(cellCount)));
  const shape = shapeOf(problem);
  const tally = yield {
    name: "grid",
    unitName: "grids",
    units: runs.length,
    blockSize: 1,
    stepsPerUnit: Math.ceil(total(runs.map(stepsOf)) / runs.length),
    operationsPerStep,
    shape,
  };
  const records = runs.map((_, run) =>
    Object.fromEntries(
      Object.entries(shape).map(([name, { columns }]) => [
        name,
        tally[name].subarray(run * columns, (run + 1) * columns),
      ]),
    ),
  );
  const broken = tally["broken-at"]?.findIndex((time) => time > 0) ?? -1;
  if (broken >= 0) {
    const [time, step] = [tally["broken-at"][broken], runs[broken].step].map((value) => brief(value));
    throw new CalculationError(`At t = ${time}, with a step of ${step}, ${breakdown}`);
  }
  const results = [
    ...Object.entries(timedOf(problem)).map(([name, axes]) => [
      name,
      exactResult([timeAxis(runs[0]), ...axes], records[0][name]),
    ]),
    ...Object.entries(final).map(([name, axes]) => [name, exactResult(axes, records[0][name])]),
  ];
  const whole = results.filter(([name]) => isWhole(shape[`${name}`], tally[`${name}`]));
  const warnings = tally.observable?.some((value) => !Number.isFinite(value))
    ? [
        "One of observables is not finite at a point of the grid, so it has no value. Shift the grid, or mend its formula.",
      ]
    : [];
  const outcome = problem.finish({ results: Object.fromEntries(whole), warnings: [] }, records);
  return withWarnings(outcome, warnings);
}

function runner(problem: GridProblem, backend: Backend): Runner {
  const shape = shapeOf(problem);
  const propagationOf = problem.build(backend);
  return resumable(({ first: run }) => {
    const [time, propagation] = [problem.runs[run], propagationOf(run)];
    const tally = emptyTally(shape, 1);
    const note = (readings: Readings, output: number): void => {
      for (const [name, values] of Object.entries(readings)) {
        tally[name]?.set(values, name in problem.final || name in problem.kept ? 0 : output * values.length);
      }
    };
    return {
      state: [...Object.values(tally), ...propagation.state],
      start() {
        propagation.start();
        if (run === 0) note(propagation.observe(), 0);
      },
      advance(turn) {
        const done = turn + 1;
        propagation.step(done, tally);
        if (propagation.isBroken?.(done)) {
          tally["broken-at"][0] = done * time.step;
          return tally;
        }
        if (run === 0 && done % time.stepsPerInterval === 0) note(propagation.observe(), done / time.stepsPerInterval);
        if (done < stepsOf(time)) return done / stepsOf(time);
        note(propagation.conclude?.() ?? {}, 0);
        return tally;
      },
    };
  });
}

/** `problemOf` throws a JobError for a job that cannot be run, and does so before it allocates anything large. */
export function wholeGridMethod<Options>(
  about: About<Options>,
  problemOf: (job: Job<Options>) => GridProblem,
): Method<Options> {
  return {
    ...about,
    takes: { ...DYNAMICS, baths: false, ...about.takes },
    samples: "nothing: the calculation is deterministic",
    *plan(job): Plan {
      return yield* plan(problemOf(job));
    },
    prepare: (job, _, backend) => runner(problemOf(job), backend),
  };
}

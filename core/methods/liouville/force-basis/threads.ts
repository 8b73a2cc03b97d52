/** The quantum-classical Liouville equation by threads: matrices at points of phase space, which branch and are merged. */

import type * as z from "zod";
import { columnsOf, type Evolution, evolutionRunner, evolve } from "../../../dynamics/grids/evolution.js";
import { tabulate } from "../../../dynamics/grids/table.js";
import { checkMemory } from "../../../dynamics/memory-limit.js";
import type { Job, Method, Plan } from "../../../dynamics/method.js";
import { diagnostic } from "../../../dynamics/results.js";
import { DYNAMICS } from "../../../dynamics/takes.js";
import { rowWidth } from "../../../dynamics/trajectories/record.js";
import { operationsPerForce, SAMPLED_STARTS } from "../../../dynamics/trajectories/start.js";
import type { Outcome } from "../../../estimators/result.js";
import { math } from "../../../formulas/math.js";
import { brief } from "../../../job/errors.js";
import { integer, quantity, refinable, section } from "../../../job/fields.js";
import { type TimeGrid, timeGridOf } from "../../../job/schema.js";
import { transform, transpose } from "../../../kernel/algebra.js";
import { complexVector, dyad, pack, unpack, upperTriangle } from "../../../kernel/hermitian.js";
import { compilePointwise, type Pointwise } from "../../../kernel/pointwise.js";
import { RandomStream, stageKey } from "../../../kernel/random.js";
import { select } from "../../../kernel/values.js";
import { isOnePoint } from "../../../models/nuclear/packet.js";
import { nucleiAt, System } from "../../../models/nuclear/system.js";
import { concatenate } from "../../../numerics/arrays.js";
import { compileSums, statesOf, termObservables, weightOn } from "../readout.js";
import { initialMatrix, phaseSpaceStart, samplePoint, startOptions } from "../start.js";
import { warnOfFirst } from "../warnings.js";
import { ForceBasis, meanForceStep, WAN_PAPER } from "./basis.js";
import { merge, type Threads } from "./merge.js";

/** A change of the energy above this share of the kinetic energy earns a warning. */
const NOTICEABLE_DRIFT = 0.02;

const options = section("an option of qcle-threads", {
  threads: refinable("double", integer(1, 10_000_000))
    .default(2000)
    .describe("The most threads that a group keeps after a step"),
  group: integer(1, 1_000_000).default(100).describe("Initial points whose threads may merge with each other"),
  prune: quantity("pure number", "not negative").default(1e-12).describe("A thread of no more weight is dropped"),
  "cell-aspect": quantity("mass per time", "positive")
    .optional()
    .describe("Momentum over position for the cells in which threads merge; that of the initial widths, or 1"),
  ...startOptions,
});

type ThreadsJob = Job<z.output<typeof options>>;

/**
 * Takes the part of a thread that belongs to one pair of force states and its adjoint, and moves it for half a step.
 * With `evolves`, the matrix then evolves for a whole step. Threads keep their matrices in the diabatic basis, so that
 * adding them does not depend on the signs of the force states.
 */
function compileHalfStep({ model, spec }: ThreadsJob, evolves: boolean): Pointwise {
  const dt = timeGridOf(spec).step;
  return compilePointwise(4 + model.states * model.states, ([a, b, position, momentum, ...packed]) => {
    const system = new System(model);
    const pair = [a, b];
    const here = new ForceBasis(model, [position]);
    const { frame } = here;
    const weight = weightOn({ frame, pair }, unpack(packed)).scale(select(a.equals(b), 1, 2));
    const part = { nuclei: nucleiAt([position], [momentum]), frame, pair, force: here.meanForce(pair) };
    const { nuclei, basis } = meanForceStep(system, part, dt / 2);
    const [bra, ket] = evolves
      ? basis.columns(pair, system.velocity(nuclei), dt).map((column) => transform(transpose(basis.frame), column))
      : statesOf({ frame: basis.frame, pair }).map(complexVector);
    return [...nuclei.position, ...nuclei.momentum, ...pack(dyad(weight, ket, bra)), weight.squaredModulus().sqrt()];
  });
}

/** The points of a group come in mirror pairs, so that their mean is the centre of the packet. Given points have no mirror images. */
function compileStart(job: ThreadsJob, stage: string): (group: number) => Threads {
  const { model, spec, options } = job;
  const start = phaseSpaceStart(job);
  const points = [...Array(isOnePoint(start) ? 1 : options.group).keys()];
  const draw = compilePointwise(3, ([group, couple, sign]) => {
    const random = new RandomStream(stageKey(spec.seed, stage));
    random.start(group, couple);
    const nuclei = samplePoint(new System(model), start, random);
    const [centre, drawn] = [
      [...start.position, ...start.momentum],
      [...nuclei.position, ...nuclei.momentum],
    ];
    const point = math("(drawn - centre) * sign + centre", { drawn, centre, sign });
    return [...point, ...pack(initialMatrix(model, start, [point[0]])).map((value) => value.div(points.length))];
  });
  const copies = start.points ? 1 : 2;
  const [couples, signs] = [points.map((k) => Math.floor(k / copies)), points.map((k) => 1 - 2 * (k % copies))];
  return (group) => draw([points.map(() => group), couples, signs]);
}

/** The state is the side of the cells, and then the columns of the threads without their weights. */
function evolutionOf(job: ThreadsJob, stage: string): Evolution {
  const { model, options } = job;
  const { width, momentumWidth } = phaseSpaceStart(job);
  const aspect = options["cell-aspect"] ?? (width && momentumWidth ? momentumWidth[0] / width[0] : 1);
  const [first, second] = [true, false].map((evolves) => compileHalfStep(job, evolves));
  const [begin, sums] = [compileStart(job, stage), compileSums(job)];
  const pairs = upperTriangle(model.states);
  const stored = 2 + model.states * model.states;
  const threadsOf = (state: Float64Array): Threads => columnsOf(state.subarray(1), stored);

  function splitAndMove(threads: Threads, halfStep: Pointwise): Threads {
    const constant = (value: number): Float64Array => new Float64Array(threads[0].length).fill(value);
    const parts = pairs.map((pair) => halfStep([...pair.map(constant), ...threads.slice(0, stored)]));
    const all = parts[0].map((_, column) => concatenate(parts.map((part) => part[column])));
    // A weight that is not a number stays, so that it is seen.
    const kept = Int32Array.from(all[stored].keys()).filter((k) => !(all[stored][k] <= options.prune));
    return all.map((column) => {
      const values = new Float64Array(kept.length);
      for (let k = 0; k < kept.length; k++) values[k] = column[kept[k]];
      return values;
    });
  }

  return {
    start: (group) => concatenate([[0], ...begin(group)]),
    step(state) {
      const branched = splitAndMove(splitAndMove(threadsOf(state), first), second);
      const { threads, side } = merge(branched, options.threads, aspect, state[0]);
      return concatenate([[side], ...threads.slice(0, stored)]);
    },
    observe: (state) => [...sums(threadsOf(state)), threadsOf(state)[0].length],
  };
}

/** Branching keeps the energy and merging does not, so here a drift is the sign of too few threads, and not of a long step. */
function mergingWarnings(results: Outcome["results"], mass: number, time: TimeGrid): string[] {
  const energies = results.energy.mean;
  const kinetic = results["momentum-squared"].mean.reduce((a, b) => Math.max(a, b)) / (2 * mass);
  const drifts = energies.map((energy) => Math.abs(energy - energies[0]));
  const warning = (t: string, drift: number): string =>
    `By t = ${t} the energy has changed by ${brief((100 * drift) / kinetic, 2)}% of the kinetic energy. The bias of merging is not in the error bars. Raise method.threads.`;
  return warnOfFirst(drifts, time, (drift) => drift > NOTICEABLE_DRIFT * kinetic, warning);
}

function* plan(job: ThreadsJob): Plan {
  const { model, spec, options } = job;
  const deterministic = isOnePoint(phaseSpaceStart(job));
  const time = timeGridOf(spec);
  const observables = [...termObservables(job), { name: "threads", axes: [] }];
  const parts = upperTriangle(model.states).length;
  const branches = Math.max(options.threads, options.group) * parts * parts;
  checkMemory(3 * branches * (3 + model.states * model.states), ["method", "threads"], "Keep fewer threads.");
  const units = deterministic ? 1 : Math.ceil(spec.samples / options.group);
  const { cell } = yield* evolve(
    {
      name: "threads",
      unitName: "groups",
      units,
      operationsPerStep: 15 * branches * operationsPerForce(model),
      width: rowWidth(observables),
      deterministic,
      advice: "Check that the potential is defined wherever the threads go, or shorten time.step.",
    },
    time,
  );
  const isAlone = units === 1 && !deterministic;
  const results = tabulate(observables, time, cell);
  return {
    results,
    warnings: [
      ...(isAlone ? ["One group of initial points gives no error bars. Raise samples above method.group."] : []),
      ...mergingWarnings(results, model.coordinates[0].mass, time),
    ],
  };
}

export const qcleThreads: Method<z.output<typeof options>> = {
  name: "qcle-threads",
  summary: "Quantum-classical Liouville dynamics in one dimension, by threads that branch and merge",
  citation: WAN_PAPER,
  samples: "initial points, rounded up to whole groups",
  options,
  takes: { ...DYNAMICS, coordinates: [1], baths: false, starts: SAMPLED_STARTS, derivatives: 2 },
  results: { threads: diagnostic("Threads in a group") },
  plan,
  prepare: (job, stage) => evolutionRunner(evolutionOf(job, stage.name), timeGridOf(job.spec), stage),
};

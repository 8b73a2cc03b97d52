/** The short way to write a method whose trajectories carry nothing but their nuclei. */

import type * as z from "zod";
import { JobError } from "../../job/errors.js";
import { integer, section } from "../../job/fields.js";
import { sum, type Vector } from "../../kernel/algebra.js";
import { repeat } from "../../kernel/control.js";
import type { RandomStream } from "../../kernel/random.js";
import type { Surfaces } from "../../models/electronic/surfaces.js";
import type { InitialConditions } from "../../models/initial.js";
import type { Model } from "../../models/model.js";
import type { Nuclei, System } from "../../models/nuclear/system.js";
import type { About, Method } from "../method.js";
import { followedObservables, trajectoryObservables } from "../observables.js";
import { checkState } from "../options.js";
import { systemWithDistinctStates } from "./degeneracy.js";
import type { Dynamics } from "./dynamics.js";
import { ensembleMethod, ensembleOptions } from "./ensemble.js";
import { operationsPerForce, SAMPLED_STARTS, startOf } from "./start.js";
import { emptyDensity, type TrajectoryView, trajectoryView, withProjectors } from "./view.js";

export const stateOption = integer(0).default(0).describe("The adiabatic state, counted from 0 by rising energy");

/** What the parts of such a method work with, while the kernel is traced. */
interface Context<Options> {
  readonly system: System;
  readonly initial: InitialConditions;
  readonly dt: number;
  readonly options: Options;
  readonly random: RandomStream;
}

interface Definition<Shape extends z.ZodRawShape, Options> extends Omit<About<Options>, "options"> {
  readonly options: Shape;
  start(context: Context<Options>): Nuclei;
  step(context: Context<Options>, nuclei: Nuclei): Nuclei;
  /** The population of each adiabatic state. The energy and the density matrix follow from them. */
  populations(context: Context<Options>, at: Surfaces): Vector;
}

function checkStartOn(state: number, model: Model, { state: start }: InitialConditions): void {
  checkState(model, state, ["method", "state"]);
  if (model.states === 1) return;
  if (!("adiabatic" in start)) {
    throw new JobError(
      ["initial", "state"],
      `must be an adiabatic state for this method. Write { adiabatic: ${state} }.`,
    );
  }
  if (start.adiabatic !== state) {
    throw new JobError(
      ["method", "state"],
      `is ${state}, but initial.state is adiabatic state ${start.adiabatic}. Make them agree.`,
    );
  }
}

/** A method that carries more, such as amplitudes, gives its own `Dynamics` to `ensembleMethod`. */
export function trajectoryMethod<Shape extends z.ZodRawShape>(
  definition: Definition<Shape, z.output<z.ZodObject<Shape>>>,
): Method<z.output<z.ZodObject<Shape>>> {
  type Options = z.output<z.ZodObject<Shape>> & z.output<z.ZodObject<typeof ensembleOptions>>;
  const { start, step, populations, options: shape, ...about } = definition;
  const options = section(`an option of ${about.name}`, {
    ...shape,
    ...ensembleOptions,
  }) as z.ZodType as z.ZodType<Options>;
  return ensembleMethod(
    { ...about, options, takes: { starts: SAMPLED_STARTS, degenerate: "numbers", ...about.takes } },
    (job): Dynamics<Nuclei, TrajectoryView> => {
      const { model } = job;
      const { initial, dt } = startOf(job);
      if (shape.state === stateOption) checkStartOn(Number(Reflect.get(job.options, "state")), model, initial);
      return {
        observables: trajectoryObservables(job),
        followed: followedObservables(job),
        deterministic: false,
        operationsPerStep: 2 * operationsPerForce(model),
        build(random) {
          const context = {
            system: systemWithDistinctStates(model, initial),
            initial,
            dt,
            options: job.options,
            random,
          };
          return {
            start: () => start(context),
            advance: (from, steps) => repeat(steps, from, (nuclei) => context.system.current(step(context, nuclei))),
            inspect(nuclei) {
              const at = context.system.surfacesAt(nuclei);
              const adiabatic = populations(context, at);
              const energy = sum(adiabatic.map((share, n) => share.mul(at.energy(n))));
              const density = withProjectors(emptyDensity(adiabatic), at.adiabats.basis, adiabatic);
              return trajectoryView(context.system, nuclei, { energy, density, adiabatic });
            },
          };
        },
      };
    },
  );
}
